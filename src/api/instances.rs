//! A search under way.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_driver::{Budget, Config, Found, Session, given};
use tombac_frontend::OriginKind;

use super::question::Question;
use crate::{Conclusion, Error, ErrorKind, Excerpt, Fork, Formula, Instance, Monitor, StopReason};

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
    deadline: Option<Deadline>,
    /// How much the process grew during the requests so far. Its growth between them is the host program's.
    bytes_used: u64,
    /// With no model, the formula to solve, until it has been added to the session.
    unstated: Option<Formula>,
    first: Option<Instance>,
    /// Whether the iterator has given an error. Were it to go on, a passed deadline would give them for ever.
    has_failed: bool,
}

#[derive(Clone, Copy)]
struct Deadline {
    at: Instant,
    /// How far off it was when it was set.
    allowed: Duration,
}

impl Deadline {
    fn time_left(self) -> Duration {
        self.at.saturating_duration_since(Instant::now())
    }

    /// For work that a program does between requests for instances, and so may do after a stop.
    fn time_left_or_afresh(self) -> Duration {
        Some(self.time_left()).filter(|left| !left.is_zero()).unwrap_or(self.allowed)
    }
}

impl Instances {
    /// `formula` is present if there is no model.
    pub(super) fn start(question: Question, formula: Option<Formula>, monitor: Monitor) -> Result<Self, Error> {
        let session = question.driver.session(question.command, monitor.watch()).deferring_checks();
        let timeout = question.driver.config().timeout;
        let deadline = timeout.and_then(|allowed| Some(Deadline { at: Instant::now().checked_add(allowed)?, allowed }));
        let (question, unstated) = (Arc::new(question), formula);
        let mut instances =
            Self { question, session, monitor, deadline, bytes_used: 0, unstated, first: None, has_failed: false };
        match instances.request(Deadline::time_left, Self::prepare) {
            // The first request reports the stop, and the one after it can go on.
            Err(error) if error.kind() == ErrorKind::Stopped => {
                if error.stop_reason() == Some(StopReason::Cancelled) {
                    instances.monitor.cancel();
                }
            }
            prepared => prepared?,
        }
        Ok(instances)
    }

    /// The next instance, or `None` once it is proved that there are no more. A family has one for each region.
    pub fn try_next(&mut self) -> Result<Option<Instance>, Error> {
        self.has_failed = false;
        let found = self.request(Deadline::time_left, |search, budget| {
            search.state_formula(budget)?;
            search.session.next(budget).map_err(|failure| search.question.error(failure))
        })?;
        // Configurations that were refused may have instances.
        if found.is_none()
            && self.question.driver.is_family()
            && let Some(error) = self.conclusion().error()
        {
            return Err(error);
        }
        Ok(found.map(|found| self.present(found)))
    }

    /// A trace that branches off from one of this command, and that this search has not given before.
    ///
    /// The fork of a trace that another search found is made apart from this one, and may be a trace given before.
    pub fn fork(&mut self, from: &Instance, fork: Fork) -> Result<Option<Instance>, Error> {
        if !from.answers(&self.question) {
            return Err(Error::new(ErrorKind::Invalid, "a fork starts from an instance of the search's own command"));
        }
        let found = self.request(Deadline::time_left, |search, budget| {
            search.prepare(budget)?;
            search.session.fork(from.found(), fork, budget).map_err(|failure| search.question.error(failure))
        })?;
        Ok(found.map(|found| self.present(found)))
    }

    /// Makes a formula hold in every instance still to come. The solver keeps what it has learnt.
    ///
    /// The formula may name the atoms that the bounds gave, and is taken in the first state of a trace. If the deadline
    /// has passed, this is given as long again. After an error nothing has been added.
    pub fn add(&mut self, formula: impl Into<Formula>) -> Result<(), Error> {
        let formula = formula.into();
        self.between_requests(|search, budget| {
            search.prepare(budget)?;
            search.state(&formula, OriginKind::Goal, budget)
        })
    }

    /// Finds the verdict, unless it is known, and gives the conclusion. A stop or a failure is part of it.
    ///
    /// An instance that this finds is in the conclusion, and does not come again.
    pub fn conclude(&mut self) -> Conclusion {
        if !self.session.is_settled() {
            _ = self.try_next();
        }
        self.conclusion()
    }

