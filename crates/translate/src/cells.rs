//! The inputs behind an unknown relation, skolem or quantified variable.

use std::ops::Range;
use std::sync::Arc;

use crate::number::Number;
use tombac_bounds::{Atom, TupleSet, Universe};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit};

use crate::algebra::Algebra;
use crate::error::Result;
use crate::matrix::Matrix;

/// In a shape: one integer, given by a word.
pub(crate) const ANY_INT: Atom = Atom(u32::MAX);

/// How a value is laid out as bits: one for each possible tuple, then a word for each integer placeholder in them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub(crate) tuples: TupleSet,
    pub(crate) functional: bool,
    /// For each placeholder, its place in the flat list of atoms.
    placeholders: Vec<usize>,
    width: usize,
}

impl Shape {
    pub(crate) fn new(tuples: TupleSet, functional: bool, width: usize) -> Self {
        let placeholders = (0..tuples.flat().len()).filter(|&place| tuples.flat()[place] == ANY_INT).collect();
        Self { tuples, functional, placeholders, width }
    }

    pub fn bits(&self) -> usize {
        self.tuples.len() + self.placeholders.len() * self.width
    }

    /// Where each word lies among the bits.
    pub fn words(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.placeholders.len()).map(|index| self.word(index))
    }

    fn word(&self, index: usize) -> Range<usize> {
        let start = self.tuples.len() + index * self.width;
        start..start + self.width
    }

    /// The words of one cell, each with its column.
    fn words_of(&self, cell: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let arity = self.tuples.arity();
        let first = self.placeholders.partition_point(|&place| place < cell * arity);
        let own = self.placeholders[first..].iter().take_while(move |&&place| place < (cell + 1) * arity);
        own.zip(first..).map(move |(place, index)| (place % arity, self.word(index)))
    }

    /// The bits of one cell: its presence, then its words.
    pub(crate) fn bits_of(&self, cell: usize) -> impl Iterator<Item = usize> {
        std::iter::once(cell).chain(self.words_of(cell).flat_map(|(_, word)| word))
    }

    /// The runs of cells of which at most one is present.
    pub(crate) fn rows(&self) -> Vec<Range<usize>> {
        let prefix = |cell: usize| &self.tuples.tuple(cell)[..self.tuples.arity() - 1];
        let mut rows: Vec<Range<usize>> = Vec::new();
        for cell in (0..self.tuples.len()).filter(|_| self.functional) {
            match rows.last_mut() {
                Some(row) if prefix(row.start) == prefix(cell) => row.end += 1,
                _ => rows.push(cell..cell + 1),
            }
        }
        rows
    }

    /// The cell that this one becomes when atoms are renamed.
    pub(crate) fn image(&self, cell: usize, rename: impl Fn(Atom) -> Atom) -> Option<usize> {
        let renamed: smallvec::SmallVec<[Atom; 4]> = self.tuples.tuple(cell).iter().map(|&atom| rename(atom)).collect();
        self.tuples.position(&renamed)
    }

    /// The tuple of each bit, and for a bit of a word also its place.
    pub(crate) fn bit_names(&self, universe: &Universe) -> impl Iterator<Item = String> {
        let name = |&atom: &Atom| if atom == ANY_INT { "Int".into() } else { universe.name(atom) };
        let tuple = move |cell: usize| self.tuples.tuple(cell).iter().map(name).collect::<Vec<_>>().join("->");
        let word = move |&place: &usize| {
            (0..self.width).map(move |bit| format!("{} bit {bit}", tuple(place / self.tuples.arity())))
        };
        (0..self.tuples.len()).map(tuple).chain(self.placeholders.iter().flat_map(word))
    }

    /// Integers that the universe lacks are added to it.
    pub fn decode(&self, bits: &[bool], universe: &mut Universe) -> TupleSet {
        let mut atoms = Vec::new();
        for cell in (0..self.tuples.len()).filter(|&cell| bits[cell]) {
            let start = atoms.len();
            atoms.extend_from_slice(self.tuples.tuple(cell));
            for (column, word) in self.words_of(cell) {
                let fill = -i64::from(bits[word.end - 1]);
                let value = bits[word].iter().rev().fold(fill, |high, &bit| high << 1 | i64::from(bit));
                atoms[start + column] = universe.add_int(value);
            }
        }
        TupleSet::from_flat(self.tuples.arity(), atoms)
    }

    /// The inverse of [`Self::decode`], if the tuples fit this shape.
    pub(crate) fn encode(&self, tuples: &TupleSet, universe: &Universe) -> Option<Vec<bool>> {
        let mut bits = vec![false; self.bits()];
        for tuple in tuples.iter() {
            let fits = |cell: &usize| {
                let mut columns = self.tuples.tuple(*cell).iter().zip(tuple);
                columns.all(|(&place, &atom)| place == atom || (place == ANY_INT && universe.int_value(atom).is_some()))
            };
            let cell = self.tuples.position(tuple).or_else(|| (0..self.tuples.len()).find(fits))?;
            bits[cell] = true;
            for (column, word) in self.words_of(cell) {
                let value = universe.int_value(tuple[column])?;
                word.enumerate().for_each(|(bit, place)| bits[place] = value >> bit & 1 == 1);
            }
        }
        Some(bits)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cells {
    pub shape: Arc<Shape>,
    pub bits: Vec<Lit>,
}

impl Cells {
    /// Fresh inputs, except for the tuples that `is_certain`.
    pub fn fresh(circuit: &mut Circuit, shape: Arc<Shape>, is_certain: impl Fn(&[Atom]) -> bool) -> Result<Self> {
        let mut bits = Word::with_capacity(shape.bits());
        for tuple in shape.tuples.iter() {
            circuit.spend(1)?;
            bits.push(if is_certain(tuple) { Lit::TRUE } else { circuit.input() });
        }
        bits.extend(word::inputs(circuit, shape.bits() - bits.len()));
        Ok(Self { shape, bits })
    }

    pub fn matrix(&self, algebra: &mut Algebra) -> Result<Matrix> {
        let shape = &self.shape;
        algebra.make_room(shape.tuples.len())?;
        let mut matrix = Matrix::with_capacity(shape.tuples.arity(), shape.tuples.len());
        if shape.placeholders.is_empty() {
            for (tuple, &lit) in shape.tuples.iter().zip(&self.bits) {
                algebra.circuit.spend(1)?;
                matrix.push(tuple, lit);
            }
            return Ok(matrix.known_functional(shape.functional));
        }
        for (cell, tuple) in shape.tuples.iter().enumerate() {
            let mut tuple = tuple.to_vec();
            for (column, word) in shape.words_of(cell) {
                tuple[column] = algebra.integers.symbolic(&self.bits[word]);
            }
            matrix.push(&tuple, self.bits[cell]);
        }
        Ok(algebra.sorted(&matrix)?.known_functional(shape.functional))
    }

    /// What [`Self::matrix`] takes for granted, and that an absent integer is zero, so that each value has one encoding.
    pub fn well_formed(&self, algebra: &mut Algebra) -> Lit {
        let (circuit, mut conditions) = (&mut algebra.circuit, Vec::new());
        for row in self.shape.rows() {
            conditions.push(!circuit.at_least(&self.bits[row], 2));
        }
        for (index, place) in self.shape.placeholders.iter().enumerate() {
            let (word, is_present) = (&self.bits[self.shape.word(index)], self.bits[place / self.shape.tuples.arity()]);
            let is_member = algebra.integers.holds(circuit, &Number::from_bits(word.to_vec()));
            conditions.push(circuit.implies(is_present, is_member));
            conditions.extend(word.iter().map(|&bit| circuit.implies(bit, is_present)));
        }
        circuit.and_all(conditions)
    }
}
