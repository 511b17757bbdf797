abstract one sig Owner { var f: lone Key }
var sig Only extends Owner {}
sig Key {}

run ownerMayVanish { eventually no Owner } for 2 but 3 steps expect 1
run itsFieldStays { eventually (no Owner and some Owner.f) } for 2 but 3 steps expect 1
