//! One command in every configuration of a family.
//!
//! The configurations are divided among as few members as will do. Each member is translated once, and is then asked
//! about ever more of its configurations under assumptions.

mod conclude;
mod generalize;
mod partition;
mod refutations;
mod sanity;
mod skolems;
mod solver;
mod witness;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};

use tombac_budget::{Budget, StopReason};
use tombac_frontend::family::{Exhausted, Family, Member, Selection, Set, Space};
use tombac_frontend::{Integers, LowerError, Options, Stage};
use tombac_report::CommandResult;
use tombac_solve::Refusal;
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use self::partition::Partition;
use self::refutations::Refutations;
use self::sanity::SanityChecks;
pub(crate) use self::solver::exactly_one;
use self::solver::{Question, Reply, VariationalSolver};
use self::witness::Witness;
use crate::certificate::Refuted;
use crate::found::Context;
use crate::ruled_out::RuledOut;
use crate::search::{Search, WIDEST_LISTED_INT};
use crate::{Conclusion, Config, Driver, Failure, Phase, Watch};

/// With a deadline, one question gets this share of the time left, so that a hard configuration does not hide the
/// answers for the others.
const SHARE_OF_TIME: f64 = 0.4;
/// Below this a share is not worth the interruption.
const LEAST_SHARE: Duration = Duration::from_millis(100);
/// How often a member that is refused is split, to find the configurations at fault. If all are, that could go on for
/// exponentially long.
const MAX_RETRIES: usize = 256;
/// The work allowed for recording an instance that was found just as the budget ended. It is about 20 ms.
const RECORDING_WORK: u64 = 600_000;

enum Task {
    /// Configurations that have no member yet.
    Select(Set, Integers),
    SolvePlain(Rc<Member>, Box<Search>),
    Ask(Rc<RefCell<VariationalSolver>>, Question),
}

/// One command of a family.
#[derive(Clone, Copy)]
pub(crate) struct FamilyCommand<'a> {
    pub driver: &'a Driver,
    pub family: &'a dyn Family,
    pub index: usize,
}

struct FamilySearch<'a> {
    command: FamilyCommand<'a>,
    watch: Watch,
    space: Space,
    tasks: VecDeque<Task>,
    partition: Partition,
    checks: SanityChecks,
    /// Why the command is refused in some configurations.
    errors: Vec<Diagnostic>,
    /// Why some configurations were left undecided while the budget lasted.
    gave_up: Option<StopReason>,
    /// What holds of all the configurations that have no instance.
    ruled_out: RuledOut,
    /// Kept only if a certificate is wanted.
    refutations: Option<Refutations>,
    /// Why some configurations can get no proof for traces of any length.
    no_proof: Option<Diagnostic>,
    retries: usize,
    translating: Duration,
}

impl Driver {
    pub fn is_family(&self) -> bool {
        self.model().family().is_some()
    }

    /// Solves a command in all its configurations, or in as many as the budget allows. Also returns what is to be
    /// certified, if anything is.
    ///
    /// # Panics
    /// If the model is not a family.
    pub(crate) fn solve_family(
        &self,
        index: usize,
        budget: &Budget,
        watch: Watch,
    ) -> Result<(Conclusion, Option<Refuted>), Failure> {
        let (family, started) = (self.model().family().expect("the model is a family"), Instant::now());
        let command = FamilyCommand { driver: self, family, index };
        if self.config().partial.is_some() {
            let message = "a partial instance needs one configuration";
            let error = Diagnostic::error(Code::NEEDS_CONFIGURATION, command.span(), message);
            return Err(error.with_remedy(Remedy::ChooseConfiguration).into());
        }
        let mut space = family.space();
        space.set_budget(budget);
        let mut search = FamilySearch {
            partition: Partition::new(command, &mut space).map_err(|why| command.failure(why))?,
            command,
            watch,
            space,
            tasks: [Task::Select(family.configurations(index), Integers::Auto)].into(),
            checks: SanityChecks::default(),
            errors: Vec::new(),
            gave_up: None,
            ruled_out: RuledOut::default(),
            refutations: self.config().certified_translation().map(|_| Refutations::default()),
            no_proof: None,
            retries: 0,
            translating: Duration::ZERO,
        };
        match search.run(budget).and_then(|()| search.refuted(budget)) {
            Ok(refuted) => Ok((search.conclude(None, started, budget)?, refuted)),
            Err(Exhausted::Stopped(reason)) => {
                Ok((search.conclude(budget.stop_reason().or(Some(reason)), started, budget)?, None))
            }
            Err(why) => Err(command.failure(why)),
        }
    }
}

