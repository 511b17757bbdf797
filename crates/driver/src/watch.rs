//! What a search tells others while it runs.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use tombac_bounds::{Skolem, Universe};
use tombac_budget::Budget;
use tombac_report::{self as report, Tuple};
use tombac_solve::{Event, Observer};
use tombac_syntax::Diagnostic;

use super::deepening::DEEPEST;
use super::found::Context;
use super::{Failure, Found};

/// More would make a page heavy, and nobody steps through more.
const CANDIDATES_KEPT: usize = 50;

#[derive(Clone, Default)]
pub struct Watch {
    pub progress: Arc<Progress>,
    /// Is told of every step of a higher-order search.
    pub on_step: Option<Arc<dyn Fn(Step) + Send + Sync>>,
    /// Whether the conclusion is to keep the first candidates that a higher-order search rejects.
    pub keeps_candidates: bool,
}

/// `depth` is 0 for the outermost search, and one more for each search that checks a candidate of another.
#[derive(Clone, Debug)]
pub enum Step {
    /// Numbered from 1 across all depths. Only the outermost search's candidates are instances.
    Candidate { depth: usize, number: u64, instance: Option<Box<report::Instance>> },
    /// Values of universal variables that refute the last candidate at this depth.
    Counterexample { depth: usize, values: Vec<(String, Vec<Tuple>)> },
}

/// Can be read from any thread, and displays as a few words.
#[derive(Debug, Default)]
pub struct Progress {
    phase: Mutex<Phase>,
    candidates: AtomicU64,
    /// 0 until a length is ruled out.
    no_trace_up_to: AtomicUsize,
    /// Whether the search can end only in a trace.
    has_no_system: AtomicBool,
    /// The scope that a sweep has reached.
    scope: Mutex<Option<String>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Phase {
    #[default]
    Translating,
    Solving(Option<usize>),
    Checking,
    Core,
    Coverage,
    SanityChecks,
    Invariant,
    Certifying,
}

impl Progress {
    /// The phase, and the number of candidates so far.
    pub fn now(&self) -> (Phase, u64) {
        (self.phase.lock().map(|phase| *phase).unwrap_or_default(), self.candidates.load(Ordering::Relaxed))
    }

    /// No trace has this many states or fewer. Once there is an instance it speaks only of further ones.
    pub fn no_trace_up_to(&self) -> Option<usize> {
        Some(self.no_trace_up_to.load(Ordering::Relaxed)).filter(|&steps| steps > 0)
    }

    /// A new search starts, at this scope of a sweep if it is part of one.
    pub(super) fn begin(&self, scope: Option<&str>) {
        self.no_trace_up_to.store(0, Ordering::Relaxed);
        self.has_no_system.store(false, Ordering::Relaxed);
        if let Ok(mut current) = self.scope.lock() {
            *current = scope.map(str::to_owned);
        }
    }

    pub(super) fn enter(&self, phase: Phase) {
        if let Ok(mut current) = self.phase.lock() {
            *current = phase;
        }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(scope) = self.scope.lock().ok().and_then(|scope| scope.clone()) {
            write!(f, "{}: ", report::text::printable(&scope))?;
        }
        let phase = self.now().0;
        match phase {
            Phase::Translating => f.write_str("translating"),
            Phase::Solving(None) => f.write_str("solving"),
            Phase::Solving(Some(steps)) => write!(f, "solving for {steps} steps"),
            Phase::Checking => f.write_str("checking the instance"),
            Phase::Certifying => f.write_str("certifying"),
            Phase::Invariant => f.write_str("putting the invariant into words"),
            Phase::Core => f.write_str("finding a core"),
            Phase::Coverage => f.write_str("measuring coverage"),
            Phase::SanityChecks => f.write_str("running the sanity checks"),
        }?;
        if let (Phase::Translating | Phase::Solving(_), Some(steps)) = (phase, self.no_trace_up_to()) {
            write!(f, ", no trace up to {steps} steps")?;
        }
        if self.has_no_system.load(Ordering::Relaxed) {
            f.write_str(", and a proof is not supported")?;
        }
        match self.candidates.load(Ordering::Relaxed) {
            0 => Ok(()),
            candidates => write!(f, ", candidate {candidates}"),
        }
    }
}

/// Turns the solver's events into progress, steps and kept candidates.
pub(super) struct Watcher {
    pub watch: Watch,
    /// The stage being solved.
    pub context: Option<Arc<Context>>,
    pub rejected: Vec<report::Instance>,
    /// Whether a length that this stage rules out is ruled out for the whole command.
    pub states_ruled_out: bool,
    /// Why this stage has no transition system, once the solver has said so.
    pub no_system: Option<Diagnostic>,
    /// Cancelled when the solver says so.
    pub cancel_without_system: Option<Budget>,
    /// Cancelled once traces of [`DEEPEST`] steps are ruled out.
    pub cancel_when_deep: Option<Budget>,
    candidate: Option<Found>,
}

impl Watcher {
    pub fn new(watch: Watch) -> Self {
        Self {
            watch,
            context: None,
            rejected: Vec::new(),
            states_ruled_out: false,
            no_system: None,
            cancel_without_system: None,
            cancel_when_deep: None,
            candidate: None,
        }
    }

