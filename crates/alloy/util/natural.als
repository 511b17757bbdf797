// Natural numbers as ordered atoms: a scope of n holds 0 to n - 1. A result that is no such number is empty.
module util/natural

private open util/ordering[Natural] as ord
private open util/integer as integer

sig Natural {}
one sig Zero in Natural {}
lone sig One in Natural {}

fact {
  Zero = ord/first
  Zero.(ord/next) in One
}

fun inc[n: Natural]: lone Natural { n.(ord/next) }
fun dec[n: Natural]: lone Natural { (ord/next).n }

// Arithmetic counts the atoms below a number, so `Int` must be wide enough to count them.
fun add[n1, n2: Natural]: lone Natural {
  { total: Natural | #ord/prevs[n1] fun/add #ord/prevs[n2] = #ord/prevs[total] }
}

fun sub[n1, n2: Natural]: lone Natural {
  { rest: Natural | #ord/prevs[rest] fun/add #ord/prevs[n2] = #ord/prevs[n1] }
}

fun mul[n1, n2: Natural]: lone Natural {
  let area = ord/prevs[n1] -> ord/prevs[n2] | { product: Natural | #area = #ord/prevs[product] }
}

// Exact division: empty if there is a remainder, and every number for zero divided by zero.
fun div[n1, n2: Natural]: lone Natural {
  { quotient: Natural | #(ord/prevs[quotient] -> ord/prevs[n2]) = #ord/prevs[n1] }
}

pred lt[n1, n2: Natural] { ord/lt[n1, n2] }
pred lte[n1, n2: Natural] { ord/lte[n1, n2] }
pred gt[n1, n2: Natural] { ord/gt[n1, n2] }
pred gte[n1, n2: Natural] { ord/gte[n1, n2] }

// Empty for the empty set.
fun min[ns: set Natural]: lone Natural { ns - ord/nexts[ns] }
fun max[ns: set Natural]: lone Natural { ns - ord/prevs[ns] }
