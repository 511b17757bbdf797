//! From claims to the formulas that must be unsatisfiable, and the check that those are all that a verdict needs.

use std::collections::{BTreeMap, BTreeSet};

use tombac_budget::{Budget, StopReason};
use tombac_frontend::family::{Member, Selection, Set, Setting, Space};
use tombac_frontend::{CommandKind, LowerError, Lowered, Options, Shortcuts, Stage};
use tombac_logic::{Problem, Switch};
use tombac_report::{Translation, Trusted};
use tombac_solve::Symmetry;
use tombac_solve::certify::{Cnf, Frozen, Invariant, find_lemmas};
use tombac_syntax::Remedy;

use super::Setback;
use super::claim::{AddedFormula, Claim, Core, MemberClaim, Refuted, StageClaim};
use crate::family::{FamilyCommand, exactly_one};
use crate::{Driver, Failure, search};

/// Where a claim's lemmas or invariant come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Search,
    Recorded,
}

type Visit<'a> = &'a mut dyn FnMut(&mut StageClaim, Cnf) -> Result<(), Setback>;

pub(super) struct Formulas<'a> {
    driver: &'a Driver,
    command: usize,
    translation: Translation,
    evidence: Evidence,
    budget: &'a Budget,
    trusted: BTreeSet<Trusted>,
}

/// A claim that does not describe this model. It can only come from a damaged file, or from a fault.
fn misfit(what: impl std::fmt::Display) -> Setback {
    Failure::Internal(format!("the certificate does not fit the model: {what}")).into()
}

impl<'a> Formulas<'a> {
    pub fn new(driver: &'a Driver, command: usize, evidence: Evidence, budget: &'a Budget) -> Self {
        let translation = driver.config().certified_translation().unwrap_or_default();
        let mut trusted = BTreeSet::from([Trusted::FrontEnd]);
        trusted.insert(if translation == Translation::Plain {
            Trusted::PlainTranslation
        } else {
            Trusted::Translation
        });
        trusted.extend((driver.config().symmetry != Symmetry::Off).then_some(Trusted::SymmetryBreaking));
        Self { driver, command, translation, evidence, budget, trusted }
    }

    /// Gives `visit` each formula in turn. If all are unsatisfiable, the verdict holds but for what is returned.
    pub fn for_each(mut self, refuted: &mut Refuted, visit: Visit) -> Result<Vec<Trusted>, Setback> {
        match (self.driver.model().family(), &refuted.configurations, &mut refuted.claims[..]) {
            (None, None, [Claim { member: None, stages }]) => {
                let (driver, command) = (self.driver, self.command);
                self.stages(driver, command, stages, visit, |options, stage, budget| {
                    Ok(lower(driver, stage, options, &refuted.added, budget)?.problem)
                })?;
            }
            (Some(family), Some(condition), claims) if refuted.added.is_empty() => {
                let command = FamilyCommand { driver: self.driver, family, index: self.command };
                self.family(command, condition, claims, visit)?;
            }
            _ => return Err(misfit("only one of them is of a family")),
        }
        Ok(self.trusted.into_iter().collect())
    }

    fn family(
        &mut self,
        command: FamilyCommand,
        condition: &str,
        claims: &mut [Claim],
        visit: Visit,
    ) -> Result<(), Setback> {
        self.trusted.insert(Trusted::FamilySelection);
        let mut space = command.family.space();
        space.set_budget(self.budget);
        let mut uncovered = command.family.read_condition(&mut space, condition).map_err(misfit)?;
        for Claim { member: claimed, stages } in claims {
            let claimed = claimed.as_ref().ok_or_else(|| misfit("a claim names no member"))?;
            let (member, covered) = select(command, claimed, &mut space, self.budget)?;
            uncovered = space.minus(uncovered, covered);
            let driver = command.driver_of(&member);
            self.stages(&driver, member.command, stages, visit, |options, stage, budget| {
                let lowered = lower(&driver, stage, options, &[], budget)?;
                if member.switches.is_empty() {
                    return Ok(lowered.problem);
                }
                if command.family.split_if_unfaithful(&mut space, &member, &lowered).is_some() {
                    return Err(Setback::Unsupported("these configurations cannot share this translation".into()));
                }
                Ok(within_cores(lowered.problem, &member.switches, &claimed.cores, &space))
            })?;
        }
        space.check().map_err(|why| command.failure(why))?;
        if uncovered.is_empty() { Ok(()) } else { Err(misfit("some of its configurations have no proof")) }
    }

