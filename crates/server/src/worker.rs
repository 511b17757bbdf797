//! The thread that owns one run of a command: its session, and every instance found so far.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use serde::Deserialize;
use tombac_driver::{Budget, Driver, Fork, Found, Session, Watch};
use tombac_report::{CommandResult, Value, Verdict};

use crate::state::Publisher;

/// For a core, on top of a few times what the verdict took.
const EXPLANATION_TIME: Duration = Duration::from_secs(5);

pub enum Job {
    Explore(Exploration, Budget),
    /// The time is the limit if the configuration sets none.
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
    session: Session,
    found: Vec<Found>,
    publisher: &'a Publisher,
}

pub fn work(driver: &Driver, command: usize, budget: &Budget, jobs: &Receiver<Job>, publisher: &Publisher) {
    let session = driver.session(command, Watch { keeps_candidates: true, ..Watch::default() });
    let mut worker = Worker { session, found: Vec::new(), publisher };
    worker.begin(budget);
    for job in jobs {
        match job {
            Job::Explore(exploration, budget) => worker.explore(exploration, &budget),
            Job::Evaluate(Question { expression, instance, state }, limit, reply) => {
                let config = driver.config();
                let budget = config.budget(Arc::default()).with_timeout(config.timeout.unwrap_or(limit));
                let value = worker.found[instance].evaluate(&expression, state, &budget);
                // The page may have been closed meanwhile.
                _ = reply.send(value.unwrap_or_else(|error| Value::Error(error.to_string())));
            }
        }
    }
}

impl Worker<'_> {
    /// Where an instance was wanted and there is none, a core follows. The verdict is on the page meanwhile.
    fn begin(&mut self, budget: &Budget) {
        let started = Instant::now();
        // The conclusion records a failure.
        let first = self.session.next(budget).ok().flatten();
        let conclusion = self.session.conclusion();
        let is_family = self.session.driver().is_family();
        self.found = if is_family { conclusion.witnesses } else { first.into_iter().collect() };
        self.publish("");
        if conclusion.result.verdict == Verdict::Unsat && !conclusion.result.as_expected && !is_family {
            _ = self.session.find_core(&budget.clone().with_timeout(EXPLANATION_TIME + 4 * started.elapsed()));
            self.publish("");
        }
    }

    fn explore(&mut self, Exploration { change, instance, state }: Exploration, budget: &Budget) {
        if self.session.driver().is_family() {
            return self.publish("To see more instances, choose one configuration of the family.");
        }
        let from = &self.found[instance];
        let (next, subject) = match change {
            Change::Instance => (self.session.next(budget), "instance"),
            _ if from.shown().loop_state.is_none() => return self.publish("This instance is not a trace."),
            Change::Configuration => (self.session.fork(from, Fork::Configuration, budget), "configuration"),
            Change::Initial => (self.session.fork(from, Fork::At(0), budget), "initial state"),
            Change::Fork => (self.session.fork(from, Fork::At(state + 1), budget), "next state"),
        };
        let notice = match next {
            Ok(Some(found)) => {
                self.found.push(found);
                String::new()
            }
            Ok(None) => format!("There is no other {subject}."),
            Err(failure) => format!("No other {subject} was found: {failure}."),
        };
        self.publish(&notice);
    }

    fn publish(&self, notice: &str) {
        let instances = self.found.iter().map(|found| found.shown().clone()).collect();
        let result = Some(CommandResult { instances, ..self.session.conclusion().result });
        self.publisher
            .publish(|shown| (shown.running, shown.result, shown.notice) = (false, result, notice.to_owned()));
    }
}
