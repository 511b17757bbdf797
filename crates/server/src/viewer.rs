//! The state that the page, the solving thread and the file watcher share.
//!
//! Its lock is never held across a search or a file operation, so every request but an evaluation is answered at once.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tombac_driver::{Driver, Found, Progress, STACK_BYTES, locate_load_error};
use tombac_report::{CommandResult, Value};

use crate::WatchedModel;
use crate::choice::Identity;
use crate::shown::{Activity, Basis, Shown};
use crate::stored_view::{View, ViewFile};
use crate::theme_file::{self, SaveError, ThemeFile};
use crate::trail::{Change, MAX_TIME, Step, Tracker, Trail, random_id};
use crate::worker::{self, Job, Task};

/// Why a request was not obeyed.
pub enum Refusal {
    /// The page has yet to see something that bears on its request.
    Outdated,
    Invalid(&'static str),
    Failed(String),
}

const NO_INSTANCE: Refusal = Refusal::Invalid("there is no such instance");
const NO_COMMAND: Refusal = Refusal::Invalid("there is no such command");

/// A state of an instance, and which visit to it is meant.
#[derive(Clone, Copy, serde::Deserialize)]
pub struct Place {
    instance: usize,
    state: usize,
    /// Counts on past the last state as the loop is followed. The default is the first visit.
    time: Option<usize>,
}

#[derive(Default)]
struct State {
    shown: Shown,
    driver: Option<Driver>,
    /// The name or index of a command to run once the model loads.
    asked: Option<String>,
    tracker: Tracker,
    /// The page's own part of the view.
    page: serde_json::Value,
    /// Whether anything was chosen. A model that is only looked at leaves no file behind.
    has_view: bool,
    found: Vec<Arc<Found>>,
    /// Dropping it lets the solving thread end.
    jobs: Option<Sender<Job>>,
    progress: Arc<Progress>,
    search_cancelled: Arc<AtomicBool>,
    evaluations_cancelled: Arc<AtomicBool>,
    /// The solving threads that have not ended, those of abandoned runs too.
    workers: usize,
    is_closed: bool,
}

impl State {
    fn cancel_evaluations(&mut self) {
        std::mem::take(&mut self.evaluations_cancelled).store(true, Ordering::Relaxed);
    }

    fn abandon_run(&mut self) {
        self.search_cancelled.store(true, Ordering::Relaxed);
        self.cancel_evaluations();
        (self.jobs, self.found) = (None, Vec::new());
        let shown = &mut self.shown;
        (shown.result, shown.notice, shown.announcement) = (None, String::new(), None);
        shown.set_activity(None);
        shown.run += 1;
        shown.version += 1;
    }

    /// Hands the solving thread a task that the Cancel button ends.
    fn begin(&mut self, activity: Activity, task: Task) -> Result<(), Refusal> {
        if self.shown.is_searching() {
            return Err(Refusal::Invalid("a search is under way"));
        }
        self.search_cancelled = Arc::new(self.is_closed.into());
        let job = Job { task, cancelled: self.search_cancelled.clone() };
        self.jobs.as_ref().and_then(|jobs| jobs.send(job).ok()).ok_or(NO_COMMAND)?;
        self.shown.set_activity(Some(activity));
        self.shown.notice.clear();
        self.shown.version += 1;
        Ok(())
    }

