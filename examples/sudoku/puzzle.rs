//! Sudoku of any box size. One model serves for all: the board is a partial instance, as are the clues.

use std::collections::BTreeMap;

use tombac::{Bounds, Error, Model, Solver};

const RULES: &str = "
    sig Digit {}
    sig Cell { digit: one Digit }
    sig Group { cells: set Cell }
    run { all g: Group, d: Digit | one g.cells & digit.d }
";

/// Digits from 1, by cell. Cells are numbered from 0, row by row.
pub type Grid = BTreeMap<usize, usize>;

pub struct Sudoku {
    model: Model,
    board: Bounds,
    side: usize,
}

impl Sudoku {
    /// The usual game has boxes of size 3.
    pub fn new(box_size: usize) -> Result<Self, Error> {
        let side = box_size * box_size;
        let memberships = (0..side * side).flat_map(|cell| {
            let (row, column) = (cell / side, cell % side);
            let square = row / box_size * box_size + column / box_size;
            [(row, cell), (side + column, cell), (2 * side + square, cell)]
        });
        let board = Bounds::new()
            .exact("Digit", 1..=side)
            .exact("Cell", 0..side * side)
            .exact("Group", 0..3 * side)
            .exact("cells", memberships);
        Ok(Self { model: Model::parse(RULES)?, board, side })
    }

    pub fn solve(&self, clues: &Grid) -> Result<Option<Grid>, Error> {
        self.solve_without(clues, None)
    }

    /// A solution in which a cell does not hold a digit.
    fn solve_without(&self, clues: &Grid, banned: Option<(usize, usize)>) -> Result<Option<Grid>, Error> {
        let digits = |cell| clues.get(&cell).map_or(1..=self.side, |&clue| clue..=clue);
        let options = (0..self.side * self.side).flat_map(|cell| digits(cell).map(move |digit| (cell, digit)));
        let options = options.filter(|&option| Some(option) != banned);
        let bounds = self.board.clone().lower("digit", clues).upper("digit", options);
        let solution = Solver::new().run(&self.model, 0, &bounds)?.try_next()?;
        solution.map(|instance| instance.map("digit")).transpose()
    }

    /// A puzzle with one solution, from which no clue can be taken without letting in a second.
    pub fn generate(&self, random: &mut fastrand::Rng) -> Result<Grid, Error> {
        let mut first_row: Vec<usize> = (1..=self.side).collect();
        random.shuffle(&mut first_row);
        let mut clues = self.solve(&first_row.into_iter().enumerate().collect())?.expect("any row can be completed");
        let mut order: Vec<_> = clues.clone().into_iter().collect();
        random.shuffle(&mut order);
        // The solution was unique with the clue, so a second one must differ from it in that cell.
        for (cell, digit) in order {
            clues.remove(&cell);
            if self.solve_without(&clues, Some((cell, digit)))?.is_some() {
                clues.insert(cell, digit);
            }
        }
        Ok(clues)
    }

    pub fn draw(&self, grid: &Grid) -> String {
        let cell = |index| format!("{:>3}", grid.get(&index).map_or(".".to_owned(), usize::to_string));
        (0..self.side).map(|row| (row * self.side..).take(self.side).map(cell).collect::<String>() + "\n").collect()
    }
}
