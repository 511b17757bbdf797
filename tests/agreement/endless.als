// Counts in binary with 128 bits, so its one trace is too long to find and cannot be ruled out.
var sig Lit in Int {}
run { no Lit and always Lit' = { i: Int | i in Lit iff some j: Int - Lit | j < i } } for 7 Int, 1.. steps
