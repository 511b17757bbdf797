//! Points a warning at the facts that cause it.

use tombac_budget::Budget;
use tombac_frontend::Lowered;
use tombac_logic::{Expr, Node};
use tombac_syntax::{Diagnostic, Label, Span};

use super::{allowance, best_effort};
use crate::Failure;
use crate::explain::Core;
use crate::search::Solved;

const FACTS_SHOWN: usize = 5;

/// A minimal core of `subject`, which has no instance. `None` if the allowance ends first, since the facts that are
/// left then may be innocent.
pub(super) fn core(solved: &Solved, subject: &Lowered, budget: &Budget) -> Result<Option<Core>, Failure> {
    let budget = allowance(&solved.context.driver, &subject.problem, budget);
    best_effort(Core::find(solved, subject, &budget).map(|core| core.stopped.is_none().then_some(core)))
}

pub(super) fn blaming(mut warning: Diagnostic, solved: &Solved, core: &Core, message: &str) -> Diagnostic {
    let stated: Vec<Span> = core.spans.iter().copied().filter(|&span| !solved.is_added(span)).collect();
    warning.labels.extend(stated.iter().take(FACTS_SHOWN).map(|&span| Label { span, message: message.into() }));
    if let Some(more @ 1..) = stated.len().checked_sub(FACTS_SHOWN) {
        warning.notes.push(format!("the facts and declarations involved are these and {more} more"));
    }
    if !lacks_strings(&solved.context.lowered, core) {
        return warning;
    }
    Diagnostic { remedy: None, ..warning }
        .with_note("`String` holds only the literals that the facts and the command mention, and they mention none")
        .with_help("give the command a scope such as `exactly 3 String`")
}

/// Whether the core has the declaration of a field of strings, in a problem that has none.
pub(super) fn lacks_strings(lowered: &Lowered, core: &Core) -> bool {
    let logic = &lowered.problem.logic;
    let declared_at = |value: Expr| {
        let stored = if let Node::Product(_, stored) = *logic.node(value) { stored } else { value };
        if let Node::Relation(relation) = *logic.node(stored) { lowered.relation_span(relation) } else { None }
    };
    let is_blamed = |name: Span| core.spans.iter().any(|&span| span.file == name.file && span.to(name) == span);
    let of_strings = lowered.schema.fields.iter().filter(|field| field.types.iter().flatten().any(|it| it == "String"));
    lowered.schema.strings.is_empty() && of_strings.filter_map(|field| declared_at(field.value)).any(is_blamed)
}
