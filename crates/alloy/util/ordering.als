// A total order on the atoms of a signature. It makes the signature's scope exact.
module util/ordering[exactly elem]

private one sig Ord {
  First: set elem,
  Next: elem -> elem
} {
  pred/totalOrder[elem, First, Next]
}

// The ends of the order.
fun first: one elem { Ord.First }
fun last: one elem { elem - Ord.Next.elem }

// One step each way.
fun next: elem -> elem { Ord.Next }
fun prev: elem -> elem { ~this/next }

// Any number of steps each way, but at least one. Both share one closure.
fun nexts[e: elem]: set elem { e.^this/next }
fun prevs[e: elem]: set elem { ^this/next.e }

// Arguments are not checked to be single atoms, so `gt[a, b]` can differ from `lt[b, a]`: `lt[none, b]` holds.
pred lt[e1, e2: elem] { e1 in this/prevs[e2] }
pred gt[e1, e2: elem] { e1 in this/nexts[e2] }
pred lte[e1, e2: elem] { this/lt[e1, e2] or e1 = e2 }
pred gte[e1, e2: elem] { this/gt[e1, e2] or e1 = e2 }

fun larger[e1, e2: elem]: elem { this/lt[e1, e2] implies e2 else e1 }
fun smaller[e1, e2: elem]: elem { this/lt[e1, e2] implies e1 else e2 }

// Empty for the empty set.
fun max[es: set elem]: lone elem { es - this/prevs[es] }
fun min[es: set elem]: lone elem { es - this/nexts[es] }

// The order is one chain through every atom.
assert correct {
  this/next in elem lone -> lone elem
  no this/first.(this/prev)
  elem = this/first + this/nexts[this/first]
}
