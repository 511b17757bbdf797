// The core of SUNNY: records in one shared store, events that clients raise, and policies that stand between the two.
// An application extends Record, Field, Event and the policies, says what each policy lets through, and lists its events.
module lib/sunny

abstract sig Value {}
sig Text extends Value {}
abstract sig Field {}
abstract sig Record extends Value { var data: Field -> Value }
sig User extends Record {}
var sig Created in Record {}

sig Client { var user: lone User }

// Policies. An operation that no policy guards is allowed, and of several policies the most restrictive wins.

abstract sig Policy { guards: set Field }
abstract sig WritePolicy extends Policy { var admits: Client -> Record }
// The values let through: all to allow, none to deny, and some to filter. They may depend on the reads being checked.
abstract sig ReadPolicy extends Policy { var shows: Stack -> Client -> Record -> Value }

// The fields of a record whose reads are being checked. A command needs a scope of 2^n for n consulted fields.
sig Stack { checking: set Consulted }
// The guarded fields that read policies themselves read.
sig Consulted in Field {}

fact everyStack {
  one stack: Stack | no stack.checking
  all stack: Stack, field: Consulted | one pushed[stack, field]
}

fun pushed[stack: Stack, field: Field]: Stack { { other: Stack | other.checking = stack.checking + (field & Consulted) } }

// A read on behalf of a client. One that is already being checked is allowed, which ends the recursion. A denied read
// gives nothing rather than an error.
fun readWithin[stack: Stack, client: Client, record: Record, field: Field]: set Value {
  { value: record.data[field] |
    field in stack.checking
    or all policy: ReadPolicy & guards.field | value in policy.shows[pushed[stack, field]][client][record] }
}

fun read[client: Client, record: Record, field: Field]: set Value {
  readWithin[{ stack: Stack | no stack.checking }, client, record, field]
}

pred mayWrite[client: Client, record: Record, field: Field] {
  all policy: WritePolicy & guards.field | record in policy.admits[client]
}

// Events. Each state names the one that leads to the next state.

abstract sig Event {}
one sig SignIn extends Event {}
one sig Now { var event: lone Event, var sender: lone Client }

fact start {
  no user and User in Created
  no (Record - Created).data
}

pred idle { no Now.event and no Now.sender and data' = data and Created' = Created and user' = user }

pred signIn[client: Client] {
  Now.event = SignIn and Now.sender = client
  no client.user and some account: User | user' = user + client -> account
  data' = data and Created' = Created
}

// A signed-in client creates some records and adds some values. The fields of a new record are its to fill.
pred raises[client: Client, kind: Event, fresh: set Record, added: Record -> Field -> Value] {
  Now.event = kind and Now.sender = client
  some client.user and no fresh & Created
  all record: Record - fresh, field: added[record].Value | record in Created and mayWrite[client, record, field]
  data' = data + added and Created' = Created + fresh and user' = user
}
