//! A search under way.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tombac_driver::{self as driver, Budget, Session, Watch, given};

use super::instance::Question;
use crate::{Error, ErrorKind, Formula, Instance};

/// The instances of one problem, each found when it is asked for. None comes twice, and a shortest trace comes first.
///
/// As an [`Iterator`] it ends once it has given an error, until [`Self::try_next`] or [`Self::set_deadline`] is called.
/// After [`ErrorKind::Stopped`] the search then goes on.
/// A search stays on the thread that started it; other threads use its [`Monitor`].
///
/// ```
/// use tombac::{Bounds, ErrorKind, Model, Solver};
///
/// let mut instances = Solver::new().run(&Model::parse("sig A {}")?, 0, &Bounds::new())?;
/// let monitor = instances.monitor();
/// std::thread::spawn(move || monitor.cancel()).join().unwrap();
/// assert_eq!(instances.try_next().unwrap_err().kind(), ErrorKind::Stopped);
///
/// instances.add("#A > 1")?;
/// assert_eq!(instances.count(), 2);
/// # Ok::<(), tombac::Error>(())
/// ```
#[must_use = "nothing is solved until an instance is asked for"]
pub struct Instances {
    question: Arc<Question>,
    session: Session,
    monitor: Monitor,
    deadline: Option<Instant>,
    /// Whether the iterator has given an error. Were it to go on, a passed deadline would give them for ever.
    has_failed: bool,
}

impl Instances {
    pub(super) fn start(question: Arc<Question>, deadline: Option<Instant>) -> Result<Self, Error> {
        let watch = Watch::default();
        let monitor = Monitor { cancelled: Arc::default(), progress: watch.progress.clone() };
        let session = question.driver.session(question.command, watch);
        let mut instances = Self { question, session, monitor, deadline, has_failed: false };
        instances.session.prepare(&Budget::default()).map_err(|failure| instances.question.explain(failure))?;
        Ok(instances)
    }

    /// The next instance, or `None` once it is proved that there are no more.
    pub fn try_next(&mut self) -> Result<Option<Instance>, Error> {
        let mut budget = Budget::cancelled_by(self.monitor.cancelled.clone());
        if let Some(deadline) = self.deadline {
            budget = budget.with_timeout(deadline.saturating_duration_since(Instant::now()));
        }
        let found = self.session.next(&budget);
        self.has_failed = false;
        let found = found.map_err(|failure| {
            self.monitor.cancelled.store(false, Ordering::Relaxed);
            Error::of_solving(failure, self.question.sources())
        })?;
        Ok(found.map(|found| Instance::new(self.question.clone(), found)))
    }

    /// Makes a formula hold in every instance still to come. The solver keeps what it has learnt.
    ///
    /// The formula may name the atoms that the bounds gave, and is taken in the first state of a trace.
    pub fn add(&mut self, formula: impl Into<Formula>) -> Result<(), Error> {
        let formula = formula.into().to_string();
        let text = self.question.around(&formula);
        self.session
            .prepare(&Budget::default())
            .map_err(|failure| Error::of_solving(failure, self.question.sources()))?;
        if let Some(label) = given::labels_in(&text).iter().find(|label| !self.session.knows_atom(label)) {
            return Err(Error::unknown_atom(label));
        }
        match self.session.add(&text, &Budget::default()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Error::new(ErrorKind::WrongType, format!("`{formula}` is an expression, not a formula"))),
            Err(error) => Err(Error::of_query(error, self.question.sources())),
        }
    }

    /// Replaces the time after which the search stops.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        (self.deadline, self.has_failed) = (deadline, false);
    }

    /// A handle through which any thread can watch or cancel this search.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }
}

impl Iterator for Instances {
    type Item = Result<Instance, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let found = self.try_next();
        self.has_failed = found.is_err();
        found.transpose()
    }
}

impl fmt::Debug for Instances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instances").field("progress", &self.monitor.progress()).finish_non_exhaustive()
    }
}

/// Watches and cancels a search from any thread.
#[derive(Clone, Debug)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    progress: Arc<driver::Progress>,
}

impl Monitor {
    /// Makes the request for an instance that is under way, or else the next one, fail with [`ErrorKind::Stopped`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// What the search is doing, or did last.
    pub fn progress(&self) -> Progress {
        let (phase, candidates) = self.progress.now();
        let (phase, steps) = match phase {
            driver::Phase::Translating => (Phase::Translating, None),
            driver::Phase::Solving(steps) => (Phase::Solving, steps),
            _ => (Phase::Checking, None),
        };
        Progress { phase, steps, candidates }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// The length of the traces being solved for, if the model has time.
    pub steps: Option<usize>,
    /// How many candidates a higher-order search has tried.
    pub candidates: u64,
}

/// What a search is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Turning the formula into a circuit.
    Translating,
    /// Searching for an instance.
    Solving,
    /// Checking the instance found.
    Checking,
}
