// Operations on `seq` fields: relations from the indexes 0, 1, ... to elements. Using `seq` opens this module.
// A result never grows past the `seq` scope; what does not fit is dropped.
module util/sequniv

open util/integer as ui

// One element at each index, from 0 with no gap.
pred isSeq[s: Int -> univ] {
  let used = s.univ | used in seq/Int & (0 + used.fun/next)
  all i: seq/Int | lone s[i]
}

pred isEmpty[s: Int -> univ] { no s }
pred hasDups[s: Int -> univ] { #(s.univ) > #s[seq/Int] }

fun elems[s: Int -> univ]: set (Int.s) { s[seq/Int] }
fun inds[s: Int -> univ]: set Int { s.univ }

// Empty for the empty sequence.
fun first[s: Int -> univ]: lone (Int.s) { 0.s }
fun last[s: Int -> univ]: lone (Int.s) { this/lastIdx[s].s }
fun lastIdx[s: Int -> univ]: lone Int { ui/max[s.univ] }

// The first free index. Empty for a full sequence.
fun afterLastIdx[s: Int -> univ]: lone Int { ui/min[seq/Int - s.univ] }

// Where an element occurs: everywhere, first and last.
fun indsOf[s: Int -> univ, e: univ]: set Int { s.e }
fun idxOf[s: Int -> univ, e: univ]: lone Int { ui/min[s.e] }
fun lastIdxOf[s: Int -> univ, e: univ]: lone Int { ui/max[s.e] }

// Without the first element, and without the last.
fun rest[s: Int -> univ]: s { (seq/Int <: fun/next).s }
fun butlast[s: Int -> univ]: s { (seq/Int - ui/max[s.univ]) <: s }

// With `e` at the end. A full sequence stays as it is.
fun add[s: Int -> univ, e: univ]: s + (seq/Int -> e) { s + this/afterLastIdx[s] -> e }

fun setAt[s: Int -> univ, i: Int, e: univ]: s + (seq/Int -> e) { s ++ (i -> e) }

// The elements from `i` on move up by one.
fun insert[s: Int -> univ, i: Int, e: univ]: s + (seq/Int -> e) {
  let kept = ui/prevs[i] <: s, moved = ~fun/next.((i + ui/nexts[i]) <: s) | seq/Int <: (kept + moved + i -> e)
}

// The elements after `i` move down by one.
fun delete[s: Int -> univ, i: Int]: s {
  let kept = ui/prevs[i] <: s, moved = (fun/next :> ui/nexts[i]).s | kept + moved
}

// Here and in `subseq` only indexes are subtracted, so the arithmetic is constant and cannot overflow.
fun append[s1, s2: Int -> univ]: s1 + s2 {
  some s1 implies s1 + { new, old: seq/Int | new.sum fun/sub old.sum fun/sub 1 in this/lastIdx[s1] }.s2 else s2
}

// From index `from` to index `to`, both included.
fun subseq[s: Int -> univ, from, to: Int]: s {
  { new: seq/Int, old: seq/Int - ui/nexts[to] | old.sum fun/sub new.sum = from.sum }.s
}
