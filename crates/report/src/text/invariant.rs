//! The invariant behind a proof.

use super::style::{Ink, Style};
use crate::escape::printable;
use crate::{CommandKind, CommandResult, Invariant};

/// More would push the verdicts before it off the screen.
const FORMULAS_SHOWN: usize = 30;
const CHARACTERS_SHOWN: usize = 3000;

/// Empty if the result has none.
pub fn invariant(result: &CommandResult, style: Style) -> String {
    let Some(Invariant { formulas, sufficient, with_property, reason }) = &result.invariant else {
        return String::new();
    };
    let claim = if result.kind == CommandKind::Check { "the property" } else { "that the goal is not met" };
    let reason = printable(reason.as_deref().unwrap_or_default());
    let title = match (formulas.is_empty(), sufficient, with_property) {
        (true, false, _) => format!("No invariant is shown: {reason}."),
        (false, false, _) => format!("Part of the invariant, as {reason}:"),
        (true, true, true) => format!("The invariant is just {claim}."),
        (true, true, false) => format!("The facts on each state imply {claim}."),
        (false, true, true) => format!("The invariant is {claim}, and:"),
        (false, true, false) => "Invariant:".to_owned(),
    };
    let (mut out, mut shown) = (format!("{}\n", style.paint(Ink::Faint, &title)), 0);
    for formula in formulas.iter().take(FORMULAS_SHOWN) {
        if out.len() + formula.len() > CHARACTERS_SHOWN {
            break;
        }
        out += &format!("  {}\n", printable(formula));
        shown += 1;
    }
    if shown < formulas.len() {
        let more =
            format!("and {} more, without which these may not be inductive; JSON has all", formulas.len() - shown);
        out += &format!("  {}\n", style.paint(Ink::Faint, &more));
    }
    out
}