impl FamilyCommand<'_> {
    pub fn span(self) -> Span {
        self.driver.model().command(self.index).span
    }

    pub fn failure(self, why: Exhausted) -> Failure {
        let Exhausted::Stopped(reason) = why else {
            let message = "the set of configurations with an instance is too intricate to work with";
            let error = Diagnostic::error(Code::TOO_LARGE, self.span(), message);
            return error.with_remedy(Remedy::NarrowConfigurations).into();
        };
        reason.into()
    }

    /// A later stage builds on the instance of an earlier one, which no two configurations need share.
    pub fn may_switch(self) -> bool {
        self.driver.model().stage_kind(Stage::first(self.index).next()).is_none()
    }

    pub fn driver_of(self, member: &Member) -> Driver {
        let mut config = Config { minimal: false, ..self.driver.config().clone() };
        // That some configurations have no instance is what a family is asked about.
        config.allowed.push(crate::codes::LARGER_SCOPE);
        Driver::new(member.model.clone(), config)
    }

    /// The plain model of one configuration.
    pub fn plain_member(self, space: &mut Space, values: &[usize], budget: &Budget) -> Result<Member, Failure> {
        let single = space.singleton(values);
        match self.family.select(space, single, self.index, false, budget).map_err(|why| self.failure(why))? {
            Selection::Member(member) => Ok(member),
            Selection::Invalid(mut errors) => Err(errors.swap_remove(0).into()),
            Selection::Split(_) => Err(Failure::Internal("one configuration was split".into())),
        }
    }
}

