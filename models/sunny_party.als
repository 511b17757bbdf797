// A party planner in SUNNY, whose policies read the very fields that they guard. A surprise stays one only if policies
// see no more than the client does. With the option Privileged they see everything.
open lib/sunny

?dim Privileged

sig Party extends Record {}
one sig Details, Hosts, Guests, Finalized extends Field {}
one sig Plan, Invite, Finalize extends Event {}

pred isListed[stack: Stack, client: Client, party: Party, list: Field] {
  some client.user & ?(Privileged)[party.data[list], readWithin[stack, client, party, list]]
}

pred isFinal[party: Party] { some party.data[Finalized] }

one sig OnlyHostsEdit extends WritePolicy {} {
  guards = Field
  admits = { client: Client, party: Party | some client.user & party.data[Hosts] }
}

one sig OnlyThoseInvolved extends ReadPolicy {} {
  guards = Details + Hosts + Guests
  shows = { stack: Stack, client: Client, party: Party |
    isListed[stack, client, party, Hosts] or isListed[stack, client, party, Guests] } -> Value
}

one sig ListsWaitUntilFinal extends ReadPolicy {} {
  guards = Hosts + Guests
  shows = { stack: Stack, client: Client, party: Party | isFinal[party] or isListed[stack, client, party, Hosts] } -> Value
}

pred plan[client: Client, party: Party] {
  some text: Text | raises[client, Plan, party, party -> (Hosts -> client.user + Details -> text)]
}
pred invite[client: Client, party: Party] { some guest: User | raises[client, Invite, none, party -> Guests -> guest] }
// The field records who did it.
pred finalize[client: Client, party: Party] { raises[client, Finalize, none, party -> Finalized -> client.user] }

fact behaviour {
  Consulted = Hosts + Guests
  no data and no Party & Created
  always (idle or some client: Client {
    signIn[client] or some party: Party | plan[client, party] or invite[client, party] or finalize[client, party]
  })
}

pred isOnlyGuest[client: Client, party: Party] { some client.user & (party.data[Guests] - party.data[Hosts]) }

check guestLearnsNothingEarly {
  always all client: Client, party: Party |
    isOnlyGuest[client, party] and not isFinal[party] implies all field: Field | no read[client, party, field]
} for 2 but 4 Value, exactly 4 Stack, 6 steps ?expect (Privileged)

run guestReadsFinalDetails {
  eventually some client: Client, party: Party | isOnlyGuest[client, party] and isFinal[party] and some read[client, party, Details]
} for 2 but 4 Value, exactly 4 Stack, 6 steps expect 1

check hostsReadEverything {
  always all client: Client, party: Party, field: Field |
    some client.user & party.data[Hosts] implies read[client, party, field] = party.data[field]
} for 2 but 4 Value, exactly 4 Stack, 6 steps expect 0
