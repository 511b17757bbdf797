open util/seqrel[E] as sr

abstract sig E {}
one sig a, b extends E {}

let empty = (SeqIdx - SeqIdx) -> E
let ab = sr/add[sr/add[empty, a], b]

check shape { sr/isSeq[ab] and not sr/isSeq[finalIdx -> a] and sr/first[ab] = a and sr/last[ab] = b } expect 0
check search { sr/idxOf[ab, a] = firstIdx and sr/afterLastIdx[ab] = finalIdx and not sr/hasDups[ab] } expect 0
check edits {
  sr/insert[sr/rest[ab], firstIdx, a] = ab and sr/delete[ab, firstIdx] = firstIdx -> b
  sr/append[sr/butlast[ab], sr/rest[ab]] = ab and sr/subseq[ab, sr/lastIdx[ab], finalIdx] = firstIdx -> b
} expect 0
check appendToEmptyLeavesAGap { no sr/first[sr/append[empty, ab]] and sr/append[empty, ab][finalIdx] = b } expect 0
