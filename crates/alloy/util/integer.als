// Arithmetic and order on integers. Every model opens this module.
// Where a number is wanted, a set of integers stands for its sum.
module util/integer

fun plus[n1, n2: Int]: Int { n1 fun/add n2 }
fun add[n1, n2: Int]: Int { n1 fun/add n2 }
fun minus[n1, n2: Int]: Int { n1 fun/sub n2 }
fun sub[n1, n2: Int]: Int { n1 fun/sub n2 }
fun mul[n1, n2: Int]: Int { n1 fun/mul n2 }
fun negate[n: Int]: Int { 0 fun/sub n }

// Division rounds towards zero, and the remainder has the sign of `n1`.
fun div[n1, n2: Int]: Int { n1 fun/div n2 }
fun rem[n1, n2: Int]: Int { n1 fun/rem n2 }

pred eq[n1, n2: Int] { n1.sum = n2.sum }
pred lt[n1, n2: Int] { n1 < n2 }
pred lte[n1, n2: Int] { n1 =< n2 }
pred gt[n1, n2: Int] { n2 < n1 }
pred gte[n1, n2: Int] { n2 =< n1 }

// `zero` alone compares sets, so it fails for the empty set.
pred zero[n: Int] { n = 0 }
pred neg[n: Int] { n < 0 }
pred pos[n: Int] { 0 < n }
pred nonneg[n: Int] { 0 =< n }
pred nonpos[n: Int] { n =< 0 }

fun signum[n: Int]: Int { 0 < n implies 1 else n < 0 implies -1 else 0 }

fun larger[e1, e2: Int]: Int { e1 < e2 implies e2.sum else e1.sum }
fun smaller[e1, e2: Int]: Int { e1 < e2 implies e1.sum else e2.sum }

// The integers of the scope, as an order.
fun min: one Int { fun/min }
fun max: one Int { fun/max }
fun next: Int -> Int { fun/next }
fun prev: Int -> Int { ~fun/next }
fun nexts[e: Int]: set Int { e.^fun/next }
fun prevs[e: Int]: set Int { ^fun/next.e }

// Empty for the empty set.
fun min[es: set Int]: lone Int { es - es.^fun/next }
fun max[es: set Int]: lone Int { es - ^fun/next.es }

// The position of an atom in the chain `next`, counted from 0, and the atom of `s` at a position.
fun elem2int[e: univ, next: univ -> univ]: lone Int { #(^next.e) }
fun int2elem[i: Int, next: univ -> univ, s: set univ]: lone s { { e: s | i.sum = #(^next.e) } }
