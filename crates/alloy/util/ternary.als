// The columns of a ternary relation, picked and reordered.
// A result is typed by the columns of the argument, so it keeps their signatures.
module util/ternary

// The first, second and third column.
fun dom[r: univ -> univ -> univ]: set r.univ.univ { r.univ.univ }
fun mid[r: univ -> univ -> univ]: set r[univ].univ { r[univ].univ }
fun ran[r: univ -> univ -> univ]: set r[univ][univ] { r[univ][univ] }

// Two columns, by number.
fun select12[r: univ -> univ -> univ]: r.univ { r.univ }
fun select23[r: univ -> univ -> univ]: r[univ] { r[univ] }
fun select13[r: univ -> univ -> univ]: r.univ.univ -> r[univ][univ] {
  { a: this/dom[r], c: this/ran[r] | c in r[a][univ] }
}

// Two columns swapped, by number.
fun flip12[r: univ -> univ -> univ]: r[univ].univ -> r.univ.univ -> r[univ][univ] {
  { b: this/mid[r], a: this/dom[r], c: this/ran[r] | a -> b -> c in r }
}

fun flip13[r: univ -> univ -> univ]: r[univ][univ] -> r[univ].univ -> r.univ.univ {
  { c: this/ran[r], b: this/mid[r], a: this/dom[r] | a -> b -> c in r }
}

fun flip23[r: univ -> univ -> univ]: r.univ.univ -> r[univ][univ] -> r[univ].univ {
  { a: this/dom[r], c: this/ran[r], b: this/mid[r] | a -> b -> c in r }
}
