sig Pigeon { hole: one Hole }
sig Hole {}

run Few { no Pigeon } for 1
run Crowded { all disj a, b: Pigeon | a.hole != b.hole } for exactly 3 Pigeon, 2 Hole
check Vacuous { some Pigeon } for exactly 1 Pigeon, 0 Hole
-- Out of reach with symmetry breaking off, so there is always time to cancel it.
run Endless { all disj a, b: Pigeon | a.hole != b.hole } for exactly 40 Pigeon, 39 Hole