    fn stages(
        &mut self,
        driver: &Driver,
        command: usize,
        stages: &mut [StageClaim],
        visit: Visit,
        mut problem: impl FnMut(&Options, Stage, &Budget) -> Result<Problem, Setback>,
    ) -> Result<(), Setback> {
        if !decide_command(driver, command, stages) {
            return Err(Setback::Unsupported("the stages that were refuted do not decide the command alone".into()));
        }
        for claim in stages {
            let mut options = Options { integers: claim.integers(), claims: false, ..driver.config().lowering() };
            if self.translation == Translation::Plain {
                options.shortcuts = Shortcuts::NONE;
            }
            let problem = problem(&options, Stage { command, index: claim.stage }, self.budget)?;
            match problem.steps {
                Some(steps) if steps.max.is_some_and(|max| max > steps.min) => {
                    self.trusted.insert(Trusted::TraceUnrolling);
                }
                _ => {}
            }
            match self.translation {
                Translation::Plain => visit(claim, self.plain(&problem)?),
                _ => self.tuned(&problem, claim, visit),
            }?;
        }
        Ok(())
    }

    fn tuned(&mut self, problem: &Problem, claim: &mut StageClaim, visit: Visit) -> Result<(), Setback> {
        let (options, budget) = (self.driver.config().solving(), self.budget);
        if problem.steps.is_some_and(|steps| steps.max.is_none()) {
            self.trusted.insert(Trusted::Induction);
            let invariant = match (&mut claim.evidence.invariant, self.evidence) {
                (Some(known), _) => known,
                (none, Evidence::Search) => none.insert(Invariant::find(problem, &options, budget)?),
                (None, Evidence::Recorded) => return Err(misfit("it has no invariant")),
            };
            return invariant.formulas(problem, &options, budget)?.try_for_each(|cnf| visit(claim, cnf?));
        }
        let frozen = Frozen::new(problem, &options, budget)?;
        if frozen.is_higher_order() {
            self.trusted.insert(Trusted::QuantifierInstances);
            if self.evidence == Evidence::Search {
                claim.evidence.lemmas = find_lemmas(problem, &options, budget)?;
            }
        }
        let cnf = frozen.into_cnf(&claim.evidence.lemmas, &options, budget)?;
        visit(claim, cnf)
    }

    fn plain(&self, problem: &Problem) -> Result<Cnf, Setback> {
        let breaks_symmetry = self.driver.config().symmetry != Symmetry::Off;
        match tombac_plain::translate(problem, &[], breaks_symmetry, self.budget) {
            Ok(cnf) => Ok(Cnf::new(cnf.variables as usize, cnf.clauses(), self.budget)?),
            Err(tombac_plain::Error::Stopped(reason)) => Err(reason.into()),
            Err(tombac_plain::Error::Refused(refusal)) => Err(Setback::Unsupported(refusal.to_string())),
        }
    }
}

/// Whether a command is `unsat` if these stages are. It takes every `check` stage, up to the last stage or to a `run`
/// stage that has no instance.
fn decide_command(driver: &Driver, command: usize, stages: &[StageClaim]) -> bool {
    let kind = |index: usize| driver.model().stage_kind(Stage { command, index });
    let mut next = 0;
    for claim in stages {
        if claim.stage < next || kind(claim.stage).is_none() {
            return false;
        }
        if (next..claim.stage).any(|passed| kind(passed) != Some(CommandKind::Run)) {
            return false;
        }
        next = claim.stage + 1;
    }
    next > 0 && (kind(next - 1) == Some(CommandKind::Run) || kind(next).is_none())
}

