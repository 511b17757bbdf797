//! One command from start to finish, as `tombac run` does it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use tombac_alloy::{CommandKind, Lowered, OriginKind};
use tombac_logic::Node;
use tombac_report::{self as report, CommandResult, Evaluation, Value, Verdict};
use tombac_solve::{Budget, Refusal, SolveError};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use super::diagnostics::{excerpt, locate};
use super::watch::Phase;
use super::{Analyser, Failure, Found, Search, Watch};

pub const OUT_OF_MEMORY: &str = "the memory limit was reached, which --max-memory raises";

/// What is wanted of a command.
#[derive(Clone, Debug)]
pub struct Request {
    pub instances: usize,
    /// To evaluate in every state of every instance.
    pub expressions: Vec<String>,
    pub core: bool,
    /// Whether to spend a little more to find out if the verdict is vacuous, or was decided by the bit width.
    pub second_looks: bool,
    /// Gives those much longer, so that their warnings do not depend on the machine's load.
    pub patient: bool,
    /// Whether to keep the first candidates that a higher-order search rejects.
    pub candidates: bool,
}

pub struct Outcome {
    /// Instances are handed over as they are found. Only a family's witnesses, which come all at once, are in here.
    pub result: CommandResult,
    /// Those of the result, with their spans.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the budget ended before everything asked for was found.
    pub was_stopped: bool,
}

impl Outcome {
    /// For a command that was given up on from outside.
    pub fn stopped(mut result: CommandResult, found_any: bool) -> Self {
        if found_any {
            decide(&mut result, Verdict::Sat);
        }
        Self { result, diagnostics: Vec::new(), was_stopped: true }
    }
}

fn decide(result: &mut CommandResult, verdict: Verdict) {
    result.verdict = verdict;
    result.as_expected = result.expect.unwrap_or(result.kind == report::CommandKind::Run) == (verdict == Verdict::Sat);
}

impl Analyser {
    /// What is known of a command before it is solved.
    pub fn blank_result(&self, index: usize) -> CommandResult {
        let command = &self.model.commands()[index];
        CommandResult {
            file: self.model.sources().iter().next().map(|file| file.name().to_owned()).unwrap_or_default(),
            index,
            kind: match command.kind {
                CommandKind::Run => report::CommandKind::Run,
                CommandKind::Check => report::CommandKind::Check,
            },
            name: command.name.clone(),
            scope: command.scope_text().to_owned(),
            expect: command.expect,
            ..CommandResult::default()
        }
    }

    pub fn run(
        &self,
        index: usize,
        request: &Request,
        budget: &Budget,
        watch: Watch,
        on_instance: &mut dyn FnMut(report::Instance),
    ) -> Outcome {
        let mut outcome = Outcome { result: self.blank_result(index), diagnostics: Vec::new(), was_stopped: false };
        if self.model.family().is_some() {
            return self.run_family(index, request, budget, watch);
        }
        let mut search = self.search(index, watch);
        if request.candidates {
            search.keep_candidates();
        }
        // A fault in one command must not take the results of the others with it.
        let ran =
            catch_unwind(AssertUnwindSafe(|| self.answer(&mut search, request, budget, &mut outcome, on_instance)));
        let result = &mut outcome.result;
        match ran.unwrap_or_else(|_| Err(Failure::Internal("the solver panicked".into()))) {
            Ok(()) => {}
            Err(Failure::Stopped) => {
                outcome.was_stopped = true;
                result.reason = Some(Failure::Stopped.to_string());
            }
            // Memory is a budget too, for a search that deepens without end or has its verdict already.
            Err(Failure::Solver(SolveError::Refused(Refusal::TooLarge)))
                if result.verdict != Verdict::Unknown || search.is_endless() =>
            {
                result.reason = Some(OUT_OF_MEMORY.to_owned());
            }
            Err(failure) => {
                (result.verdict, result.as_expected, result.reason) =
                    (Verdict::Error, false, Some(failure.to_string()));
                outcome.diagnostics.push(failure.into_diagnostic(self.model.commands()[index].span));
            }
        }
        search.record_effort(result);
        result.diagnostics = outcome.diagnostics.iter().map(|each| locate(self.model.sources(), each)).collect();
        outcome
    }

