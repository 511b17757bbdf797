//! Property-directed reachability (Bradley's IC3), with projection for integers as in Komuravelli's Spacer.
//!
//! It works back from the bad states, those that break a rule with no conclusion. A proof obligation is a cube of states
//! that lead to a bad one. Either it has no predecessor, and is blocked by a lemma, or its predecessor is the next
//! obligation. The search ends when a frame is inductive, or when an initial state is met. It seldom discovers
//! equations, so it is soon seeded with the strongest invariant of a simple abstract domain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tombac_budget::StopReason;

use super::domain::{Abstraction, DOMAINS, Domain};
use super::features::Features;
use super::frames::{Cube, Frames, INFINITY, Predecessor};
use super::transition::{Crossing, Transition};
use super::{horn, hull};
use crate::Answer;
use crate::decide::Model;
use crate::search::infeasible;
use crate::term::{Op, Term};
use crate::worker::{Candidate, Worker};

/// Many proofs end before this level, and need no seed.
const SEEDED_LEVEL: usize = 2;

/// A proof obligation: from each state of the cube, the transition leads into the next obligation's cube. With no next
/// one, the states are bad.
struct Obligation {
    cube: Cube,
    transition: usize,
    next: Option<usize>,
}

struct Search<'w, 's> {
    worker: &'w mut Worker<'s>,
    frames: Frames,
}

pub fn run(worker: &mut Worker) -> Result<Answer, StopReason> {
    let rules = horn::rules(worker).ok_or(StopReason::GaveUp)?;
    let transitions: Option<Vec<Transition>> =
        rules.iter().map(|rule| Transition::new(&mut worker.terms, rule)).collect();
    let mut transitions = transitions.ok_or(StopReason::GaveUp)?;
    transitions.sort_by_key(|transition| transition.from);
    let mut search = Search { worker, frames: Frames::new(transitions) };
    for level in 0.. {
        if level == SEEDED_LEVEL {
            let features = Features::of_all(search.worker, &rules);
            search.seed(&features, DOMAINS[0])?;
        }
        if !search.block_bad_states(level)? {
            return infeasible::by_sample(search.worker);
        }
        if search.frames.propagate(search.worker, level)? {
            break;
        }
    }
    let parts = search.frames.proof(search.worker)?;
    let bodies = hull::minimised(worker, parts);
    worker.finish(Candidate::of_terms(bodies)).map(Answer::Solved)
}

impl Search<'_, '_> {
    /// Adds the strongest invariant of a domain as lemmas.
    fn seed(&mut self, features: &[Features], domain: Domain) -> Result<(), StopReason> {
        let terms = &mut self.worker.terms;
        let mut abstractions: Vec<Abstraction> =
            features.iter().map(|own| Abstraction::new(terms, own, domain)).collect();
        let mut parts: Vec<Vec<Term>> = abstractions.iter().map(|abstraction| abstraction.parts(terms)).collect();
        let mut is_closed = false;
        while !std::mem::replace(&mut is_closed, true) {
            for index in 0..self.frames.transitions.len() {
                let Transition { from, to: Some(to), .. } = self.frames.transitions[index] else { continue };
                loop {
                    let terms = &mut self.worker.terms;
                    let mut before = self.frames.frame(from, INFINITY);
                    before.extend(from.map(|from| terms.all(&parts[from])));
                    let inside = terms.all(&parts[to]);
                    let (outside, transition) = (terms.not(inside), &mut self.frames.transitions[index]);
                    let Crossing::Possible(model) = transition.check(self.worker, &before, &[outside])? else { break };
                    let terms = &mut self.worker.terms;
                    abstractions[to].add(terms, &transition.target(terms, &model));
                    let weaker = abstractions[to].parts(terms);
                    // Numbers too large for a domain can leave it as it was.
                    if std::mem::replace(&mut parts[to], weaker) == parts[to] {
                        return Ok(());
                    }
                    is_closed = false;
                }
            }
        }
        for (function, parts) in parts.into_iter().enumerate() {
            for part in parts {
                let literals = vec![self.worker.terms.not(part)];
                self.frames.add(&mut self.worker.terms, Cube { function, literals }, INFINITY);
            }
        }
        Ok(())
    }

