//! The instances of one command, found on demand.

mod added;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use tombac_bounds::Instance;
use tombac_budget::{Budget, StopReason};
use tombac_frontend::{CommandKind, Integers, Lowered, Options, Stage};
use tombac_report::CommandResult;
use tombac_solve::certify::Invariant;
use tombac_solve::{Fork, Halt, Instances, Refusal, SolveError, Statistics, Symmetry};
use tombac_syntax::{Diagnostic, Span};

use self::added::Added;
pub(crate) use self::added::with_formulas;
use crate::certificate::{Refuted, StageClaim};
use crate::found::Context;
use crate::ruled_out::RuledOut;
use crate::watch::{Phase, Watcher};
use crate::{Driver, Failure, Found, Watch, codes};

/// Up to this width, a model that needs sets of integers gets an atom for each.
pub(crate) const WIDEST_LISTED_INT: u32 = 20;

/// One stage of a command, with its search under way.
pub(crate) struct Solved {
    pub stage: Stage,
    pub context: Arc<Context>,
    /// The constraints that were added to the session.
    added: Vec<Added>,
    /// What [`Self::context`] was before each of those was added.
    earlier_contexts: Vec<Weak<Context>>,
    instances: Instances,
}

impl Solved {
    fn new(stage: Stage, context: Arc<Context>, added: Vec<Added>) -> Self {
        let (config, problem) = (context.driver.config(), context.lowered.problem.clone());
        let instances = if config.minimal { Instances::minimal } else { Instances::new }(problem, config.solving());
        Self { stage, context, added, earlier_contexts: Vec::new(), instances }
    }

    pub fn has_added(&self) -> bool {
        !self.added.is_empty()
    }

    pub fn has_found(&self, found: &Found) -> bool {
        let origin = Arc::as_ptr(&found.context);
        Arc::as_ptr(&self.context) == origin || self.earlier_contexts.iter().any(|earlier| earlier.as_ptr() == origin)
    }

    /// Why the last trace found is not known to be a shortest one.
    pub fn shortening_stopped(&self) -> Option<StopReason> {
        self.instances.shortening_stopped()
    }

    /// Why the last instance found is not known to be minimal, though that was asked for.
    pub fn minimizing_stopped(&self) -> Option<StopReason> {
        self.instances.minimizing_stopped()
    }

    /// For a stage that has no instance. Its invariant serves the certificate too if both are of the same system.
    fn claim(&self) -> StageClaim {
        let (mut claim, config) =
            (StageClaim::new(self.stage.index, self.context.integers), self.context.driver.config());
        let is_same_system = self.added.is_empty() && !config.audit && config.symmetry != Symmetry::Off;
        if is_same_system && config.certified_translation().is_some() {
            claim.evidence.invariant = self.instances.proof().map(|proof| Invariant::from(&**proof));
        }
        claim
    }

    pub fn instances(&self) -> &Instances {
        &self.instances
    }

    /// The command's.
    pub fn span(&self) -> Span {
        self.context.driver.model().command(self.stage.command).span
    }

    pub fn kind(&self) -> CommandKind {
        self.context.driver.model().stage_kind(self.stage).expect("a stage that is solved exists")
    }

    /// Whether the instance of an earlier stage may have narrowed its bounds.
    pub fn builds_on_earlier(&self) -> bool {
        self.stage.index > 0 && self.kind() == CommandKind::Run
    }

    /// The same stage under other options, without regard to any earlier stage.
    pub fn lower_again(&self, options: &Options, budget: &Budget) -> Result<Lowered, Failure> {
        self.lower_stage(self.stage, options, budget)
    }

    /// Likewise for any stage of the same command.
    pub fn lower_stage(&self, stage: Stage, options: &Options, budget: &Budget) -> Result<Lowered, Failure> {
        let model = self.context.driver.model();
        added::restate(model, model.lower(stage, options, budget)?, &self.added, budget)
    }
}

pub(crate) struct Search {
    driver: Driver,
    watcher: Watcher,
    /// The first stage that has not been lowered.
    upcoming: Stage,
    /// The stage being solved, which is the one that gives the verdict once the stages are over.
    current: Option<Solved>,
    is_decided: bool,
    /// The last `run` stage that had an instance.
    earlier: Option<(Solved, Instance)>,
    /// The constraints added since the search began.
    added: Vec<Added>,
    lowering: Duration,
    /// Of the stages that have been dropped.
    spent: Vec<Statistics>,
    /// What holds of all the stages that had no instance.
    ruled_out: RuledOut,
    states_ruled_out: bool,
    /// The stages that had no instance, but for any that built on the instance of another.
    refuted: Vec<StageClaim>,
    builds_on_earlier: bool,
}

