//! Traces are infinite, so a state that the facts reach and cannot leave is in none, and no command sees it.

use tombac_budget::Budget;
use tombac_frontend::{Lowered, OriginKind};
use tombac_logic::{Node, Traits};
use tombac_syntax::{Diagnostic, Label};

use super::{Findings, allowance, scope_key, without_goal};
use crate::search::Solved;
use crate::{Failure, Found, codes};

/// How far to look when a command puts no bound on its traces.
const MAX_STATES: usize = 30;
const FACTS_SHOWN: usize = 3;

pub(super) fn check(solved: &Solved, budget: &Budget, findings: &mut Findings) -> Result<(), Failure> {
    let (driver, lowered) = (&solved.context.driver, &solved.context.lowered);
    let steps = lowered
        .problem
        .steps
        .filter(|_| !driver.config().inductive && !driver.allows(codes::DEAD_END, solved.stage.command));
    let (Some(steps), stepping @ [_, ..]) = (steps, &facts_about_steps(lowered)[..]) else { return Ok(()) };
    let key = scope_key(solved).map(|scope| format!("{scope} {steps:?}"));
    let answer = driver.0.dead_ends.get_or_find(key, || {
        let facts = without_goal(lowered).problem;
        let (options, budget) = (driver.config().auxiliary(), allowance(driver, &facts, budget));
        Ok(tombac_solve::dead_end(&facts, steps.max.unwrap_or(MAX_STATES), &options, &budget)?)
    });
    let Some(path) = answer? else { return Ok(()) };

    let message = match path.states.len() - 1 {
        0 => "the facts allow an initial state that has no successor".to_owned(),
        1 => "the facts can reach, in 1 step, a state that has no successor".to_owned(),
        steps => format!("the facts can reach, in {steps} steps, a state that has no successor"),
    };
    let mut warning = Diagnostic::warning(codes::DEAD_END, solved.span(), message)
        .with_note("every trace is infinite, so this command ignores that state and the way to it")
        .with_help("if the system may stop there, allow a step in which nothing changes");
    let own = stepping.iter().filter(|&&span| !solved.is_added(span)).take(FACTS_SHOWN);
    warning.labels.extend(own.map(|&span| Label { span, message: "this restricts the steps".into() }));
    findings.diagnostics.push(warning);
    findings.dead_end = Some(Found::new(solved.context.clone(), path)?.without_loop().with(crate::Extras::DATA));
    Ok(())
}

/// The facts that relate a state to another. With none, any state can follow itself.
fn facts_about_steps(lowered: &Lowered) -> Vec<tombac_syntax::Span> {
    let logic = &lowered.problem.logic;
    let relates_states = |node: &Node| {
        matches!(node, Node::Prime(_) | Node::After(_) | Node::Before(_) | Node::Once(_) | Node::Historically(_))
            || matches!(node, Node::Since(..) | Node::Triggered(..))
    };
    let mut relates = Vec::with_capacity(logic.len());
    for (_, node) in logic.nodes() {
        let mut any = relates_states(node);
        node.for_each_child(|child| any |= relates[child.index()]);
        relates.push(any);
    }
    let stated = lowered.problem.constraints.iter().zip(&lowered.origins);
    let facts = stated.filter(|&(&fact, origin)| {
        origin.kind != OriginKind::Goal && relates[fact.0.index()] && logic.traits(fact).has(Traits::TEMPORAL)
    });
    facts.map(|(_, origin)| origin.span).collect()
}
