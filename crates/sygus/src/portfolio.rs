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
/// How often a waiting thread looks at the budget.
const POLL: Duration = Duration::from_millis(5);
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
    Fallback(Duration, Solution),
}

/// Searches until there is an answer or the budget is spent.
///
/// The search runs in several threads. They are told to stop when this returns, and are not waited for.
pub fn synthesize(problem: &Problem, budget: &Budget) -> Outcome {
    synthesize_with(problem, methods, budget)
}

pub fn synthesize_with(
    problem: &Problem,
    choose: impl FnOnce(&Setup) -> Vec<Method> + Send + 'static,
    budget: &Budget,
) -> Outcome {
    let budget = budget.child();
    let (sender, reports) = mpsc::channel();
    let (problem, search_budget) = (problem.clone(), budget.clone());
    let search = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        let setup = Setup::new(&problem, &search_budget);
        race(&setup, &choose(&setup), &search_budget, &sender);
    });
    let (outcome, has_ended) = collect(&reports, &budget);
    budget.cancel();
    if has_ended && let Ok(Err(panic)) = search.map(thread::JoinHandle::join) {
        std::panic::resume_unwind(panic);
    }
    outcome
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

fn race(setup: &Setup, methods: &[Method], budget: &Budget, sender: &mpsc::Sender<Report>) {
    // Once there is an answer, nobody listens for more.
    let report = |report| drop(sender.send(report));
    let offer = |solution| report(Report::Fallback(patience(setup, &solution), solution));
    thread::scope(|scope| {
        for &method in methods.iter().filter(|_| !budget.is_spent()) {
            let work = move || {
                if let Ok(outcome) = run(method, Worker::new(setup, budget), &offer) {
                    report(Report::Final(outcome));
                }
            };
            // A strategy that gets no thread is left out.
            drop(thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work));
        }
    });
}

/// The answer, and whether every strategy has ended.
fn collect(reports: &mpsc::Receiver<Report>, budget: &Budget) -> (Outcome, bool) {
    let mut best: Option<(Solution, Instant)> = None;
    loop {
        match reports.recv_timeout(POLL) {
            Ok(Report::Fallback(patience, solution)) => {
                best = best
                    .filter(|earlier| earlier.0.size <= solution.size)
                    .or(Some((solution, Instant::now() + patience)));
            }
            Ok(Report::Final(Outcome::Solved(solution))) => {
                let smaller = best.map(|earlier| earlier.0).filter(|earlier| earlier.size < solution.size);
                return (Outcome::Solved(smaller.unwrap_or(solution)), false);
            }
            Ok(Report::Final(outcome)) => return (outcome, false),
            Err(RecvTimeoutError::Timeout)
                if !budget.is_spent() && best.as_ref().is_none_or(|best| Instant::now() < best.1) => {}
            Err(reason) => {
                let outcome = best.map_or(Outcome::Unknown, |best| Outcome::Solved(best.0));
                return (outcome, reason == RecvTimeoutError::Disconnected);
            }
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
        thread::sleep(left.min(POLL));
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
