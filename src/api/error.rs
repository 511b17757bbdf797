//! What can go wrong.

use std::fmt;

use tombac_alloy::{Label, LoadError, Misfit, PartialError};
use tombac_driver::{Failure, QueryError, StopReason, locate};
use tombac_eval::EvalError;
use tombac_syntax::{Code, Remedy, Sources};

/// Why something could not be done. It displays as the cause, with its place if it has one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    diagnostics: Vec<Diagnostic>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read.
    Unreadable,
    /// A model, formula or scope breaks the rules of the language. [`Error::diagnostics`] says where.
    Invalid,
    /// The model has no such command.
    UnknownCommand,
    /// A bound names no one signature or field.
    UnknownRelation,
    /// A value stands for no one atom.
    UnknownAtom,
    /// A tuple has the wrong number of atoms.
    Arity,
    /// A lower bound holds a tuple that the upper bound or the declaration rules out.
    LowerOutsideUpper,
    /// A value cannot be read as the type asked for.
    WrongType,
    /// An expression has no value, as when an integer in it overflows.
    Undefined,
    /// The problem needs more memory than allowed, or an arbitrary set of too many integers.
    TooLarge,
    /// The deadline passed or the search was cancelled. It can be taken up again.
    Stopped,
    /// A fault in tombac, caught before it became a result.
    Internal,
}

/// A message about a place in Alloy text. It displays with the line that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of the file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1.
    pub column: usize,
    /// What is the matter.
    pub message: String,
    /// Related places, and advice.
    pub notes: Vec<String>,
    excerpt: String,
}

impl Diagnostic {
    pub(super) fn new(sources: &Sources, diagnostic: &tombac_syntax::Diagnostic) -> Self {
        // Text that a program built can be one very long line.
        const CONTEXT: usize = 60;
        let tombac_report::Diagnostic { file, line, column, message, notes, .. } =
            locate(sources, diagnostic, as_option);
        let whole = sources[diagnostic.span.file].line(line as u32);
        let excerpt: String = whole.chars().skip(column.saturating_sub(CONTEXT)).take(2 * CONTEXT).collect();
        Self { file, line, column, message, notes, excerpt: excerpt.trim().to_owned() }
    }
}

/// A remedy in the words of the library.
fn as_option(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::RaiseMemoryLimit => Some("raise the limit with `max_memory`"),
        Remedy::AllowRecursion => Some("allow a bounded depth of recursion with `unroll`"),
        Remedy::ChooseConfiguration | Remedy::NarrowConfigurations => Some("choose it with `tombac select`"),
        Remedy::UseExactIntegers | Remedy::ShowCore | Remedy::AddModulePath | Remedy::BeStrict => None,
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}\n  | {}", self.file, self.line, self.column, self.message, self.excerpt)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n  = {note}"))
    }
}

impl Error {
    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The places in Alloy text that are to blame, if any are.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), diagnostics: Vec::new() }
    }

    fn located(kind: ErrorKind, sources: &Sources, diagnostics: &[tombac_syntax::Diagnostic]) -> Self {
        let diagnostics: Vec<_> = diagnostics.iter().map(|each| Diagnostic::new(sources, each)).collect();
        Self { kind, message: super::text::listed(&diagnostics, "\n"), diagnostics }
    }

    pub(super) fn unknown_atom(label: &Label) -> Self {
        Self::new(ErrorKind::UnknownAtom, format!("no atom is known as `{label}`"))
    }

    pub(super) fn of_loading(error: &LoadError) -> Self {
        match error {
            LoadError::Invalid { sources, diagnostics } => Self::located(ErrorKind::Invalid, sources, diagnostics),
            LoadError::Unreadable { .. } => Self::new(ErrorKind::Unreadable, error),
            LoadError::Stopped(_) => Self::new(ErrorKind::Stopped, error),
            LoadError::Configuration(_) => Self::new(ErrorKind::Invalid, error),
        }
    }

    pub(super) fn of_partial(error: PartialError) -> Self {
        let kind = match error.kind {
            Misfit::UnknownRelation => ErrorKind::UnknownRelation,
            Misfit::Arity => ErrorKind::Arity,
            Misfit::UnknownAtom => ErrorKind::UnknownAtom,
            Misfit::LowerOutsideUpper => ErrorKind::LowerOutsideUpper,
        };
        Self::new(kind, error)
    }

    pub(super) fn of_solving(failure: Failure, sources: &Sources) -> Self {
        match failure {
            Failure::Stopped(StopReason::Memory) | Failure::TooLarge(_) => Self::new(ErrorKind::TooLarge, failure),
            Failure::Stopped(_) => Self::new(ErrorKind::Stopped, failure),
            Failure::Refused(diagnostic) => {
                let kind = if diagnostic.code == Code::TOO_LARGE { ErrorKind::TooLarge } else { ErrorKind::Invalid };
                Self::located(kind, sources, &[*diagnostic])
            }
            _ => Self::new(ErrorKind::Internal, failure),
        }
    }

    pub(super) fn of_query(error: QueryError, sources: &Sources) -> Self {
        match error {
            QueryError::Invalid(error) => Self::of_loading(&error),
            QueryError::Failed(failure) => Self::of_solving(failure, sources),
            QueryError::NoValue(EvalError::Undefined) => Self::new(ErrorKind::Undefined, error),
            QueryError::NoValue(_) => Self::new(ErrorKind::TooLarge, error),
        }
    }
}
