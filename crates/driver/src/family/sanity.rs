//! The sanity checks, in every configuration.
//!
//! A member with switches is asked the same questions as a plain model, for all its configurations at once. That gives
//! exactly where a check is vacuous. For the bit width, premises and recursion it gives suspects, which are then examined as plain models.

use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_frontend::family::{Exhausted, Member, Set, Space};
use tombac_frontend::{CommandKind, Lowered, Origin, OriginKind};
use tombac_logic::{Overflow, Steps};
use tombac_solve::Options;
use tombac_syntax::{Code, Diagnostic, Span};

use super::FamilyCommand;
use super::partition::Partition;
use super::solver::{Reply, VariationalSolver};
use crate::found::Context;
use crate::sanity::{self, allowance, cut_short, longer, premise, recursion, width, without_goal};
use crate::search::{Search, Solved};
use crate::{Failure, Watch, codes};

type Found = Result<Option<Diagnostic>, Failure>;

#[derive(Default)]
pub(super) struct SanityChecks {
    /// The configurations in which the facts have no instance.
    pub vacuous: Vec<Set>,
    /// The warning for one of those, which has the facts to blame.
    example: Option<Diagnostic>,
    /// One diagnostic of each kind that is about a configuration, and each reason why a check was cut short.
    diagnostics: Vec<Diagnostic>,
}

impl SanityChecks {
    pub fn of_plain(
        &mut self,
        member: &Member,
        solved: &Solved,
        found: Option<&Instance>,
        space: &Space,
        budget: &Budget,
    ) {
        let findings = sanity::check(solved, found, budget);
        self.vacuous.extend(findings.inconsistent_facts.map(|_| member.region));
        findings.diagnostics.into_iter().for_each(|diagnostic| self.add(in_configuration(diagnostic, member, space)));
    }

    /// For a solver that has decided all its configurations.
    pub fn of_variational(
        &mut self,
        command: FamilyCommand,
        solver: &VariationalSolver,
        partition: &Partition,
        space: &mut Space,
        budget: &Budget,
    ) {
        let (probe, problem) = (Probe { command, solver }, &solver.context.lowered.problem);
        let allowance = || allowance(command.driver, problem, budget);
        let is_check = command.driver.model().command(command.index).kind == CommandKind::Check;
        if is_check && !partition.unsat.set.is_empty() {
            let (budget, mut vacuous) = (allowance(), Vec::new());
            let checked =
                space.attempt(&budget, |space| probe.vacuous(partition.unsat.set, &mut vacuous, space, &budget));
            // What was found before a stop stands, unless its sets have been freed.
            if !matches!(checked, Err(Exhausted::Nodes)) {
                self.vacuous.append(&mut vacuous);
            }
            if let Err(failure) = checked.unwrap_or_else(|why| Err(command.failure(why))) {
                self.add(cut_short(sanity::VACUITY, failure, command.driver, command.span()));
            }
        }
        if let Some(steps) = longer::further(problem)
            && is_check
            && !partition.unsat.set.is_empty()
            && !self.has(codes::LONGER_TRACE)
        {
            let budget = sanity::small_allowance(command.driver, budget);
            let found = space.attempt(&budget, |space| probe.longer_trace(steps, partition.unsat.set, space, &budget));
            let warning = sanity::best_effort(found.unwrap_or_else(|why| Err(command.failure(why))));
            self.diagnostics.extend(warning.unwrap_or_else(|fault| Some(fault.into_diagnostic(command.span()))));
        }
        let at_risk = if problem.overflow == Overflow::Wrap { partition.sat.set } else { partition.unsat.set };
        if !at_risk.is_empty() && !self.has(codes::OVERFLOW) && width::has_overflow(problem) {
            let budget = allowance();
            let checked = space.attempt(&budget, |space| probe.width_warning(at_risk, space, &budget));
            match checked.unwrap_or_else(|why| Err(command.failure(why))) {
                Ok(warning) => warning.into_iter().for_each(|warning| self.add(warning)),
                Err(failure) => self.add(cut_short(sanity::WIDTH, failure, command.driver, command.span())),
            }
        }
    }