    fn answer(
        &self,
        search: &mut Search,
        request: &Request,
        budget: &Budget,
        outcome: &mut Outcome,
        on_instance: &mut dyn FnMut(report::Instance),
    ) -> Result<(), Failure> {
        let started = Instant::now();
        let first = search.next(budget)?;
        let allowance = match request.patient {
            true => Duration::from_secs(10) + started.elapsed() * 10,
            false => Duration::from_millis(250) + started.elapsed() / 20,
        };
        decide(&mut outcome.result, if first.is_some() { Verdict::Sat } else { Verdict::Unsat });
        let first_values = first.as_ref().filter(|_| request.second_looks).map(|found| found.values.clone());

        let mut next = first;
        for count in 0..request.instances {
            let Some(found) = next.take() else { break };
            outcome.result.evaluations.extend(evaluations(&found, count, &request.expressions, budget));
            on_instance(found.into_shown());
            if count + 1 < request.instances {
                next = search.next(budget)?;
            }
        }

        let Some(solved) = search.solved() else { return Ok(()) };
        let (span, is_unsat) =
            (self.model.commands()[outcome.result.index].span, outcome.result.verdict == Verdict::Unsat);
        let second_look = || {
            search.enter(Phase::SecondLook);
            budget.clone().with_timeout(allowance)
        };
        let is_passed_check = is_unsat && outcome.result.kind == report::CommandKind::Check;
        let wants_vacuity = is_passed_check && (request.second_looks || request.core);
        let vacuous_facts = wants_vacuity.then(|| self.vacuous_facts(solved, &second_look())).flatten();
        if vacuous_facts.is_some() {
            let message = "this check passes vacuously: the facts and declarations have no instance in this scope";
            let remedy = (!request.core).then_some(Remedy::ShowCore);
            outcome
                .diagnostics
                .push(Diagnostic { remedy, ..Diagnostic::warning(Code::new("vacuous-check"), span, message) });
        }
        if request.second_looks {
            outcome.diagnostics.extend(self.width_warning(solved, first_values.as_ref(), &second_look()));
        }
        if request.core && is_unsat {
            search.enter(Phase::Core);
            self.find_core(vacuous_facts.as_ref().unwrap_or(&solved.context.lowered), span, budget, outcome)?;
        }
        Ok(())
    }

    fn find_core(&self, lowered: &Lowered, span: Span, budget: &Budget, outcome: &mut Outcome) -> Result<(), Failure> {
        let (problem, origins) = (&lowered.problem, &lowered.origins);
        // Scopes and orderings are the setting of the question, not something to blame.
        let mut blamable: Vec<usize> = (0..origins.len())
            .filter(|&index| origins[index].kind != OriginKind::Scope)
            .filter(|&index| !matches!(problem.logic.node(problem.constraints[index]), Node::TotalOrder { .. }))
            .collect();
        blamable.sort_by_key(|&index| origins[index].span);
        let groups: Vec<&[usize]> = blamable.chunk_by(|&a, &b| origins[a].span == origins[b].span).collect();
        let core = tombac_solve::unsat_core(problem, &groups, &self.settings.asides(), budget)?;
        let sources = self.model.sources();
        outcome.result.core =
            core.groups.iter().map(|&group| excerpt(sources, origins[groups[group][0]].span)).collect();
        if core.stopped.is_some() {
            outcome.diagnostics.push(Diagnostic::note(
                Code::new("core-not-minimal"),
                span,
                "the search was stopped, so the core may not be minimal",
            ));
        } else if core.groups.is_empty() {
            outcome.diagnostics.push(Diagnostic::note(
                Code::new("empty-core"),
                span,
                "the scope alone rules out every instance",
            ));
        }
        Ok(())
    }
}

pub(super) fn evaluations(found: &Found, instance: usize, expressions: &[String], budget: &Budget) -> Vec<Evaluation> {
    let mut evaluations = Vec::new();
    for expression in expressions {
        for state in 0..found.shown().states.len() {
            let value =
                found.evaluate(expression, state, budget).unwrap_or_else(|error| Value::Error(error.to_string()));
            evaluations.push(Evaluation { expression: expression.clone(), instance, state, value });
        }
    }
    evaluations
}
