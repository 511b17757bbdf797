// Properties of a directed graph whose vertices are all the atoms of `node`.
module util/graph[node]

open util/relation as rel

pred undirected[r: node -> node] { rel/symmetric[r] }
pred noSelfLoops[r: node -> node] { rel/irreflexive[r] }

// Every node reaches every other: along the edges, or ignoring their direction.
pred stronglyConnected[r: node -> node] { node -> node in *r }
pred weaklyConnected[r: node -> node] { this/stronglyConnected[r + ~r] }

// Every node can be reached from `root`.
pred rootedAt[r: node -> node, root: node] { node - root in root.^r }

// One cycle through every node.
pred ring[r: node -> node] { rel/function[r, node] and this/stronglyConnected[r] }

pred dag[r: node -> node] { rel/acyclic[r, node] }

// Edges point from parent to child. A graph with no node is a tree.
pred forest[r: node -> node] { rel/injective[r, node] and this/dag[r] }
pred tree[r: node -> node] { lone node - univ.r and this/forest[r] }
pred treeRootedAt[r: node -> node, root: node] { this/rootedAt[r, root] and this/forest[r] }

// The nodes that no node reaches, that reach no node, and that reach some node.
fun roots[r: node -> node]: set node { node - ^r[node] }
fun leaves[r: node -> node]: set node { node - ^r.node }
fun innerNodes[r: node -> node]: set node { node & ^r.node }
