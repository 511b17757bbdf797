// A server hands one lock to its clients through a network that delays and reorders messages.

sig Client {}

// The messages under way, each named by the client that sends or will receive it.
var sig Request, Grant, Release in Client {}

var sig Holder in Client {}

one sig Server {}
var sig Free in Server {}

pred ask[client: Client] {
  Request' = Request + client
  Grant' = Grant and Release' = Release and Holder' = Holder and Free' = Free
}

pred grant[client: Client] {
  client in Request and some Free
  Request' = Request - client and Grant' = Grant + client and no Free'
  Release' = Release and Holder' = Holder
}

pred enter[client: Client] {
  client in Grant
  Grant' = Grant - client and Holder' = Holder + client
  Request' = Request and Release' = Release and Free' = Free
}

pred leave[client: Client] {
  client in Holder
  Holder' = Holder - client and Release' = Release + client
  Request' = Request and Grant' = Grant and Free' = Free
}

pred takeBack[client: Client] {
  client in Release
  Release' = Release - client and some Free'
  Request' = Request and Grant' = Grant and Holder' = Holder
}

pred pause { Request' = Request and Grant' = Grant and Release' = Release and Holder' = Holder and Free' = Free }

fact behaviour {
  no Request + Grant + Release + Holder and some Free
  always (pause or some client: Client | ask[client] or grant[client] or enter[client] or leave[client] or takeBack[client])
}

// Every message but a request arrives in the end, and nobody keeps the lock for ever.
pred fair {
  all client: Client {
    always eventually client not in Grant
    always eventually client not in Holder
    always eventually client not in Release
  }
}

check mutualExclusion { always lone Holder } for exactly 4 Client, 1.. steps expect 0

check lockComesBack { fair implies always eventually some Free } for exactly 2 Client, 1.. steps expect 0

// Fails: the server may always prefer another client.
check everyRequestIsGranted {
  fair and always eventually (no Request or no Free) implies
    all client: Client | always (client in Request implies eventually client in Holder)
} for exactly 2 Client, 1.. steps expect 1
