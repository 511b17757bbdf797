var sig A { var f: lone A }
var sig B, C extends A {}
sig S { var g: set S } { lone g }
var sig Marked in S {}
abstract sig P {}
var sig Q, R extends P {}
one sig O { var h: lone S }
var one sig Cursor {}

run atomsComeAndGo { no A and after some A } expect 1
run noMoveToSibling { some b: B | after b in C } expect 0
run noMoveToParent { some b: B | after b in A - B } expect 0
check fieldFollowsOwner { always f in A -> A } for 2 but 3 steps expect 0
check appendedFactAlwaysHolds { always all s: S | lone s.g } for 2 but 3 steps expect 0
check subsetAlwaysInside { always Marked in S } for 2 but 3 steps expect 0
check constantParent { always P' = P } for 2 but 3 steps expect 0
run oneSigFieldChanges { O.h' != O.h } expect 1
run oneSigChanges { Cursor' != Cursor } expect 1
check varOneAlwaysOne { always one Cursor } for 2 but 3 steps expect 0
check letIsSubstituted { let m = Marked | always m = Marked } for 2 but 3 steps expect 0
check goneAtomHasNoLoop { all a: A | after (a not in A implies no a.*f) } for 2 but 3 steps expect 0
run needsTwoStates { no Marked ; some Marked } for 1 but 1 steps expect 0
