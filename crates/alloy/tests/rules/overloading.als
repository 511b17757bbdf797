open util/ordering[A] as first_order
open util/ordering[B] as second_order
sig A { f: set B, g: set A } { g in f.@f and no @g.this - g }
sig B { f: set A } { linked }
pred B.linked { lone this.f }
fun size[a: A]: Int { 1 }
fun size[b: B]: Int { 2 }
fun same[x: univ]: x { x }
pred isEmpty[s: set univ] { no s }
let holds[p, x] = p[x]
let twice[x] = x.x

check byReceiver { A.f in B and B.f in A } expect 0
check byResult { f.A in B } expect 0
check byArgument { all a: A, b: B | a.size = 1 and size[b] = 2 } expect 0
check byContext { some first & A and some first & B and A.next in A } expect 0
check byRestriction { (A <: f).univ in A } expect 0
check throughClosure { A.^next in A } expect 0
check resultFollowsArgument { same[A].f in B } expect 0
check appendedFact { all a: A | a.g in a.f.f } expect 0
check implicitReceiver { all b: B | lone b.f } expect 0
check predicateAsArgument { holds[isEmpty, A & g.none] } expect 0
check macroWithReceiver { g.twice = g.g } expect 0
check innerNameWins { all f: A | f in A } expect 0
