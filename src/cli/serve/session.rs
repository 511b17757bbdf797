//! The state that the page, the solving thread and the file watcher share.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use tombac::analysis::{self, Analyser, STACK_BYTES, Settings};
use tombac_alloy::{LoadError, Model};
use tombac_report::{CommandResult, Diagnostic, Value};
use tombac_solve::{Budget, SpareCores};

use super::worker::{self, Exploration, Job, Question};
use crate::cli::args::{Solving, threads_or_cores};
use crate::cli::load;

/// An evaluation has no Cancel button, so it always has a limit.
const EVALUATION_TIME: Duration = Duration::from_secs(10);
const NO_INSTANCE: &str = "there is no such instance";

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
    analyser: Option<Arc<Analyser>>,
    /// The name or index of the command to run after the next load.
    wanted: Option<String>,
    /// Dropping it lets the solving thread end.
    jobs: Option<Sender<Job>>,
    cancelled: Arc<AtomicBool>,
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

    fn send(&self, instance: usize, state: usize, job: Job) -> Result<(), String> {
        let found = self.shown.result.as_ref().and_then(|result| result.instances.get(instance)).ok_or(NO_INSTANCE)?;
        if state >= found.states.len() {
            return Err("there is no such state".into());
        }
        self.jobs.as_ref().and_then(|jobs| jobs.send(job).ok()).ok_or_else(|| NO_INSTANCE.into())
    }
}

pub struct Session {
    settings: Settings,
    timeout: Option<Duration>,
    threads: usize,
    state: Mutex<State>,
}

impl Session {
    pub fn new(file: &Path, wanted: Option<String>, solving: &Solving) -> Self {
        let shown = Shown { file: file.display().to_string(), ..Shown::default() };
        Self {
            settings: solving.settings(),
            timeout: solving.timeout,
            threads: threads_or_cores(solving.threads),
            state: Mutex::new(State { shown, wanted, ..State::default() }),
        }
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
    pub fn adopt(self: &Arc<Self>, loaded: Result<Model, LoadError>) {
        let mut state = self.lock();
        match loaded {
            Ok(model) => {
                let diagnostics = model.warnings().iter().map(|warning| analysis::locate(model.sources(), warning));
                state.shown.diagnostics = diagnostics.collect();
                let namesakes =
                    state.wanted.as_ref().map(|name| load::commands_named(&model, name)).unwrap_or_default();
                let command = namesakes.into_iter().min_by_key(|index| index.abs_diff(state.shown.selected));
                let count = model.commands().len();
                let analyser = Arc::new(Analyser::new(Arc::new(model), self.settings.clone()));
                state.shown.commands = (0..count).map(|index| analyser.blank_result(index)).collect();
                state.analyser = Some(analyser);
                if let Err(message) = self.start(&mut state, command.unwrap_or(0)) {
                    state.shown.diagnostics.push(Diagnostic { message, ..Diagnostic::default() });
                }
            }
            Err(error) => {
                state.abandon_run();
                (state.analyser, state.shown.commands) = (None, Vec::new());
                state.shown.diagnostics = analysis::locate_all(&error);
            }
        }
    }

    pub fn run(self: &Arc<Self>, command: usize) -> Result<(), String> {
        self.start(&mut self.lock(), command)
    }

    fn start(self: &Arc<Self>, state: &mut State, command: usize) -> Result<(), String> {
        let chosen = state.analyser.clone().zip(state.shown.commands.get(command));
        let (analyser, name) =
            chosen.map(|(analyser, blank)| (analyser, blank.name.clone())).ok_or("there is no such command")?;
        state.abandon_run();
        state.cancelled = Arc::default();
        let (jobs, inbox) = mpsc::channel();
        let (session, run, budget) = (self.clone(), state.shown.run, self.budget(&state.cancelled));
        let work = move || worker::work(&analyser, command, &budget, &inbox, &Publisher { session, run });
        let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        spawned.map_err(|error| format!("cannot start a thread: {error}"))?;
        (state.wanted, state.jobs) = (Some(name), Some(jobs));
        (state.shown.selected, state.shown.running) = (command, true);
        Ok(())
    }

    fn budget(&self, cancelled: &Arc<AtomicBool>) -> Budget {
        let budget = Budget::cancelled_by(cancelled.clone()).with_spare_cores(SpareCores::new(self.threads - 1));
        self.timeout.into_iter().fold(budget, Budget::with_timeout)
    }

    pub fn cancel(&self) {
        self.lock().cancelled.store(true, Ordering::Relaxed);
    }

    pub fn explore(&self, exploration: Exploration) -> Result<(), String> {
        let mut state = self.lock();
        if state.shown.running {
            return Err("a search is under way".into());
        }
        state.cancelled = Arc::default();
        state.send(
            exploration.instance,
            exploration.state,
            Job::Explore(exploration, self.budget(&state.cancelled)),
        )?;
        (state.shown.running, state.shown.notice) = (true, String::new());
        state.shown.version += 1;
        Ok(())
    }

    /// Waits for the answer, and so for any search that is under way.
    pub fn evaluate(&self, question: Question) -> Result<Value, String> {
        let (reply, answer) = mpsc::channel();
        let limit = self.timeout.unwrap_or(EVALUATION_TIME);
        self.lock().send(question.instance, question.state, Job::Evaluate(question, limit, reply))?;
        answer.recv().map_err(|_| NO_INSTANCE.into())
    }
}

/// A run's way to change what the page sees.
pub struct Publisher {
    session: Arc<Session>,
    run: u64,
}

impl Publisher {
    pub fn publish(&self, change: impl FnOnce(&mut Shown)) {
        let shown = &mut self.session.lock().shown;
        if shown.run == self.run {
            change(shown);
            shown.version += 1;
        }
    }
}
