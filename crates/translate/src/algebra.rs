//! Relational operators on matrices.

use tombac_bounds::Atom;
use tombac_circuit::{Circuit, Lit};

use crate::aliasing::Integers;
use crate::error::{Refusal, Result};
use crate::matrix::Matrix;
use crate::obligations::Obligations;
use crate::settings::{Settings, Shortcut};

pub(crate) struct Algebra {
    pub circuit: Circuit,
    pub integers: Integers,
    pub obligations: Obligations,
    pub eliminates_vertices: bool,
    selection: Shortcut,
    max_size: usize,
}

impl Algebra {
    pub fn new(integers: Integers, settings: &Settings) -> Self {
        Self {
            circuit: Circuit::new(),
            integers,
            obligations: Obligations::default(),
            eliminates_vertices: settings.vertex_elimination.is_on(),
            selection: settings.selection,
            max_size: settings.max_size,
        }
    }

    /// Whether an encoding may rely on the matrix being a function. Operators pass [`Matrix::functional`] on freely,
    /// but nothing is built on it without asking here.
    #[inline]
    pub fn is_function(&mut self, matrix: &Matrix) -> bool {
        if self.selection.is_audited() && self.selection.claims(matrix.functional) {
            let violation = self.has_two_images(matrix);
            self.obligations.add(violation, || format!("an expression of arity {} is a function", matrix.arity));
        }
        matrix.functional && self.selection.is_on()
    }

    /// Checks that `cells` more cells fit, before they are made.
    #[inline]
    pub fn make_room(&mut self, cells: usize) -> Result<()> {
        if cells.max(self.circuit.wires() + self.circuit.size()) > self.max_size {
            return Err(Refusal::TooLarge.into());
        }
        Ok(self.circuit.meter().reserve::<([Atom; 3], Lit)>(cells)?)
    }

    /// Accounts for a pass over `cells` cells, before it is made. Gates are charged for as they are built.
    #[inline]
    pub fn spend(&mut self, cells: usize) -> Result<()> {
        self.make_room(cells)?;
        Ok(self.circuit.spend(cells)?)
    }

    /// Sorts cells that were pushed in any order, joining those with equal tuples.
    pub fn sorted(&mut self, loose: &Matrix) -> Result<Matrix> {
        self.make_room(loose.len())?;
        let mut order: Vec<usize> = (0..loose.len()).collect();
        self.circuit.meter().sort_by(&mut order, |&a, &b| loose.tuple(a).cmp(loose.tuple(b)))?;
        let mut result = Matrix::with_capacity(loose.arity, loose.len());
        for same in order.chunk_by(|&a, &b| loose.tuple(a) == loose.tuple(b)) {
            self.circuit.spend(same.len())?;
            result.push(loose.tuple(same[0]), self.circuit.or_all(same.iter().map(|&cell| loose.lits()[cell])));
        }
        Ok(result.known_functional(false))
    }

    /// Visits each tuple of either matrix in order, with its literal in each.
    #[inline]
    fn merge(&mut self, a: &Matrix, b: &Matrix, mut visit: impl FnMut(&mut Circuit, &[Atom], Lit, Lit)) -> Result<()> {
        let (mut left, mut right) = (a.cells().peekable(), b.cells().peekable());
        loop {
            let order = match (left.peek(), right.peek()) {
                (Some(a), Some(b)) => a.0.cmp(b.0),
                (a, b) => b.is_some().cmp(&a.is_some()),
            };
            match (left.next_if(|_| order.is_le()), right.next_if(|_| order.is_ge())) {
                (Some((tuple, a)), b) => visit(&mut self.circuit, tuple, a, b.map_or(Lit::FALSE, |(_, b)| b)),
                (None, Some((tuple, b))) => visit(&mut self.circuit, tuple, Lit::FALSE, b),
                (None, None) => return Ok(()),
            }
            self.circuit.spend(1)?;
        }
    }

    pub fn union(&mut self, parts: &[&Matrix]) -> Result<Matrix> {
        let cells = parts.iter().map(|part| part.len()).sum();
        self.make_room(cells)?;
        let mut result = Matrix::with_capacity(parts[0].arity, cells);
        if let [a, b] = parts {
            self.merge(a, b, |circuit, tuple, a, b| result.push(tuple, circuit.or(a, b)))?;
            return Ok(result.known_functional(false));
        }
        for (tuple, lit) in parts.iter().flat_map(|part| part.cells()) {
            self.circuit.spend(1)?;
            result.push(tuple, lit);
        }
        self.sorted(&result)
    }

    /// The literal that `test` gives each tuple of the matrix.
    #[inline]
    pub fn test_each(&mut self, matrix: &Matrix, mut test: impl FnMut(&mut Self, &[Atom]) -> Lit) -> Result<Vec<Lit>> {
        let mut lits = Vec::with_capacity(matrix.len());
        for tuple in matrix.tuples() {
            self.circuit.spend(1)?;
            lits.push(test(self, tuple));
        }
        Ok(lits)
    }

    /// The tuples of `matrix` that also meet a condition.
    pub fn filter(&mut self, matrix: &Matrix, mut keep: impl FnMut(&mut Self, &[Atom]) -> Lit) -> Result<Matrix> {
        self.make_room(matrix.len())?;
        let mut result = Matrix::with_capacity(matrix.arity, matrix.len());
        for (tuple, lit) in matrix.cells() {
            self.circuit.spend(1)?;
            let kept = keep(self, tuple);
            result.push(tuple, self.circuit.and(lit, kept));
        }
        Ok(result.known_functional(matrix.functional))
    }