    /// For a solver that has had [`Self::of_variational`]. Each finding is one of a plain model.
    pub fn of_suspects(
        &mut self,
        command: FamilyCommand,
        solver: &VariationalSolver,
        partition: &Partition,
        space: &mut Space,
        budget: &Budget,
    ) {
        let (probe, driver, lowered) = (Probe { command, solver }, command.driver, &solver.context.lowered);
        let allowance = || allowance(driver, &lowered.problem, budget);
        let mut attempt =
            |this: &mut Self, what, budget: Budget, find: &dyn Fn(&mut Space, &Budget) -> Found| match space
                .attempt(&budget, |space| find(space, &budget))
                .unwrap_or_else(|why| Err(command.failure(why)))
            {
                Ok(found) => found.into_iter().for_each(|diagnostic| this.add(diagnostic)),
                Err(failure) if what == sanity::RECURSION || sanity::is_worth_a_note(&failure, driver) => {
                    this.add(cut_short(what, failure, driver, command.span()));
                }
                Err(_) => {}
            };
        if let Some(&region) = self.vacuous.first().filter(|_| self.example.is_none()) {
            attempt(self, sanity::VACUITY, allowance(), &|space, budget| {
                probe.plain_finding(region, &[codes::VACUOUS_CHECK], space, budget)
            });
        }
        let is_wanted = |this: &Self, code| !this.has(code) && !driver.allows(code, command.index);
        if lowered.cut_call.is_some() && is_wanted(self, codes::RECURSION_CUT_SHORT) {
            attempt(self, sanity::RECURSION, allowance(), &|space, budget| probe.cut_call(partition, space, budget));
        }
        if is_wanted(self, codes::VACUOUS_PREMISE) && !self.has(codes::EMPTY_SIGNATURE) {
            let vacuous = self.vacuous.clone();
            attempt(self, sanity::UNUSED_PARTS, sanity::small_allowance(driver, budget), &|space, budget| {
                let passing = vacuous.iter().fold(partition.unsat.set, |passing, &set| space.minus(passing, set));
                probe.unmet_premise(passing, space, budget)
            });
        }
    }

    /// `vacuous` is the condition for [`Self::vacuous`], unless that is empty.
    pub fn into_diagnostics(self, vacuous: Option<String>, command: Span) -> impl Iterator<Item = Diagnostic> {
        let vacuity = vacuous.map(|condition| {
            let when =
                if condition == "true" { "in every configuration".to_owned() } else { format!("when {condition}") };
            let message = format!(
                "this check passes vacuously {when}: the facts and declarations have no instance in this scope"
            );
            match self.example.filter(|example| !example.labels.is_empty()) {
                Some(example) => Diagnostic { message, span: command, remedy: None, ..example },
                None => Diagnostic::warning(codes::VACUOUS_CHECK, command, message),
            }
        });
        vacuity.into_iter().chain(self.diagnostics)
    }

    fn has(&self, code: Code) -> bool {
        self.diagnostics.iter().any(|known| known.code == code)
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        if diagnostic.code == codes::VACUOUS_CHECK {
            self.example.get_or_insert(diagnostic);
            return;
        }
        let is_repeated = is_of_one_configuration(&diagnostic) && self.has(diagnostic.code);
        if !is_repeated && self.diagnostics.iter().all(|known| known.message != diagnostic.message) {
            self.diagnostics.push(diagnostic);
        }
    }
}

fn configuration_note(region: Set, space: &Space) -> String {
    format!("this is so in the configuration `{}`", space.spell(&space.first(region)))
}

fn in_configuration(diagnostic: Diagnostic, plain: &Member, space: &Space) -> Diagnostic {
    let note = configuration_note(plain.region, space);
    plain.in_family(if is_of_one_configuration(&diagnostic) { diagnostic.with_note(note) } else { diagnostic })
}

