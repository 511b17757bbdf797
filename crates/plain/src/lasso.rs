//! Temporal operators on a lasso whose loop may start at any state.
//!
//! The past differs from one turn of the loop to the next, so a time is a state and a turn. A node whose past operators
//! nest `d` deep has the same values in every turn from `d` on, which keeps the times finite.

use tombac_logic::{Formula, Node, NodeId, Traits};

use crate::Result;
use crate::formula::Place;
use crate::gates::{FALSE, Lit, TRUE};
use crate::translator::Translator;

/// Turn 0 runs through every state, and each later one from the start of the loop. What is built for a state before
/// that start in a later turn is never selected.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Time {
    pub state: usize,
    turn: usize,
}

impl Time {
    pub const START: Time = Time { state: 0, turn: 0 };
}

impl Translator<'_> {
    pub fn has_one_loop(&mut self) -> Result<Lit> {
        let one = [self.gates.any(self.loop_starts.clone()), self.gates.at_most(&self.loop_starts, 1)?];
        Ok(self.gates.all(one))
    }

    /// The first time at which the node is sure to have the value that it has at `time`.
    pub fn earliest_alike(&self, node: NodeId, time: Time) -> Time {
        let turn = time.turn.min(self.logic.past_depth(node));
        if self.logic.traits(node).has(Traits::TIMED) { Time { turn, ..time } } else { Time::START }
    }

    /// The times that may come next, each with the condition that it does.
    pub fn successors(&self, Time { state, turn }: Time) -> Vec<(Lit, Time)> {
        if state + 1 < self.states.len() {
            return vec![(TRUE, Time { state: state + 1, turn })];
        }
        self.loop_starts.iter().enumerate().map(|(state, &starts)| (starts, Time { state, turn: turn + 1 })).collect()
    }

    /// Likewise for the time before, of which the start has none.
    fn predecessors(&self, Time { state, turn }: Time) -> Vec<(Lit, Time)> {
        let starts_turn = if turn == 0 { FALSE } else { self.loop_starts[state] };
        let same_turn = state.checked_sub(1).map(|state| (!starts_turn, Time { state, turn }));
        let last_turn = turn.checked_sub(1).map(|turn| (starts_turn, Time { state: self.states.len() - 1, turn }));
        same_turn.into_iter().chain(last_turn).collect()
    }

    pub fn temporal(&mut self, formula: Formula, positive: bool, place: Place, time: Time) -> Result<Lit> {
        let node = self.logic.node(formula);
        let is_future = matches!(
            node,
            Node::After(_) | Node::Always(_) | Node::Eventually(_) | Node::Until(..) | Node::Releases(..)
        );
        let neighbours = if is_future { self.successors(time) } else { self.predecessors(time) };
        // A strong operator needs its right operand to come true. A weak one is the dual, and so is a negation.
        let (left, right, is_strong) = match *node {
            Node::After(inner) | Node::Before(inner) => {
                let value = |this: &mut Self, time| this.formula(inner, positive, place, time);
                return self.at_neighbour(&neighbours, !positive, value);
            }
            Node::Eventually(right) | Node::Once(right) => (None, right, positive),
            Node::Always(right) | Node::Historically(right) => (None, right, !positive),
            Node::Until(left, right) | Node::Since(left, right) => (Some(left), right, positive),
            Node::Releases(left, right) | Node::Triggered(left, right) => (Some(left), right, !positive),
            _ => unreachable!("{node:?} is not a formula"),
        };
        // Strong: `right or (left and rest)`. Weak: `right and (left or rest)`.
        let unfold = |this: &mut Self, time, rest| {
            let left = left.map_or(Ok(TRUE.signed(is_strong)), |left| this.formula(left, positive, place, time))?;
            let parts =
                vec![this.formula(right, positive, place, time)?, this.gates.all_or_any(is_strong, vec![left, rest])];
            Ok(this.gates.all_or_any(!is_strong, parts))
        };
        let rest = if is_future && time.state + 1 == self.states.len() && time.turn == self.logic.past_depth(formula) {
            // Every further turn is like this one, so what one more pass does not settle is never settled.
            let mut pass = vec![FALSE.signed(is_strong); self.states.len() + 1];
            for state in (0..self.states.len()).rev() {
                pass[state] = unfold(self, Time { state, ..time }, pass[state + 1])?;
            }
            self.at_neighbour(&neighbours, !is_strong, |_, time| Ok(pass[time.state]))?
        } else {
            self.at_neighbour(&neighbours, !is_strong, |this, time| this.formula(formula, positive, place, time))?
        };
        unfold(self, time, rest)
    }

    /// The value at the neighbour whose condition is true, or `if_none` at the start of time.
    fn at_neighbour(
        &mut self,
        neighbours: &[(Lit, Time)],
        if_none: bool,
        value: impl Fn(&mut Self, Time) -> Result<Lit>,
    ) -> Result<Lit> {
        if neighbours.is_empty() {
            return Ok(TRUE.signed(if_none));
        }
        let mut cases = Vec::new();
        for &(is_neighbour, time) in neighbours {
            let value = value(self, time)?;
            cases.push(self.gates.and(is_neighbour, value));
        }
        Ok(self.gates.any(cases))
    }
}
