"""The programs in `examples/`, checked by other means, and the examples in the documentation."""

import doctest
import importlib
import itertools
import pkgutil
import random
import re
import runpy
from pathlib import Path

import hamiltonian_path
import max_clique
import networkx
import pytest
import sudoku
import sweep

import tombac


def test_a_hamiltonian_path_is_found_only_where_there_is_one(capsys: pytest.CaptureFixture[str]) -> None:
    chance = random.Random(1)
    for _ in range(20):
        edges = [pair for pair in itertools.permutations("abcde", 2) if chance.random() < 0.3]
        paths = [list(path) for path in itertools.permutations("abcde") if set(itertools.pairwise(path)) <= set(edges)]
        found = hamiltonian_path.hamiltonian_path("abcde", edges)
        assert found in paths if paths else found is None
    hamiltonian_path.main()
    assert capsys.readouterr().out.count("(") == 12


def test_a_maximum_clique_is_one_of_the_largest_maximal_ones() -> None:
    for nodes, density in [(12, 0.3), (14, 0.95), (20, 0.5)]:
        graph = networkx.gnp_random_graph(nodes, density, seed=2)
        maximal = [set(clique) for clique in networkx.find_cliques(graph)]
        clique = max_clique.max_clique(graph)
        assert clique in maximal
        assert len(clique) == max(map(len, maximal))
    max_clique.main()


def fits(grid: sudoku.Grid, size: int, cell: sudoku.Cell, digit: int) -> bool:
    def sees(row: int, column: int) -> bool:
        return (
            row == cell[0] or column == cell[1] or (row // size, column // size) == (cell[0] // size, cell[1] // size)
        )

    return not any(other != cell and held == digit and sees(*other) for other, held in grid.items())


def solutions(grid: sudoku.Grid) -> int:
    """Of a 4 by 4 puzzle, by backtracking."""
    for cell in itertools.product(range(4), range(4)):
        if (at := (cell[0], cell[1])) not in grid:
            return sum(solutions({**grid, at: digit}) for digit in range(1, 5) if fits(grid, 2, at, digit))
    return 1


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_sudoku_of_any_box_size_is_solved(size: int) -> None:
    solution = sudoku.Sudoku(size).solve({(0, 0): size**2})
    assert solution is not None
    assert (len(solution), solution[0, 0]) == (size**4, size**2)
    assert all(fits(solution, size, cell, digit) for cell, digit in solution.items())


def test_a_generated_sudoku_has_one_solution_and_no_spare_clue(capsys: pytest.CaptureFixture[str]) -> None:
    clues = sudoku.Sudoku(2).generate(random.Random(0))
    assert solutions(clues) == 1
    assert all(solutions({cell: clues[cell] for cell in clues if cell != spare}) > 1 for spare in clues)
    sudoku.main(2)
    assert "." not in capsys.readouterr().out.split("\n\n")[1]


def test_a_sweep_runs_on_a_local_cluster() -> None:
    parties = sweep.sweep(range(4, 8))
    assert [size for size, party in parties.items() if party is not None] == [4, 5]
    pentagon = parties[5]
    assert pentagon is not None
    assert pentagon.holds("all g: Guest | #g.knows = 2")


def test_the_docstrings_are_right() -> None:
    names = ["tombac", *(f"tombac.{module.name}" for module in pkgutil.iter_modules(tombac.__path__))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 0


def test_the_manual_is_right(tmp_path: Path) -> None:
    manual = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")
    listings = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert listings
    (tmp_path / "manual.py").write_text("\n".join(listings), encoding="utf-8")
    runpy.run_path(str(tmp_path / "manual.py"))
