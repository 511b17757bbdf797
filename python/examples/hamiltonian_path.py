"""Finds a path that visits every node of a graph once."""

from collections.abc import Collection, Hashable
from typing import TypeVar

from tombac import Bounds, Builder, Solver, lone_of, set_of

T = TypeVar("T", bound=Hashable)


def hamiltonian_path(nodes: Collection[T], edges: Collection[tuple[T, T]]) -> list[T] | None:
    """The nodes in the order visited, if the directed graph has such a path."""
    model = Builder()
    node = model.sig("Node")
    start = model.sig("Start", subset_of=node, multiplicity="one")
    edge = model.field(node, "edge", set_of(node))
    step = model.field(node, "step", lone_of(node))
    model.run("path", step.is_in(edge) & node.is_in(start @ step.reflexive_closure()) & (node - step @ node).one())

    graph = Bounds().exact(node, nodes).exact(edge, edges).upper(step, edges)
    instance = next(Solver().run(model.build(), "path", graph), None)
    if instance is None:
        return None
    path, steps = list(instance.set(start)), instance.map(step)
    while path[-1] in steps:
        path.append(steps[path[-1]])
    return path


def main() -> None:
    squares = [(row, column) for row in range(3) for column in range(4)]
    moves = [(a, b) for a in squares for b in squares if abs((a[0] - b[0]) * (a[1] - b[1])) == 2]
    print("a knight's tour:", hamiltonian_path(squares, moves))


if __name__ == "__main__":
    main()
