sig A {}
run widest { some s: set A | all t: set A | #t <= #s } for exactly 30 A, 6 Int
