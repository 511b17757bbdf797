//! Property-directed reachability (Bradley's IC3), with projection for integers as in Komuravelli's Spacer.
//!
//! It works back from the forbidden states. A region either turns out to have no way in, which gives a lemma, or leads
//! to an earlier region. The search ends when the lemmas support each other, or when a start is met. Working back seldom
//! discovers equations, so it is soon given the strongest invariant of a plain shape.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tombac_budget::StopReason;

use super::features::Features;
use super::frames::{ALWAYS, Entry, Frames, Region};
use super::shape::{Predicate, SHAPES, Shape};
use super::step::{Passage, Step};
use super::{horn, hull};
use crate::Answer;
use crate::decide::Model;
use crate::search::infeasible;
use crate::term::{Op, Term};
use crate::worker::{Candidate, Worker};

/// Many proofs end before this level, and need no seed.
const SEEDED_LEVEL: usize = 2;

/// A region from which one step leads into an earlier threat, or breaks a forbidding rule.
struct Threat {
    region: Region,
    step: usize,
    next: Option<usize>,
}

struct Search<'w, 's> {
    worker: &'w mut Worker<'s>,
    frames: Frames,
}

pub fn run(worker: &mut Worker) -> Result<Answer, StopReason> {
    let rules = horn::rules(worker).ok_or(StopReason::GaveUp)?;
    let steps: Option<Vec<Step>> = rules.iter().map(|rule| Step::new(&mut worker.terms, rule)).collect();
    let mut steps = steps.ok_or(StopReason::GaveUp)?;
    steps.sort_by_key(|step| step.from);
    let mut search = Search { worker, frames: Frames::new(steps) };
    for level in 0.. {
        if level == SEEDED_LEVEL {
            let features = Features::of_all(search.worker, &rules);
            search.seed(&features, SHAPES[0])?;
        }
        if !search.secure(level)? {
            return infeasible::by_sample(search.worker);
        }
        if search.frames.promote(search.worker, level)? {
            break;
        }
    }
    let parts = search.frames.proof(search.worker)?;
    let bodies = hull::trimmed(worker, parts);
    worker.finish(Candidate::of_terms(bodies)).map(Answer::Solved)
}

impl Search<'_, '_> {
    /// Adds the strongest invariant of a shape as lemmas.
    fn seed(&mut self, features: &[Features], shape: Shape) -> Result<(), StopReason> {
        let terms = &mut self.worker.terms;
        let mut predicates: Vec<Predicate> = features.iter().map(|own| Predicate::new(terms, own, shape)).collect();
        let mut parts: Vec<Vec<Term>> = predicates.iter().map(|predicate| predicate.parts(terms)).collect();
        let mut is_closed = false;
        while !std::mem::replace(&mut is_closed, true) {
            for index in 0..self.frames.steps.len() {
                let Step { from, to: Some(to), .. } = self.frames.steps[index] else { continue };
                loop {
                    let terms = &mut self.worker.terms;
                    let mut before = self.frames.known(from, ALWAYS);
                    before.extend(from.map(|from| terms.all(&parts[from])));
                    let inside = terms.all(&parts[to]);
                    let (outside, step) = (terms.not(inside), &mut self.frames.steps[index]);
                    let Passage::Open(model) = step.take(self.worker, &before, &[outside])? else { break };
                    let terms = &mut self.worker.terms;
                    predicates[to].add(terms, &step.target(terms, &model));
                    let weaker = predicates[to].parts(terms);
                    // Numbers too large for a shape can leave it as it was.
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
                self.frames.add(&mut self.worker.terms, Region { function, literals }, ALWAYS);
            }
        }
        Ok(())
    }

    /// Learns lemmas until no state within `level` steps breaks a forbidding rule. If one does, returns false, with
    /// the path to it in the sample.
    fn secure(&mut self, level: usize) -> Result<bool, StopReason> {
        for index in 0..self.frames.steps.len() {
            let Step { from, to: None, .. } = self.frames.steps[index] else { continue };
            loop {
                let before = self.frames.known(from, level);
                let Passage::Open(model) = self.frames.steps[index].take(self.worker, &before, &[])? else { break };
                if !self.avert(index, model, level)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Rules out the state from which a forbidding rule is broken in `model`.
    fn avert(&mut self, step: usize, model: Model, last_level: usize) -> Result<bool, StopReason> {
        let (mut threats, mut queue) = (Vec::<Threat>::new(), BinaryHeap::new());
        let mut found = Some((step, model, None::<usize>, last_level));
        loop {
            if let Some((step, model, next, level)) = found.take() {
                let Some(function) = self.frames.steps[step].from else {
                    self.retrace(&threats, step, model, next)?;
                    return Ok(false);
                };
                let after = next.map_or(&[][..], |next| &threats[next].region.literals);
                let literals = self.frames.steps[step].sources(&mut self.worker.terms, after, &model);
                threats.push(Threat {
                    region: Region { function, literals: literals.ok_or(StopReason::GaveUp)? },
                    step,
                    next,
                });
                queue.push((Reverse(level), threats.len() - 1));
            }
            let Some((Reverse(level), threat)) = queue.pop() else { return Ok(true) };
            let region = &threats[threat].region;
            let safe_level = if self.frames.excludes(region, level) {
                level
            } else {
                match self.frames.entry(self.worker, region, level)? {
                    Entry::None(larger) => self.frames.learn(self.worker, larger, level, last_level)?,
                    Entry::By(step, model) => {
                        found = Some((step, model, Some(threat), level.saturating_sub(1)));
                        queue.push((Reverse(level), threat));
                        continue;
                    }
                }
            };
            // The region may be reached later, and chasing it now finds long paths early.
            queue.extend((safe_level < last_level).then_some((Reverse(safe_level + 1), threat)));
        }
    }

    /// Follows the threats from a start, one state at a time, and adds each step to the sample.
    fn retrace(
        &mut self,
        threats: &[Threat],
        mut step: usize,
        mut model: Model,
        mut next: Option<usize>,
    ) -> Result<(), StopReason> {
        loop {
            self.frames.steps[step].record(self.worker, &model);
            let Some(threat) = next.map(|next| &threats[next]) else { return Ok(()) };
            let (terms, sorts) =
                (&mut self.worker.terms, &self.worker.setup.languages[threat.region.function].parameters);
            let state = (0..).zip(sorts).zip(self.frames.steps[step].target(terms, &model));
            let state: Vec<Term> = state
                .map(|((at, &sort), value)| {
                    let (parameter, value) = (terms.leaf(Op::Param(at), sort), terms.constant(sort, value));
                    terms.equal(parameter, value)
                })
                .collect();
            (step, next) = (threat.step, threat.next);
            let after = next.map_or(&[][..], |next| &threats[next].region.literals);
            model = match self.frames.steps[step].take(self.worker, &state, after)? {
                Passage::Open(model) => model,
                Passage::Closed { .. } => return Err(StopReason::GaveUp),
            };
        }
    }
}
