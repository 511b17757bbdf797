enum E { a, b, c }

// Using `seq` opens util/sequniv.
one sig S { s: seq E }
fact { S.s = 0 -> a + 1 -> b + 2 -> a }

let aba = S.s

run consistent {} for 4 expect 1
check shape { aba.isSeq and not isSeq[1 -> a] and not isSeq[0 -> (a + b)] and aba.hasDups and not aba.rest.hasDups } for 4 expect 0
check ends { seq/first[aba.rest] = b and seq/last[aba.butlast] = b and aba.lastIdx = 2 and aba.afterLastIdx = 3 } for 4 expect 0
check search { aba.idxOf[a] = 0 and aba.lastIdxOf[a] = 2 and aba.indsOf[b] = 1 and no aba.idxOf[c] } for 4 expect 0
check edits {
  aba.add[c] = aba + 3 -> c and aba.setAt[0, c] = 0 -> c + 1 -> b + 2 -> a
  aba.insert[1, c] = 0 -> a + 1 -> c + 2 -> b + 3 -> a and aba.delete[1] = 0 -> a + 1 -> a
  aba.subseq[1, 2] = aba.rest and aba.subseq[0, 1] = aba.butlast
} for 4 expect 0
check fullDropsTheRest { aba.add[c] = aba and no aba.afterLastIdx and aba.insert[0, c] = 0 -> c + 1 -> a + 2 -> b } for 3 expect 0
check append { aba.append[aba.rest] = aba + 3 -> b and (aba - aba).append[aba] = aba } for 4 expect 0

// Sums of these indexes would not fit in four bits.
check longAppend { let six = aba.append[aba] | six.append[six] = six + 6 -> a } for 7 seq expect 0
