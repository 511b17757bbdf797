//! How solving can fail.

use tombac_budget::StopReason;
use tombac_sat::{ExternalError, SatError};
use tombac_translate::{Refusal, TranslateError};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    External(#[from] ExternalError),
    #[error("cannot export: {0}")]
    Export(#[from] std::io::Error),
    /// A fault in the solver, caught before it became a result.
    #[error("internal error: {0}")]
    Internal(String),
}

/// Why a search ended without an answer.
#[derive(Debug)]
pub enum Halt {
    Stopped(StopReason),
    Failed(SolveError),
}

impl From<SolveError> for Halt {
    fn from(error: SolveError) -> Self {
        Self::Failed(error)
    }
}

impl From<StopReason> for Halt {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

impl From<SatError> for Halt {
    fn from(error: SatError) -> Self {
        match error {
            SatError::Stopped(reason) => Self::Stopped(reason),
            SatError::External(error) => Self::Failed(error.into()),
        }
    }
}

impl From<TranslateError> for Halt {
    fn from(error: TranslateError) -> Self {
        match error {
            TranslateError::Stopped(reason) => Self::Stopped(reason),
            TranslateError::Refused(refusal) => refusal.into(),
        }
    }
}

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Self {
        Self::Failed(refusal.into())
    }
}