impl Search {
    pub fn new(driver: Driver, command: usize, watch: Watch) -> Self {
        Self {
            driver,
            watcher: Watcher::new(watch),
            upcoming: Stage::first(command),
            current: None,
            is_decided: false,
            earlier: None,
            added: Vec::new(),
            lowering: Duration::ZERO,
            spent: Vec::new(),
            ruled_out: RuledOut::default(),
            states_ruled_out: false,
            refuted: Vec::new(),
            builds_on_earlier: false,
        }
    }

    /// Lets the progress say which lengths are ruled out. That would mislead if this were one part of a family.
    pub fn stating_ruled_out(self) -> Self {
        Self { states_ruled_out: true, ..self }
    }

    /// Starts the command again under other scopes, with the constraints that were added.
    pub fn restart(&mut self, driver: Driver) {
        let solved = self.current.take().into_iter().chain(self.earlier.take().map(|(solved, _)| solved));
        self.spent.extend(solved.map(|solved| solved.instances.statistics()));
        (self.driver, self.upcoming) = (driver, Stage::first(self.upcoming.command));
        (self.is_decided, self.ruled_out) = (false, RuledOut::default());
        self.refuted.clear();
    }

    pub fn refuted_stages(&self) -> Vec<StageClaim> {
        self.refuted.clone()
    }

    /// What a verdict of `unsat` rests on.
    pub fn refuted(&self) -> Refuted {
        Refuted::of_plain_model(self.refuted_stages(), self.added.iter().map(Added::source))
    }

    pub fn no_proof_warning(&self) -> Option<Diagnostic> {
        self.watcher.no_proof_warning()
    }

    /// Meant for a command that has no instance.
    pub fn ruled_out(&self) -> RuledOut {
        self.ruled_out
    }