    pub fn intersection(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let (small, large) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let result = self.filter(small, |algebra, tuple| algebra.contains(large, tuple))?;
        Ok(result.known_functional(a.functional || b.functional))
    }

    pub fn difference(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        self.filter(a, |algebra, tuple| !algebra.contains(b, tuple))
    }

    pub fn override_with(&mut self, base: &Matrix, update: &Matrix) -> Result<Matrix> {
        let keys = self.projection(update, &[0])?;
        let kept = self.filter(base, |algebra, tuple| !algebra.contains(&keys, &tuple[..1]))?;
        let result = self.union(&[&kept, update])?.known_functional(base.functional && update.functional);
        Ok(self.collapsed(result))
    }

    pub fn product(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        self.make_room(a.len().saturating_mul(b.len()))?;
        let mut result = Matrix::with_capacity(a.arity + b.arity, a.len() * b.len());
        for (front, left) in a.cells() {
            self.spend(b.len())?;
            b.cells().for_each(|(back, right)| result.push_parts(front, back, self.circuit.and(left, right)));
        }
        Ok(result.known_functional(b.functional))
    }

    pub fn projection(&mut self, matrix: &Matrix, columns: &[usize]) -> Result<Matrix> {
        self.make_room(matrix.len())?;
        let mut loose = Matrix::with_capacity(columns.len(), matrix.len());
        let mut picked = Vec::with_capacity(columns.len());
        for (tuple, lit) in matrix.cells() {
            self.circuit.spend(1)?;
            picked.clear();
            picked.extend(columns.iter().map(|&column| tuple[column]));
            loose.push(&picked, lit);
        }
        self.sorted(&loose)
    }

    pub fn identity(&mut self, set: &Matrix) -> Matrix {
        let mut result = Matrix::with_capacity(2, set.len());
        set.cells().for_each(|(atom, lit)| result.push_parts(atom, atom, lit));
        result.known_functional(true)
    }

    pub fn choose(&mut self, condition: Lit, then: &Matrix, otherwise: &Matrix) -> Result<Matrix> {
        self.make_room(then.len() + otherwise.len())?;
        let mut result = Matrix::new(then.arity);
        self.merge(then, otherwise, |circuit, tuple, a, b| result.push(tuple, circuit.ite(condition, a, b)))?;
        Ok(self.collapsed(result.known_functional(then.functional && otherwise.functional)))
    }

    pub fn subset(&mut self, a: &Matrix, b: &Matrix) -> Result<Lit> {
        let mut conditions = smallvec::SmallVec::<[Lit; 16]>::new();
        for (tuple, lit) in a.cells() {
            self.circuit.spend(1)?;
            let inside = self.contains(b, tuple);
            conditions.push(self.circuit.implies(lit, inside));
        }
        Ok(self.circuit.and_all(conditions))
    }

    pub fn equal(&mut self, a: &Matrix, b: &Matrix) -> Result<Lit> {
        // If one side is a constant atom and the other has at most one, membership is equality.
        for (one, lone) in [(a, b), (b, a)] {
            if one.arity == 1 && one.lits() == [Lit::TRUE] && self.is_function(lone) {
                return self.subset(one, lone);
            }
        }
        if a.has_symbolic || b.has_symbolic {
            let (forwards, backwards) = (self.subset(a, b)?, self.subset(b, a)?);
            return Ok(self.circuit.and(forwards, backwards));
        }
        let mut conditions = smallvec::SmallVec::<[Lit; 16]>::new();
        self.merge(a, b, |circuit, _, a, b| conditions.push(circuit.iff(a, b)))?;
        Ok(self.circuit.and_all(conditions))
    }

    /// Whether a matrix is a choice among several atoms, none of them a word.
    fn is_choice(&mut self, matrix: &Matrix) -> bool {
        matrix.arity == 1 && matrix.len() > 1 && !matrix.has_symbolic && self.is_function(matrix)
    }

    /// The negation of [`Self::subset`], built to propagate when it is true. A single atom is outside a set if the two
    /// share nothing, which takes one short clause for each atom and no new variable.
    pub fn exceeds(&mut self, a: &Matrix, b: &Matrix) -> Result<Lit> {
        if !self.is_choice(a) {
            return Ok(!self.subset(a, b)?);
        }
        let shared = self.intersection(a, b)?;
        let (is_present, meets) = (self.some(a), self.some(&shared));
        Ok(self.circuit.and(is_present, !meets))
    }

    /// The negation of [`Self::equal`], built like [`Self::exceeds`].
    pub fn differ(&mut self, a: &Matrix, b: &Matrix) -> Result<Lit> {
        if !(self.is_choice(a) && self.is_choice(b)) {
            return Ok(!self.equal(a, b)?);
        }
        let shared = self.intersection(a, b)?;
        let (present, meets) = ([self.some(a), self.some(b)], self.some(&shared));
        let either = self.circuit.or_all(present);
        Ok(self.circuit.and(either, !meets))
    }

    pub fn some(&mut self, matrix: &Matrix) -> Lit {
        self.circuit.or_all(matrix.lits().iter().copied())
    }

    pub fn at_most(&mut self, matrix: &Matrix, tuples: usize) -> Result<Lit> {
        if matrix.len() <= tuples || (matrix.arity == 1 && tuples > 0 && self.is_function(matrix)) {
            return Ok(Lit::TRUE);
        }
        self.make_room(matrix.len().saturating_mul(1 + 4 * tuples.max(1).ilog2().pow(2) as usize))?;
        let distinct = self.distinct(matrix)?;
        Ok(!self.circuit.at_least(&distinct, tuples + 1))
    }
}
