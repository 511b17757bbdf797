"""Finds a maximum clique of a networkx graph with one higher-order formula, and checks it against networkx's own."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TypeVar

import networkx

from tombac import Bounds, Builder, Expr, Formula, Solver, no, set_of, some

T = TypeVar("T", bound=Hashable)


def max_clique(graph: networkx.Graph[T]) -> set[T]:
    model = Builder()
    node = model.sig("Node")
    edge = model.field(node, "edge", set_of(node))

    @model.pred(set_of(node))
    def clique(nodes: Expr) -> Formula:
        return ((nodes >> nodes) - "iden").is_in(edge + ~edge)

    @model.pred(set_of(node))
    def maximum(nodes: Expr) -> Formula:
        return clique(nodes) & no(set_of(node), lambda other: clique(other) & (other.count() > nodes.count()))

    model.run("largest", some(set_of(node), lambda best: maximum(best)))
    bounds = Bounds().exact(node, graph.nodes).exact(edge, graph.edges)
    # A clique may have more nodes than `Int` can count.
    return next(Solver(overflow="exact").run(model.build(), "largest", bounds)).set("best")


def main() -> None:
    graph = networkx.les_miserables_graph()
    clique = max_clique(graph)
    print(sorted(clique))
    assert len(clique) == max(map(len, networkx.find_cliques(graph)))


if __name__ == "__main__":
    main()
