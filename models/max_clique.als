// The largest clique of a graph. "No clique is larger" quantifies over sets, so it is higher-order.

sig Vertex { adjacent: set Vertex }

fact undirected { adjacent = ~adjacent and no adjacent & iden }

pred clique[vertices: set Vertex] { vertices -> vertices - iden in adjacent }

// No vertex can be added.
pred maximal[vertices: set Vertex] {
  clique[vertices]
  no extra: Vertex - vertices | clique[vertices + extra]
}

// No clique anywhere has more vertices.
pred maximum[vertices: set Vertex] {
  clique[vertices]
  no other: set Vertex when clique[other] | #other > #vertices
}

run largestIsFour { some vertices: set Vertex | maximum[vertices] and #vertices = 4 } for exactly 7 Vertex expect 1

check maximumIsMaximal { all vertices: set Vertex | maximum[vertices] implies maximal[vertices] } for 6 expect 0

// Fails: adding vertices greedily can get stuck in a small clique.
check maximalIsMaximum { all vertices: set Vertex | maximal[vertices] implies maximum[vertices] } for 6 expect 1
