sig A, B {}
one sig R { r: A -> B, t: A -> B -> B }
let function[a, b] = a -> one b
one sig M { m: function[A, B] }
one sig L { listed: (seq A) -> lone B }

check bijection { R.r in A one -> one B implies #A = #B } expect 0
check surjection { R.r in A some -> B implies A.(R.r) = B } expect 0
check nested { R.t in A -> B -> one B implies all a: A, b: B | one R.t[a][b] } expect 0
check pairs { R.t in (A -> B) -> lone B implies all a: A, b: B | lone R.t[a][b] } expect 0
check leftOfPairs { R.t in A lone -> (B -> B) implies all b, c: B | lone R.t.c.b } expect 0
run outerSkipsInnerMultiplicities { R.t in A lone -> (B -> one B) and some b, c: B | not lone R.t.c.b } expect 1
run variableIsFunction { some f: A -> one B, a: A | no a.f } expect 0
run macroDropsMultiplicity { some a: A | no a.(M.m) } expect 1
run variableKeepsIt { some f: function[A, B], a: A | no a.f } expect 0
run laterIndexIsSkipped { some a: A | not lone L.listed[1][a] } for 2 but 3 Int expect 1
check firstIndexIsCovered { all a: A | lone L.listed[0][a] } for 2 but 3 Int expect 0
