//! The words for how far a verdict reaches: in the length of traces, and through a range of scopes.

use super::summary::{counted, noun};
use crate::escape::printable;
use crate::{CommandResult, Verdict};

/// What follows "No counterexample in this scope".
pub fn lengths(result: &CommandResult) -> String {
    match result.no_trace_up_to {
        Some(steps) => format!(", up to {}", counted(steps as u64, "step")),
        None if result.unbounded => ", for traces of any length".to_owned(),
        None => String::new(),
    }
}

/// The sentences after a verdict other than `unsat`, each with a space before it.
pub fn reached(result: &CommandResult) -> String {
    let (noun, lengths, scope) = (noun(result.kind), lengths(result), printable(&result.scope));
    let lengths = lengths.trim_start_matches(',');
    let mut out = String::new();
    if let Some(sweep) = result.sweep.as_ref().filter(|_| result.verdict != Verdict::Unsat) {
        out += &match &sweep.covered[..] {
            [] => String::new(),
            [only] => format!(" No {noun} `{}`.", printable(only)),
            [first, .., last] => format!(" No {noun} from `{}` to `{}`.", printable(first), printable(last)),
        };
        out += &match result.verdict {
            Verdict::Sat => format!(" The first is `{scope}`."),
            _ if result.scope == sweep.range => " The rest is not covered.".to_owned(),
            _ => format!(" Not covered from `{scope}` on."),
        };
    }
    match result.verdict {
        _ if lengths.is_empty() => out,
        Verdict::Unsat => out,
        Verdict::Sat => format!("{out} The other configurations have none{lengths}."),
        _ if result.sweep.is_some() => format!("{out} There it has no {noun}{lengths}."),
        _ => format!(" No {noun}{lengths}."),
    }
}
