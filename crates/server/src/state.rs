//! The state that the page, the solving thread and the file watcher share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use tombac_driver::{Budget, Driver, STACK_BYTES, locate_load_error};
use tombac_report::{CommandResult, Diagnostic, Value};

use crate::WatchedModel;
use crate::worker::{self, Exploration, Job, Question};

/// An evaluation has no Cancel button, so it always has a limit.
const EVALUATION_TIME: Duration = Duration::from_secs(10);
const NO_INSTANCE: &str = "there is no such instance";
const NO_COMMAND: &str = "there is no such command";

/// What the page sees. `Session` in the viewer's result.d.ts is the same.
#[derive(Default, Serialize)]
pub struct Shown {
    /// Rises with every change.
    version: u64,
    file: String,
    commands: Vec<CommandResult>,
    selected: usize,
    /// Rises with every run, so that an abandoned one can no longer publish.
    run: u64,
    pub running: bool,
    pub notice: String,
    pub result: Option<CommandResult>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct State {
    shown: Shown,
    driver: Option<Driver>,
    /// The name or index of the command to run after the next load.
    wanted: Option<String>,
    /// Dropping it lets the solving thread end.
    jobs: Option<Sender<Job>>,
    cancelled: Arc<AtomicBool>,
    /// The solving threads that have not ended, those of abandoned runs too.
    workers: usize,
    is_closed: bool,
}

impl State {
    fn abandon_run(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.jobs = None;
        let shown = &mut self.shown;
        (shown.running, shown.result, shown.notice) = (false, None, String::new());
        shown.run += 1;
        shown.version += 1;
    }

    /// For a search that starts now, and that the Cancel button ends.
    fn new_budget(&mut self) -> Option<Budget> {
        self.cancelled = Arc::new(self.is_closed.into());
        Some(self.driver.as_ref()?.config().budget(self.cancelled.clone()))
    }

    fn send(&self, instance: usize, state: usize, job: Job) -> Result<(), String> {
        let found = self.shown.result.as_ref().and_then(|result| result.instances.get(instance)).ok_or(NO_INSTANCE)?;
        if state >= found.states.len() {
            return Err("there is no such state".into());
        }
        self.jobs.as_ref().and_then(|jobs| jobs.send(job).ok()).ok_or_else(|| NO_INSTANCE.into())
    }
}

pub struct Viewer {
    state: Mutex<State>,
    worker_ended: Condvar,
}

impl Viewer {
    pub fn new(file: &str, wanted: Option<String>) -> Self {
        let shown = Shown { file: file.to_owned(), ..Shown::default() };
        Self { state: Mutex::new(State { shown, wanted, ..State::default() }), worker_ended: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As JSON, unless the page has this version already.
    pub fn snapshot(&self, known: Option<u64>) -> Option<String> {
        let shown = &self.lock().shown;
        (known != Some(shown.version)).then(|| serde_json::to_string(shown).expect("every key is a string"))
    }

    /// Replaces the model, and runs the command that was running if the model still has it.
    pub fn adopt(self: &Arc<Self>, model: &WatchedModel) {
        let mut state = self.lock();
        match model.loaded() {
            Ok(driver) => {
                state.shown.diagnostics = driver.warnings().iter().map(|warning| driver.locate(warning)).collect();
                let namesakes = state.wanted.as_ref().map(|name| driver.commands_named(name)).unwrap_or_default();
                let command = namesakes.into_iter().min_by_key(|index| index.abs_diff(state.shown.selected));
                state.shown.commands = (0..driver.model().command_count()).map(|index| driver.heading(index)).collect();
                state.driver = Some(driver.clone());
                if let Err(message) = self.start(&mut state, command.unwrap_or(0)) {
                    state.shown.diagnostics.push(Diagnostic { message, ..Diagnostic::default() });
                }
            }
            Err(error) => {
                state.abandon_run();
                (state.driver, state.shown.commands) = (None, Vec::new());
                state.shown.diagnostics = locate_load_error(error, model.config().wording);
            }
        }
    }

    pub fn run(self: &Arc<Self>, command: usize) -> Result<(), String> {
        self.start(&mut self.lock(), command)
    }

    fn start(self: &Arc<Self>, state: &mut State, command: usize) -> Result<(), String> {
        let name = state.shown.commands.get(command).ok_or(NO_COMMAND)?.name.clone();
        state.abandon_run();
        let (driver, budget) = state.driver.clone().zip(state.new_budget()).ok_or(NO_COMMAND)?;
        let (jobs, inbox) = mpsc::channel();
        let publisher = Publisher { viewer: self.clone(), run: state.shown.run };
        let work = move || {
            worker::work(&driver, command, &budget, &inbox, &publisher);
            publisher.viewer.lock().workers -= 1;
            publisher.viewer.worker_ended.notify_all();
        };
        let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        spawned.map_err(|error| format!("cannot start a thread: {error}"))?;
        state.workers += 1;
        (state.wanted, state.jobs) = (Some(name), Some(jobs));
        (state.shown.selected, state.shown.running) = (command, true);
        Ok(())
    }

    pub fn cancel(&self) {
        self.lock().cancelled.store(true, Ordering::Relaxed);
    }

    /// Ends the run for good, and waits at most `grace` for every solving thread.
    pub fn close(&self, grace: Duration) {
        let mut state = self.lock();
        state.is_closed = true;
        state.abandon_run();
        drop(self.worker_ended.wait_timeout_while(state, grace, |state| state.workers > 0));
    }

    pub fn explore(&self, exploration: Exploration) -> Result<(), String> {
        let mut state = self.lock();
        if state.shown.running {
            return Err("a search is under way".into());
        }
        let budget = state.new_budget().ok_or(NO_INSTANCE)?;
        state.send(exploration.instance, exploration.state, Job::Explore(exploration, budget))?;
        (state.shown.running, state.shown.notice) = (true, String::new());
        state.shown.version += 1;
        Ok(())
    }

    /// Waits for the answer, and so for any search that is under way.
    pub fn evaluate(&self, question: Question) -> Result<Value, String> {
        let (reply, answer) = mpsc::channel();
        self.lock().send(question.instance, question.state, Job::Evaluate(question, EVALUATION_TIME, reply))?;
        answer.recv().map_err(|_| NO_INSTANCE.into())
    }
}

/// A run's way to change what the page sees.
pub struct Publisher {
    viewer: Arc<Viewer>,
    run: u64,
}

impl Publisher {
    pub fn publish(&self, change: impl FnOnce(&mut Shown)) {
        let shown = &mut self.viewer.lock().shown;
        if shown.run == self.run {
            change(shown);
            shown.version += 1;
        }
    }
}
