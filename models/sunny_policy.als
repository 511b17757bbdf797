// Synthesises the most permissive read policy for the party planner from what must stay unknown. As in SUNNY, a denied
// read gives nothing. "Unknown" ranges over all contents of a party, and "most permissive" over all other policies.
enum Reader { Host, Guest, Stranger }
enum Phase { Planning, Final }
enum Field { Name, Place, Hosts, Guests }
sig Value {}

one sig Policy { allows: Reader -> Phase -> Field }

fun view[policy: Reader -> Phase -> Field, reader: Reader, phase: Phase, party: Field -> Value]: Field -> Value {
  policy[reader][phase] <: party
}

pred safe[policy: Reader -> Phase -> Field] {
  all party, other: Field -> Value {
    // Until it is final, being invited to one party looks the same as being left out of another.
    view[policy, Guest, Planning, party] = view[policy, Stranger, Planning, other]
    // A stranger cannot tell two parties apart by where they are or who comes.
    (Name + Hosts) <: party = (Name + Hosts) <: other implies
      all phase: Phase | view[policy, Stranger, phase, party] = view[policy, Stranger, phase, other]
  }
}

pred mostPermissive {
  safe[Policy.allows]
  all other: Reader -> Phase -> Field | safe[other] implies other in Policy.allows
}

run mostPermissive for exactly 2 Value expect 1

check isAsExpected {
  mostPermissive implies
    Policy.allows = Host -> Phase -> Field + Guest -> Final -> Field + Stranger -> Final -> (Name + Hosts)
} for exactly 2 Value expect 0
