// Explicit time, for models that do not use `var`. An action is a predicate of the times before and after it.
module util/time

open util/ordering[Time]

sig Time {}

// Field types for one value, or for any set of values, at each time.
let dynamic[x] = x one -> Time
let dynamicSet[x] = x set -> Time

// One action and then another.
let then[earlier, later, start, end] = some x: Time { earlier[start, x] later[x, end] }

// `whileN` repeats `body` as long as `cond` holds, and fails if that takes more than N rounds.
let while = while3

let while0[cond, body, start, end] { start = end and not cond[start] }

let while1[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while0[cond, body, x, end]
}

let while2[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while1[cond, body, x, end]
}

let while3[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while2[cond, body, x, end]
}

let while4[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while3[cond, body, x, end]
}

let while5[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while4[cond, body, x, end]
}

let while6[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while5[cond, body, x, end]
}

let while7[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while6[cond, body, x, end]
}

let while8[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while7[cond, body, x, end]
}

let while9[cond, body, start, end] = some x: Time {
  cond[start] implies body[start, x] else x = start
  while8[cond, body, x, end]
}
