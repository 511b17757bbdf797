enum Mode { Idle, Busy }
sig Task { var mode: Mode, cost: Int, name: lone String }
var sig Late in Task {}
run trace { some t: Task | t.name = "a" and t.mode = Idle and eventually t.mode = Busy } expect 1
run absurd { some Task and no Task }
