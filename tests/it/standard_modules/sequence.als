open util/sequence[E] as sq

sig E {}

// Two elements make 1 + 2 + 4 sequences of up to two, and 1 + 2 + 2 with no repeat.
run allExist for exactly 2 E, 2 SeqIdx, 7 Seq expect 1
run allExist for exactly 2 E, 2 SeqIdx, 6 Seq expect 0
run allExistNoDuplicates for exactly 2 E, 2 SeqIdx, exactly 5 Seq expect 1
run allExistNoDuplicates for exactly 2 E, 2 SeqIdx, exactly 6 Seq expect 0

run edits { some s, t, u: Seq, e: E | sq/add[s, e, t] and sq/insert[t, firstIdx, e, u] and sq/append[t, t, u] } expect 1
check addEndsWithIt { all s, t: Seq, e: E | sq/add[s, e, t] implies sq/last[t] = e and t.startsWith[s] } expect 0
check restUndoesInsert { all s, t: Seq, e: E | sq/insert[s, firstIdx, e, t] implies sq/rest[t, s] } expect 0
check wholeSubseq { all s, t: Seq | some s.inds and subseq[s, t, firstIdx, s.lastIdx] implies s = t } expect 0
