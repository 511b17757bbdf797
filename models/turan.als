// Turán's theorem: a graph with n vertices whose largest clique has k has at most (k - 1) n² / 2k edges.

sig Vertex { adjacent: set Vertex }

fact undirected { adjacent = ~adjacent and no adjacent & iden }

pred clique[vertices: set Vertex] { vertices -> vertices - iden in adjacent }

pred largestClique[vertices: set Vertex] {
  clique[vertices]
  no other: set Vertex when clique[other] | #other > #vertices
}

// The two sides of the bound, times 2k. `adjacent` holds each edge twice.
fun actual[k: Int]: Int { mul[k, #adjacent] }
fun allowed[k: Int]: Int { mul[minus[k, 1], mul[#Vertex, #Vertex]] }

// Eight bits hold the largest product, 4 × 5², so no graph is left out by overflow.
check turan {
  all vertices: set Vertex | largestClique[vertices] implies actual[#vertices] =< allowed[#vertices]
} for 5 but 8 Int expect 0

// The square meets the bound.
run boundIsTight {
  some vertices: set Vertex | largestClique[vertices] and #vertices = 2 and actual[2] = allowed[2]
} for exactly 4 Vertex, 8 Int expect 1
