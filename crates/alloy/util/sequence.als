// Sequences as atoms of `Seq`, indexed by the ordered signature `SeqIdx`. Its scope is the longest length.
// An operation relates sequences that exist, so it fails where the scope lacks the result; see `allExist`.
module util/sequence[elem]

open util/ordering[SeqIdx] as ord

sig SeqIdx {}

sig Seq { seqElems: SeqIdx -> lone elem } {
  // The indexes in use have no gap.
  (ord/next).(seqElems.elem) in seqElems.elem
}

// A sequence is its contents.
fact canonicalizeSeqs { all disj a, b: Seq | a.seqElems != b.seqElems }

// The ends of the index range, whatever the sequence.
fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

fun at[s: Seq, i: SeqIdx]: lone elem { s.seqElems[i] }
fun elems[s: Seq]: set elem { s.seqElems[SeqIdx] }
fun inds[s: Seq]: set SeqIdx { s.seqElems.elem }

pred isEmpty[s: Seq] { no s.seqElems }
pred hasDups[s: Seq] { #this/inds[s] > #this/elems[s] }

// Empty for the empty sequence.
fun first[s: Seq]: lone elem { s.seqElems[ord/first] }
fun last[s: Seq]: lone elem { s.seqElems[this/lastIdx[s]] }
fun lastIdx[s: Seq]: lone SeqIdx { ord/max[s.seqElems.elem] }

// The first free index. Empty for a full sequence.
fun afterLastIdx[s: Seq]: lone SeqIdx { ord/min[SeqIdx - s.seqElems.elem] }

// Where an element occurs: everywhere, first and last.
fun indsOf[s: Seq, e: elem]: set SeqIdx { s.seqElems.e }
fun idxOf[s: Seq, e: elem]: lone SeqIdx { ord/min[s.seqElems.e] }
fun lastIdxOf[s: Seq, e: elem]: lone SeqIdx { ord/max[s.seqElems.e] }

pred startsWith[s, prefix: Seq] { prefix.seqElems = this/inds[prefix] <: s.seqElems }

// `r` is `s` without its first element, which must exist.
pred rest[s, r: Seq] {
  some s.seqElems
  r.seqElems = (ord/next).(s.seqElems)
}

// `added` is `s` with `e` at the end.
pred add[s: Seq, e: elem, added: Seq] {
  #this/inds[s] fun/add 1 = #this/inds[added]
  this/startsWith[added, s]
  e = this/at[added, this/afterLastIdx[s]]
}

pred setAt[s: Seq, idx: SeqIdx, e: elem, setted: Seq] { s.seqElems ++ (idx -> e) = setted.seqElems }

// `inserted` is `s` with `e` at `idx`, and the elements from there on moved up by one.
pred insert[s: Seq, idx: SeqIdx, e: elem, inserted: Seq] {
  #this/inds[s] fun/add 1 = #this/inds[inserted]
  let old = s.seqElems, new = inserted.seqElems, below = ord/prevs[idx], above = ord/nexts[idx] {
    below <: new = below <: old
    new[idx] = e
    above <: new = above <: (ord/prev).old
  }
}

// All of `source` occurs in `dest`, from `destStart` on.
pred copy[source, dest: Seq, destStart: SeqIdx] {
  all old: this/inds[source] | some new: SeqIdx {
    #(ord/prevs[new] - ord/prevs[destStart]) = #ord/prevs[old]
    ord/gte[new, destStart]
    source.seqElems[old] = dest.seqElems[new]
  }
}

pred append[s1, s2, appended: Seq] {
  #this/inds[s1] fun/add #this/inds[s2] = #this/inds[appended]
  this/startsWith[appended, s1]
  this/copy[s2, appended, this/afterLastIdx[s1]]
}

// `sub` is `s` from index `from` to index `to`, both included.
pred subseq[s, sub: Seq, from, to: SeqIdx] {
  let range = ord/prevs[to] + to - ord/prevs[from] | #range = #this/inds[sub]
  this/copy[sub, s, from]
  ord/lte[from, to]
}

pred noDuplicates { no s: Seq | this/hasDups[s] }

// Every sequence exists: the empty one, and each that is one element longer than another.
pred allExist {
  some s: Seq | no s.seqElems
  all s: Seq, e: elem | some this/afterLastIdx[s] implies some longer: Seq | this/add[s, e, longer]
}

// Just the sequences with no repeated element exist.
pred allExistNoDuplicates {
  this/noDuplicates
  some s: Seq | no s.seqElems
  all s: Seq, e: elem - this/elems[s] | some this/afterLastIdx[s] implies some longer: Seq | this/add[s, e, longer]
}
