// Temporal: a signature and a field that change, and a loop that does not start at the first state.
sig Runner { var holds: lone Baton }
var sig Baton {}

run passed {
  no Baton
  after always (one Baton and one holds and holds != holds')
} for exactly 2 Runner, 1 Baton
