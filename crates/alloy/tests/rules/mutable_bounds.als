var sig Cell {}
var sig Marked in Cell {}
sig Key {}
one sig Reg {
  var next: set Cell',
  var marked: set Marked',
  var table: Key -> lone Cell',
  var any: set univ',
  var later: set next',
  fixed: set Cell'
}
var sig Owner { var held: set Cell' }

check staysInItsType { always Reg.next in Cell & Cell' } for 2 but 3 steps expect 0
run mayBeFilled { some Reg.next } for 2 but 3 steps expect 1
run subsetIsNoType { some Reg.marked - Marked } for 2 but 3 steps expect 1
check subsetStaysInItsParent { always Reg.marked in Cell & Marked' } for 2 but 3 steps expect 0
check column { always Key.(Reg.table) in Cell } for 2 but 3 steps expect 0
check universe { always Reg.any in univ } for 2 but 3 steps expect 0
check otherField { always Reg.later in Cell & Reg.next' } for 2 but 3 steps expect 0
run otherFieldLooksAhead { some Reg.later - Reg.next } for 2 but 3 steps expect 1
check constantField { Reg.fixed in Cell } for 2 but 3 steps expect 0
check manyOwners { always held in Owner -> Cell } for 2 but 3 steps expect 0
run variableLeavesItsType { some c: Cell' | c not in Cell } for 2 but 3 steps expect 1
