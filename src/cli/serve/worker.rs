//! The thread that owns one run of a command: its search, and every instance found so far.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use serde::Deserialize;
use tombac::analysis::{self, Analyser, Failure, Fork, Found, Outcome, Request, Search, Watch};
use tombac_report::{CommandKind, CommandResult, Value, Verdict};
use tombac_solve::Budget;

use super::session::Publisher;

/// For a core and warnings, on top of a few times what the verdict took.
const EXPLANATION_TIME: Duration = Duration::from_secs(5);

pub enum Job {
    Explore(Exploration, Budget),
    Evaluate(Question, Duration, Sender<Value>),
}

#[derive(Clone, Copy, Deserialize)]
pub struct Exploration {
    change: Change,
    pub instance: usize,
    pub state: usize,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Instance,
    Configuration,
    Initial,
    /// The same up to the state in view, and different in the next.
    Fork,
}

#[derive(Deserialize)]
pub struct Question {
    expression: String,
    pub instance: usize,
    pub state: usize,
}

struct Worker<'a> {
    analyser: &'a Analyser,
    search: Search,
    found: Vec<Found>,
    result: CommandResult,
    publisher: &'a Publisher,
}

pub fn work(analyser: &Analyser, command: usize, budget: &Budget, jobs: &Receiver<Job>, publisher: &Publisher) {
    let mut search = analyser.search(command, Watch::default());
    search.keep_candidates();
    let mut worker = Worker { analyser, search, found: Vec::new(), result: analyser.blank_result(command), publisher };
    // Without this the page would wait for ever on a thread that has gone.
    if catch_unwind(AssertUnwindSafe(|| worker.serve(budget, jobs))).is_err() {
        worker.fail(Failure::Internal("the solver panicked".into()));
        worker.publish("");
    }
}

impl Worker<'_> {
    fn serve(&mut self, budget: &Budget, jobs: &Receiver<Job>) {
        self.begin(budget);
        for job in jobs {
            match job {
                Job::Explore(exploration, budget) => self.explore(exploration, &budget),
                Job::Evaluate(Question { expression, instance, state }, limit, reply) => {
                    let budget = Budget::cancelled_by(Arc::default()).with_timeout(limit);
                    let value = self.found[instance].evaluate(&expression, state, &budget);
                    // The page may have been closed meanwhile.
                    _ = reply.send(value.unwrap_or_else(|error| Value::Error(error.to_string())));
                }
            }
        }
    }

    fn begin_family(&mut self, budget: &Budget) {
        match self.analyser.sweep(self.result.index, budget, Watch::default()) {
            Ok(answer) => {
                let sources = self.analyser.model().sources();
                let diagnostics = answer.errors.iter().map(|error| analysis::locate(sources, error)).collect();
                self.result = CommandResult { diagnostics, ..answer.result };
                answer.witnesses.into_iter().for_each(|found| self.keep(found));
            }
            Err(failure) => self.fail(failure),
        }
        self.publish("");
    }

    fn begin(&mut self, budget: &Budget) {
        if self.analyser.model().family().is_some() {
            return self.begin_family(budget);
        }
        match self.search.next(budget) {
            Ok(Some(found)) => {
                self.result = Outcome::stopped(self.result.clone(), true).result;
                self.keep(found);
            }
            Ok(None) => {
                self.result.verdict = Verdict::Unsat;
                self.result.as_expected = !self.result.expect.unwrap_or(self.result.kind == CommandKind::Run);
            }
            Err(failure) => self.fail(failure),
        }
        self.search.record_effort(&mut self.result);
        self.publish("");
        if self.result.verdict == Verdict::Unsat {
            self.explain(budget);
        }
    }

    /// Adds warnings, and a core if an instance was wanted. The verdict is on the page meanwhile.
    fn explain(&mut self, budget: &Budget) {
        let core = !self.result.as_expected;
        let request = Request {
            instances: 1,
            expressions: Vec::new(),
            core,
            second_looks: true,
            patient: false,
            candidates: false,
        };
        let taken = Duration::from_secs_f64((self.result.translate_ms + self.result.solve_ms) / 1000.0);
        let budget = budget.clone().with_timeout(EXPLANATION_TIME + 4 * taken);
        let explained = self.analyser.run(self.result.index, &request, &budget, Watch::default(), &mut drop).result;
        (self.result.core, self.result.diagnostics) = (explained.core, explained.diagnostics);
        self.publish("");
    }

    fn explore(&mut self, Exploration { change, instance, state }: Exploration, budget: &Budget) {
        if self.analyser.model().family().is_some() {
            return self.publish("To see more instances, choose one configuration with --config.");
        }
        let from = &self.found[instance];
        let (next, subject) = match change {
            Change::Instance => (self.search.next(budget), "instance"),
            _ if from.shown().loop_state.is_none() => return self.publish("This instance is not a trace."),
            Change::Configuration => (self.search.fork(from, Fork::Configuration, budget), "configuration"),
            Change::Initial => (self.search.fork(from, Fork::At(0), budget), "initial state"),
            Change::Fork => (self.search.fork(from, Fork::At(state + 1), budget), "next state"),
        };
        let notice = match next {
            Ok(Some(found)) => {
                self.keep(found);
                String::new()
            }
            Ok(None) => format!("There is no other {subject}."),
            Err(failure) => format!("No other {subject} was found: {failure}."),
        };
        self.search.record_effort(&mut self.result);
        self.publish(&notice);
    }

    fn keep(&mut self, found: Found) {
        self.result.instances.push(found.shown().clone());
        self.found.push(found);
    }

    fn fail(&mut self, failure: Failure) {
        self.result.reason = Some(failure.to_string());
        if !matches!(failure, Failure::Stopped) {
            (self.result.verdict, self.result.as_expected) = (Verdict::Error, false);
        }
        if let Failure::Refused(diagnostic) = failure {
            self.result.diagnostics.push(analysis::locate(self.analyser.model().sources(), &diagnostic));
        }
    }

    fn publish(&self, notice: &str) {
        let result = Some(self.result.clone());
        self.publisher
            .publish(|shown| (shown.running, shown.result, shown.notice) = (false, result, notice.to_owned()));
    }
}
