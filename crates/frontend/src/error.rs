//! Why a front end has no problem to give.

use std::path::PathBuf;

use tombac_budget::StopReason;
use tombac_syntax::{Diagnostic, Sources};

/// Why a model, or an expression to evaluate, was not read.
#[derive(Clone, Debug, thiserror::Error)]
pub enum LoadError {
    /// The root file could not be read or is not text.
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    /// The text is wrong. There is at least one diagnostic, and all are errors, in the order of the text.
    #[error("{}", diagnostics[0])]
    Invalid { sources: Sources, diagnostics: Vec<Diagnostic> },
    /// The condition that should choose configurations does not.
    #[error("{0}")]
    Configuration(String),
    #[error("{0}")]
    Stopped(StopReason),
}

/// Why a stage was not lowered.
#[derive(Clone, Debug, thiserror::Error)]
pub enum LowerError {
    #[error(transparent)]
    Refused(Box<Diagnostic>),
    #[error("{0}")]
    Stopped(StopReason),
}

impl From<StopReason> for LoadError {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

impl From<Diagnostic> for LowerError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic.into())
    }
}

impl From<StopReason> for LowerError {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}