    /// All that is known so far. It looks for no instance.
    ///
    /// Where there is none, the first call runs the sanity checks, so a program that never asks does not pay for them.
    /// If the deadline has passed, they are given as long again.
    pub fn conclusion(&mut self) -> Conclusion {
        _ = self.between_requests(|search, budget| {
            search.session.run_deferred_checks(budget);
            search.monitor.note_stop(budget.stop_reason());
            Ok(())
        });
        let (question, mut concluded) = (&self.question, self.session.conclusion());
        let mut instances: Vec<_> = concluded.witnesses.drain(..).map(|each| Instance::new(question, each)).collect();
        instances.extend(self.first.clone());
        question.relations.iter().for_each(|relations| relations.reword_result(&mut concluded.result));
        let of_model = question.driver.warnings().iter().map(|each| question.driver.locate(each)).collect();
        let labels = if concluded.result.conflict.is_some() { self.session.given_labels() } else { HashMap::new() };
        let dead_end = concluded.dead_end.take().map(|path| Instance::new(question, path));
        let mut conclusion = Conclusion::new(concluded, of_model, instances, &labels);
        conclusion.dead_end = dead_end;
        conclusion
    }

    /// A minimal set of constraints that has no instance, or nothing if there is an instance. For a vacuous check they
    /// are among the facts. This finds the verdict first, as [`Self::conclude`] does.
    pub fn core(&mut self) -> Result<Vec<Excerpt>, Error> {
        if !self.session.has_verdict() {
            self.try_next()?;
        }
        self.request(Deadline::time_left, |search, budget| {
            search.session.run_deferred_checks(budget);
            search.session.find_core(budget).map_err(|failure| search.question.error(failure))
        })?;
        Ok(self.conclusion().core().to_vec())
    }

    /// Replaces the time after which the search stops.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline.map(|at| Deadline { at, allowed: at.saturating_duration_since(Instant::now()) });
        self.has_failed = false;
    }

    /// A handle through which any thread can watch or cancel this search.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }

    fn request<T>(
        &mut self,
        time: fn(Deadline) -> Duration,
        work: impl FnOnce(&mut Self, &Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let config = self.question.driver.config();
        let memory = config.memory.resumed(self.bytes_used);
        let limits = Config { timeout: self.deadline.map(time), memory, ..config.clone() };
        let outcome = self.monitor.clone().request(&limits, |budget| work(self, budget));
        self.bytes_used = memory.used();
        outcome
    }

    /// A cancellation from before this work is meant for the next request for an instance.
    fn between_requests(&mut self, work: impl FnOnce(&mut Self, &Budget) -> Result<(), Error>) -> Result<(), Error> {
        let was_cancelled = self.monitor.withdraw_cancellation();
        let outcome = self.request(Deadline::time_left_or_afresh, work);
        if was_cancelled {
            self.monitor.cancel();
        }
        outcome
    }

    fn prepare(&mut self, budget: &Budget) -> Result<(), Error> {
        self.session.prepare(budget).map_err(|failure| self.question.error(failure))?;
        self.state_formula(budget)
    }

    /// With no model the formula is the only fact, and so what the given rows may conflict with.
    fn state_formula(&mut self, budget: &Budget) -> Result<(), Error> {
        let Some(formula) = self.unstated.clone() else { return Ok(()) };
        let stated = self.session.prepare(budget).map_err(|failure| self.question.error(failure));
        let stated = stated.and_then(|()| self.state(&formula, OriginKind::Fact, budget));
        match stated.as_ref().err().and_then(Error::stop_reason) {
            Some(reason) => self.session.record_stop(reason),
            None => self.unstated = self.unstated.take().filter(|_| stated.is_err()),
        }
        stated
    }

    /// The session must be prepared.
    fn state(&mut self, formula: &Formula, kind: OriginKind, budget: &Budget) -> Result<(), Error> {
        let source = self.question.source(&formula.term);
        if let Some(label) = given::labels_in(source.text()).iter().find(|label| !self.session.knows_atom(label)) {
            return Err(Error::unknown_atom(label));
        }
        match self.session.add(source, kind, budget).map_err(|error| self.question.query_error(error))? {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::WrongType, format!("`{formula}` is an expression, not a formula"))),
        }
    }

    fn present(&mut self, found: Found) -> Instance {
        let instance = Instance::new(&self.question, found);
        if !self.question.driver.is_family() {
            self.first.get_or_insert_with(|| instance.clone());
        }
        instance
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
