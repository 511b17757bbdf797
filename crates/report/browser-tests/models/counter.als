-- Every part of this trace has a choice: the constant, the first state and each step.
one sig C { limit: one Int, var n: one Int }
fact { C.limit in 2 + 3 and always (C.n >= 0 and C.n <= C.limit) }
run Count { C.n' != C.n } for 4 steps