    fn has_room(&self) -> bool {
        self.watch.keeps_candidates && self.rejected.len() < CANDIDATES_KEPT
    }

    fn tell(&self, step: impl FnOnce() -> Step) {
        self.watch.on_step.iter().zip([step]).for_each(|(on_step, step)| on_step(step()));
    }

    fn refuted(&mut self, depth: usize, values: &[Skolem], universe: &Universe) {
        let Some(candidate) = &self.candidate else { return };
        let name =
            |skolem: &Skolem| candidate.context.variable(skolem).map_or(&skolem.name, |known| &known.name).clone();
        let named: Vec<_> =
            values.iter().map(|skolem| (name(skolem), candidate.named(universe, &skolem.tuples))).collect();
        if depth == 0 && self.has_room() {
            let mut shown = candidate.shown.clone();
            for ((name, tuples), skolem) in named.iter().zip(values) {
                let name = super::found::declare_skolem(&mut shown, name, candidate.context.variable(skolem), true);
                shown.states.iter_mut().for_each(|state| _ = state.skolems.insert(name.clone(), tuples.clone()));
            }
            self.rejected.push(shown);
        }
        self.tell(|| Step::Counterexample { depth, values: named });
    }
}

impl Observer for Watcher {
    fn observe(&mut self, event: &Event) {
        let progress = &self.watch.progress;
        match *event {
            Event::Translating => progress.enter(Phase::Translating),
            Event::Solving { steps } => progress.enter(Phase::Solving(steps)),
            Event::NoTrace { steps } => {
                if self.states_ruled_out {
                    progress.no_trace_up_to.fetch_max(steps, Ordering::Relaxed);
                }
                self.cancel_when_deep.iter().filter(|_| steps >= DEEPEST).for_each(Budget::cancel);
            }
            Event::NoSystem(refusal) => {
                progress.has_no_system.store(true, Ordering::Relaxed);
                self.no_system = self.context.as_deref().map(|Context { driver, lowered, stage, .. }| {
                    let command = driver.model().command(stage.command).span;
                    Failure::from(refusal).placed_in(lowered).into_diagnostic(command)
                });
                self.cancel_without_system.iter().for_each(Budget::cancel);
            }
            Event::Checking => progress.enter(Phase::Checking),
            Event::Candidate { depth, ref instance } => {
                let number = progress.candidates.fetch_add(1, Ordering::Relaxed) + 1;
                if let (Some(instance), Some(context)) = (instance, &self.context) {
                    self.candidate = Found::new(context.clone(), instance.clone()).ok();
                }
                let shown = self.candidate.as_ref().filter(|_| instance.is_some());
                self.tell(|| Step::Candidate {
                    depth,
                    number,
                    instance: shown.map(|found| found.shown.clone().into()),
                });
            }
            Event::Counterexample { depth, ref values, ref universe } => self.refuted(depth, values, universe),
            _ => {}
        }
    }

    fn wants_details(&self) -> bool {
        self.watch.on_step.is_some() || self.has_room()
    }
}