/// The search has lowered this stage already, so only the lack of shortcuts can have it refused.
fn lower(
    driver: &Driver,
    stage: Stage,
    options: &Options,
    added: &[AddedFormula],
    budget: &Budget,
) -> Result<Lowered, Setback> {
    let lowered = driver.model().lower(stage, options, budget).map_err(|error| match error {
        LowerError::Stopped(reason) => reason.into(),
        LowerError::Refused(error) if error.remedy == Some(Remedy::RaiseMemoryLimit) => StopReason::Memory.into(),
        LowerError::Refused(error) => Setback::Unsupported(error.message),
    })?;
    Ok(search::with_formulas(driver.model(), lowered, added.iter().map(AddedFormula::source), budget)?)
}

/// The member, and the configurations that the claim is about.
fn select(
    command: FamilyCommand,
    claim: &MemberClaim,
    space: &mut Space,
    budget: &Budget,
) -> Result<(Member, Set), Setback> {
    let region = command.family.read_condition(space, &claim.region).map_err(misfit)?;
    let exists = |Setting { dimension, value }| space.dimensions().get(dimension).is_some_and(|it| value < it.size());
    if !claim.cores.iter().flat_map(Core::settings).all(|(setting, _)| exists(setting))
        || region.is_empty()
        || !space.is_subset(region, command.family.configurations(command.index))
    {
        space.check().map_err(|why| command.failure(why))?;
        return Err(misfit("it names configurations that the command does not have"));
    }
    let selection = command.family.select(space, region, command.index, command.may_switch(), budget);
    let Selection::Member(member) = selection.map_err(|why| command.failure(why))? else {
        return Err(misfit(format!("`{}` selects no one model", claim.region)));
    };
    let cores = claim.cores.iter().map(|core| {
        let settings = core.settings().map(|(setting, is_on)| {
            let on = space.with(setting);
            if is_on { on } else { space.not(on) }
        });
        let settings = settings.collect();
        space.and_all(settings)
    });
    let cores = cores.collect();
    let any_core = space.or_all(cores);
    Ok((member, space.and(region, any_core)))
}

/// Lets the switches be those of any configuration that meets a core, so that one proof covers them all.
fn within_cores(mut problem: Problem, settings: &[Setting], cores: &[Core], space: &Space) -> Problem {
    let logic = &mut problem.logic;
    let own: Vec<(Switch, &Setting)> = logic.switches().zip(settings).collect();
    let in_cores = cores.iter().flat_map(Core::settings).map(|(setting, _)| setting);
    let mut switches: BTreeMap<usize, Vec<(Switch, usize)>> = BTreeMap::new();
    for dimension in settings.iter().copied().chain(in_cores).map(|setting| setting.dimension) {
        switches.entry(dimension).or_insert_with(|| {
            let switch = |value| match own.iter().find(|(_, setting)| **setting == Setting { dimension, value }) {
                Some(&(switch, _)) => (switch, value),
                None => (logic.new_switch(), value),
            };
            (0..space.dimensions()[dimension].size()).map(switch).collect()
        });
    }
    problem.constraints.extend(switches.values().map(|of_dimension| exactly_one(logic, of_dimension)));
    let mut alternatives = Vec::new();
    for core in cores {
        let literals = core.settings().map(|(setting, is_on)| {
            let on = logic.switch(switches[&setting.dimension][setting.value].0);
            if is_on { on } else { logic.not(on) }
        });
        let literals: Vec<_> = literals.collect();
        alternatives.push(logic.and_all(literals));
    }
    problem.constraints.push(logic.or_all(alternatives));
    problem
}
