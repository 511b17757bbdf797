//! Runs the strategies that suit a problem side by side, and picks the answer.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use tombac_budget::{Budget, Turns};

use crate::method::Method;
use crate::problem::Problem;
use crate::setup::Setup;
use crate::worker::Worker;
use crate::{Outcome, Solution};

/// Programs and decision trees are walked by recursion. Untouched stack costs no memory.
const STACK_BYTES: usize = 256 << 20;
/// How often a waiting thread looks at the budget.
const POLL: Duration = Duration::from_millis(5);

enum Report {
    Final(Outcome),
    /// A solution that was not searched for by size, so a smaller one is worth a short wait.
    Fallback(Duration, Solution),
}

/// Searches until there is an answer or the budget is spent.
///
/// The search runs in several threads, which take turns on one core and the budget's spare ones. They are told to stop
/// when this returns, and are not waited for.
pub fn synthesize(problem: &Problem, budget: &Budget) -> Outcome {
    synthesize_with(problem, Method::suited_to, budget)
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

fn race(setup: &Setup, methods: &[Method], budget: &Budget, sender: &mpsc::Sender<Report>) {
    // Once there is an answer, nobody listens for more.
    let report = |report| drop(sender.send(report));
    let loans: Vec<_> = methods.iter().skip(1).map_while(|_| budget.spare_cores().borrow()).collect();
    let turns = (loans.len() + 1 < methods.len()).then(|| Turns::new(loans.len() + 1));
    let running = Mutex::new((methods.len(), loans));
    // A core that no strategy needs any more goes back, where a hard SAT query can borrow it.
    let retire = || {
        let (count, loans) = &mut *running.lock().unwrap_or_else(PoisonError::into_inner);
        *count -= 1;
        loans.truncate(count.saturating_sub(1));
    };
    thread::scope(|scope| {
        for &method in methods.iter().filter(|_| !budget.is_spent()) {
            let turns = &turns;
            let work = move || {
                let budget = turns.iter().fold(budget.clone(), |own, turns| own.taking_turns(turns, method.share()));
                let offer = |solution| report(Report::Fallback(method.patience(setup, &solution), solution));
                if let Ok(outcome) = method.run(Worker::new(setup, &budget), &offer) {
                    report(Report::Final(outcome));
                }
                retire();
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
