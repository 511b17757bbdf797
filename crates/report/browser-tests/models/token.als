-- A token goes round a ring, and each node counts whether it has held it.
sig Node { next: one Node, var inbox: lone Token, var served: one Int }
one sig Token {}
var sig Waiting in Node {}

fact ring { all n: Node | Node in n.^next }
fact start { one inbox and Node.served = 0 and some Waiting }

pred pass[n: Node] {
  some n.inbox
  inbox' = n.next -> Token
  served' = served ++ (n & Waiting) -> 1
  Waiting' = Waiting - n
}
fact { always some n: Node | pass[n] }

run Serve { eventually no Waiting } for exactly 3 Node, 8 steps
