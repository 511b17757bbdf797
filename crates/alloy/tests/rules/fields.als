sig A {}
sig S {
  single: A,
  many: set A,
  within: lone many,
  disj left, right: set A,
  own: disj one A,
  map: A -> lone A,
  list: seq A,
  lists: A -> (seq A),
  both = left + right,
  digit: 1 + 2
}

check defaultIsOne { all s: S | one s.single } expect 0
check dependsOnThis { within in many } expect 0
check onlyLiveAtoms { many in S -> A } expect 0
check disjointFields { no left & right } expect 0
check disjointValues { all a: A | lone own.a } expect 0
check arrow { all s: S, a: A | lone s.map[a] } expect 0
check defined { both = left + right } expect 0
check literals { S.digit in 1 + 2 } expect 0
run gap { some s: S | some s.list[1] and no s.list[0] } expect 0
run noGap { some s: S | some s.list[1] } expect 1
run nestedGap { some s: S, a: A | some s.lists[a][2] and no s.lists[a][1] } expect 0
