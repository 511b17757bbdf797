//! The instances of one command, found on demand.

mod added;

use std::iter::Peekable;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_alloy::{CommandKind, Integers, Model, Options, Stage};
use tombac_bounds::Instance;
use tombac_report::CommandResult;
use tombac_solve::{Budget, Fork, Halt, Instances, Refusal, SolveError, Statistics};

use super::found::Context;
use super::watch::{Phase, Watcher};
use super::{Failure, Found, Settings, Watch};

/// Up to this width, a model that needs sets of integers gets an atom for each.
pub(super) const WIDEST_LISTED_INT: u32 = 20;

/// One stage of a command, with its search under way.
pub(super) struct Solved {
    pub stage: Stage,
    pub context: Arc<Context>,
    instances: Instances,
}

pub struct Search {
    model: Arc<Model>,
    settings: Settings,
    watcher: Watcher,
    stages: Peekable<Box<dyn Iterator<Item = Stage> + Send>>,
    /// The stage being solved, which is the one that gives the verdict once the stages are over.
    current: Option<Solved>,
    is_decided: bool,
    /// The last `run` stage that had an instance.
    earlier: Option<(Solved, Instance)>,
    /// The constraints added since the search began, as Alloy text.
    added: Vec<String>,
    lowering: Duration,
    /// Of the stages that have been dropped.
    spent: Vec<Statistics>,
}

impl Search {
    pub(super) fn new(model: Arc<Model>, command: usize, settings: Settings, watch: Watch) -> Self {
        let stages: Box<dyn Iterator<Item = Stage> + Send> = Box::new(model.commands()[command].stages());
        Self {
            model,
            settings,
            watcher: Watcher::new(watch),
            stages: stages.peekable(),
            current: None,
            is_decided: false,
            earlier: None,
            added: Vec::new(),
            lowering: Duration::ZERO,
            spent: Vec::new(),
        }
    }

    /// Keeps the first candidates that a higher-order search rejects, for [`Self::record_effort`].
    pub fn keep_candidates(&mut self) {
        self.watcher.rejected.get_or_insert_default();
    }

    /// After [`Failure::Stopped`], another call takes up the search again.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Found>, Failure> {
        let found = if self.is_decided { self.solve(budget) } else { self.decide(budget) };
        self.present(found)
    }

    /// A trace that branches off from one that this search found.
    pub fn fork(&mut self, from: &Found, fork: Fork, budget: &Budget) -> Result<Option<Found>, Failure> {
        let Some(solved) = &mut self.current else { return Ok(None) };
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
        result.candidates = self.watcher.rejected.clone().unwrap_or_default();
    }

    pub(super) fn solved(&self) -> Option<&Solved> {
        self.current.as_ref()
    }

    /// Whether traces may have any length.
    pub(super) fn is_endless(&self) -> bool {
        let steps = self.current.as_ref().and_then(|solved| solved.context.lowered.problem.steps);
        steps.is_some_and(|steps| steps.max.is_none())
    }

    pub(super) fn enter(&self, phase: Phase) {
        self.watcher.watch.progress.enter(phase);
    }

    fn present(&self, found: Result<Option<Instance>, Failure>) -> Result<Option<Found>, Failure> {
        let Some(Solved { context, .. }) = &self.current else { return found.map(|_| None) };
        let found = found.map_err(|failure| failure.placed_in(&context.lowered))?;
        found.map(|values| Found::new(context.clone(), values)).transpose()
    }

    /// Goes through the stages until one gives the verdict.
    fn decide(&mut self, budget: &Budget) -> Result<Option<Instance>, Failure> {
        loop {
            budget.check().map_err(Halt::from)?;
            self.prepare()?;
            let found = self.solve(budget)?;
            let is_run = self.current.as_ref().is_some_and(|solved| solved.stage.kind == CommandKind::Run);
            if is_run != found.is_some() || self.stages.peek().is_none() {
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

    /// Lowers the next stage, unless one is under way.
    pub(crate) fn prepare(&mut self) -> Result<(), Failure> {
        if self.current.is_none() {
            let stage = self.stages.peek().expect("the last stage decides").clone();
            self.begin(stage, Integers::Auto)?;
            self.stages.next();
        }
        Ok(())
    }

    fn begin(&mut self, stage: Stage, integers: Integers) -> Result<(), Failure> {
        self.enter(Phase::Translating);
        let started = Instant::now();
        let mut lowered = self.model.lower(&stage, &Options { integers, ..self.settings.lowering() })?;
        if let Some((earlier, instance)) = self.earlier.as_ref().filter(|_| stage.kind == CommandKind::Run) {
            lowered.table.extend(&mut lowered.problem, &earlier.context.lowered.table, instance);
        }
        self.restate_added(&mut lowered)?;
        let problem = lowered.problem.clone();
        self.lowering += started.elapsed();
        let instances =
            if self.settings.minimal { Instances::minimal } else { Instances::new }(problem, self.settings.solving());
        let context = Arc::new(Context { model: self.model.clone(), settings: self.settings.clone(), lowered });
        self.watcher.context = Some(context.clone());
        let replaced = self.current.replace(Solved { stage, context, instances });
        self.spent.extend(replaced.map(|solved| solved.instances.statistics()));
        Ok(())
    }

    fn solve(&mut self, budget: &Budget) -> Result<Option<Instance>, Failure> {
        let Some(solved) = &mut self.current else { return Ok(None) };
        let universe = solved.context.lowered.problem.bounds.universe();
        let can_list = !self.is_decided && universe.any_int().is_some() && universe.bit_width() <= WIDEST_LISTED_INT;
        match solved.instances.next(budget, &mut self.watcher) {
            Err(Halt::Failed(SolveError::Refused(Refusal::WideSet(_) | Refusal::WideRelation(_)))) if can_list => {
                let stage = solved.stage.clone();
                self.begin(stage, Integers::Atoms)?;
                self.solve(budget)
            }
            found => Ok(found?),
        }
    }
}
