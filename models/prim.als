// Prim's algorithm grows a tree by the lightest edge that leaves it. No spanning tree weighs less than the result.

open util/ordering[Step]

sig Vertex {}
sig Edge { ends: set Vertex, weight: Int } { #ends = 2 and weight in 0 + 1 + 2 }
sig Step { reached: set Vertex, tree: set Edge }

fact simpleGraph { all disj a, b: Edge | a.ends != b.ends }

pred spans[edges: set Edge] { Vertex -> Vertex in *(~ends.(edges <: ends)) }

fun cost[edges: set Edge]: Int { sum edge: edges | edge.weight }

// The edges with one end in `inside`.
fun leaving[inside: set Vertex]: set Edge { ends.inside & ends.(Vertex - inside) }

pred start[step: Step] { one step.reached and no step.tree }

pred grow[old, new: Step, edge: Edge] {
  new.reached = old.reached + edge.ends
  new.tree = old.tree + edge
}

pred prim {
  start[first]
  all step: Step - last | some edge: leaving[step.reached] {
    no rival: leaving[step.reached] | rival.weight < edge.weight
    grow[step, step.next, edge]
  }
}

// The same, with any edge that leaves the tree.
pred careless {
  start[first]
  all step: Step - last | some edge: leaving[step.reached] | grow[step, step.next, edge]
}

pred minimal[edges: set Edge] { no other: set Edge when spans[other] | cost[other] < cost[edges] }

// Each step adds a vertex, so there are as many steps as vertices.
run prim for exactly 4 Vertex, 4 Step, exactly 5 Edge, 5 Int expect 1

check primSpans { prim implies spans[last.tree] } for exactly 4 Vertex, 4 Step, 6 Edge, 5 Int expect 0

check primIsMinimal { prim implies minimal[last.tree] } for exactly 4 Vertex, 4 Step, 5 Edge, 5 Int expect 0

// Fails, so the choice of edge matters.
check carelessIsMinimal { careless implies minimal[last.tree] } for exactly 3 Vertex, 3 Step, 3 Edge, 5 Int expect 1