    /// After [`Failure::Stopped`], another call takes up the search again.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Found>, Failure> {
        budget.check()?;
        let found = if self.is_decided { self.solve(budget) } else { self.decide(budget) };
        self.present(found)
    }

    /// A trace that branches off from one that this search found, or that was saved.
    pub fn fork(&mut self, from: &Found, fork: Fork, budget: &Budget) -> Result<Option<Found>, Failure> {
        // A saved instance starts the search where there is none yet, so that later traces differ from it too.
        if self.current.is_none() {
            self.current = Some(Solved::new(self.upcoming, from.context.clone(), Vec::new()));
            self.is_decided = true;
        }
        let mut unrelated;
        let solved = match &mut self.current {
            Some(solved) if solved.has_found(from) => solved,
            Some(solved) if !solved.added.is_empty() => {
                let message = "a search with added formulas forks only its own traces";
                return Err(Diagnostic::error(codes::BAD_INSTANCE, solved.span(), message).into());
            }
            _ => {
                unrelated = Solved::new(self.upcoming, from.context.clone(), Vec::new());
                &mut unrelated
            }
        };
        let found = solved.instances.fork(&from.values, fork, budget, &mut self.watcher)?;
        found.map(|values| Found::new(from.context.clone(), values)).transpose()
    }

    /// Fills in the times and the candidates so far.
    pub fn record_effort(&self, result: &mut CommandResult) {
        let live = self.current.iter().chain(self.earlier.iter().map(|(solved, _)| solved));
        let all: Vec<Statistics> = live.map(|solved| solved.instances.statistics()).chain(self.spent.clone()).collect();
        let milliseconds = |time: Duration| time.as_micros() as f64 / 1000.0;
        result.translate_ms = milliseconds(self.lowering + all.iter().map(|each| each.translate).sum());
        result.solve_ms = milliseconds(all.iter().map(|each| each.solve).sum());
        result.candidates_tried = Some(all.iter().map(|each| each.candidates as u64).sum()).filter(|&tried| tried > 0);
        result.candidates = self.watcher.rejected.clone();
    }

    pub fn solved(&self) -> Option<&Solved> {
        self.current.as_ref()
    }

    /// Whether traces may have any length.
    pub fn is_endless(&self) -> bool {
        let steps = self.current.as_ref().and_then(|solved| solved.context.lowered.problem.steps);
        steps.is_some_and(|steps| steps.max.is_none())
    }

    fn present(&self, found: Result<Option<Instance>, Failure>) -> Result<Option<Found>, Failure> {
        let Some(Solved { context, .. }) = &self.current else { return found.map(|_| None) };
        let found = found.map_err(|failure| failure.placed_in(&context.lowered))?;
        found.map(|values| Found::new(context.clone(), values)).transpose()
    }

    /// Goes through the stages until one gives the verdict.
    fn decide(&mut self, budget: &Budget) -> Result<Option<Instance>, Failure> {
        loop {
            self.prepare(budget)?;
            let found = self.solve(budget)?;
            if let Some(solved) = self.current.as_ref().filter(|_| found.is_none()) {
                self.ruled_out = self.ruled_out.min(RuledOut::of_unsat(solved.context.lowered.problem.steps));
                self.refuted.extend((!self.builds_on_earlier).then(|| solved.claim()));
            }
            let is_run = self.current.as_ref().is_some_and(|solved| self.is_run(solved.stage));
            if is_run != found.is_some() || self.driver.model().stage_kind(self.upcoming).is_none() {
                self.is_decided = true;
                let Some((earlier, instance)) = self.earlier.take_if(|_| is_run && found.is_none()) else {
                    return Ok(found);
                };
                self.watcher.context = Some(earlier.context.clone());
                self.spent.extend(self.current.replace(earlier).map(|solved| solved.instances.statistics()));
                return Ok(Some(instance));
            }
            let dropped = match (self.current.take(), found) {
                (Some(solved), Some(instance)) => self.earlier.replace((solved, instance)).map(|(solved, _)| solved),
                (solved, _) => solved,
            };
            self.spent.extend(dropped.map(|solved| solved.instances.statistics()));
        }
    }

    fn is_run(&self, stage: Stage) -> bool {
        self.driver.model().stage_kind(stage) == Some(CommandKind::Run)
    }

    /// Lowers the next stage, unless one is under way.
    pub fn prepare(&mut self, budget: &Budget) -> Result<(), Failure> {
        if self.current.is_none() {
            self.begin(self.upcoming, Integers::Auto, budget)?;
            self.upcoming = self.upcoming.next();
        }
        Ok(())
    }

    fn begin(&mut self, stage: Stage, integers: Integers, budget: &Budget) -> Result<(), Failure> {
        self.watcher.watch.progress.enter(Phase::Translating);
        let (started, config) = (Instant::now(), self.driver.config());
        let lowered = self.lower(stage, &Options { integers, ..config.lowering() }, budget);
        self.lowering += started.elapsed();
        let context = Arc::new(Context::new(self.driver.clone(), lowered?, stage, integers));
        self.watcher.context = Some(context.clone());
        self.builds_on_earlier = self.earlier.is_some() && self.is_run(stage);
        self.watcher.no_system = None;
        let is_only_stage = stage.index == 0 && self.driver.model().stage_kind(stage.next()).is_none();
        self.watcher.states_ruled_out = self.states_ruled_out && is_only_stage;
        let replaced = self.current.replace(Solved::new(stage, context, self.added.clone()));
        self.spent.extend(replaced.map(|solved| solved.instances.statistics()));
        Ok(())
    }

    fn lower(&self, stage: Stage, options: &Options, budget: &Budget) -> Result<Lowered, Failure> {
        let model = self.driver.model();
        let mut lowered = model.lower(stage, options, budget)?;
        if let Some((earlier, instance)) = self.earlier.as_ref().filter(|_| self.is_run(stage)) {
            model.extend(&mut lowered, &earlier.context.lowered, instance);
        }
        added::restate(model, lowered, &self.added, budget)
    }

    fn solve(&mut self, budget: &Budget) -> Result<Option<Instance>, Failure> {
        let Some(solved) = &mut self.current else { return Ok(None) };
        let universe = solved.context.lowered.problem.bounds.universe();
        let can_list = !self.is_decided && universe.any_int().is_some() && universe.bit_width() <= WIDEST_LISTED_INT;
        let stop_of = |found: &Result<_, _>| if let Err(Halt::Stopped(reason)) = *found { Some(reason) } else { None };
        let next = |budget: &Budget, watcher: &mut Watcher| solved.instances.next(budget, watcher);
        match self.watcher.deepen_within_reason(budget, next, stop_of)? {
            Err(Halt::Failed(SolveError::Refused(Refusal::WideSet(_) | Refusal::WideRelation(_)))) if can_list => {
                let stage = solved.stage;
                self.begin(stage, Integers::Atoms, budget)?;
                self.solve(budget)
            }
            found => Ok(found?),
        }
    }
}
