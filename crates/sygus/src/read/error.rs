//! Why a file was not read.

use std::fmt;

use tombac_budget::StopReason;
use tombac_syntax::{Code, Diagnostic, Span};

/// The codes that only this reader raises. The others are the constants of [`Code`].
pub mod codes {
    use tombac_syntax::Code;

    /// The logic is unknown, is set twice, or is one of real numbers.
    pub const LOGIC: Code = Code::new("sygus-logic");
    /// A warning: the file uses more than its logic has.
    pub const OUTSIDE_LOGIC: Code = Code::new("sygus-outside-logic");
    /// The version is unknown, or lacks an operator that the file uses.
    pub const VERSION: Code = Code::new("sygus-version");
    /// The feature is unknown (a warning), or is used though switched off.
    pub const FEATURE: Code = Code::new("sygus-feature");
    /// A grammar does not fit its function or its own list of nonterminals.
    pub const GRAMMAR: Code = Code::new("sygus-grammar");
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadError {
    /// The first place where the file is malformed or ill-sorted, or uses something that is not supported.
    Refused(Box<Diagnostic>),
    Stopped(StopReason),
}

pub type Result<T> = std::result::Result<T, ReadError>;

pub fn error<T>(code: Code, span: Span, message: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(code, span, message).into())
}

pub fn unsupported<T>(span: Span, what: &str) -> Result<T> {
    let diagnostic = Diagnostic::error(Code::UNSUPPORTED, span, format!("{what} are not supported"));
    Err(diagnostic.with_note("synthesis covers Booleans, integers and bit vectors").into())
}

impl From<Diagnostic> for ReadError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(Box::new(diagnostic))
    }
}

impl From<StopReason> for ReadError {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(diagnostic) => diagnostic.fmt(f),
            Self::Stopped(reason) => reason.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}
