//! One command in every configuration of a family.
//!
//! The configurations are divided among as few models as will do. Each model is translated once, and is then asked
//! about ever more of its configurations under assumptions.

mod regions;
mod served;
mod skolems;
mod switched;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tombac_alloy::variation::{Attempt, Family, Set, Space};
use tombac_alloy::{Integers, Model};
use tombac_bounds::Instance;
use tombac_report::{CommandResult, Verdict};
use tombac_solve::{Budget, Refusal, SolveError};
use tombac_syntax::{Code, Diagnostic, Remedy};

pub use self::regions::FamilyAnswer;
use self::switched::{Question, Reply, Switched};
use super::command::evaluations;
use super::found::Context;
use super::search::WIDEST_LISTED_INT;
use super::{Analyser, Failure, Outcome, Request, Search, Settings, Watch, locate};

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
    analyser: &'a Analyser,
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

impl Analyser {
    /// Solves a command in all its configurations, or in as many as the budget allows.
    ///
    /// # Panics
    /// If the model is not a family.
    pub fn sweep(&self, command: usize, budget: &Budget, watch: Watch) -> Result<FamilyAnswer, Failure> {
        let (family, started) = (self.model.family().expect("the model is a family"), Instant::now());
        if self.settings.partial.is_some() {
            let (span, message) = (self.model.commands()[command].span, "a partial instance needs one configuration");
            return Err(Diagnostic::error(Code::NEEDS_CONFIGURATION, span, message)
                .with_remedy(Remedy::ChooseConfiguration)
                .into());
        }
        let mut sweep = Sweep {
            analyser: self,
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
                Task::Unassigned(region, integers) => sweep.assign(region, integers),
                Task::Plain(region, member, search) => sweep.solve_plain(region, member, search, budget),
                Task::Switched(solver, question) => sweep.ask(solver, question, budget),
            }
        }
        sweep.conclude(started, budget)
    }

    pub(super) fn run_family(&self, index: usize, request: &Request, budget: &Budget, watch: Watch) -> Outcome {
        let span = self.model.commands()[index].span;
        // A fault in one command must not take the results of the others with it.
        let answer = catch_unwind(AssertUnwindSafe(|| self.sweep(index, budget, watch)));
        let answer = answer.unwrap_or_else(|_| Err(Failure::Internal("the solver panicked".into())));
        let FamilyAnswer { mut result, witnesses, errors: mut diagnostics, was_stopped } =
            answer.unwrap_or_else(|failure| {
                let reason = Some(failure.to_string());
                let result = CommandResult { verdict: Verdict::Error, reason, ..self.blank_result(index) };
                FamilyAnswer {
                    result,
                    witnesses: Vec::new(),
                    errors: vec![failure.into_diagnostic(span)],
                    was_stopped: false,
                }
            });
        for (count, found) in witnesses.into_iter().enumerate() {
            result.evaluations.extend(evaluations(&found, count, &request.expressions, budget));
            result.instances.push(found.into_shown());
        }
        let flags =
            [("--instances", request.instances > 1), ("--core", request.core), ("--minimal", self.settings.minimal)];
        for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given) {
            let message = format!("`{flag}` needs one configuration of the family");
            diagnostics.push(
                Diagnostic::note(Code::NEEDS_CONFIGURATION, span, message).with_remedy(Remedy::ChooseConfiguration),
            );
        }
        result.diagnostics = diagnostics.iter().map(|each| locate(self.model.sources(), each)).collect();
        Outcome { result, diagnostics, was_stopped }
    }
}

impl Sweep<'_> {
    fn assign(&mut self, region: Set, integers: Integers) {
        let started = Instant::now();
        // A later stage builds on the instance of an earlier one, which no two configurations need share.
        let has_one_stage = self.analyser.model.commands()[self.command].stages().nth(1).is_none();
        match self.family.attempt(&mut self.space, region, self.command, has_one_stage) {
            Attempt::Divided(parts) => self.divide(parts, integers),
            Attempt::Invalid(errors) => {
                self.refused = self.space.or(self.refused, region);
                self.errors.extend(errors);
            }
            Attempt::Member(member) => self.begin(region, member.into(), integers),
        }
        self.translating += started.elapsed();
    }

    fn divide(&mut self, parts: Vec<Set>, integers: Integers) {
        parts.into_iter().rev().for_each(|part| self.tasks.push_front(Task::Unassigned(part, integers)));
    }

    fn begin(&mut self, region: Set, member: Arc<Model>, integers: Integers) {
        let (settings, index) = (&self.analyser.settings, self.family.index_in(&member, self.command));
        let switches = member.switches(&self.space);
        if switches.is_empty() {
            let search =
                Search::new(member.clone(), index, Settings { minimal: false, ..settings.clone() }, self.watch.clone());
            return self.tasks.push_front(Task::Plain(region, member, search.into()));
        }
        let stage = member.commands()[index].stages().next().expect("a command has a stage");
        let lowered = match member.lower(&stage, &tombac_alloy::Options { integers, ..settings.lowering() }) {
            Ok(lowered) => lowered,
            Err(error) => return self.refuse(region, &member, error.into()),
        };
        for switch in tombac_alloy::variation::unfaithful_switches(&lowered.problem) {
            let parts = self.space.divide(region, switches[switch].0);
            if parts.len() > 1 {
                return self.divide(parts, integers);
            }
        }
        let context = Context { model: member, settings: settings.clone(), lowered };
        let (solver, question) = Switched::new(context, switches, region, self.watch.clone(), &mut self.space);
        self.tasks.push_front(Task::Switched(Rc::new(RefCell::new(solver)), question));
    }

    fn refuse(&mut self, region: Set, member: &Model, failure: Failure) {
        let span = self.analyser.model.commands()[self.command].span;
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
            Err(Failure::Stopped) => self.tasks.push_back(Task::Plain(region, member, search)),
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
                    self.refuse(region, &context.model, error.into());
                } else if can_list {
                    self.divide(vec![region], Integers::Atoms);
                } else if let Some(parts) = solver.halves(region, &mut self.space) {
                    // Only some configurations may need sets of integers.
                    self.divide(parts, Integers::Auto);
                } else {
                    self.refuse(region, &context.model, Failure::from(error).placed_in(&context.lowered));
                }
            }
        }
        self.tasks.push_front(Task::Switched(shared.clone(), question));
    }
}
