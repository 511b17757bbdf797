sig Node {}
var sig Sent, Held in Node {}
fact {
  no Sent and lone Held
  always (Sent' = Sent and Held' = Held or some n: Node | Sent' = n and some Held and no Held' or Held' = Sent and no Sent')
}
check { always lone Held }
