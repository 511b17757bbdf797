//! Runs the strategies that suit a problem side by side, and picks the answer.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use tombac_sat::{Budget, Interrupted};

use crate::problem::{Problem, START};
use crate::search::enumerate::Enumerate;
use crate::search::ice::Ice;
use crate::search::symbolic::Symbolic;
use crate::search::unify::Unify;
use crate::search::{deduce, hull, infeasible};
use crate::setup::Setup;
use crate::term::Sort;
use crate::worker::{Candidate, Worker};
use crate::{Outcome, Solution};

/// Programs and decision trees are walked by recursion. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;
/// Random points that an enumeration starts from.
const FIRST_POINTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Deduce,
    Enumerate,
    Unify,
    Symbolic,
    Hull,
    Ice,
    Infeasible,
}

enum Report {
    Final(Outcome),
    /// A solution that was not searched for by size, so a smaller one is worth a short wait.
    Fallback(Solution),
}

/// Searches until there is an answer or the budget is spent. It runs up to five threads.
pub fn synthesize(problem: &Problem, budget: &Budget) -> Outcome {
    stacker::grow(STACK_BYTES, || {
        let setup = Setup::new(problem, budget);
        race(&setup, &methods(&setup), budget)
    })
}

fn methods(setup: &Setup) -> Vec<Method> {
    let (spec, languages) = (&setup.spec, &setup.languages);
    if languages.is_empty() {
        return vec![Method::Enumerate];
    }
    let has_free_literals =
        languages.iter().any(|language| (0..language.tests).any(|head| language.takes_any_constant(head)));
    let is_unifiable = spec.is_pointwise && languages[0].has_conditional();
    let is_invariant = !spec.is_pointwise && languages.iter().all(|language| language.sorts[START] == Sort::Bool);
    let is_recursive = languages.iter().all(|language| language.descendants(START).contains(&START));
    let has_grammar = setup.problem.functions.iter().any(|function| !function.grammar.is_default);
    [
        // From examples alone, deduction can only build a table of them.
        (Method::Deduce, spec.relation.is_some() && (!spec.is_ground || has_free_literals)),
        (Method::Unify, is_unifiable),
        (Method::Enumerate, !is_unifiable),
        (Method::Hull, is_invariant),
        (Method::Ice, is_invariant && is_recursive),
        (
            Method::Symbolic,
            if is_invariant { has_grammar } else { !(is_unifiable && spec.is_ground) || has_free_literals },
        ),
        (Method::Infeasible, true),
    ]
    .into_iter()
    .filter_map(|(method, applies)| applies.then_some(method))
    .collect()
}

pub fn race(setup: &Setup, methods: &[Method], budget: &Budget) -> Outcome {
    let budget = budget.child();
    let (sender, reports) = mpsc::channel();
    thread::scope(|scope| {
        let mut threads = Vec::new();
        for &method in methods {
            let (sender, budget) = (sender.clone(), &budget);
            let work = move || {
                // The receiver outlives every thread.
                let report = |report| drop(sender.send(report));
                if let Ok(outcome) =
                    run(method, Worker::new(setup, budget), &|solution| report(Report::Fallback(solution)))
                {
                    report(Report::Final(outcome));
                }
            };
            threads.extend(thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work));
        }
        drop(sender);
        let outcome = collect(setup, &reports);
        budget.cancel();
        threads.iter().for_each(|thread| thread.thread().unpark());
        outcome
    })
}

fn collect(setup: &Setup, reports: &mpsc::Receiver<Report>) -> Outcome {
    let mut best: Option<(Solution, Instant)> = None;
    loop {
        let report = match &best {
            Some((_, deadline)) => reports.recv_timeout(deadline.saturating_duration_since(Instant::now())),
            None => reports.recv().map_err(RecvTimeoutError::from),
        };
        match (report, best.take()) {
            (Ok(Report::Fallback(solution)), earlier) => {
                let deadline = Instant::now() + patience(setup, &solution);
                best = earlier.filter(|earlier| earlier.0.size <= solution.size).or(Some((solution, deadline)));
            }
            (Ok(Report::Final(Outcome::Solved(solution))), Some((earlier, _))) => {
                return Outcome::Solved(if earlier.size < solution.size { earlier } else { solution });
            }
            (Ok(Report::Final(outcome)), _) => return outcome,
            (Err(_), earlier) => return earlier.map_or(Outcome::Unknown, |earlier| Outcome::Solved(earlier.0)),
        }
    }
}

/// How long to wait for a smaller solution. A table of examples predicts nothing, so it waits longest.
fn patience(setup: &Setup, solution: &Solution) -> Duration {
    Duration::from_millis(if setup.spec.is_ground { 1_500 } else { solution.size.clamp(10, 150) })
}

/// Gives way to the cheaper strategies, which settle most problems in this time.
fn wait(worker: &Worker, time: Duration) -> Result<(), Interrupted> {
    let end = Instant::now() + time;
    while let Some(left) = end.checked_duration_since(Instant::now()) {
        worker.check()?;
        thread::park_timeout(left.min(Duration::from_millis(20)));
    }
    worker.check()
}

fn run(method: Method, mut worker: Worker, offer: &dyn Fn(Solution)) -> Result<Outcome, Interrupted> {
    let setup = worker.setup;
    match method {
        Method::Enumerate if setup.languages.is_empty() => match worker.counterexample(&[])? {
            Some(_) => Ok(Outcome::Infeasible),
            None => worker.finish(Candidate::of_programs(Vec::new())).map(Outcome::Solved),
        },
        Method::Enumerate => worker.with_points(FIRST_POINTS).run(&mut Enumerate::default()),
        Method::Unify => {
            let mut worker = worker.with_points(FIRST_POINTS);
            let unified = worker.run(&mut Unify::new(&setup.languages[0]));
            // Conditionals below the top of a program may still do what a tree cannot.
            unified.or_else(|Interrupted| worker.run(&mut Enumerate::default()))
        }
        Method::Deduce => {
            deduce::run(&mut worker, setup.spec.relation.ok_or(Interrupted)?, offer)?;
            Err(Interrupted)
        }
        Method::Symbolic => {
            wait(&worker, Duration::from_millis(60))?;
            let mut symbolic = Symbolic::new(&mut worker);
            worker.with_points(FIRST_POINTS).run(&mut symbolic)
        }
        Method::Hull => hull::run(&mut worker),
        Method::Ice => {
            let mut ice = Ice::new(&mut worker);
            worker.run(&mut ice)
        }
        Method::Infeasible => {
            for pause in [40, 400].map(Duration::from_millis) {
                wait(&worker, pause)?;
                let mut attempt =
                    Worker::new(setup, &worker.budget.clone().with_timeout(pause.max(Duration::from_millis(100))));
                if infeasible::is_proved(&mut attempt) {
                    return Ok(Outcome::Infeasible);
                }
            }
            Err(Interrupted)
        }
    }
}
