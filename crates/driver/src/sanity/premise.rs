//! A check, or a part of one, passes with no test if its premise never holds.

use tombac_budget::Budget;
use tombac_frontend::{Premise, PremiseKind};
use tombac_logic::{Expr, Formula, Logic, Node, Quantifier};
use tombac_syntax::Diagnostic;

use super::empty::Inhabitants;
use super::facts::Facts;
use super::{blame, small_allowance};
use crate::{Failure, codes};

/// For a check that has no counterexample, and whose facts have an instance. It tells of the first such premise.
pub(super) fn warning(
    facts: &mut Facts,
    inhabitants: &Inhabitants,
    budget: &Budget,
) -> Result<Option<Diagnostic>, Failure> {
    let solved = facts.solved;
    let allowance = small_allowance(&solved.context.driver, budget);
    let premises = facts.premises(&allowance)?;
    let mut open: Vec<Premise> = innermost(&premises).collect();
    open.retain(|premise| {
        let domains = only_domains(facts.logic(), premise.met);
        !domains.is_some_and(|domains| inhabitants.has_together(&solved.context.lowered, &domains))
    });
    let formulas: Vec<Formula> = open.iter().map(|premise| premise.met).collect();
    let Some(&first) = facts.impossible(&formulas, &allowance, |_| ())?.first() else { return Ok(None) };
    let mut unmet = open[first];
    while let Some(outer) = unmet.outer.map(|outer| premises[outer])
        && !facts.impossible(&[outer.met], &allowance, |_| ())?.is_empty()
    {
        unmet = outer;
    }

    let message = match unmet.kind {
        PremiseKind::Condition => "this premise never holds, so the check does not test what follows from it",
        PremiseKind::Domain => "there is never a value for this, so the check does not test the quantifier's body",
    };
    let mut warning = Diagnostic::warning(codes::VACUOUS_PREMISE, unmet.span, message);
    let around = std::iter::successors(unmet.outer, |&outer| premises[outer].outer).map(|outer| premises[outer]);
    for outer in around.filter(|outer| outer.kind == PremiseKind::Condition) {
        warning = warning.with_label(outer.span, "it is asked only where this holds");
    }
    Ok(Some(match blame::core(solved, &facts.given(unmet.met), budget)? {
        Some(core) if core.spans.is_empty() => {
            warning.with_note("no fact is to blame: it contradicts itself, or needs a larger scope")
        }
        Some(core) => blame::blaming(warning, solved, &core, "this rules it out"),
        None => warning,
    }))
}

/// If these can be met, so can the premises around them.
pub(crate) fn innermost(premises: &[Premise]) -> impl Iterator<Item = Premise> {
    let is_innermost = |&index: &usize| premises.iter().all(|inner| inner.outer != Some(index));
    (0..premises.len()).filter(is_innermost).map(|index| premises[index])
}

/// The sets that must have atoms, if the formula asks no more than that.
fn only_domains(logic: &Logic, mut formula: Formula) -> Option<Vec<Expr>> {
    let mut domains = Vec::new();
    while let Node::Quantified(Quantifier::Some, decl, body) = *logic.node(formula) {
        domains.push(decl.domain);
        formula = body;
    }
    (*logic.node(formula) == Node::Bool(true)).then_some(domains)
}
