//! Signatures that are empty in every instance, although nothing says that they should be.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_bounds::Instance;
use tombac_budget::Budget;
use tombac_eval::Evaluator;
use tombac_frontend::{CommandKind, Lowered, OriginKind, SigSchema};
use tombac_logic::{Comparison, Expr, Formula, Logic, Multiplicity, Node};
use tombac_syntax::{Diagnostic, Span};

use super::facts::Facts;
use super::{best_effort, blame, larger, small_allowance, without_goal};
use crate::search::Solved;
use crate::{Failure, codes};

/// A signature that has room with so many more atoms of each kind is empty through the scope's choice.
const GROWTH: u32 = 2;
const MAX_WARNINGS: usize = 3;

/// What the facts allow of the signatures in one scope, each by its index in the schema.
#[derive(Default)]
pub(crate) struct Inhabitants {
    /// For each instance seen, the signatures that had atoms in it.
    together: Vec<Vec<usize>>,
    empty: Vec<Empty>,
}

struct Empty {
    sig: usize,
    lacks_strings: bool,
    core: Vec<Span>,
    warning: Diagnostic,
}

impl Inhabitants {
    /// Whether some instance is known to have atoms in all these signatures, from its start.
    pub(super) fn has_together(&self, lowered: &Lowered, values: &[Expr]) -> bool {
        let is_among = |sigs: &[usize], value: Expr| {
            sigs.iter().map(|&sig| &lowered.schema.sigs[sig]).any(|sig| sig.value == value && !sig.is_var)
        };
        self.together.iter().any(|sigs| values.iter().all(|&value| is_among(sigs, value)))
    }

    /// Leaves out a signature if its emptiness is just what the command asks about.
    pub(super) fn warnings(&self, solved: &Solved) -> Vec<Diagnostic> {
        let lowered = &solved.context.lowered;
        let is_check = solved.kind() == CommandKind::Check;
        let is_claimed = |value: Expr| {
            let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
            let mut goals = stated.filter(|(_, origin)| origin.kind == OriginKind::Goal);
            is_check && goals.any(|(&goal, _)| emptied(&lowered.problem.logic, goal, false) == Some(value))
        };
        let unasked = |empty: &&Empty| empty.lacks_strings || !is_claimed(lowered.schema.sigs[empty.sig].value);
        // One that needs an atom of another has that one's core within its own.
        let follows = |empty: &Empty, cause: &Empty| {
            (1..empty.core.len()).contains(&cause.core.len()) && cause.core.iter().all(|span| empty.core.contains(span))
        };
        let is_first = |empty: &&Empty| !self.empty.iter().any(|cause| follows(empty, cause));
        self.empty.iter().filter(unasked).filter(is_first).map(|empty| empty.warning.clone()).collect()
    }
}

/// Whether an instance leaves no signature to ask about.
pub(super) fn is_full(solved: &Solved, instance: &Instance) -> bool {
    let (lowered, sigs) = (&solved.context.lowered, candidates(solved));
    sigs.iter().all(|&sig| has_atoms(lowered, instance, &lowered.schema.sigs[sig]))
}

/// `seen` is an instance of the facts, if one is at hand.
pub(super) fn inhabitants(
    facts: &mut Facts,
    seen: Option<&Instance>,
    budget: &Budget,
) -> Result<Arc<Inhabitants>, Failure> {
    let solved = facts.solved;
    solved.context.driver.0.inhabitants.get_or_find(super::scope_key(solved), || {
        let (lowered, allowance) = (&solved.context.lowered, small_allowance(&solved.context.driver, budget));
        let sigs = &lowered.schema.sigs;
        let inhabited = |instance: &Instance| -> Vec<usize> {
            (0..sigs.len()).filter(|&sig| has_atoms(lowered, instance, &sigs[sig])).collect()
        };
        let mut found = Inhabitants { together: seen.map(inhabited).into_iter().collect(), empty: Vec::new() };
        let mut unseen = candidates(solved);
        unseen.retain(|sig| found.together.iter().all(|sigs| sigs.binary_search(sig).is_err()));
        let wanted: Vec<Formula> = unseen.iter().map(|&sig| ever_some(facts.logic(), sigs[sig].value)).collect();
        let impossible = facts.impossible(&wanted, &allowance, |instance| found.together.push(inhabited(instance)))?;
        let is_empty = |name: &String| impossible.iter().any(|&index| sigs[unseen[index]].name == *name);
        let topmost = impossible.iter().filter(|&&index| !sigs[unseen[index]].extends.as_ref().is_some_and(is_empty));
        for &index in topmost.take(MAX_WARNINGS) {
            found.empty.extend(explain(facts, unseen[index], wanted[index], budget)?);
        }
        // A warning that a limit has left without its cause is not one to keep.
        budget.check()?;
        Ok(Arc::new(found))
    })
}

