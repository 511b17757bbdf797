"""Generates a Sudoku puzzle by solving in stages, and then solves it. The argument is the box size.

One small model serves for every size: the shape of the board is a partial instance, as are the clues.
"""

import itertools
import random
import sys

from tombac import Bounds, Model, Solver

RULES = Model("""
    sig Digit {}
    sig Cell { digit: one Digit }
    sig Group { cells: set Cell }
    run { all g: Group, d: Digit | one g.cells & digit.d }
""")

Cell = tuple[int, int]
Grid = dict[Cell, int]


class Sudoku:
    def __init__(self, box_size: int = 3) -> None:
        self.lines = range(box_size**2)
        self.digits = range(1, box_size**2 + 1)
        self.cells = list(itertools.product(self.lines, self.lines))
        memberships = [
            (group, (row, column))
            for row, column in self.cells
            for group in (f"row {row}", f"column {column}", f"box {row // box_size} {column // box_size}")
        ]
        groups = sorted({group for group, _ in memberships})
        board = Bounds().exact("Digit", self.digits).exact("Cell", self.cells).exact("Group", groups)
        self.board = board.exact("cells", memberships)

    def solve(self, clues: Grid, banned: tuple[Cell, int] | None = None) -> Grid | None:
        """A solution, in which the banned cell does not hold the banned digit."""
        options = [(cell, digit) for cell in self.cells for digit in ([clues[cell]] if cell in clues else self.digits)]
        bounds = self.board.lower("digit", clues).upper("digit", [option for option in options if option != banned])
        # No solution is an ordinary answer here, and needs no warning that names the clues in conflict.
        instance = next(Solver(sanity_checks=False).run(RULES, 0, bounds), None)
        return None if instance is None else instance.map("digit")

    def generate(self, chance: random.Random) -> Grid:
        """A puzzle with one solution, from which no clue can be taken without letting in a second."""
        clues = self.solve(dict(zip(self.cells, chance.sample(self.digits, len(self.digits)), strict=False)))
        assert clues is not None, "any row can be completed"
        # The solution was unique with the clue, so a second one must differ from it in that cell.
        for cell in chance.sample(self.cells, len(self.cells)):
            digit = clues.pop(cell)
            if self.solve(clues, banned=(cell, digit)) is not None:
                clues[cell] = digit
        return clues

    def draw(self, grid: Grid) -> str:
        return "\n".join("".join(f"{grid.get((row, column), '.'):>3}" for column in self.lines) for row in self.lines)


def main(box_size: int = 3) -> None:
    sudoku = Sudoku(box_size)
    clues = sudoku.generate(random.Random())
    print(f"{len(clues)} clues:", sudoku.draw(clues), "", sudoku.draw(sudoku.solve(clues) or {}), sep="\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
