//! What every in-process solver offers.

use std::io::{self, Write};

use tombac_budget::{Budget, StopReason};

/// The literals that an engine loads between two polls of the budget.
const LITERALS_PER_POLL: usize = 1 << 14;
const CLAUSES_PER_POLL: usize = 4096;

/// A model gives the value of each variable by its number, entry 0 meaning nothing. A core lists assumptions that
/// cannot all hold, and is empty if the clauses alone are unsatisfiable.
pub type Outcome = tombac_budget::Outcome<Vec<bool>, Vec<i32>>;

/// A limit on conflicts is an allowance of work.
pub(crate) const OUT_OF_CONFLICTS: Outcome = Outcome::Unknown(StopReason::Work);

/// Clauses that will be taken back together. Each holds the negated `guard`, which queries assume until then.
pub(crate) struct Retractable {
    pub guard: i32,
    /// Each ended by 0.
    pub clauses: Vec<i32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub variables: usize,
    /// Every permanent clause so far, each ended by 0.
    pub permanent: &'a [i32],
    pub retractable: Option<&'a Retractable>,
    pub assumptions: &'a [i32],
    pub conflicts: Option<u64>,
    /// The guard of the optional clauses, negated to ignore them. It never appears in an answer.
    pub optional: Option<i32>,
}

impl Query<'_> {
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        split(self.permanent).chain(self.retractable.into_iter().flat_map(|group| split(&group.clauses)))
    }

    /// Writes the clauses, with the assumptions as unit clauses. A stop is an error that wraps its reason.
    pub fn write_dimacs(&self, budget: &Budget, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "p cnf {} {}", self.variables, self.clauses().count() + self.assumptions.len())?;
        for (count, clause) in self.clauses().chain(self.assumptions.chunks(1)).enumerate() {
            if count % CLAUSES_PER_POLL == CLAUSES_PER_POLL - 1 {
                budget.spend(CLAUSES_PER_POLL as u64).map_err(io::Error::other)?;
            }
            clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
            writeln!(out, "0")?;
        }
        Ok(())
    }
}

pub(crate) fn split(clauses: &[i32]) -> impl Iterator<Item = &[i32]> {
    clauses.split_inclusive(|&literal| literal == 0).map(|clause| &clause[..clause.len() - 1])
}

pub(crate) trait Engine: Send {
    /// The end of the budget is an error. The engine is intact after it, and keeps what it has learnt.
    fn solve(&mut self, query: &Query, budget: &Budget) -> Result<Outcome, StopReason>;
}

/// How far an engine has read the clauses. In a portfolio it may sit out many queries and catch up later.
#[derive(Clone, Copy, Default)]
pub(crate) struct Loader {
    permanent: usize,
    guard: Option<i32>,
    retractable: usize,
}

impl Loader {
    /// Whether clauses that were loaded have been taken back since.
    pub fn has_retracted(&self, query: &Query) -> bool {
        self.guard.is_some() && self.guard != query.retractable.map(|group| group.guard)
    }

    /// Gives `add` each clause that it has not had yet.
    pub fn load(&mut self, query: &Query, budget: &Budget, mut add: impl FnMut(&[i32])) -> Result<(), StopReason> {
        let guard = query.retractable.map(|group| group.guard);
        if std::mem::replace(&mut self.guard, guard) != guard {
            self.retractable = 0;
        }
        let retractable = query.retractable.map_or(&[][..], |group| &group.clauses);
        let mut unpolled = 0;
        for (clauses, read) in [(query.permanent, &mut self.permanent), (retractable, &mut self.retractable)] {
            for clause in split(&clauses[*read..]) {
                add(clause);
                *read += clause.len() + 1;
                unpolled += clause.len() + 1;
                if unpolled >= LITERALS_PER_POLL {
                    budget.spend(std::mem::take(&mut unpolled) as u64)?;
                }
            }
        }
        budget.charge(unpolled as u64);
        Ok(())
    }
}
