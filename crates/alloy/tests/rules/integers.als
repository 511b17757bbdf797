sig A { n: one Int }

check plusIsUnion { 1 + 2 != 3 and 1 + 1 = 1 } expect 0
check setsAreSummed { 1 + 2 >= 3 and (1 + 2).plus[1] = 4 } expect 0
check emptyIsZero { 1 - 1 =< 0 and 1 - 1 != 0 } expect 0
check leastInteger { 0 - 8 = min and max = 7 } expect 0
check literalsWrap { 9 = -7 } expect 0
check castIsIdentity { Int[1 + 2] = 1 + 2 and int[1 + 2] = 3 } expect 0
check firstBranchSums { (no none => 0 else 1 + 2) = 0 and (some none => #A else 1 + 2) = 3 } expect 0
check successor { 3.next = 4 and no 7.next and max[A.n + -8] >= -8 } expect 0
check countOfNumber { #3 = 1 and #3 > 2 and #3 in 3 and #(no A => 2 else 3) < 2 } expect 0
check countInRestriction { (Int <: (#3)) = 1 and ((#3) <: Int) = 1 } expect 0
check shifts { 1 << 2 = 4 and -4 >> 1 = -2 and -4 >>> 1 = 6 } expect 0
