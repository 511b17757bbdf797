// Integers that need 40 bits, and a counterexample that needs wrap-around.
one sig Meter { reading: Int }

run large { Meter.reading = 300000000000 } for 40 Int
check grows { plus[Meter.reading, 1] > Meter.reading }
