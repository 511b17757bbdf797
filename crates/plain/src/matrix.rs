//! Sparse Boolean matrices, and the relational operators on them.

use std::collections::BTreeMap;

use smallvec::SmallVec;
use tombac_bounds::Atom;

use crate::Result;
use crate::gates::{FALSE, Gates, Lit, TRUE};

pub type Tuple = SmallVec<[Atom; 4]>;

/// For each tuple that a set may hold, the literal that says it does.
pub type Matrix = BTreeMap<Tuple, Lit>;

pub fn cell(matrix: &Matrix, tuple: &[Atom]) -> Lit {
    matrix.get(tuple).copied().unwrap_or(FALSE)
}

pub fn cells(matrix: &Matrix) -> impl Iterator<Item = (Tuple, Lit)> {
    matrix.iter().map(|(tuple, &present)| (tuple.clone(), present))
}

/// The cells whose tuples start with `atom`.
fn row(matrix: &Matrix, atom: Atom) -> impl Iterator<Item = (&Tuple, &Lit)> {
    matrix.range(Tuple::from_slice(&[atom])..).take_while(move |(tuple, _)| tuple[0] == atom)
}

impl Gates {
    /// The set that has a tuple if, for some entry with that tuple, both literals are true.
    fn sum_of_products(&mut self, entries: impl Iterator<Item = (Tuple, Lit, Lit)>) -> Result<Matrix> {
        let mut ways: BTreeMap<Tuple, SmallVec<[Lit; 4]>> = BTreeMap::new();
        for (tuple, a, b) in entries {
            self.spend(tuple.len())?;
            match self.and(a, b) {
                FALSE => {}
                both => ways.entry(tuple).or_default().push(both),
            }
        }
        ways.into_iter().map(|(tuple, ways)| self.spend(1).map(|()| (tuple, self.any(ways)))).collect()
    }

    /// The set that has a tuple if the literal of some entry with that tuple is true.
    pub fn gather(&mut self, entries: impl Iterator<Item = (Tuple, Lit)>) -> Result<Matrix> {
        self.sum_of_products(entries.map(|(tuple, present)| (tuple, present, TRUE)))
    }

    pub fn filter(&mut self, matrix: &Matrix, keep: impl Fn(&[Atom]) -> Lit) -> Result<Matrix> {
        self.sum_of_products(cells(matrix).map(|(tuple, present)| (tuple.clone(), present, keep(&tuple))))
    }

    pub fn project(&mut self, matrix: &Matrix, columns: &[usize]) -> Result<Matrix> {
        self.gather(cells(matrix).map(|(tuple, present)| (columns.iter().map(|&at| tuple[at]).collect(), present)))
    }

    pub fn product(&mut self, left: &Matrix, right: &Matrix) -> Result<Matrix> {
        self.sum_of_products(left.iter().flat_map(|(front, &a)| {
            right.iter().map(move |(back, &b)| (front.iter().chain(back).copied().collect(), a, b))
        }))
    }

    pub fn join(&mut self, left: &Matrix, right: &Matrix) -> Result<Matrix> {
        self.spend(left.len())?;
        self.sum_of_products(left.iter().flat_map(|(tuple, &a)| {
            let (&last, front) = tuple.split_last().expect("a tuple has an atom");
            row(right, last).map(move |(back, &b)| (front.iter().chain(&back[1..]).copied().collect(), a, b))
        }))
    }

    pub fn override_with(&mut self, left: &Matrix, right: &Matrix) -> Result<Matrix> {
        let replaced = self.project(right, &[0])?;
        let kept = self.filter(left, |tuple| !cell(&replaced, &tuple[..1]))?;
        self.gather(cells(&kept).chain(cells(right)))
    }

    /// By repeated squaring. A shortest path leaves no atom twice, so it has at most a step for each source.
    pub fn closure(&mut self, relation: &Matrix) -> Result<Matrix> {
        let sources = self.project(relation, &[0])?.len();
        let (mut reach, mut steps) = (relation.clone(), 1);
        while steps < sources {
            let square = self.join(&reach, &reach)?;
            (reach, steps) = (self.gather(cells(&reach).chain(cells(&square)))?, 2 * steps);
        }
        Ok(reach)
    }

    pub fn some(&mut self, matrix: &Matrix) -> Lit {
        self.any(matrix.values().copied())
    }

    pub fn has_at_most(&mut self, matrix: &Matrix, most: usize) -> Result<Lit> {
        self.at_most(&Vec::from_iter(matrix.values().copied()), most)
    }

    pub fn subset(&mut self, left: &Matrix, right: &Matrix) -> Result<Lit> {
        let outside = self.filter(left, |tuple| !cell(right, tuple))?;
        Ok(!self.some(&outside))
    }

    pub fn same_set(&mut self, left: &Matrix, right: &Matrix) -> Result<Lit> {
        let both_ways = [self.subset(left, right)?, self.subset(right, left)?];
        Ok(self.all(both_ways))
    }

    /// From one first atom, a path with no fork and no cycle reaches just `set`, and no step starts elsewhere.
    pub fn total_order(&mut self, set: &Matrix, first: &Matrix, next: &Matrix) -> Result<Lit> {
        let (reach, sources) = (self.closure(next)?, self.project(next, &[0])?);
        let later = self.join(first, &reach)?;
        let reached = self.gather(cells(first).chain(cells(&later)))?;
        let mut conditions = vec![self.some(first), self.has_at_most(first, 1)?];
        conditions.extend([self.same_set(&reached, set)?, self.subset(&sources, set)?]);
        for atom in sources.keys().map(|source| source[0]) {
            let successors: Vec<Lit> = row(next, atom).map(|(_, &present)| present).collect();
            conditions.extend([self.at_most(&successors, 1)?, !cell(&reach, &[atom, atom])]);
        }
        Ok(self.all(conditions))
    }
}
