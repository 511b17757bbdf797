//! Integers held as bits inside tuples.
//!
//! A symbolic atom names a word. Two different atoms can then be the same integer, so wherever tuples are matched the
//! match is a literal and not a fact. Operators that only move tuples about need not know.

use std::ops::RangeInclusive;

use crate::number::Number;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use tombac_bounds::{Atom, Universe};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit};

use crate::algebra::Algebra;
use crate::error::Result;
use crate::matrix::{FIRST_SYMBOLIC, Matrix, is_symbolic};

pub(crate) struct Integers {
    /// The bits that every member of `Int` fits.
    pub width: usize,
    /// The maximal runs of consecutive members of `Int`.
    runs: Vec<RangeInclusive<i64>>,
    /// The value of each atom of the universe.
    values: Vec<Option<i64>>,
    words: IndexSet<Word, FxBuildHasher>,
}

impl Integers {
    pub fn new(universe: &Universe) -> Self {
        let values = universe.atoms().map(|atom| universe.int_value(atom)).collect();
        let mut runs: Vec<RangeInclusive<i64>> = Vec::new();
        for (value, _) in universe.ints() {
            match runs.last_mut() {
                Some(run) if run.end() + 1 == value => *run = *run.start()..=value,
                _ => runs.push(value..=value),
            }
        }
        if universe.any_int().is_some() {
            runs = vec![universe.min_int()..=universe.max_int()];
        }
        let ends = runs.iter().flat_map(|run| [*run.start(), *run.end()]);
        let width = ends.map(|end| Number::constant(end).width()).max().unwrap_or(0);
        Self { width, runs, values, words: IndexSet::default() }
    }

    /// Whether a number is a member of `Int`.
    pub fn holds(&self, circuit: &mut Circuit, number: &Number) -> Lit {
        let mut within = Vec::new();
        for run in &self.runs {
            within.push(if run.start() == run.end() {
                number.is(circuit, *run.start())
            } else {
                number.is_within(circuit, (*run.start()).into(), (*run.end()).into())
            });
        }
        circuit.or_all(within)
    }

    /// The atom for the low bits of a signed word.
    pub fn symbolic(&mut self, bits: &[Lit]) -> Atom {
        Atom(FIRST_SYMBOLIC.0 + self.words.insert_full(word::sign_resize(bits, self.width)).0 as u32)
    }

    pub fn value(&self, atom: Atom) -> Option<i64> {
        self.values.get(atom.index()).copied().flatten()
    }

    pub fn is_integer(&self, atom: Atom) -> bool {
        is_symbolic(atom) || self.value(atom).is_some()
    }

    pub fn word(&self, atom: Atom) -> Option<Word> {
        match atom.0.checked_sub(FIRST_SYMBOLIC.0) {
            Some(index) => Some(self.words[index as usize].clone()),
            None => self.value(atom).map(|value| word::constant(value.into(), self.width)),
        }
    }

    pub fn number(&self, atom: Atom) -> Option<Number> {
        self.value(atom).map(Number::constant).or_else(|| self.word(atom).map(Number::from_bits))
    }
}

impl Algebra {
    /// Whether two atoms are the same.
    pub fn alias(&mut self, a: Atom, b: Atom) -> Lit {
        if a == b || !(is_symbolic(a.max(b)) && self.integers.is_integer(a.min(b))) {
            return Lit::constant(a == b);
        }
        let words = self.integers.word(a).zip(self.integers.word(b));
        words.map_or(Lit::FALSE, |(a, b)| word::equal(&mut self.circuit, &a, &b))
    }

    pub fn same_tuple(&mut self, a: &[Atom], b: &[Atom]) -> Lit {
        if a.iter().zip(b).any(|(&a, &b)| a != b && !is_symbolic(a.max(b))) {
            return Lit::FALSE;
        }
        let columns: Vec<Lit> = a.iter().zip(b).map(|(&a, &b)| self.alias(a, b)).collect();
        self.circuit.and_all(columns)
    }

    fn is_among<'m>(&mut self, tuple: &[Atom], cells: impl Iterator<Item = (&'m [Atom], Lit)>) -> Lit {
        let mut ways = Vec::new();
        for (other, lit) in cells {
            // The caller's next charge fails too.
            if self.circuit.spend(1).is_err() {
                break;
            }
            let same = self.same_tuple(tuple, other);
            ways.push(self.circuit.and(same, lit));
        }
        self.circuit.or_all(ways)
    }

    #[inline]
    pub fn contains(&mut self, matrix: &Matrix, tuple: &[Atom]) -> Lit {
        if matrix.has_symbolic || tuple.iter().any(|&atom| is_symbolic(atom)) {
            self.is_among(tuple, matrix.cells())
        } else {
            matrix.get(tuple)
        }
    }

    /// For each cell: it is present, and no earlier cell holds the same tuple.
    pub fn distinct(&mut self, matrix: &Matrix) -> Result<Vec<Lit>> {
        if !matrix.has_symbolic {
            return Ok(matrix.lits().to_vec());
        }
        let mut firsts = Vec::new();
        for (cell, (tuple, lit)) in matrix.cells().enumerate() {
            self.spend(1)?;
            let repeats = self.is_among(tuple, matrix.cells().take(cell));
            firsts.push(self.circuit.and(lit, !repeats));
        }
        Ok(firsts)
    }

    /// The word of whichever integer is present, where all that are present are equal. Zero if none is.
    pub fn selected_word(&mut self, integers: &[(Atom, Lit)]) -> Word {
        let mut columns = vec![Vec::new(); self.integers.width];
        for &(atom, lit) in integers {
            for (column, bit) in columns.iter_mut().zip(self.integers.word(atom).into_iter().flatten()) {
                column.push((lit, bit));
            }
        }
        columns.into_iter().map(|column| self.circuit.select(column)).collect()
    }

    /// In a functional matrix, folds the alternative integers after one prefix into one word, so that comparing two
    /// such matrices takes one comparison and not one for each pair.
    #[inline]
    pub fn collapsed(&mut self, matrix: Matrix) -> Matrix {
        if !(matrix.has_symbolic && self.is_function(&matrix)) {
            return matrix;
        }
        let last = matrix.arity - 1;
        let mut result = Matrix::new(matrix.arity);
        for group in matrix.groups(last) {
            let folds = group.len() > 1 && is_symbolic(matrix.tuple(group.end - 1)[last]);
            let mut integers = Vec::new();
            for (tuple, lit) in group.clone().map(|cell| (matrix.tuple(cell), matrix.lits()[cell])) {
                if folds && self.integers.is_integer(tuple[last]) {
                    integers.push((tuple[last], lit));
                } else {
                    result.push(tuple, lit);
                }
            }
            if folds {
                let (word, prefix) = (self.selected_word(&integers), &matrix.tuple(group.start)[..last]);
                let present = self.circuit.or_all(integers.iter().map(|&(_, lit)| lit));
                result.push_parts(prefix, &[self.integers.symbolic(&word)], present);
            }
        }
        result.known_functional(true)
    }
}
