//! One command in every configuration of a family.
//!
//! The configurations are divided among as few models as will do. Each model is translated once, and is then asked
//! about ever more of its configurations under assumptions.

mod regions;
mod served;
mod skolems;
mod switched;

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_alloy::variation::{Attempt, Family, Set, Space};
use tombac_alloy::{Integers, Model};
use tombac_bounds::Instance;
use tombac_frontend::Stage;
use tombac_report::CommandResult;
use tombac_solve::{Budget, Refusal, SolveError};
use tombac_syntax::{Code, Diagnostic, Remedy};

use self::switched::{Question, Reply, Switched};
use super::found::Context;
use super::search::{Search, WIDEST_LISTED_INT};
use super::{Conclusion, Config, Driver, Failure, Watch};

/// With a deadline, one question gets this share of the time left, so that a hard configuration does not hide the
/// answers for the others.
const SHARE_OF_TIME: f64 = 0.4;
/// Below this a share is not worth the interruption.
const LEAST_SHARE: Duration = Duration::from_millis(100);

enum Task {
    /// Configurations that have no model yet.
    Unassigned(Set, Integers),
    Plain(Set, Arc<Model>, Box<Search>),
    Switched(Rc<RefCell<Switched>>, Question),
}

/// An instance, and configurations that all have it.
struct Witness {
    region: Set,
    context: Arc<Context>,
    instance: Instance,
    /// What each switch stands for.
    switches: Rc<[(usize, usize)]>,
}

struct Sweep<'a> {
    driver: &'a Driver,
    family: &'a Family,
    command: usize,
    watch: Watch,
    space: Space,
    tasks: VecDeque<Task>,
    witnesses: Vec<Witness>,
    unsat: Set,
    /// Where the command is refused, and why.
    refused: Set,
    errors: Vec<Diagnostic>,
    translating: Duration,
}

impl Driver {
    pub fn is_family(&self) -> bool {
        alloy(self).is_some_and(|model| model.family().is_some())
    }

    /// Solves a command in all its configurations, or in as many as the budget allows.
    ///
    /// # Panics
    /// If the model is not a family.
    pub(crate) fn sweep(&self, command: usize, budget: &Budget, watch: Watch) -> Result<Conclusion, Failure> {
        let (family, started) = (alloy(self).and_then(Model::family).expect("the model is a family"), Instant::now());
        if self.config().partial.is_some() {
            let (span, message) = (self.model().command(command).span, "a partial instance needs one configuration");
            return Err(Diagnostic::error(Code::NEEDS_CONFIGURATION, span, message)
                .with_remedy(Remedy::ChooseConfiguration)
                .into());
        }
        let mut sweep = Sweep {
            driver: self,
            family,
            command,
            watch,
            space: family.space(),
            tasks: [Task::Unassigned(family.command(command).region, Integers::Auto)].into(),
            witnesses: Vec::new(),
            unsat: Set::EMPTY,
            refused: Set::EMPTY,
            errors: Vec::new(),
            translating: Duration::ZERO,
        };
        while let Some(task) = sweep.tasks.pop_front().filter(|_| !budget.is_spent() && !sweep.space.is_overgrown()) {
            match task {
                Task::Unassigned(region, integers) => sweep.assign(region, integers, budget),
                Task::Plain(region, member, search) => sweep.solve_plain(region, member, search, budget),
                Task::Switched(solver, question) => sweep.ask(solver, question, budget),
            }
        }
        sweep.conclude(started, budget)
    }
}

fn alloy(driver: &Driver) -> Option<&Model> {
    (driver.model() as &dyn Any).downcast_ref()
}

fn member_of(context: &Context) -> &Model {
    alloy(&context.driver).expect("a member is a model")
}

