// Sequences as relations from the ordered signature `SeqIdx` to elements. Its scope is the longest length.
// A result never grows past that; what does not fit is dropped.
module util/seqrel[elem]

open util/integer
open util/ordering[SeqIdx] as ord

sig SeqIdx {}

// The ends of the index range, whatever the sequence.
fun firstIdx: SeqIdx { ord/first }
fun finalIdx: SeqIdx { ord/last }

// One element at each index, from the first with no gap.
pred isSeq[s: SeqIdx -> elem] {
  s in SeqIdx -> elem
  all i: SeqIdx | lone s[i]
  (ord/next).(s.elem) in s.elem
}

pred isEmpty[s: SeqIdx -> elem] { no s }
pred hasDups[s: SeqIdx -> elem] { #(s.elem) > #s[SeqIdx] }

fun elems[s: SeqIdx -> elem]: set elem { s[SeqIdx] }
fun inds[s: SeqIdx -> elem]: set SeqIdx { s.elem }

// Empty for the empty sequence.
fun first[s: SeqIdx -> elem]: lone elem { (ord/first).s }
fun last[s: SeqIdx -> elem]: lone elem { this/lastIdx[s].s }
fun lastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/max[s.elem] }

// The first free index. Empty for a full sequence.
fun afterLastIdx[s: SeqIdx -> elem]: lone SeqIdx { ord/min[SeqIdx - s.elem] }

// Where an element occurs: everywhere, first and last.
fun indsOf[s: SeqIdx -> elem, e: elem]: set SeqIdx { s.e }
fun idxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/min[s.e] }
fun lastIdxOf[s: SeqIdx -> elem, e: elem]: lone SeqIdx { ord/max[s.e] }

// Without the first element, and without the last.
fun rest[s: SeqIdx -> elem]: SeqIdx -> elem { s[ord/next] }
fun butlast[s: SeqIdx -> elem]: SeqIdx -> elem { (SeqIdx - ord/max[s.elem]) <: s }

// With `e` at the end. A full sequence stays as it is.
fun add[s: SeqIdx -> elem, e: elem]: SeqIdx -> elem { s ++ (this/afterLastIdx[s] -> e) }

fun setAt[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem { s ++ (i -> e) }

// The elements from `i` on move up by one.
fun insert[s: SeqIdx -> elem, i: SeqIdx, e: elem]: SeqIdx -> elem {
  let kept = ord/prevs[i] <: s, moved = (ord/prev :> (i + ord/nexts[i])).s | kept + moved + i -> e
}

// The elements after `i` move down by one.
fun delete[s: SeqIdx -> elem, i: SeqIdx]: SeqIdx -> elem {
  let kept = ord/prevs[i] <: s, moved = (ord/next :> ord/nexts[i]).s | kept + moved
}

// As in Alloy, an empty `s1` counts as one element long, which leaves the first index free.
fun append[s1, s2: SeqIdx -> elem]: SeqIdx -> elem {
  let skipped = ord/prevs[this/lastIdx[s1]] |
    s1 + { new, old: SeqIdx | #ord/prevs[new] fun/sub #ord/prevs[old] fun/sub 1 = #skipped }.s2
}

// From index `from` to index `to`, both included.
fun subseq[s: SeqIdx -> elem, from, to: SeqIdx]: SeqIdx -> elem {
  { new: SeqIdx, old: SeqIdx - ord/nexts[to] | #ord/prevs[old] fun/sub #ord/prevs[new] = #ord/prevs[from] }.s
}
