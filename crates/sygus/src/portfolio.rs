//! Runs the strategies that suit a problem side by side, and picks the answer.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use tombac_budget::{Budget, StopReason, Turns};

use crate::method::Method;
use crate::problem::Problem;
use crate::setup::Setup;
use crate::worker::Worker;
use crate::{Answer, Coverage, InternalError, Solution, interrupt};

/// Stacks count against a limit on address space, so they are small. Recursion that an input can deepen grows its own.
const STACK_BYTES: usize = 16 << 20;
/// How often a waiting thread looks at the budget.
const POLL: Duration = Duration::from_millis(5);

/// What a strategy's thread tells the thread that waits for an answer.
enum Report {
    /// The end of one strategy.
    Ended(Answer),
    /// A solution that was not searched for by size, so a smaller one is worth waiting this long for.
    Provisional(Duration, Solution),
    Panicked(InternalError),
}

/// Searches until there is an answer or the budget is spent. Whatever the budget allows, the search stops short of the
/// system's limits on the memory of the process.
///
/// The search runs in several threads, which take turns on one core and the budget's spare ones. They are told to stop
/// when this returns, and are not waited for.
///
/// # Errors
///
/// A self-check has failed, a strategy has panicked, or two have contradicted each other.
pub fn search(problem: &Problem, budget: &Budget) -> Result<Answer, InternalError> {
    search_with(problem, Method::suited_to, Method::run, budget)
}

/// How one strategy is run. It may offer provisional solutions before it ends.
pub type Run = fn(Method, Worker, &dyn Fn(Solution)) -> Result<Answer, StopReason>;

pub fn search_with(
    problem: &Problem,
    choose: impl FnOnce(&Setup) -> Vec<Method> + Send + 'static,
    run: Run,
    budget: &Budget,
) -> Result<Answer, InternalError> {
    let budget = budget.child().with_memory(u64::MAX);
    let copy = || budget.check_room_for(problem.terms.bytes() as u64).map(|()| problem.clone());
    let problem = match interrupt::within(&budget, copy) {
        Ok(problem) => problem,
        Err(reason) => return Ok(Answer::Undecided(reason)),
    };
    let (sender, reports) = mpsc::channel();
    let search_budget = budget.clone();
    let prepare_and_race = move || {
        reporting(&sender, &search_budget, || {
            let setup = Setup::new(&problem, &search_budget)?;
            race(&setup, &choose(&setup), run, &search_budget, &sender);
            Err(StopReason::GaveUp)
        });
    };
    let answer = match thread::Builder::new().stack_size(STACK_BYTES).spawn(prepare_and_race) {
        Ok(_) => collect(&reports, &budget),
        Err(_) => Ok(Answer::Undecided(StopReason::Memory)),
    };
    budget.cancel();
    answer
}

/// Does some work, and reports how it ended.
fn reporting(sender: &mpsc::Sender<Report>, budget: &Budget, work: impl FnOnce() -> Result<Answer, StopReason>) {
    // A panic ends the whole search, so nothing that it left half changed is trusted.
    let report = match catch_unwind(AssertUnwindSafe(|| interrupt::within(budget, work))) {
        Ok(ended) => Report::Ended(ended.unwrap_or_else(Answer::Undecided)),
        Err(panic) => Report::Panicked(InternalError(format!("a strategy panicked: {}", message_of(&*panic)))),
    };
    // Once there is an answer, nobody listens for more.
    drop(sender.send(report));
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

fn race(setup: &Setup, methods: &[Method], run: Run, budget: &Budget, sender: &mpsc::Sender<Report>) {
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
                let offer =
                    |solution| drop(sender.send(Report::Provisional(method.grace_period(setup, &solution), solution)));
                reporting(sender, &budget, || run(method, Worker::new(setup, &budget)?, &offer));
                retire();
            };
            if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).is_err() {
                reporting(sender, budget, || Err(StopReason::Memory));
            }
        }
    });
}

/// A proof counts for more than size.
fn rank(solution: &Solution) -> (bool, u64) {
    (solution.coverage != Coverage::AllInputs, solution.size)
}

fn collect(reports: &mpsc::Receiver<Report>, budget: &Budget) -> Result<Answer, InternalError> {
    let mut best: Option<(Solution, Instant)> = None;
    // Why there is no answer, if the budget outlasts all strategies. Time limits of their own do not count.
    let mut reason = StopReason::GaveUp;
    loop {
        match reports.recv_timeout(POLL) {
            Ok(Report::Panicked(error)) => return Err(error),
            Ok(Report::Provisional(grace_period, solution)) => {
                let earlier = best.filter(|earlier| rank(&earlier.0) <= rank(&solution));
                best = earlier.or(Some((solution, Instant::now() + grace_period)));
            }
            Ok(Report::Ended(Answer::Solved(solution))) => {
                let better = best.map(|earlier| earlier.0).filter(|earlier| rank(earlier) < rank(&solution));
                return Ok(Answer::Solved(better.unwrap_or(solution)));
            }
            Ok(Report::Ended(Answer::Infeasible)) => {
                return match best {
                    Some((solution, _)) if solution.coverage == Coverage::AllInputs => {
                        Err(InternalError("one strategy proved a solution, and another that there is none".to_owned()))
                    }
                    _ => Ok(Answer::Infeasible),
                };
            }
            Ok(Report::Ended(Answer::Undecided(StopReason::Memory))) => reason = StopReason::Memory,
            Ok(Report::Ended(Answer::Undecided(_))) => {}
            Err(RecvTimeoutError::Timeout)
                if !budget.is_spent() && best.as_ref().is_none_or(|best| Instant::now() < best.1) => {}
            Err(_) => {
                let undecided = || Answer::Undecided(budget.stop_reason().unwrap_or(reason));
                return Ok(best.map_or_else(undecided, |best| Answer::Solved(best.0)));
            }
        }
    }
}