impl Sweep<'_> {
    fn assign(&mut self, region: Set, integers: Integers, budget: &Budget) {
        let started = Instant::now();
        // A later stage builds on the instance of an earlier one, which no two configurations need share.
        let has_one_stage = self.driver.model().stage_kind(Stage::first(self.command).next()).is_none();
        match self.family.attempt(&mut self.space, region, self.command, has_one_stage) {
            Attempt::Divided(parts) => self.divide(parts, integers),
            Attempt::Invalid(errors) => {
                self.refused = self.space.or(self.refused, region);
                self.errors.extend(errors);
            }
            Attempt::Member(member) => self.begin(region, member.into(), integers, budget),
        }
        self.translating += started.elapsed();
    }

    fn divide(&mut self, parts: Vec<Set>, integers: Integers) {
        parts.into_iter().rev().for_each(|part| self.tasks.push_front(Task::Unassigned(part, integers)));
    }

    fn begin(&mut self, region: Set, member: Arc<Model>, integers: Integers, budget: &Budget) {
        let driver = Driver::new(member.clone(), Config { minimal: false, ..self.driver.config().clone() });
        let index = self.family.index_in(&member, self.command);
        let switches = member.switches(&self.space);
        if switches.is_empty() {
            let search = Search::new(driver, index, self.watch.clone());
            return self.tasks.push_front(Task::Plain(region, member, search.into()));
        }
        let options = tombac_frontend::Options { integers, ..driver.config().lowering() };
        let lowered = match driver.model().lower(Stage::first(index), &options, budget) {
            Ok(lowered) => lowered,
            Err(tombac_frontend::LowerError::Stopped(_)) => return,
            Err(error) => return self.refuse(region, &member, error.into()),
        };
        for switch in tombac_alloy::variation::unfaithful_switches(&lowered.problem) {
            let parts = self.space.divide(region, switches[switch].0);
            if parts.len() > 1 {
                return self.divide(parts, integers);
            }
        }
        let context = Context { driver, lowered };
        let (solver, question) = Switched::new(context, switches, region, self.watch.clone(), &mut self.space);
        self.tasks.push_front(Task::Switched(Rc::new(RefCell::new(solver)), question));
    }

    fn refuse(&mut self, region: Set, member: &Model, failure: Failure) {
        let span = self.driver.model().command(self.command).span;
        let error = self.family.adopt(member.sources(), failure.into_diagnostic(span));
        self.refused = self.space.or(self.refused, region);
        if self.errors.iter().all(|known| known.message != error.message) {
            self.errors.push(error);
        }
    }

    /// `is_divisible` if the question could be put again in smaller parts.
    fn share(&self, budget: &Budget, is_divisible: bool) -> Budget {
        match budget.time_left().filter(|_| is_divisible || !self.tasks.is_empty()) {
            Some(left) => budget.clone().with_timeout(left.mul_f64(SHARE_OF_TIME).max(LEAST_SHARE)),
            None => budget.clone(),
        }
    }

    fn solve_plain(&mut self, region: Set, member: Arc<Model>, mut search: Box<Search>, budget: &Budget) {
        let translated = |search: &Search| {
            let mut effort = CommandResult::default();
            search.record_effort(&mut effort);
            Duration::from_secs_f64(effort.translate_ms / 1000.0)
        };
        let (before, found) = (translated(&search), search.next(&self.share(budget, false)));
        self.translating += translated(&search).saturating_sub(before);
        match found {
            Ok(Some(found)) => {
                self.witnesses.push(Witness {
                    region,
                    context: found.context,
                    instance: found.values,
                    switches: [].into(),
                });
            }
            Ok(None) => self.unsat = self.space.or(self.unsat, region),
            Err(Failure::Stopped(_)) => self.tasks.push_back(Task::Plain(region, member, search)),
            Err(failure) => self.refuse(region, &member, failure),
        }
    }

    fn ask(&mut self, shared: Rc<RefCell<Switched>>, mut question: Question, budget: &Budget) {
        let mut solver = shared.borrow_mut();
        if !solver.narrow(&mut question, &mut self.space) {
            return;
        }
        let is_divisible = solver.is_divisible(&question, &mut self.space);
        let budget = self.share(budget, is_divisible);
        let (before, reply) = (solver.translating(), solver.ask(&mut question, &budget, &mut self.space));
        self.translating += solver.translating().saturating_sub(before);
        match reply {
            Ok(Reply::Sat(witness)) => self.witnesses.push(*witness),
            Ok(Reply::Unsat(region)) => self.unsat = self.space.or(self.unsat, region),
            Ok(Reply::TooSlow(parts)) => {
                self.tasks.extend(parts.into_iter().map(|part| Task::Switched(shared.clone(), part)));
            }
            Err(error) => {
                let (region, context) = (solver.abandon(&mut self.space), &solver.context);
                let universe = context.lowered.problem.bounds.universe();
                let can_list = universe.any_int().is_some() && universe.bit_width() <= WIDEST_LISTED_INT;
                if !matches!(error, SolveError::Refused(Refusal::WideSet(_) | Refusal::WideRelation(_))) {
                    self.refuse(region, member_of(context), error.into());
                } else if can_list {
                    self.divide(vec![region], Integers::Atoms);
                } else if let Some(parts) = solver.halves(region, &mut self.space) {
                    // Only some configurations may need sets of integers.
                    self.divide(parts, Integers::Auto);
                } else {
                    self.refuse(region, member_of(context), Failure::from(error).placed_in(&context.lowered));
                }
            }
        }
        self.tasks.push_front(Task::Switched(shared.clone(), question));
    }
}