impl FamilySearch<'_> {
    fn run(&mut self, budget: &Budget) -> Result<(), Exhausted> {
        while let Some(task) = self.tasks.pop_front() {
            budget.check().map_err(Exhausted::Stopped)?;
            self.space.set_budget(budget);
            match task {
                Task::Select(region, integers) => {
                    let started = Instant::now();
                    let selected = self.select(region, integers, budget);
                    self.translating += started.elapsed();
                    selected
                }
                Task::SolvePlain(member, search) => self.solve_plain(member, search, budget),
                Task::Ask(solver, question) => self.ask(solver, question, budget),
            }?;
            self.space.check()?;
        }
        Ok(())
    }

    fn refuted(&mut self, budget: &Budget) -> Result<Option<Refuted>, Exhausted> {
        let unsat = self.partition.unsat.set;
        let Some(refutations) = self.refutations.take().filter(|_| !unsat.is_empty()) else { return Ok(None) };
        self.space.attempt(budget, |space| refutations.describe(unsat, space))?.map(Some)
    }

    fn select(&mut self, region: Set, integers: Integers, budget: &Budget) -> Result<(), Exhausted> {
        let FamilyCommand { family, index, .. } = self.command;
        match family.select(&mut self.space, region, index, self.command.may_switch(), budget)? {
            Selection::Split(parts) => self.select_each(parts, integers),
            Selection::Invalid(errors) => self.refuse(region, errors)?,
            Selection::Member(member) => self.begin(member.into(), integers, budget)?,
        }
        Ok(())
    }

    fn select_each(&mut self, regions: Vec<Set>, integers: Integers) {
        regions.into_iter().rev().for_each(|region| self.tasks.push_front(Task::Select(region, integers)));
    }

    fn begin(&mut self, member: Rc<Member>, integers: Integers, budget: &Budget) -> Result<(), Exhausted> {
        let (driver, stage) = (self.command.driver_of(&member), Stage::first(member.command));
        if member.switches.is_empty() {
            let search = Search::new(driver, member.command, self.watch.clone());
            self.tasks.push_front(Task::SolvePlain(member, search.into()));
            return Ok(());
        }
        let lowered = match driver.model().lower(stage, &Options { integers, ..driver.config().lowering() }, budget) {
            Ok(lowered) => lowered,
            Err(LowerError::Stopped(reason)) => return Err(Exhausted::Stopped(reason)),
            Err(LowerError::Refused(error)) => return self.retry_in_parts(&member, member.region, (*error).into()),
        };
        if let Some(parts) = self.command.family.split_if_unfaithful(&mut self.space, &member, &lowered) {
            self.select_each(parts, integers);
            return Ok(());
        }
        let (options, region) = (driver.config().solving(), member.region);
        let context = Context::new(driver, lowered, stage, integers);
        let (solver, question) =
            VariationalSolver::new(member, context, region, options, self.watch.clone(), &mut self.space);
        self.tasks.push_front(Task::Ask(Rc::new(RefCell::new(solver)), question));
        Ok(())
    }

    /// The cause of a refusal may be in text that only some of the configurations select.
    fn retry_in_parts(&mut self, member: &Member, region: Set, failure: Failure) -> Result<(), Exhausted> {
        let (error, FamilyCommand { family, index, .. }) = (member_error(member, failure), self.command);
        let parts = (self.retries < MAX_RETRIES).then(|| family.split_near(&mut self.space, region, index, error.span));
        let Some(parts) = parts.flatten() else { return self.refuse(region, vec![error]) };
        self.retries += 1;
        self.select_each(parts, Integers::Auto);
        Ok(())
    }

    fn refuse(&mut self, region: Set, errors: Vec<Diagnostic>) -> Result<(), Exhausted> {
        self.partition.add_refused(region, &mut self.space)?;
        for error in errors {
            if self.errors.iter().all(|known| known.message != error.message) {
                self.errors.push(error);
            }
        }
        Ok(())
    }

    /// The budget for one question. `is_divisible` tells whether it could be put again in smaller parts.
    fn share(&mut self, budget: &Budget, is_divisible: impl FnOnce(&mut Space) -> bool) -> Budget {
        match budget.time_left().filter(|_| !self.tasks.is_empty() || is_divisible(&mut self.space)) {
            Some(left) => budget.clone().with_timeout(left.mul_f64(SHARE_OF_TIME).max(LEAST_SHARE)),
            None => budget.clone(),
        }
    }

    fn solve_plain(&mut self, member: Rc<Member>, mut search: Box<Search>, budget: &Budget) -> Result<(), Exhausted> {
        let translated = |search: &Search| {
            let mut effort = CommandResult::default();
            search.record_effort(&mut effort);
            Duration::from_secs_f64(effort.translate_ms / 1000.0)
        };
        let (before, found) = (translated(&search), search.next(&self.share(budget, |_| false)));
        self.translating += translated(&search).saturating_sub(before);
        if let Some(warning) = search.no_proof_warning().filter(|_| matches!(found, Err(Failure::Stopped(_)))) {
            self.no_proof = Some(member.in_family(warning));
        }
        let found = match found {
            Ok(found) => found,
            Err(Failure::Stopped(StopReason::Timeout)) => {
                self.tasks.push_back(Task::SolvePlain(member, search));
                return Ok(());
            }
            Err(Failure::Stopped(reason)) => {
                self.gave_up = Some(reason);
                return Ok(());
            }
            Err(failure) => return self.refuse(member.region, vec![member_error(&member, failure)]),
        };
        allow_recording(&mut self.space, budget);
        match &found {
            Some(found) => {
                let (context, instance) = (found.context.clone(), found.values.clone());
                let witness = Witness { member: member.clone(), context, instance, skolem_candidates: Rc::default() };
                self.partition.add_sat(member.region, witness, &mut self.space)?;
            }
            None => {
                self.ruled_out = self.ruled_out.min(search.ruled_out());
                self.refutations.iter_mut().for_each(|all| all.add_plain(member.region, search.refuted_stages()));
                self.partition.add_unsat(member.region, &mut self.space)?;
            }
        }
        let Some(solved) = search.solved().filter(|_| self.command.driver.config().sanity_checks) else {
            return Ok(());
        };
        self.checks.of_plain(&member, solved, found.as_ref().map(|found| &found.values), &self.space, budget);
        Ok(())
    }

    fn ask(
        &mut self,
        shared: Rc<RefCell<VariationalSolver>>,
        mut question: Question,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let mut solver = shared.borrow_mut();
        if !solver.narrow(&mut question, &mut self.space) {
            return Ok(());
        }
        let share = self.share(budget, |space| solver.is_divisible(&question, space));
        let (before, reply) = (solver.translating(), solver.ask(&mut question, &share, budget, &mut self.space));
        self.translating += solver.translating().saturating_sub(before);
        match reply? {
            Reply::Sat(region, witness) => self.partition.add_sat(region, *witness, &mut self.space)?,
            Reply::Unsat(region, core) => {
                if let Some(refutations) = &mut self.refutations {
                    refutations.add_core(solver.member.region, solver.context.integers, core);
                }
                self.ruled_out = self.ruled_out.min(RuledOut::of_unsat(solver.context.lowered.problem.steps));
                self.partition.add_unsat(region, &mut self.space)?;
            }
            Reply::Unknown(reason, parts) => {
                if let Some(warning) = solver.watcher.no_proof_warning() {
                    self.no_proof = Some(solver.member.in_family(warning));
                }
                budget.check().map_err(Exhausted::Stopped)?;
                // A smaller question may be easier. The same one is worth asking again only with more time.
                if reason == StopReason::Timeout || parts.len() > 1 && self.retries < MAX_RETRIES {
                    self.retries += usize::from(reason != StopReason::Timeout);
                    self.tasks.extend(parts.into_iter().map(|part| Task::Ask(shared.clone(), part)));
                } else {
                    self.gave_up = Some(reason);
                }
            }
            Reply::Failed(failure) => return self.recover(&mut solver, failure),
        }
        if solver.is_done() {
            self.check_member(&solver, budget);
        } else {
            self.tasks.push_front(Task::Ask(shared.clone(), question));
        }
        Ok(())
    }

    /// Finds another way for the configurations that a solver cannot decide, or refuses them.
    fn recover(&mut self, solver: &mut VariationalSolver, failure: Failure) -> Result<(), Exhausted> {
        let (region, lowered) = (solver.abandon(&mut self.space), &solver.context.lowered);
        if !matches!(failure, Failure::TooLarge(Refusal::WideSet(_) | Refusal::WideRelation(_))) {
            return self.refuse(region, vec![member_error(&solver.member, failure)]);
        }
        let universe = lowered.problem.bounds.universe();
        if universe.any_int().is_some() && universe.bit_width() <= WIDEST_LISTED_INT {
            self.select_each(vec![region], Integers::Atoms);
            return Ok(());
        }
        self.retry_in_parts(&solver.member, region, failure.placed_in(lowered))
    }

    fn check_member(&mut self, solver: &VariationalSolver, budget: &Budget) {
        if self.command.driver.config().sanity_checks {
            self.watch.progress.enter(Phase::SanityChecks);
            self.checks.of_variational(self.command, solver, &self.partition, &mut self.space, budget);
            self.checks.of_suspects(self.command, solver, &self.partition, &mut self.space, budget);
        }
    }
}

/// An answer that cost the whole budget must not be lost for want of a few operations on sets.
fn allow_recording(space: &mut Space, budget: &Budget) {
    if budget.is_spent() && space.check().is_ok() {
        space.set_budget(&Budget::default().with_work(RECORDING_WORK));
    }
}

fn member_error(member: &Member, failure: Failure) -> Diagnostic {
    member.in_family(failure.into_diagnostic(member.model.command(member.command).span))
}