    fn find(&self, Place { instance, state, time }: Place) -> Result<(Arc<Found>, usize), Refusal> {
        let (found, time) = (self.found.get(instance).ok_or(NO_INSTANCE)?, time.unwrap_or(state));
        let is_visit = time == state || found.shown().loop_state.is_some() && found.state_at(time) == state;
        if state >= found.shown().states.len() || !is_visit || time > MAX_TIME {
            return Err(Refusal::Invalid("there is no such state"));
        }
        Ok((found.clone(), time))
    }
}

/// Where the view is kept, and what was last read from there or written.
struct Store {
    file: ViewFile,
    view: View,
}

pub struct Viewer {
    state: Mutex<State>,
    /// Held across each file operation, so that they happen in order. It is taken before `state`.
    disk: Mutex<Option<Store>>,
    worker_ended: Condvar,
}

impl Viewer {
    pub fn new() -> Self {
        let mut state = State::default();
        state.shown.server = random_id();
        Self { state: Mutex::new(state), disk: Mutex::default(), worker_ended: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock_at(&self, basis: &Basis) -> Result<MutexGuard<'_, State>, Refusal> {
        Some(self.lock()).filter(|state| state.shown.is_at(basis)).ok_or(Refusal::Outdated)
    }

    fn lock_disk(&self) -> MutexGuard<'_, Option<Store>> {
        self.disk.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As JSON, unless the page has this version already, and from this server.
    pub fn snapshot(&self, version: Option<u64>, server: Option<&str>) -> Option<String> {
        let shown = &self.lock().shown;
        let is_known = version == Some(shown.version) && server.is_none_or(|server| server == shown.server);
        (!is_known).then(|| serde_json::to_string(shown).expect("every key is a string"))
    }

    /// What the search is doing, in a few words.
    pub fn progress(&self) -> String {
        let state = self.lock();
        if state.shown.is_searching() { state.progress.to_string() } else { String::new() }
    }

    pub fn storage_note(&self) -> Option<String> {
        self.lock().shown.storage_note.clone()
    }

    /// Shows a model, which may be another one. `command` is a name or an index.
    pub fn open(self: &Arc<Self>, model: &WatchedModel, command: Option<String>) {
        self.read_theme(model.theme());
        let mut disk = self.lock_disk();
        let is_another = self.lock().shown.file != model.file();
        let stored = model.view_file().filter(|_| is_another).map(ViewFile::read).transpose();
        let mut state = self.lock();
        if is_another {
            state.shown.storage_note = stored.as_ref().err().cloned();
            let view = stored.ok().flatten().unwrap_or_default();
            (state.tracker, state.page) = (Tracker::new(view.trail.clone()), view.page.clone());
            (state.shown.file, state.has_view) = (model.file().to_owned(), view.trail.is_some());
            *disk = model.view_file().map(|file| Store { file: file.clone(), view });
        }
        drop(disk);
        state.has_view |= command.is_some();
        state.asked = command;
        self.load(state, model);
    }

    /// Takes the model as it is after a save, and goes along the same trail if its command is still there.
    pub fn adopt(self: &Arc<Self>, model: &WatchedModel) {
        self.load(self.lock(), model);
    }

    fn load(self: &Arc<Self>, mut state: MutexGuard<'_, State>, model: &WatchedModel) {
        state.abandon_run();
        state.shown.load += 1;
        state.driver = model.loaded().as_ref().ok().cloned();
        let diagnostics = match model.loaded() {
            Ok(driver) => {
                state.shown.commands = (0..driver.model().command_count()).map(|index| driver.heading(index)).collect();
                let asked = state.asked.take();
                let index = asked.as_ref().and_then(|name| driver.commands_named(name).first().copied());
                let unknown = asked.filter(|_| index.is_none()).map(|name| format!("There is no command `{name}`."));
                let change = state.tracker.advance(Identity::of_each(driver), index);
                state.shown.announcement = unknown.or(change);
                if let Err(Refusal::Failed(message)) = self.start(&mut state) {
                    state.shown.announcement = Some(message);
                }
                driver.warnings().iter().map(|warning| driver.locate(warning)).collect()
            }
            Err(error) => {
                state.shown.commands.clear();
                locate_load_error(error, model.config().wording)
            }
        };
        state.shown.diagnostics = diagnostics.into_iter().map(Into::into).collect();
        state.shown.trail = state.tracker.trail.as_ref().map(|trail| trail.id.clone()).unwrap_or_default();
        drop(state);
        self.store();
    }

    /// Starts a new trail.
    pub fn run(self: &Arc<Self>, basis: &Basis, command: usize) -> Result<(), Refusal> {
        let mut state = self.lock_at(basis)?;
        let driver = state.driver.as_ref().filter(|driver| command < driver.model().command_count());
        let trail = Trail::new(Identity::of_each(driver.ok_or(NO_COMMAND)?), command);
        state.abandon_run();
        (state.shown.trail, state.has_view) = (trail.id.clone(), true);
        state.tracker = Tracker::new(Some(trail));
        self.start(&mut state)?;
        drop(state);
        self.store();
        Ok(())
    }

    fn start(self: &Arc<Self>, state: &mut State) -> Result<(), Refusal> {
        let (driver, trail) = state.driver.clone().zip(state.tracker.trail.as_ref()).ok_or(NO_COMMAND)?;
        let (command, steps) = (trail.command.index, trail.steps.clone());
        let ((jobs, inbox), progress) = (mpsc::channel(), Arc::<Progress>::default());
        (state.shown.selected, state.progress) = (command, progress.clone());
        let publisher = Publisher { viewer: self.clone(), run: state.shown.run };
        let work = move || {
            worker::work(&driver, command, progress, &inbox, &publisher);
            publisher.viewer.lock().workers -= 1;
            publisher.viewer.worker_ended.notify_all();
        };
        let spawned = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        spawned.map_err(|error| Refusal::Failed(format!("cannot start a thread: {error}")))?;
        state.workers += 1;
        state.jobs = Some(jobs);
        state.begin(Activity::Verdict, Task::Solve(steps))
    }

    pub fn explore(&self, basis: &Basis, change: Change, place: Place) -> Result<(), Refusal> {
        let mut state = self.lock_at(basis)?;
        let step = Step { change, instance: place.instance, time: state.find(place)?.1 };
        state.begin(Activity::Instance, Task::Explore(step))?;
        state.tracker.settle();
        (state.shown.announcement, state.has_view) = (None, true);
        Ok(())
    }

    pub fn find_core(&self, basis: &Basis) -> Result<(), Refusal> {
        self.lock_at(basis)?.begin(Activity::Core, Task::Core)
    }

    pub fn cancel_search(&self, basis: &Basis) -> Result<(), Refusal> {
        self.lock_at(basis)?.search_cancelled.store(true, Ordering::Relaxed);
        Ok(())
    }

    pub fn cancel_evaluations(&self, basis: &Basis) -> Result<(), Refusal> {
        self.lock_at(basis)?.cancel_evaluations();
        Ok(())
    }

    /// Runs on the caller's thread, beside any search.
    pub fn evaluate(&self, basis: &Basis, expression: &str, place: Place) -> Result<Value, Refusal> {
        /// The limit if the configuration sets none, since the page that asked may be closed meanwhile.
        const TIME: Duration = Duration::from_secs(10);
        let state = self.lock_at(basis)?;
        let ((found, time), config) = (state.find(place)?, state.driver.as_ref().ok_or(NO_INSTANCE)?.config());
        let budget = config.budget(state.evaluations_cancelled.clone()).with_timeout(config.timeout.unwrap_or(TIME));
        drop(state);
        Ok(found.evaluate(expression, time, &budget).unwrap_or_else(|error| Value::Error(error.to_string())))
    }

    pub fn page_view(&self) -> serde_json::Value {
        self.lock().page.clone()
    }

    pub fn set_page_view(&self, basis: &Basis, page: serde_json::Value) -> Result<(), Refusal> {
        let mut state = self.lock_at(basis)?;
        (state.page, state.has_view) = (page, true);
        drop(state);
        self.store();
        Ok(())
    }

    /// Writes the view if it has changed.
    fn store(&self) {
        let mut disk = self.lock_disk();
        let state = self.lock();
        let Some(store) = disk.as_mut().filter(|_| state.has_view) else { return };
        let view = View { trail: state.tracker.trail.clone(), page: state.page.clone() };
        drop(state);
        if view == store.view {
            return;
        }
        match store.file.write(&view) {
            Ok(()) => store.view = view,
            Err(note) => {
                let shown = &mut self.lock().shown;
                shown.version += u64::from(shown.storage_note.as_ref() != Some(&note));
                shown.storage_note = Some(note);
            }
        }
    }

    pub fn read_theme(&self, path: Option<&Path>) {
        let _in_order = self.lock_disk();
        let theme = path.map(ThemeFile::read);
        let shown = &mut self.lock().shown;
        shown.version += u64::from(shown.theme != theme);
        shown.theme = theme;
    }

    /// `replaces` is the revision of the file that the user has agreed to lose.
    pub fn save_theme(&self, basis: &Basis, text: &str, replaces: Option<&str>) -> Result<(), Refusal> {
        let in_order = self.lock_disk();
        let path = self.lock_at(basis)?.shown.theme.as_ref().map(|theme| theme.path().to_owned());
        let path = path.ok_or(Refusal::Invalid("this model has no place for a theme"))?;
        let saved = theme_file::save(&path, text, replaces);
        drop(in_order);
        self.read_theme(Some(&path));
        saved.map_err(|error| match error {
            SaveError::Unasked => Refusal::Outdated,
            SaveError::Failed(error) => Refusal::Failed(format!("cannot write {}: {error}", path.display())),
        })
    }

    /// Ends the run for good, and waits at most `grace` for every solving thread.
    pub fn close(&self, grace: Duration) {
        let mut state = self.lock();
        state.is_closed = true;
        state.abandon_run();
        drop(self.worker_ended.wait_timeout_while(state, grace, |state| state.workers > 0));
        self.store();
        // A write that the end of the process cut short would leave its temporary file behind.
        *self.lock_disk() = None;
    }
}

/// What a run has found so far.
pub struct Findings {
    pub result: CommandResult,
    pub found: Vec<Arc<Found>>,
    /// The trail's steps from now on, if they have changed.
    pub steps: Option<Vec<Step>>,
    pub notice: String,
    /// The search that follows at once.
    pub activity: Option<Activity>,
}

/// A run's way to change what the page sees.
pub struct Publisher {
    viewer: Arc<Viewer>,
    run: u64,
}

impl Publisher {
    pub fn publish(&self, Findings { result, found, steps, notice, activity }: Findings) {
        let mut state = self.viewer.lock();
        if state.shown.run != self.run {
            return;
        }
        if let Some((trail, steps)) = state.tracker.trail.as_mut().zip(steps) {
            trail.steps = steps;
        }
        (state.found, state.shown.result, state.shown.notice) = (found, Some(result), notice);
        state.shown.set_activity(activity);
        state.shown.version += 1;
        drop(state);
        self.viewer.store();
    }
}
