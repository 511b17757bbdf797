// Synthesises a program for the larger of two numbers from the grammar
//   term ::= x | y | if term <= term then term else term
// There is a program such that, for every input, its result is right.

abstract sig Term {}
abstract sig Variable extends Term {}
one sig X, Y extends Variable {}
sig If extends Term { left, right, yes, otherwise: Term }

fact finite { no term: Term | term in term.^(left + right + yes + otherwise) }

// `value` gives each term the result it has on some input.
pred evaluates[value: Term -> Int] {
  all term: If | value[term] = value[value[term.left] =< value[term.right] implies term.yes else term.otherwise]
}

pred computesMax[program: Term] {
  all value: Term -> one Int when evaluates[value] {
    value[program] in value[Variable]
    all input: Variable | value[input] =< value[program]
  }
}

run computesMax for 1 If, 3 Int expect 1

// No variable will do on its own.
run withoutBranching { some program: Term | computesMax[program] } for 0 If, 3 Int expect 0
