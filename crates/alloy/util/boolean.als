// Truth values as atoms, for use in fields.
module util/boolean

abstract sig Bool {}
one sig True, False extends Bool {}

// Both hold for the empty set.
pred isTrue[b: Bool] { b in True }
pred isFalse[b: Bool] { b in False }

fun Not[b: Bool]: Bool { Bool - b }

// Each looks at which values occur among its arguments.
fun And[b1, b2: Bool]: Bool { b1 + b2 in True implies True else False }
fun Nor[b1, b2: Bool]: Bool { b1 + b2 in False implies True else False }
fun Or[b1, b2: Bool]: Bool { True in b1 + b2 implies True else False }
fun Nand[b1, b2: Bool]: Bool { False in b1 + b2 implies True else False }
fun Xor[b1, b2: Bool]: Bool { True + False in b1 + b2 implies True else False }
