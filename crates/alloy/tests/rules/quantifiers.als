sig A { r: set A }
pred two[disj a, b: A] { a = b or some r }
fun successors[a: A]: one A { a.r }

check disjoint { (some disj a, b, c: A | no none) iff #A = 3 } expect 0
run disjointSets { some disj s, t: set A | some s & t } expect 0
check onePair { (one a, b: A | a -> b in r) iff one r } expect 0
check dependentBound { { a: A, b: a.r | no none } = r } expect 0
check sumOfDistinct { (sum disj a, b: A | 1) = #(A -> A - iden) } for 2 expect 0
check reflexiveClosure { all a: A | a.*r = a + a.^r and *r.a = a + ^r.a } expect 0
check letFormula { let p = some r | p or not p } expect 0
run callIgnoresDeclaration { no r and some a: A | two[a, a] } expect 1
run two for 1 expect 0
run successors for 0 expect 0
run successors for 1 expect 1
