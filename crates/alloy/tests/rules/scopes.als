abstract sig A {}
sig B, C extends A {}
sig D extends B {}
abstract sig E {}
one sig E1, E2, E3, E4 extends E {}

run defaultIsThree { #A = 4 } expect 0
run childrenSumToParent { #A = 5 } for 2 B, 3 C expect 1
run restGoesToSibling { #C = 3 } for 4 but 2 B expect 0
run siblingGetsRest { #C = 2 } for 4 but 2 B expect 1
run childIsLimited { #B = 3 } for 4 but 2 B expect 0
run childInherits { #D = 4 } for 4 expect 1
run parentGrows { #A = 5 } for 2 A, exactly 5 D expect 1
check exactChild { #D = 2 } for 4 but exactly 2 D expect 0
check exactAbstractParent { #(B + C) = 3 } for exactly 3 A expect 0
check oneSigsOutgrowScope { #E = 4 } for 1 expect 0
run zero { some B } for 3 but 0 B expect 0
run countsWithoutInts { #A = 2 and no Int } for 3 but 0 Int expect 1
check sequenceFollowsOverall { #seq/Int = 2 } for 2 expect 0
check sequenceFitsWidth { #seq/Int = 3 } for 5 but 3 Int expect 0
