//! Values for every relation.

use crate::{Relation, TupleSet, Universe};

/// The value chosen for an existential variable at the top of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skolem {
    /// The index of the quantified variable. One variable has several skolems if its quantifier is used several times.
    pub variable: usize,
    pub name: String,
    pub tuples: TupleSet,
}

/// A lasso: after the last state the trace goes on for ever from `loop_start`. A static instance has one state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// The problem's universe. If that is wide, atoms follow for the integers that this instance holds.
    pub universe: Universe,
    /// For each state, the tuples of every relation by [`Relation::index`]. Never empty.
    pub states: Vec<Vec<TupleSet>>,
    pub loop_start: usize,
    pub skolems: Vec<Skolem>,
    /// The value of each propositional switch of the problem.
    pub switches: Vec<bool>,
}

impl Instance {
    /// The index in `states` of the state at `time`, which may lie any distance past the end.
    pub fn state_at(&self, time: usize) -> usize {
        if time < self.states.len() {
            time
        } else {
            self.loop_start + (time - self.loop_start) % (self.states.len() - self.loop_start)
        }
    }

    pub fn tuples(&self, relation: Relation, time: usize) -> &TupleSet {
        &self.states[self.state_at(time)][relation.index()]
    }
}
