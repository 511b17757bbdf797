open lib/box[one_box/Box] as outer
open lib/box[A] as one_box
open lib/box[A] as same_box
open lib/box[B] as other_box
sig A, B {}
fun hidden: set A { A }

check sameArgumentsSameModule { one_box/Box = same_box/Box } expect 0
run otherArgumentsOtherModule { some one_box/Box and no other_box/boxes } expect 1
check argumentFromLaterOpen { outer/Box.content in one_box/Box } expect 0
check exactParameter { #A = 3 } expect 0
check sharedModuleIsOne { one Shared } expect 0
check privateIsHidden { hidden = A } expect 0
