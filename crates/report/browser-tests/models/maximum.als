-- Synthesises the maximum of two integers from conditionals and comparisons.
abstract sig Term {}
abstract sig Number extends Term {}
abstract sig Variable extends Number {}
one sig X, Y extends Variable {}
sig IfThenElse extends Number { condition: one AtLeast, yes, otherwise: one Number }
sig AtLeast extends Term { left, right: one Number }

fact { no t: Term | t in t.^(condition + yes + otherwise + left + right) }

pred evaluates[value: Term -> Int] {
  all t: Term | one t.value
  all t: AtLeast | t.value = (t.left.value >= t.right.value => 1 else 0)
  all t: IfThenElse | t.value = (t.condition.value = 1 => t.yes.value else t.otherwise.value)
}

pred maximum[program: Number] {
  all value: Term -> Int when evaluates[value] {
    program.value in Variable.value
    all v: Variable | program.value >= v.value
  }
}
run maximum for 4 but 2 Int
