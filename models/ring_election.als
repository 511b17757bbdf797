// Leader election on a one-way ring, in the manner of Chang and Roberts. A node passes on only the names that are
// greater than its own, and leads once its own name comes back.

open util/ordering[Node] as rank

sig Node {
  right: one Node,
  // The names that have been sent to this node and not yet read.
  var inbox: set Node
}

var sig Leader in Node {}

fact ring { all node: Node | Node in node.^right }

pred stand[node: Node] {
  inbox' = inbox + node.right -> node
  Leader' = Leader
}

pred read[node, name: Node] {
  name in node.inbox
  inbox' = inbox - node -> name + node.right -> (name & rank/nexts[node])
  Leader' = Leader + (name & node)
}

pred pause { inbox' = inbox and Leader' = Leader }

fact behaviour {
  no inbox and no Leader
  always (pause or some node: Node | stand[node] or some name: Node | read[node, name])
}

// The greatest node stands, and each node reads its name in the end.
pred fair {
  eventually some rank/last.right.inbox & rank/last
  all node: Node | always eventually (rank/last not in node.inbox or read[node, rank/last])
}

check onlyTheGreatestLeads { always Leader in rank/last } for 4 Node, 1.. steps expect 0

check someoneLeads { fair implies eventually some Leader } for 3 Node, 1.. steps expect 0

run election { eventually some Leader } for 4 Node, 1.. steps expect 1
