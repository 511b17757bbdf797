// A small imperative language with exceptions and no loops. A program is a tree of `one sig`s that extend the
// constructs below; give its commands the scope 0, so that there are no other atoms. 0 is false and 1 is true.
module lib/imp

abstract sig Variable {}

abstract sig Expression {}
abstract sig Literal extends Expression { number: Int }
abstract sig Read extends Expression { source: Variable }
abstract sig Operation extends Expression { left, right: Expression }
abstract sig Add, Less extends Operation {}

abstract sig Statement { operand: lone Expression }
abstract sig Skip extends Statement {} { no operand }
abstract sig Assign extends Statement { target: Variable } { one operand }
abstract sig Throw extends Statement {} { one operand }
abstract sig Sequence extends Statement { earlier, later: Statement } { no operand }
abstract sig If extends Statement { yes, otherwise: Statement } { one operand }
// The handler finds the thrown value in the variable `caught`.
abstract sig Try extends Statement { body, handler: Statement, caught: Variable } { no operand }

fun parts: Statement -> Statement { earlier + later + yes + otherwise + body + handler }

// From the store `initial`, the program ends with the store `final`, having thrown `error` or nothing.
pred ends[program: Statement, initial, final: Variable -> Int, error: lone Int] {
  some entry, exit: Statement -> Variable -> lone Int, thrown: Statement -> lone Int, value: Expression -> lone Int {
    entry[program] = initial and exit[program] = final and thrown[program] = error
    all s: program.*parts {
      all e: s.operand.*(left + right) | evaluates[e, entry[s], value]
      executes[s, entry, exit, thrown, value[s.operand]]
    }
  }
}

pred evaluates[e: Expression, store: Variable -> Int, value: Expression -> Int] {
  e in Literal implies value[e] = e.number
  e in Read implies value[e] = store[e.source]
  e in Add implies value[e] = plus[value[e.left], value[e.right]]
  e in Less implies value[e] = (value[e.left] < value[e.right] implies 1 else 0)
}

// Every part of a statement is given a store and has an outcome. The statement then takes that of the last part run.
pred executes[s: Statement, entry, exit: Statement -> Variable -> Int, thrown: Statement -> Int, result: lone Int] {
  s in Skip + Throw implies exit[s] = entry[s] and thrown[s] = result
  s in Assign implies exit[s] = entry[s] ++ s.target -> result and no thrown[s]
  all part: s.(earlier + yes + otherwise + body) | entry[part] = entry[s]
  s in Sequence implies entry[s.later] = exit[s.earlier]
  s in Try implies entry[s.handler] = exit[s.body] ++ s.caught -> thrown[s.body]
  let decisive =
      (some thrown[s.earlier] implies s.earlier else s.later)
      + (result = 0 implies s.otherwise else s.yes)
      + (some thrown[s.body] implies s.handler else s.body) |
    some decisive implies exit[s] = exit[decisive] and thrown[s] = thrown[decisive]
}
