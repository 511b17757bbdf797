open util/boolean
open util/natural as nat

check arithmetic { add[2, 3] = 5 and sub[2, 3] = -1 and mul[-2, 3] = -6 and negate[3] = -3 } expect 0
check division { div[-7, 2] = -3 and rem[-7, 2] = -1 and rem[7, -2] = 1 } expect 0
check setsAreSummed { eq[1 + 2, 3] and gt[1 + 2, 2] and larger[1 + 2, 2] = 3 and smaller[1 & 0, 2] = 0 } expect 0
check signs { signum[-5] = -1 and signum[0] = 0 and signum[5] = 1 and pos[1] and neg[-1] and nonneg[0] and nonpos[0] } expect 0
check zeroComparesSets { zero[0] and not zero[1 + -1] } expect 0
check order { integer/max[1 + 4] = 4 and integer/min[1 + 4] = 1 and nexts[5] = 6 + 7 and prevs[-7] = -8 } expect 0
check positions { let r = True -> False | elem2int[False, r] = 1 and int2elem[0, r, Bool] = True } expect 0

check truthTables {
  all a, b: Bool {
    And[a, b].isTrue iff a.isTrue and b.isTrue
    Or[a, b].isFalse iff a.isFalse and b.isFalse
    Xor[a, b].isTrue iff a != b
    Nand[a, b] = Not[And[a, b]] and Nor[a, b] = Not[Or[a, b]]
  }
} expect 0
check emptyIsBoth { isTrue[Bool - Bool] and isFalse[Bool - Bool] } expect 0

let two = nat/inc[nat/One]
let three = nat/inc[two]

check naturals {
  nat/add[nat/One, two] = three and nat/sub[three, two] = nat/One and nat/dec[nat/One] = nat/Zero
  nat/div[nat/mul[two, two], two] = two and nat/max[two + three] = three and nat/lt[two, three]
} for 5 but 6 Int expect 0
check noSuchNatural { no nat/sub[two, three] + nat/div[three, two] + nat/add[three, three] } for 5 but 6 Int expect 0