fn is_of_one_configuration(diagnostic: &Diagnostic) -> bool {
    use codes::{EMPTY_SIGNATURE, LONGER_TRACE, OVERFLOW, RECURSION_CUT_SHORT, VACUOUS_CHECK, VACUOUS_PREMISE};
    [OVERFLOW, LONGER_TRACE, EMPTY_SIGNATURE, RECURSION_CUT_SHORT, VACUOUS_CHECK, VACUOUS_PREMISE]
        .contains(&diagnostic.code)
}

/// Puts other problems to the member of a solver.
struct Probe<'a> {
    command: FamilyCommand<'a>,
    solver: &'a VariationalSolver,
}

impl Probe<'_> {
    fn vacuous(&self, among: Set, vacuous: &mut Vec<Set>, space: &mut Space, budget: &Budget) -> Result<(), Failure> {
        let facts = without_goal(&self.solver.context.lowered);
        self.decide_all::<()>(facts, among, space, budget, |region, has_instance, _| {
            vacuous.extend((!has_instance).then_some(region));
            Ok(None)
        })?;
        Ok(())
    }

    fn longer_trace(
        &self,
        steps: Steps,
        among: Set,
        space: &mut Space,
        budget: &Budget,
    ) -> Result<Option<Diagnostic>, Failure> {
        let mut lowered = self.solver.context.lowered.clone();
        lowered.problem.steps = Some(steps);
        let options = longer::options(self.command.driver);
        self.decide_with(options, lowered, among, space, budget, |region, instance, space| {
            // A region may reach beyond what was asked about.
            let region = space.and(region, among);
            let Some(trace) = instance.filter(|_| !region.is_empty()) else { return Ok(None) };
            let warning = longer::broken_at(trace.states.len(), steps, self.command.span());
            Ok(Some(warning.with_note(configuration_note(region, space))))
        })
    }

    /// `among` has instances if integers wrap, and otherwise none. A suspect is where other integers reverse that.
    fn width_warning(&self, among: Set, space: &mut Space, budget: &Budget) -> Result<Option<Diagnostic>, Failure> {
        let Context { driver, lowered, stage, .. } = &*self.solver.context;
        let overflow = lowered.problem.overflow;
        let mut examine =
            |region: Set, has_instance: bool, space: &mut Space| match has_instance == (overflow == Overflow::Wrap) {
                true => Ok(None),
                false => self.plain_width_warning(&space.first(region), space, budget),
            };
        if overflow != Overflow::Exact {
            let mut exact = lowered.clone();
            exact.problem.overflow = Overflow::Exact;
            if let Some(warning) = self.decide_all(exact, among, space, budget, &mut examine)? {
                return Ok(Some(warning));
            }
        }
        if overflow != Overflow::Wrap && width::uses_members(&lowered.problem) {
            for options in width::wider_options(driver, &lowered.problem) {
                let wider = driver.model().lower(*stage, &options, budget)?;
                if let Some(warning) = self.decide_all(wider, among, space, budget, &mut examine)? {
                    return Ok(Some(warning));
                }
            }
        }
        Ok(None)
    }

    /// A suspect is where the premises of the check cannot all be met at once.
    fn unmet_premise(&self, passing: Set, space: &mut Space, budget: &Budget) -> Found {
        let Context { driver, lowered, stage, .. } = &*self.solver.context;
        if passing.is_empty() {
            return Ok(None);
        }
        let (mut facts, premises) = driver.model().premises(without_goal(lowered), *stage, budget)?;
        if premises.is_empty() {
            return Ok(None);
        }
        for premise in premise::innermost(&premises) {
            facts.problem.constraints.push(premise.met);
            facts.origins.push(Origin { kind: OriginKind::Goal, span: premise.span });
        }
        self.decide_all(facts, passing, space, budget, |region, has_instance, space| {
            let suspect = if has_instance { Set::EMPTY } else { space.and(region, passing) };
            self.plain_finding(suspect, &[codes::VACUOUS_PREMISE, codes::EMPTY_SIGNATURE], space, budget)
        })
    }

    /// A suspect is where the deepest unrolling reverses the verdict.
    fn cut_call(&self, partition: &Partition, space: &mut Space, budget: &Budget) -> Found {
        let Context { driver, stage, .. } = &*self.solver.context;
        let Some(options) = recursion::deeper_options(&self.solver.context).pop() else { return Ok(None) };
        let deeper = driver.model().lower(*stage, &options, budget)?;
        self.decide_all(deeper, partition.all.set, space, budget, |region, has_instance, space| {
            let suspect = space.and(region, if has_instance { partition.unsat.set } else { partition.sat.set });
            self.plain_finding(suspect, &[codes::RECURSION_CUT_SHORT], space, budget)
        })
    }

    /// What the plain model of a region's first configuration gets, of these kinds.
    fn plain_finding(&self, region: Set, kinds: &[Code], space: &mut Space, budget: &Budget) -> Found {
        if region.is_empty() {
            return Ok(None);
        }
        let values = space.first(region);
        let plain = self.command.plain_member(space, &values, budget)?;
        let mut search = Search::new(self.command.driver_of(&plain), plain.command, Watch::default());
        let found = search.next(budget)?;
        let Some(solved) = search.solved() else { return Ok(None) };
        let findings = sanity::check(solved, found.as_ref().map(|found| &found.values), budget).diagnostics;
        let finding = findings.into_iter().find(|each| kinds.contains(&each.code) || each.code == Code::INTERNAL);
        Ok(finding.map(|finding| in_configuration(finding, &plain, space)))
    }

    fn plain_width_warning(
        &self,
        values: &[usize],
        space: &mut Space,
        budget: &Budget,
    ) -> Result<Option<Diagnostic>, Failure> {
        let plain = self.command.plain_member(space, values, budget)?;
        let mut search = Search::new(self.command.driver_of(&plain), plain.command, Watch::default());
        let found = search.next(budget)?;
        let Some(solved) = search.solved() else { return Ok(None) };
        let warning = width::warning(solved, found.as_ref().map(|found| &found.values), budget)?;
        Ok(warning.map(|warning| in_configuration(warning, &plain, space)))
    }

    /// Tells `visit` of each region of the member within `among`, and whether it has an instance, until that answers.
    fn decide_all<T>(
        &self,
        lowered: Lowered,
        among: Set,
        space: &mut Space,
        budget: &Budget,
        mut visit: impl FnMut(Set, bool, &mut Space) -> Result<Option<T>, Failure>,
    ) -> Result<Option<T>, Failure> {
        let options = self.command.driver.config().auxiliary();
        self.decide_with(options, lowered, among, space, budget, |region, instance, space| {
            visit(region, instance.is_some(), space)
        })
    }

    fn decide_with<T>(
        &self,
        options: Options,
        lowered: Lowered,
        among: Set,
        space: &mut Space,
        budget: &Budget,
        mut visit: impl FnMut(Set, Option<&Instance>, &mut Space) -> Result<Option<T>, Failure>,
    ) -> Result<Option<T>, Failure> {
        let (member, Context { driver, stage, integers, .. }) = (self.solver.member.clone(), &*self.solver.context);
        let context = Context::new(driver.clone(), lowered, *stage, *integers);
        let region = space.and(member.region, among);
        let (mut solver, mut question) =
            VariationalSolver::new(member, context, region, options, Watch::default(), space);
        while solver.narrow(&mut question, space) {
            let answer =
                match solver.ask(&mut question, budget, budget, space).map_err(|why| self.command.failure(why))? {
                    Reply::Sat(region, witness) => visit(region, Some(&witness.instance), space)?,
                    Reply::Unsat(region, _) => visit(region, None, space)?,
                    Reply::Unknown(reason, _) => return Err(reason.into()),
                    Reply::Failed(failure) => return Err(failure),
                };
            if answer.is_some() {
                return Ok(answer);
            }
        }
        Ok(None)
    }
}
