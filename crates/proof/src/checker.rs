//! The rules of LRAT. Every step that is accepted keeps a satisfiable set of clauses satisfiable.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Meter};

use crate::Error;

/// Twice the place of a variable in the order of first mention, plus one if it is negated.
type Literal = u32;

/// Why a step does not follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("has a number that is not above all earlier ones")]
    StaleId,
    #[error("has the hint {0}, which is no clause at that point")]
    UnknownHint(i64),
    #[error("has the hint {0}, which is neither unit nor false")]
    NotUnit(i64),
    #[error("does not follow from its hints")]
    NoConflict,
}

impl Flaw {
    fn of(self, id: i64) -> Error {
        Error::Unjustified { id, flaw: self }
    }
}

pub struct Checker {
    clauses: FxHashMap<i64, Box<[Literal]>>,
    last_id: i64,
    /// The positive literal of each DIMACS variable, so that a huge number costs no more than a small one.
    variables: FxHashMap<u32, Literal>,
    /// By literal. All are unassigned between steps.
    is_false: Vec<bool>,
    /// By literal: how often the clauses hold it.
    occurrences: Vec<u64>,
    /// The literals that are false.
    trail: Vec<Literal>,
    derived: u64,
    is_refuted: bool,
    meter: Meter,
}

impl Checker {
    pub fn new(budget: &Budget) -> Self {
        Self {
            clauses: FxHashMap::default(),
            last_id: 0,
            variables: FxHashMap::default(),
            is_false: Vec::new(),
            occurrences: Vec::new(),
            trail: Vec::new(),
            derived: 0,
            is_refuted: false,
            meter: Meter::new(budget),
        }
    }

    /// Adds the next clause of the formula. They are numbered from 1.
    ///
    /// # Panics
    /// If a clause has been derived, since that step may rely on there being no others.
    pub fn assume(&mut self, clause: &[i32]) -> Result<(), Error> {
        assert_eq!(self.derived, 0, "the formula comes before its proof");
        let clause = self.literals(clause)?;
        self.insert(self.last_id + 1, clause)
    }

    /// Adds a clause that follows by unit propagation over its hints, or is a resolution asymmetric tautology (RAT) on
    /// its first literal.
    pub fn derive(&mut self, id: i64, clause: &[i32], hints: &[i64]) -> Result<(), Error> {
        let clause = self.literals(clause)?;
        let justified = self.justify(id, &clause, hints);
        self.backtrack(0);
        justified?;
        self.derived += 1;
        self.is_refuted |= clause.is_empty();
        self.insert(id, clause)
    }

    /// Forgetting a clause is always sound, so an unknown number is no error. Returns whether it was known.
    pub fn delete(&mut self, id: i64) -> bool {
        let clause = self.clauses.remove(&id);
        clause.iter().flatten().for_each(|&literal| self.occurrences[literal as usize] -= 1);
        clause.is_some()
    }

    /// The number of clauses derived so far.
    pub fn derived(&self) -> u64 {
        self.derived
    }

    /// Whether the empty clause has been derived.
    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// The number of clauses derived, if the empty one is among them.
    pub fn finish(&self) -> Result<u64, Error> {
        if self.is_refuted { Ok(self.derived) } else { Err(Error::Incomplete) }
    }

    /// The hints are a chain, and then for RAT a group for each clause that holds the negated first literal: that
    /// clause's number negated, and a further chain that refutes the resolvent.
    fn justify(&mut self, id: i64, clause: &[Literal], hints: &[i64]) -> Result<(), Error> {
        if id <= self.last_id {
            return Err(Flaw::StaleId.of(id));
        }
        let (chain, groups) = hints.split_at(hints.iter().position(|&hint| hint < 0).unwrap_or(hints.len()));
        if self.falsify(clause.iter().copied()) || self.propagate(id, chain)? {
            return Ok(());
        }
        let opposite = clause.first().ok_or(Flaw::NoConflict.of(id))? ^ 1;
        let (level, mut partners) = (self.trail.len(), FxHashMap::default());
        for group in groups.chunk_by(|_, &next| next > 0) {
            let partner = self.clauses.get(&group[0].wrapping_neg()).ok_or(Flaw::UnknownHint(group[0]).of(id))?.clone();
            self.meter.spend(1 + partner.len())?;
            partners.insert(group[0], partner.iter().filter(|&&literal| literal == opposite).count() as u64);
            let rest = partner.iter().copied().filter(|&literal| literal != opposite);
            if !(self.falsify(rest) || self.propagate(id, &group[1..])?) {
                return Err(Flaw::NoConflict.of(id));
            }
            self.backtrack(level);
        }
        let covers_all = partners.values().sum::<u64>() == self.occurrences[opposite as usize];
        if covers_all { Ok(()) } else { Err(Flaw::NoConflict.of(id)) }
    }

    /// Makes the literals false. Returns whether one is true already, which is a conflict.
    fn falsify(&mut self, literals: impl Iterator<Item = Literal>) -> bool {
        for literal in literals {
            if self.is_false[literal as usize ^ 1] {
                return true;
            }
            self.assign_false(literal);
        }
        false
    }

    /// Makes true the one literal of each hint that is not false. Returns whether a hint has none, which is a conflict.
    fn propagate(&mut self, id: i64, chain: &[i64]) -> Result<bool, Error> {
        for &hint in chain {
            let Some(clause) = self.clauses.get(&hint) else { return Err(Flaw::UnknownHint(hint).of(id)) };
            self.meter.spend(1 + clause.len() / 8)?;
            let mut open = clause.iter().copied().filter(|&literal| !self.is_false[literal as usize]);
            let Some(unit) = open.next() else { return Ok(true) };
            if open.any(|other| other != unit) {
                return Err(Flaw::NotUnit(hint).of(id));
            }
            self.assign_false(unit ^ 1);
        }
        Ok(false)
    }

    fn assign_false(&mut self, literal: Literal) {
        if !std::mem::replace(&mut self.is_false[literal as usize], true) {
            self.trail.push(literal);
        }
    }

    fn backtrack(&mut self, level: usize) {
        self.trail.drain(level..).for_each(|literal| self.is_false[literal as usize] = false);
    }

    fn literals(&mut self, clause: &[i32]) -> Result<Box<[Literal]>, Error> {
        self.meter.spend(1 + clause.len())?;
        let literal = |&dimacs: &i32| {
            let next = self.is_false.len() as Literal;
            let positive = *self.variables.entry(dimacs.unsigned_abs()).or_insert(next);
            if positive == next {
                self.is_false.extend([false; 2]);
                self.occurrences.extend([0; 2]);
            }
            positive | Literal::from(dimacs < 0)
        };
        Ok(clause.iter().map(literal).collect())
    }

    fn insert(&mut self, id: i64, clause: Box<[Literal]>) -> Result<(), Error> {
        if self.clauses.len() == self.clauses.capacity() {
            self.meter.reserve::<(i64, Box<[Literal]>)>(2 * self.clauses.len())?;
        }
        clause.iter().for_each(|&literal| self.occurrences[literal as usize] += 1);
        self.clauses.insert(id, clause);
        self.last_id = id;
        Ok(())
    }
}
