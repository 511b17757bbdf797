//! Which parts of a model a command does not exercise: facts that a check passes without, and predicates and branches
//! that no instance of the facts reaches.

mod needed;
mod reach;

use tombac_budget::Budget;
use tombac_frontend::{CommandKind, Options, Probe, ProbeKind, Stage};
use tombac_report::{Coverage, CoverageItem, CoverageKind, Usage, Verdict};
use tombac_syntax::{Diagnostic, Severity, Span};

use self::needed::Facts;
use self::reach::Reachability;
use crate::locate::excerpt;
use crate::sanity::{cut_short, without_goal};
use crate::search::Solved;
use crate::{Conclusion, Driver, Failure, Phase, Progress};

/// The coverage of one command, gathered over the scopes of a sweep.
#[derive(Default)]
pub(crate) struct Survey {
    /// A note takes its place if the parts of some scope could not even be listed.
    outcome: Option<Result<Coverage, Diagnostic>>,
    has_current_scope: bool,
}

impl Survey {
    /// `solved` gave the verdict. What the budget does not settle is undecided.
    pub fn measure(
        &mut self,
        solved: &Solved,
        is_unsat: bool,
        progress: &Progress,
        budget: &Budget,
    ) -> Result<(), Failure> {
        if std::mem::replace(&mut self.has_current_scope, true) || matches!(self.outcome, Some(Err(_))) {
            return Ok(());
        }
        progress.enter(Phase::Coverage);
        match of_all_stages(solved, is_unsat, budget) {
            Ok(mut coverage) => {
                self.outcome.take().into_iter().flatten().for_each(|earlier| coverage.include(earlier));
                // A sweep that ends in a counterexample is no passing check.
                coverage.items.retain(|item| is_unsat || item.kind != CoverageKind::Fact);
                self.outcome = Some(Ok(coverage));
            }
            Err(fault @ Failure::Internal(_)) => return Err(fault),
            Err(failure) => self.abandon(cut_short("coverage", failure, &solved.context.driver, solved.span())),
        }
        Ok(())
    }

    pub fn expect_another_scope(&mut self) {
        self.has_current_scope = false;
    }

    pub fn abandon(&mut self, why: Diagnostic) {
        self.outcome = Some(Err(Diagnostic { severity: Severity::Note, ..why }));
    }

    pub fn record(&self, conclusion: &mut Conclusion) {
        match &self.outcome {
            Some(Ok(coverage)) if conclusion.result.verdict != Verdict::Unknown => {
                conclusion.result.coverage = Some(coverage.clone())
            }
            Some(Err(note)) => conclusion.diagnostics.push(note.clone()),
            _ => {}
        }
    }
}

fn of_all_stages(solved: &Solved, is_unsat: bool, budget: &Budget) -> Result<Coverage, Failure> {
    let mut coverage = of_stage(solved, solved.stage, is_unsat, budget)?;
    for index in 0..solved.stage.index {
        coverage.include(of_stage(solved, Stage { index, ..solved.stage }, is_unsat, budget)?);
    }
    Ok(coverage)
}

fn of_stage(solved: &Solved, stage: Stage, is_unsat: bool, budget: &Budget) -> Result<Coverage, Failure> {
    let driver = &solved.context.driver;
    let mut options = Options { integers: solved.context.integers, claims: false, ..driver.config().lowering() };
    let traces = solved.lower_stage(stage, &Options { inductive: false, ..options.clone() }, budget)?;
    // Under a goal that has no instance, each of its parts would be dead, and the culprit would not stand out.
    let (traces, probes) = driver.model().probes(traces, stage, !is_unsat, budget)?;
    // A fact that has become a bound could not be left out.
    options.shortcuts.narrow_bounds = false;
    let is_passing_check = is_unsat && driver.model().stage_kind(stage) == Some(CommandKind::Check);
    let facts = is_passing_check.then(|| solved.lower_stage(stage, &options, budget)).transpose()?;
    let facts = facts.map(|lowered| Facts::new(solved, lowered));

    // The easy probes come first and the hard ones last, so that a time limit leaves the least undecided.
    let mut reachability = Reachability::new(without_goal(&traces).problem, &probes, driver.config().auxiliary());
    reachability.decide_easy(budget)?;
    let needed = facts.map(|facts| facts.needed(&driver.config().auxiliary(), budget)).transpose()?;
    reachability.decide_rest(budget)?;

    let facts = needed.iter().flatten().map(|&(span, usage)| item(driver, span, CoverageKind::Fact, usage));
    let no_instance = reachability.has_no_instance();
    let usages = reachability.usages();
    let parts = probes.iter().zip(usages).map(|(probe, &usage)| CoverageItem {
        implied: usage == Usage::Never && (no_instance || is_explained(probe, usages)),
        ..item(driver, probe.span, kind_of(probe), usage)
    });
    Ok(Coverage::of_command(facts.chain(parts).collect(), needed.is_some(), no_instance))
}

fn is_explained(probe: &Probe, usages: &[Usage]) -> bool {
    probe.causes.iter().any(|cause| !cause.is_empty() && cause.iter().all(|&other| usages[other] == Usage::Never))
}

fn kind_of(probe: &Probe) -> CoverageKind {
    match probe.kind {
        ProbeKind::Predicate => CoverageKind::Predicate,
        ProbeKind::Action => CoverageKind::Action,
        ProbeKind::Alternative => CoverageKind::Alternative,
        ProbeKind::Then => CoverageKind::Then,
        ProbeKind::Else => CoverageKind::Else,
    }
}

fn item(driver: &Driver, span: Span, kind: CoverageKind, status: Usage) -> CoverageItem {
    let is_paragraph = matches!(kind, CoverageKind::Predicate | CoverageKind::Action);
    let within = driver.model().paragraph_at(span).filter(|_| !is_paragraph);
    CoverageItem { kind, status, excerpt: excerpt(driver.model().sources(), span), within, implied: false }
}
