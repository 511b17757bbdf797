// Properties of binary relations. A parameter `s` names the atoms on which the property must hold.
module util/relation

fun dom[r: univ -> univ]: set (r.univ) { r.univ }
fun ran[r: univ -> univ]: set (univ.r) { univ.r }

// Each atom of `s` maps to at least one, at most one, or exactly one atom.
pred total[r: univ -> univ, s: set univ] { s in r.univ }
pred functional[r: univ -> univ, s: set univ] { all x: s | lone r[x] }
pred function[r: univ -> univ, s: set univ] { this/total[r, s] and this/functional[r, s] }

// Each atom of `s` is mapped to by at least one, at most one, or exactly one atom.
pred surjective[r: univ -> univ, s: set univ] { this/total[~r, s] }
pred injective[r: univ -> univ, s: set univ] { this/functional[~r, s] }
pred bijective[r: univ -> univ, s: set univ] { this/function[~r, s] }

pred bijection[r: univ -> univ, d, c: set univ] { this/function[r, d] and this/function[~r, c] }

pred reflexive[r: univ -> univ, s: set univ] { s in (r & iden).univ }
pred irreflexive[r: univ -> univ] { no r & iden }
pred symmetric[r: univ -> univ] { r in ~r }
pred antisymmetric[r: univ -> univ] { no (r & ~r) - iden }
pred transitive[r: univ -> univ] { r.r in r }

// No cycle passes through an atom of `s`.
pred acyclic[r: univ -> univ, s: set univ] { no (s <: ^r) & iden }

// Any two atoms of `s` are related one way or the other.
pred complete[r: univ -> univ, s: univ] { s -> s in r + ~r + iden }

pred preorder[r: univ -> univ, s: set univ] { this/transitive[r] and this/reflexive[r, s] }
pred equivalence[r: univ -> univ, s: set univ] { this/symmetric[r] and this/preorder[r, s] }
pred partialOrder[r: univ -> univ, s: set univ] { this/antisymmetric[r] and this/preorder[r, s] }
pred totalOrder[r: univ -> univ, s: set univ] { this/complete[r, s] and this/partialOrder[r, s] }
