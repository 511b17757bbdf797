//! Sparse matrices of literals.

use std::ops::Range;

use smallvec::SmallVec;
use tombac_bounds::Atom;
use tombac_circuit::Lit;

/// Atoms from here on are *symbolic*: each stands for an integer given by bits, and may equal any other integer.
pub(crate) const FIRST_SYMBOLIC: Atom = Atom(1 << 31);

pub(crate) fn is_symbolic(atom: Atom) -> bool {
    atom >= FIRST_SYMBOLIC
}

/// The set of those tuples whose literals are true. Tuples are distinct and in order, and no literal is `FALSE`.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub arity: usize,
    atoms: SmallVec<[Atom; 4]>,
    lits: SmallVec<[Lit; 4]>,
    pub has_symbolic: bool,
    /// Wherever its value matters, no two tuples differ in the last atom alone.
    pub functional: bool,
}

impl Matrix {
    pub fn new(arity: usize) -> Self {
        Self::with_capacity(arity, 0)
    }

    pub fn with_capacity(arity: usize, cells: usize) -> Self {
        let (atoms, lits) = (SmallVec::with_capacity(arity * cells), SmallVec::with_capacity(cells));
        Self { arity, atoms, lits, has_symbolic: false, functional: false }
    }

    pub fn singleton(tuple: &[Atom]) -> Self {
        let mut matrix = Self::new(tuple.len());
        matrix.push(tuple, Lit::TRUE);
        matrix.known_functional(true)
    }

    /// The tuple must come after all that are there.
    #[inline]
    pub fn push(&mut self, tuple: &[Atom], lit: Lit) {
        self.push_parts(tuple, &[], lit);
    }

    #[inline]
    pub fn push_parts(&mut self, front: &[Atom], back: &[Atom], lit: Lit) {
        if lit != Lit::FALSE {
            for &atom in front.iter().chain(back) {
                self.has_symbolic |= is_symbolic(atom);
                self.atoms.push(atom);
            }
            self.lits.push(lit);
        }
    }

    /// Marks the matrix functional if the caller knows so, or if its tuples show it.
    pub fn known_functional(mut self, known: bool) -> Self {
        let prefix = self.arity - 1;
        // Two symbolic prefixes can be equal however different they look.
        let shows = || {
            self.len() <= 1
                || (1..self.len()).all(|cell| self.tuple(cell - 1)[..prefix] != self.tuple(cell)[..prefix])
                    && !(self.has_symbolic
                        && self.tuples().any(|tuple| tuple[..prefix].iter().any(|&a| is_symbolic(a))))
        };
        self.functional = known || shows();
        self
    }

    pub fn len(&self) -> usize {
        self.lits.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lits.is_empty()
    }

    #[inline]
    pub fn tuple(&self, cell: usize) -> &[Atom] {
        &self.atoms[cell * self.arity..][..self.arity]
    }

    pub fn tuples(&self) -> std::slice::ChunksExact<'_, Atom> {
        self.atoms.chunks_exact(self.arity)
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn cells(&self) -> impl Iterator<Item = (&[Atom], Lit)> {
        self.tuples().zip(self.lits.iter().copied())
    }

    /// The first cell from `from` on whose tuple is not `before` the one sought.
    #[inline]
    fn search(&self, from: usize, before: impl Fn(&[Atom]) -> bool) -> usize {
        let (atoms, arity) = (self.atoms.as_slice(), self.arity);
        let (mut low, mut high) = (from, self.len());
        while low < high {
            let middle = (low + high) / 2;
            if before(&atoms[middle * arity..][..arity]) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// The literal of exactly this tuple, whatever symbolic atoms may equal it.
    #[inline]
    pub fn get(&self, tuple: &[Atom]) -> Lit {
        let cell = self.search(0, |other| other < tuple);
        if cell < self.len() && self.tuple(cell) == tuple { self.lits[cell] } else { Lit::FALSE }
    }

    /// The cells, at or after `from`, whose tuples start with `atom`.
    #[inline]
    pub fn starting_with(&self, atom: Atom, from: usize) -> Range<usize> {
        let start = self.search(from, |tuple| tuple[0] < atom);
        start..start + self.atoms[start * self.arity..].iter().step_by(self.arity).take_while(|&&a| a == atom).count()
    }

    /// The runs of cells that agree on their first `columns` atoms.
    pub fn groups(&self, columns: usize) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let prefix = &(start < self.len()).then(|| self.tuple(start))?[..columns];
            let end =
                (start + 1..self.len()).find(|&cell| self.tuple(cell)[..columns] != *prefix).unwrap_or(self.len());
            Some(std::mem::replace(&mut start, end)..end)
        })
    }
}
