open util/graph[N]
open util/ordering[N] as ord
open util/relation as rel
open util/ternary as tern

abstract sig N {}
one sig A, B, C extends N {}

let path = A -> B + B -> C

check columns { rel/dom[path] = A + B and rel/ran[path] = B + C } expect 0
check functions { function[path, A + B] and not total[path, N] and injective[path, N] and not surjective[path, N] } expect 0
check bijections { bijection[path, A + B, B + C] and not functional[^path, N] and not bijective[^path, C] } expect 0
check orders { totalOrder[*path, N] and not preorder[^path, N] and not complete[path, N] and not transitive[path] } expect 0
check symmetry { equivalence[N -> N, N] and antisymmetric[path] and not undirected[path] and noSelfLoops[path] } expect 0
check acyclicLooksOnlyAtTheSet { acyclic[path + C -> B, A] and not acyclic[path + C -> B, B] } expect 0

check trees { treeRootedAt[path, A] and tree[path] and forest[A -> B] and not tree[A -> B] and not forest[^path] } expect 0
check connection { weaklyConnected[path] and not stronglyConnected[path] and ring[path + C -> A] and not ring[N <: iden] } expect 0
check nodes { roots[path] = A and leaves[path] = C and innerNodes[path] = A + B } expect 0

check ternary {
  let r = A -> B -> C {
    tern/dom[r] = A and mid[r] = B and tern/ran[r] = C
    select12[r] = A -> B and select13[r] = A -> C and select23[r] = B -> C
    flip12[r] = B -> A -> C and flip13[r] = C -> B -> A and flip23[r] = A -> C -> B
  }
} expect 0

check ends { ord/min[N] = first and ord/max[N] = last and ord/nexts[first] = N - first and ord/prevs[last] = N - last } expect 0
check pairs { ord/larger[first, last] = last and ord/smaller[first, last] = first and ord/gte[last, last] } expect 0
check emptyIsBelowAndAbove { ord/lt[N - N, first] and ord/gt[N - N, last] and not ord/gt[first, N - N] } expect 0
check correct expect 0