/// `None` if the signature seems meant to be empty.
fn explain(facts: &mut Facts, index: usize, wanted: Formula, budget: &Budget) -> Result<Option<Empty>, Failure> {
    let (solved, subject) = (facts.solved, facts.given(wanted));
    let sig = &subject.schema.sigs[index];
    let Some(core) = blame::core(solved, &subject, budget)? else { return Ok(None) };
    let empties_a_signature = |&constraint: &usize| {
        let emptied = emptied(&subject.problem.logic, subject.problem.constraints[constraint], true);
        subject.schema.sigs.iter().any(|sig| Some(sig.value) == emptied)
    };
    if core.constraints.iter().any(empties_a_signature) || best_effort(has_room(solved, index, budget))? == Some(true) {
        return Ok(None);
    }
    let message = format!("`{}` is empty in every instance", sig.name);
    let warning = Diagnostic::warning(codes::EMPTY_SIGNATURE, sig.span, message);
    let warning = blame::blaming(warning, solved, &core, "this leaves it no atom");
    Ok(Some(Empty { sig: index, lacks_strings: blame::lacks_strings(&subject, &core), core: core.spans, warning }))
}

fn has_room(solved: &Solved, sig: usize, budget: &Budget) -> Result<Option<bool>, Failure> {
    let (driver, budget) = (&solved.context.driver, small_allowance(&solved.context.driver, budget));
    let Some(larger) = larger::lower_grown(solved, GROWTH, &budget)? else { return Ok(None) };
    let mut problem = without_goal(&larger).problem;
    let wanted = ever_some(&mut problem.logic, larger.schema.sigs[sig].value);
    problem.constraints.push(wanted);
    Ok(Some(tombac_solve::solve(&problem, &driver.config().auxiliary(), &budget)?.is_some()))
}

/// A subset often collects what should not exist, so it is not among them.
fn candidates(solved: &Solved) -> Vec<usize> {
    let (lowered, scopes) = (&solved.context.lowered, solved.context.driver.model().scopes(solved.stage));
    let (logic, scopes) = (&lowered.problem.logic, scopes.map(|scopes| scopes.sigs).unwrap_or_default());
    let with_room: FxHashSet<&str> =
        scopes.iter().filter(|scope| scope.size > 0 && !scope.is_exact).map(|scope| scope.name.as_str()).collect();
    let stated_empty: FxHashSet<Expr> = lowered
        .problem
        .constraints
        .iter()
        .zip(&lowered.origins)
        .filter(|(_, origin)| origin.kind == OriginKind::Fact)
        .filter_map(|(&fact, _)| emptied(logic, fact, true))
        .collect();
    let is_candidate = |sig: &SigSchema| {
        matches!(sig.multiplicity, None | Some(Multiplicity::Lone))
            && !sig.is_enum
            && with_room.contains(sig.name.as_str())
            && !stated_empty.contains(&sig.value)
    };
    (0..lowered.schema.sigs.len()).filter(|&sig| is_candidate(&lowered.schema.sigs[sig])).collect()
}

fn has_atoms(lowered: &Lowered, instance: &Instance, sig: &SigSchema) -> bool {
    let logic = &lowered.problem.logic;
    (0..instance.states.len()).any(|time| match *logic.node(sig.value) {
        Node::Relation(relation) => !instance.tuples(relation, time).is_empty(),
        _ => {
            let tuples = Evaluator::new(logic, instance, lowered.problem.overflow).tuples(sig.value, time);
            tuples.is_ok_and(|tuples| !tuples.is_empty())
        }
    })
}

fn ever_some(logic: &mut Logic, value: Expr) -> Formula {
    let some = logic.some(value);
    logic.eventually(some)
}

/// The set that a formula, or if not `holds` its negation, says in so many words is empty.
fn emptied(logic: &Logic, mut formula: Formula, mut holds: bool) -> Option<Expr> {
    let is_none = |set: Expr| matches!(logic.node(set), Node::Empty(_));
    loop {
        match *logic.node(formula) {
            Node::Not(inner) => (formula, holds) = (inner, !holds),
            Node::Always(inner) if holds => formula = inner,
            Node::NonEmpty(set) if !holds => return Some(set),
            Node::Equal(set, none) | Node::Subset(set, none) if holds && is_none(none) => return Some(set),
            Node::Compare(Comparison::Equal, count, zero) if holds && *logic.node(zero) == Node::Constant(0) => {
                return if let Node::Cardinality(set) = *logic.node(count) { Some(set) } else { None };
            }
            _ => return None,
        }
    }
}
