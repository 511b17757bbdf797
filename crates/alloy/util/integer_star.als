// The bit-vector names that Alloy* adds to util/integer. They are tried only when nothing else resolves.
module util/integer_star

// A truth value is a word of all ones or all zeros, so the bitwise operators serve for logic too.
let Bit = -1 + 0
fun BitTrue: Int { -1 }
fun BitFalse: Int { 0 }

fun bvnot[n: Int]: Int { prim/bvnot[n] }
fun bvand[n1, n2: Int]: Int { prim/bvand[n1, n2] }
fun bvor[n1, n2: Int]: Int { prim/bvor[n1, n2] }
fun bvxor[n1, n2: Int]: Int { prim/bvxor[n1, n2] }

fun Not[n: Int]: Int { prim/bvnot[n] }
fun And[n1, n2: Int]: Int { prim/bvand[n1, n2] }
fun Or[n1, n2: Int]: Int { prim/bvor[n1, n2] }
fun Xor[n1, n2: Int]: Int { prim/bvxor[n1, n2] }
fun Nand[n1, n2: Int]: Int { prim/bvnot[prim/bvand[n1, n2]] }
fun Nor[n1, n2: Int]: Int { prim/bvnot[prim/bvor[n1, n2]] }

// `bvshr` shifts zeros in, and `bvsha` copies the sign.
fun bvshl[n1, n2: Int]: Int { n1 << n2 }
fun bvshr[n1, n2: Int]: Int { n1 >>> n2 }
fun bvsha[n1, n2: Int]: Int { n1 >> n2 }

fun bvneg[n: Int]: Int { 0 fun/sub n }
fun bvadd[n1, n2: Int]: Int { n1 fun/add n2 }
fun bvsub[n1, n2: Int]: Int { n1 fun/sub n2 }
fun bvmul[n1, n2: Int]: Int { n1 fun/mul n2 }
fun bvdiv[n1, n2: Int]: Int { n1 fun/div n2 }

pred bveq[n1, n2: Int] { n1.sum = n2.sum }
