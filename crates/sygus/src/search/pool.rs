//! The leaves and tests that a decision tree may use, each with the rows on which it is right or holds.

use tombac_budget::{Budget, StopReason};

use super::rows::Rows;
use super::tree::{self, Learnt};
use crate::term::{Tape, Value};

pub struct Piece<T> {
    pub payload: T,
    pub tape: Tape,
    pub rows: Rows,
}

pub struct Pool<L, T> {
    pub inputs: Vec<Vec<Value>>,
    pub leaves: Vec<Piece<L>>,
    pub tests: Vec<Piece<T>>,
}

impl<L, T> Default for Pool<L, T> {
    fn default() -> Self {
        Self { inputs: Vec::new(), leaves: Vec::new(), tests: Vec::new() }
    }
}

impl<L, T> Pool<L, T> {
    /// Adds a row. `is_right` judges a leaf by its value there.
    pub fn add_row(&mut self, inputs: Vec<Value>, is_right: impl Fn(Value) -> bool) {
        self.leaves.iter_mut().for_each(|leaf| leaf.rows.push(is_right(leaf.tape.at(&inputs))));
        self.tests.iter_mut().for_each(|test| test.rows.push(test.tape.at(&inputs) == 1));
        self.inputs.push(inputs);
    }

    /// Evaluates a tape on all rows. `is_member` judges the value on a row.
    pub fn piece<P>(&self, payload: P, tape: Tape, is_member: impl Fn(usize, Value) -> bool) -> Piece<P> {
        let rows = Rows::of(tape.over(&self.inputs).into_iter().enumerate().map(|(row, value)| is_member(row, value)));
        Piece { payload, tape, rows }
    }

    pub fn all_rows(&self) -> Rows {
        Rows::of(self.inputs.iter().map(|_| true))
    }

    /// The rows on which no leaf is right.
    pub fn uncovered(&self) -> Rows {
        self.leaves.iter().fold(self.all_rows(), |rows, leaf| rows.without(&leaf.rows))
    }

    pub fn learn(&self, budget: &Budget) -> Result<Learnt, StopReason> {
        let leaves: Vec<&Rows> = self.leaves.iter().map(|leaf| &leaf.rows).collect();
        let tests: Vec<&Rows> = self.tests.iter().map(|test| &test.rows).collect();
        tree::learn(&self.all_rows(), &leaves, &tests, budget)
    }
}
