//! What a phase returns, and the wording that several phases share.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_frontend::LoadError;
use tombac_syntax::ast::Name;
use tombac_syntax::{Code, Diagnostic, Fix, Sources, Span};

use crate::codes;

pub(crate) const MAX_ERRORS: usize = 50;
pub(crate) const MAX_WARNINGS: usize = 200;
/// A suggestion costs a pass over every name, so only the first few errors get one.
pub(crate) const MAX_SUGGESTIONS: usize = 200;

/// What a phase has, with what it found wrong. Even with errors, the value is one that the next phase can take.
pub(crate) struct Diagnosed<T> {
    pub value: T,
    pub errors: Vec<Diagnostic>,
}

pub(crate) fn invalid(sources: Sources, mut diagnostics: Vec<Diagnostic>) -> LoadError {
    tidy(&mut diagnostics, MAX_ERRORS);
    LoadError::Invalid { sources, diagnostics }
}

/// A module or macro that is used several times would repeat its diagnostics.
pub(crate) fn tidy(diagnostics: &mut Vec<Diagnostic>, limit: usize) {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span, diagnostic.message.clone())));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    if let Some(more @ 1..) = diagnostics.len().checked_sub(limit) {
        diagnostics.truncate(limit);
        diagnostics[limit - 1].notes.push(format!("{more} more are not shown"));
    }
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The known name that a misspelt one most likely stands for.
pub(crate) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 200;
    let lower = name.to_lowercase();
    let tolerance = (name.chars().count() / 3).min(3);
    known
        .filter(|&known| known != name && known.len() < LONGEST && known.len().abs_diff(name.len()) <= 4 * tolerance)
        .map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), strsim::osa_distance(name, known), known))
        .filter(|&(distance, ..)| distance <= tolerance)
        .min()
        .map(|(.., known)| known)
}

pub(crate) fn unknown<'a>(kind: &str, name: &str, span: Span, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(Code::UNKNOWN_NAME, span, format!("there is no {kind} named `{name}`"));
    match nearest(name, known) {
        Some(known) => misspelt(error, name, known),
        None => error,
    }
}

/// `error` is at `name`, which was probably meant as `known`.
pub(crate) fn misspelt(error: Diagnostic, name: &str, known: &str) -> Diagnostic {
    let fix = Fix::replace(error.span, name, known);
    error.with_help(format!("did you mean `{known}`?")).with_fix(fix)
}

pub(crate) const NAME_THE_OPEN: &str = "end an `open` with `as m` to write `m/` before its names";

/// Whether a qualified name goes through no `open` that has a number for its alias.
pub(crate) fn is_writable(name: &str) -> bool {
    !name.contains("open$")
}

pub(crate) fn ambiguous(
    name: &str,
    span: Span,
    candidates: impl Iterator<Item = (Span, impl std::fmt::Display)>,
) -> Diagnostic {
    let error = Diagnostic::error(codes::AMBIGUOUS_NAME, span, format!("the name `{name}` is ambiguous"));
    candidates.fold(error, |error, (span, candidate)| match candidate.to_string() {
        same if same == name => error.with_label(span, "it could be this"),
        name if is_writable(&name) => error.with_label(span, format!("it could be `{name}`")),
        _ => error.with_label(span, "it could be this, from an `open` that has no name").with_help(NAME_THE_OPEN),
    })
}

/// The error for the first name that repeats an earlier one.
pub(crate) fn repeated<'a>(kind: &str, names: impl Iterator<Item = &'a Name>) -> Option<Diagnostic> {
    let mut seen = FxHashMap::default();
    let (name, first) = names.into_iter().find_map(|name| Some((name, seen.insert(&name.text, name.span)?)))?;
    let error =
        Diagnostic::error(Code::DUPLICATE_NAME, name.span, format!("the {kind} `{}` is declared twice", name.text));
    Some(error.with_label(first, "first declared here"))
}
