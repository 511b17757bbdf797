//! Which strategies suit a problem, and how each is started.

use std::time::Duration;

use tombac_budget::StopReason;

use crate::problem::START;
use crate::search::enumerate::Enumerate;
use crate::search::invariant::ice::Ice;
use crate::search::invariant::{hull, pdr};
use crate::search::symbolic::Symbolic;
use crate::search::unify::Unify;
use crate::search::{branchless, deduce, infeasible};
use crate::setup::Setup;
use crate::term::Sort;
use crate::worker::{Candidate, Worker};
use crate::{Answer, Solution};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// There is nothing to synthesise, so the constraints either hold or do not.
    Verify,
    Deduce,
    Enumerate,
    Unify,
    Symbolic,
    Branchless,
    Pdr,
    Hull,
    Ice,
    Infeasible,
}

impl Method {
    pub fn suited_to(setup: &Setup) -> Vec<Self> {
        let (spec, languages) = (&setup.spec, &setup.languages);
        if languages.is_empty() {
            return vec![Self::Verify];
        }
        let has_free_literals =
            languages.iter().any(|language| (0..language.tests).any(|head| language.takes_any_constant(head)));
        let is_integer = languages[0].sorts[START] == Sort::Int;
        let is_unifiable = spec.is_pointwise && languages[0].has_conditional();
        let is_invariant = !spec.is_pointwise && languages.iter().all(|language| language.sorts[START] == Sort::Bool);
        let is_recursive = languages.iter().all(|language| language.is_recursive(START));
        let lacks_conditional = !is_invariant && languages.iter().any(|language| !language.has_conditional());
        let has_grammar = setup.problem.functions.iter().any(|function| !function.grammar.is_default);
        [
            (Self::Pdr, is_invariant),
            // From examples alone, deduction can only build a table of them, out of literals or sums of literals.
            (Self::Deduce, spec.relation.is_some() && (!spec.is_ground || has_free_literals || is_integer)),
            (Self::Unify, is_unifiable),
            (Self::Enumerate, !is_unifiable),
            (Self::Hull, is_invariant),
            (Self::Ice, is_invariant && is_recursive),
            (
                Self::Symbolic,
                if is_invariant { has_grammar } else { !(is_unifiable && spec.is_ground) || has_free_literals },
            ),
            (Self::Branchless, lacks_conditional && is_recursive && (spec.is_pointwise || spec.relation.is_some())),
            (Self::Infeasible, true),
        ]
        .into_iter()
        .filter_map(|(method, applies)| applies.then_some(method))
        .collect()
    }

    /// Its part of the cores. Property-directed reachability is by far the likeliest to settle an invariant.
    pub fn share(self) -> u32 {
        if self == Self::Pdr { 4 } else { 1 }
    }

    /// How long it leaves the cores to the cheaper strategies, which settle most problems at once.
    fn delay(self) -> Duration {
        Duration::from_millis(match self {
            Self::Hull => 15,
            Self::Symbolic | Self::Ice => 60,
            Self::Branchless => 240,
            _ => 0,
        })
    }

    /// How long to wait for a solution smaller than one that it offers. A table of examples predicts nothing, and
    /// conditionals made of arithmetic are hard to read, so those wait longest.
    pub fn grace_period(self, setup: &Setup, solution: &Solution) -> Duration {
        let is_poor = setup.spec.is_ground || self == Self::Branchless;
        Duration::from_millis(if is_poor { 1_500 } else { solution.size.clamp(10, 150) })
    }

    /// `offer` gets the solutions that were not searched for by size.
    pub fn run(self, mut worker: Worker, offer: &dyn Fn(Solution)) -> Result<Answer, StopReason> {
        let setup = worker.setup;
        if !self.delay().is_zero() {
            worker.budget.sleep(self.delay())?;
        }
        match self {
            Self::Verify => match worker.counterexample(&[])? {
                Some(point) => {
                    worker.add_point(&point)?;
                    infeasible::by_sample(&mut worker)
                }
                None => worker.finish(Candidate::of_programs(Vec::new())).map(Answer::Solved),
            },
            Self::Enumerate => {
                let mut worker = worker.with_points()?;
                let mut enumerate = Enumerate::new(&mut worker);
                worker.run(&mut enumerate)
            }
            Self::Unify => {
                let mut worker = worker.with_points()?;
                let unified = worker.run(&mut Unify::new(&setup.languages[0]));
                // Conditionals below the top of a program may still do what a tree cannot.
                unified.or_else(|first| {
                    let enumerated = worker.run(&mut Enumerate::default());
                    enumerated.map_err(|second| if second == StopReason::GaveUp { first } else { second })
                })
            }
            Self::Deduce => deduce::run(&mut worker, offer).and(Err(StopReason::GaveUp)),
            Self::Branchless => branchless::run(&mut worker, offer).and(Err(StopReason::GaveUp)),
            Self::Symbolic => {
                let mut symbolic = Symbolic::new(&mut worker);
                worker.with_points()?.run(&mut symbolic)
            }
            Self::Pdr => pdr::run(&mut worker),
            Self::Hull => hull::run(&mut worker),
            Self::Ice => {
                let mut ice = Ice::new(&mut worker);
                worker.run(&mut ice)
            }
            Self::Infeasible => infeasible::run(&worker),
        }
    }
}
