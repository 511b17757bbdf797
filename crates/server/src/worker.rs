//! The thread that owns one run of a command: its session, and every instance found so far.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;

use tombac_driver::{Budget, Driver, Extras, Fork, Found, Progress, Session, Watch};
use tombac_report::{CommandResult, Verdict};
use tombac_syntax::Remedy;

use crate::shown::Activity;
use crate::trail::{Change, Step};
use crate::viewer::{Findings, Publisher};

pub struct Job {
    pub task: Task,
    pub cancelled: Arc<AtomicBool>,
}

pub enum Task {
    /// Finds the verdict, and then takes these steps again.
    Solve(Vec<Step>),
    Explore(Step),
    Core,
}

struct Worker<'a> {
    session: Session,
    found: Vec<Arc<Found>>,
    /// One for each instance after the first.
    steps: Vec<Step>,
    /// Of the job in hand.
    cancelled: Arc<AtomicBool>,
    publisher: &'a Publisher,
}

pub fn work(driver: &Driver, command: usize, progress: Arc<Progress>, jobs: &Receiver<Job>, publisher: &Publisher) {
    let session = driver.session(command, Watch { progress, keeps_candidates: true, ..Watch::default() });
    let mut worker = Worker { session, found: Vec::new(), steps: Vec::new(), cancelled: Arc::default(), publisher };
    for Job { task, cancelled } in jobs {
        worker.cancelled = cancelled;
        match task {
            Task::Solve(steps) => worker.solve(&steps),
            Task::Explore(step) => {
                let notice = worker.take(step).err().unwrap_or_default();
                publisher.publish(Findings { steps: Some(worker.steps.clone()), notice, ..worker.findings() });
            }
            Task::Core => worker.find_core(),
        }
    }
}

fn for_page(found: Found) -> Arc<Found> {
    Arc::new(found.with(Extras::DATA))
}

impl Worker<'_> {
    /// Each search of a job has the whole time limit.
    fn budget(&self) -> Budget {
        self.session.driver().config().budget(self.cancelled.clone())
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Where the lack of an instance is a surprise, a core follows. The verdict is on the page meanwhile.
    fn solve(&mut self, steps: &[Step]) {
        // The conclusion records a failure.
        let first = self.session.next(&self.budget()).ok().flatten();
        let conclusion = self.session.conclusion();
        let is_family = self.session.driver().is_family();
        let found = if is_family { conclusion.witnesses } else { first.into_iter().collect() };
        self.found = found.into_iter().map(for_page).collect();
        let is_surprise = !conclusion.result.as_expected
            || conclusion.diagnostics.iter().any(|diagnostic| diagnostic.remedy == Some(Remedy::ShowCore));
        match conclusion.result.verdict {
            Verdict::Unsat if is_surprise && !is_family && !self.is_cancelled() => {
                self.publisher.publish(Findings { activity: Some(Activity::Core), ..self.findings() });
                self.find_core();
            }
            Verdict::Sat if !steps.is_empty() && !is_family => self.replay(steps),
            _ => self.publisher.publish(self.findings()),
        }
    }

    /// The trail keeps a step that the model no longer allows, since the next save may allow it again. It loses those
    /// that the user would not wait for.
    fn replay(&mut self, steps: &[Step]) {
        self.publisher.publish(Findings { activity: Some(Activity::Replay), ..self.findings() });
        let notice = match steps.iter().try_for_each(|&step| self.take(step)) {
            Ok(()) => String::new(),
            Err(why) => format!("Instance {} of {} was not found again. {why}", self.found.len() + 1, steps.len() + 1),
        };
        let steps = self.is_cancelled().then(|| self.steps.clone());
        self.publisher.publish(Findings { steps, notice, ..self.findings() });
    }

    fn find_core(&mut self) {
        let failure = self.session.find_core(&self.budget()).err();
        let notice = failure.map(|failure| format!("No core was found: {failure}.")).unwrap_or_default();
        self.publisher.publish(Findings { notice, ..self.findings() });
    }

    /// Finds one more instance, or says why there is none.
    fn take(&mut self, step: Step) -> Result<(), String> {
        if self.session.driver().is_family() {
            return Err("To see more instances, choose one configuration of the family.".into());
        }
        let (from, budget) = (&self.found[step.instance], &self.budget());
        let (next, subject) = match step.change {
            Change::Instance => (self.session.next(budget), "instance"),
            _ if from.shown().loop_state.is_none() => return Err("This instance is not a trace.".into()),
            Change::Configuration => (self.session.fork(from, Fork::Configuration, budget), "configuration"),
            Change::Initial => (self.session.fork(from, Fork::At(0), budget), "initial state"),
            Change::Fork => (self.session.fork(from, Fork::At(step.time + 1), budget), "next state"),
        };
        let next = next.map_err(|failure| format!("No other {subject} was found: {failure}."))?;
        self.found.push(for_page(next.ok_or_else(|| format!("There is no other {subject}."))?));
        self.steps.push(step);
        Ok(())
    }

    fn findings(&self) -> Findings {
        let instances = self.found.iter().map(|found| found.shown().clone()).collect();
        let result = CommandResult { instances, ..self.session.conclusion().result };
        Findings { result, found: self.found.clone(), steps: None, notice: String::new(), activity: None }
    }
}
