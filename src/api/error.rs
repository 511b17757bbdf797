//! What can go wrong.

use std::fmt;

use tombac_driver::{Driver, Failure, QueryError, codes, locate_load_error};
use tombac_eval::EvalError;
use tombac_frontend::{Label, LoadError, Misfit};
use tombac_syntax::{Code, Remedy};

use super::text::listed;
use crate::{Diagnostic, Status, StopReason};

/// Why something could not be done. It displays as the cause, with its place if it has one.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    diagnostics: Vec<Diagnostic>,
    stop: Option<StopReason>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read.
    Unreadable,
    /// A model, formula, scope or setting breaks the rules. [`Error::diagnostics`] says where.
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
    /// The deadline passed, the search was cancelled, or an outside solver gave up. It can be taken up again.
    Stopped,
    /// A fault in tombac, caught before it became a result.
    Internal,
    /// An outside solver could not be run, or its answer could not be read.
    SolverFailed,
}

impl ErrorKind {
    /// For an error that has no diagnostic to take a code from.
    fn code(self) -> &'static str {
        match self {
            Self::Unreadable => Code::UNREADABLE.as_str(),
            Self::Invalid => "invalid",
            Self::UnknownCommand => codes::UNKNOWN_COMMAND.as_str(),
            Self::UnknownRelation => Misfit::UnknownRelation.code().as_str(),
            Self::UnknownAtom => Misfit::UnknownAtom.code().as_str(),
            Self::Arity => Misfit::Arity.code().as_str(),
            Self::LowerOutsideUpper => Misfit::LowerOutsideUpper.code().as_str(),
            Self::WrongType => "wrong-type",
            Self::Undefined => "undefined",
            Self::TooLarge => Code::TOO_LARGE.as_str(),
            Self::Stopped => codes::STOPPED.as_str(),
            Self::Internal => Code::INTERNAL.as_str(),
            Self::SolverFailed => codes::SOLVER_FAILED.as_str(),
        }
    }
}

/// A remedy in the words of the library. Rust's methods and Python's arguments have the same names.
pub(super) fn as_option(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::RaiseMemoryLimit => "raise the limit with `max_memory`",
        Remedy::AllowRecursion => "allow a bounded depth of recursion with `unroll`",
        Remedy::UnrollFurther => "raise `unroll`",
        Remedy::ChooseConfiguration => "choose it with the model's `configure`",
        Remedy::NarrowConfigurations => "choose a part with `configuration` as the model is loaded",
        Remedy::UseExactIntegers => "setting `overflow` to exact computes it in full",
        Remedy::ShowCore => "the search's `core` shows which of them conflict",
        Remedy::AddModulePath => "`module_path` names other folders to look in",
        Remedy::CoverAnyLength => "cover every length with `unbounded`",
        Remedy::BeStrict => "`strict` allows it more",
    })
}

impl Error {
    /// The kind of cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause in kebab case, such as `unknown-name`. Unlike the message, it stays the same from release to release.
    pub fn code(&self) -> &str {
        match (self.stop, self.diagnostics.first()) {
            (Some(_), _) => codes::STOPPED.as_str(),
            (None, Some(first)) => &first.code,
            (None, None) => self.kind.code(),
        }
    }

    /// The limit that ended the request, if one did.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop
    }

    /// What the command line's exit status would say of it.
    pub fn status(&self) -> Status {
        match self.kind {
            _ if self.stop.is_some() => Status::Undecided,
            ErrorKind::Internal => Status::Internal,
            _ => Status::Invalid,
        }
    }

    /// The places in Alloy text that are to blame, if any are.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string(), diagnostics: Vec::new(), stop: None }
    }

    pub(super) fn unknown_atom(label: &Label) -> Self {
        Self::new(ErrorKind::UnknownAtom, format!("no atom is known as `{label}`"))
    }

    pub(super) fn stopped(reason: StopReason) -> Self {
        let error = match as_option(Remedy::RaiseMemoryLimit).filter(|_| reason == StopReason::Memory) {
            Some(remedy) => Self::new(ErrorKind::TooLarge, format!("{reason}: use smaller scopes, or {remedy}")),
            None => Self::new(ErrorKind::Stopped, reason),
        };
        Self { stop: Some(reason), ..error }
    }

    fn located(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind, message: listed(&diagnostics, "\n"), diagnostics, stop: None }
    }

    /// The gravest code among the diagnostics gives the kind.
    pub(super) fn of_diagnostics(diagnostics: Vec<Diagnostic>) -> Self {
        let kinds = [ErrorKind::Internal, ErrorKind::SolverFailed, ErrorKind::TooLarge];
        let kind = kinds.into_iter().find(|kind| diagnostics.iter().any(|each| each.code == kind.code()));
        Self::located(kind.unwrap_or(ErrorKind::Invalid), diagnostics)
    }

    pub(super) fn of_loading(error: &LoadError) -> Self {
        match *error {
            LoadError::Unreadable { .. } => Self::new(ErrorKind::Unreadable, error),
            LoadError::Stopped(reason) => Self::stopped(reason),
            _ => Self::located(ErrorKind::Invalid, locate_load_error(error, as_option)),
        }
    }

    pub(super) fn of_misfit(misfit: Misfit, message: &str) -> Self {
        let kind = match misfit {
            Misfit::UnknownRelation => ErrorKind::UnknownRelation,
            Misfit::Arity => ErrorKind::Arity,
            Misfit::UnknownAtom => ErrorKind::UnknownAtom,
            Misfit::LowerOutsideUpper => ErrorKind::LowerOutsideUpper,
        };
        Self::new(kind, message)
    }

    pub(super) fn of_failure(failure: Failure, driver: &Driver, command: usize) -> Self {
        match failure {
            Failure::Stopped(reason) => Self::stopped(reason),
            failure => Self::of_diagnostics(vec![driver.locate_failure(failure, command)]),
        }
    }

    pub(super) fn of_query(error: QueryError, driver: &Driver, command: usize) -> Self {
        match error {
            QueryError::Invalid(error) => Self::of_loading(&error),
            QueryError::Failed(failure) => Self::of_failure(failure, driver, command),
            QueryError::NoValue(EvalError::Undefined) => Self::new(ErrorKind::Undefined, error),
            QueryError::NoValue(_) => Self::new(ErrorKind::TooLarge, error),
        }
    }

    /// The same error with each diagnostic edited.
    pub(super) fn reworded(mut self, edit: impl FnMut(&mut Diagnostic)) -> Self {
        if self.diagnostics.is_empty() {
            return self;
        }
        self.diagnostics.iter_mut().for_each(edit);
        Self::located(self.kind, self.diagnostics)
    }
}
