//! What every in-process solver offers.

use tombac_budget::Budget;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The value of each variable, by its number. Entry 0 means nothing.
    Sat(Vec<bool>),
    /// Assumptions that cannot all hold. None at all means that the clauses alone are unsatisfiable.
    Unsat(Vec<i32>),
    /// The allowed conflicts were used up.
    Undecided,
}

pub(crate) struct Query<'a> {
    pub variables: usize,
    /// Every clause so far, each ended by 0. An engine remembers how far it has read.
    pub clauses: &'a [i32],
    pub assumptions: &'a [i32],
    pub conflicts: Option<u64>,
    /// The guard of the optional clauses, negated to ignore them. It never appears in an answer.
    pub optional: Option<i32>,
}

pub(crate) trait Engine: Send {
    /// Answers `Undecided` also when the budget is spent.
    fn solve(&mut self, query: &Query, budget: &Budget) -> Answer;
}
