//! Temporal operators on a lasso.
//!
//! Time runs on past the last state, because the past differs from one turn of the loop to the next. A node whose
//! past operators nest `d` deep takes the same values in every turn from the `d`th on.

use std::ops::Range;

use tombac_logic::{Formula, Node, NodeId, Traits};

use crate::Evaluator;
use crate::truth::{Fold, Truth};

impl Evaluator<'_> {
    fn period(&self) -> usize {
        self.instance.states.len() - self.instance.loop_start
    }

    fn periodic_from(&self, node: NodeId) -> usize {
        self.instance.loop_start + self.logic.past_depth(node) * self.period()
    }

    /// The first time at which the node is sure to have the value it has at `time`.
    pub(crate) fn earliest_equivalent_time(&self, node: NodeId, time: usize) -> usize {
        if time == 0 || !self.logic.traits(node).has(Traits::TIMED) {
            return 0;
        }
        let start = self.periodic_from(node);
        if time < start { time } else { start + (time - start) % self.period() }
    }

    /// Enough times from `time` on for the formula's operands to take every value that they will.
    pub(crate) fn future(&self, formula: Formula, time: usize) -> Range<usize> {
        time..time.max(self.periodic_from(formula.0)) + self.period()
    }

    pub(crate) fn temporal(&mut self, formula: Formula, positive: bool, time: usize) -> Truth {
        let future = self.future(formula, time);
        let past = (0..=time).rev();
        match *self.logic.node(formula) {
            Node::After(inner) => self.truth(inner, positive, time + 1),
            Node::Before(_) if time == 0 => (!positive).into(),
            Node::Before(inner) => self.truth(inner, positive, time - 1),
            Node::Always(inner) => self.scan(future, None, inner, true, positive),
            Node::Eventually(inner) => self.scan(future, None, inner, false, positive),
            Node::Releases(release, inner) => self.scan(future, Some(release), inner, true, positive),
            Node::Until(meanwhile, goal) => self.scan(future, Some(meanwhile), goal, false, positive),
            Node::Historically(inner) => self.scan(past, None, inner, true, positive),
            Node::Once(inner) => self.scan(past, None, inner, false, positive),
            Node::Triggered(trigger, inner) => self.scan(past, Some(trigger), inner, true, positive),
            Node::Since(meanwhile, start) => self.scan(past, Some(meanwhile), start, false, positive),
            ref other => unreachable!("{other:?} is not a formula"),
        }
    }

    /// `left releases right` along `times` if `invariant`, else `left until right`.
    fn scan(
        &mut self,
        times: impl Iterator<Item = usize>,
        left: Option<Formula>,
        right: Formula,
        invariant: bool,
        positive: bool,
    ) -> Truth {
        // "Releases" is "until" with its operands and its result negated.
        let is_dual = invariant == positive;
        let mut reached = Fold::new(false);
        let mut held_so_far = Truth::True;
        for time in times {
            if self.spend(1).is_err() {
                return Truth::Unknown;
            }
            let mut at = |part| self.repeating(|this| this.truth(part, positive, time)).negated_if(is_dual);
            if reached.add(held_so_far.min(at(right))) {
                break;
            }
            held_so_far = left.map_or(held_so_far, |left| held_so_far.min(at(left)));
            if held_so_far == Truth::False {
                break;
            }
        }
        reached.result.negated_if(is_dual)
    }
}