    /// Learns lemmas until no state within `level` steps is bad. If one is, returns false, with
    /// the path to it in the sample.
    fn block_bad_states(&mut self, level: usize) -> Result<bool, StopReason> {
        for index in 0..self.frames.transitions.len() {
            let Transition { from, to: None, .. } = self.frames.transitions[index] else { continue };
            loop {
                let before = self.frames.frame(from, level);
                let Crossing::Possible(model) = self.frames.transitions[index].check(self.worker, &before, &[])? else {
                    break;
                };
                if !self.block(index, model, level)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Blocks the bad state of `model`. Returns false if it can be reached.
    fn block(&mut self, transition: usize, model: Model, last_level: usize) -> Result<bool, StopReason> {
        let (mut obligations, mut queue) = (Vec::<Obligation>::new(), BinaryHeap::new());
        let mut found = Some((transition, model, None::<usize>, last_level));
        loop {
            if let Some((transition, model, next, level)) = found.take() {
                let Some(function) = self.frames.transitions[transition].from else {
                    self.record_path(&obligations, transition, model, next)?;
                    return Ok(false);
                };
                let after = next.map_or(&[][..], |next| &obligations[next].cube.literals);
                let literals = self.frames.transitions[transition].preimage(&mut self.worker.terms, after, &model);
                obligations.push(Obligation {
                    cube: Cube { function, literals: literals.ok_or(StopReason::GaveUp)? },
                    transition,
                    next,
                });
                queue.push((Reverse(level), obligations.len() - 1));
            }
            let Some((Reverse(level), obligation)) = queue.pop() else { return Ok(true) };
            let cube = &obligations[obligation].cube;
            let blocked_level = if self.frames.is_blocked(cube, level) {
                level
            } else {
                match self.frames.predecessor(self.worker, cube, level)? {
                    Predecessor::None(larger) => self.frames.generalise(self.worker, larger, level, last_level)?,
                    Predecessor::Found(transition, model) => {
                        found = Some((transition, model, Some(obligation), level.saturating_sub(1)));
                        queue.push((Reverse(level), obligation));
                        continue;
                    }
                }
            };
            // Trying the cube again at the next level finds counterexamples longer than the number of frames.
            queue.extend((blocked_level < last_level).then_some((Reverse(blocked_level + 1), obligation)));
        }
    }

    /// Follows the obligations from an initial state, one state at a time, and adds each transition to the sample.
    fn record_path(
        &mut self,
        obligations: &[Obligation],
        mut transition: usize,
        mut model: Model,
        mut next: Option<usize>,
    ) -> Result<(), StopReason> {
        loop {
            self.frames.transitions[transition].record(self.worker, &model);
            let Some(obligation) = next.map(|next| &obligations[next]) else { return Ok(()) };
            let (terms, sorts) =
                (&mut self.worker.terms, &self.worker.setup.languages[obligation.cube.function].parameters);
            let state = (0..).zip(sorts).zip(self.frames.transitions[transition].target(terms, &model));
            let state: Vec<Term> = state
                .map(|((at, &sort), value)| {
                    let (parameter, value) = (terms.leaf(Op::Param(at), sort), terms.constant(sort, value));
                    terms.equal(parameter, value)
                })
                .collect();
            (transition, next) = (obligation.transition, obligation.next);
            let after = next.map_or(&[][..], |next| &obligations[next].cube.literals);
            model = match self.frames.transitions[transition].check(self.worker, &state, after)? {
                Crossing::Possible(model) => model,
                Crossing::Impossible { .. } => return Err(StopReason::GaveUp),
            };
        }
    }
}
