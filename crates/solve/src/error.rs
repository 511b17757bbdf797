//! How solving can fail.

use tombac_bounds::Relation;
use tombac_budget::StopReason;
use tombac_logic::NodeId;
use tombac_sat::{ExternalError, SatError};
use tombac_translate::TranslateError;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    #[error("the problem is too large for the memory allowed")]
    TooLarge,
    #[error("this needs an arbitrary set of integers, and there are too many at this bit width")]
    WideSet(NodeId),
    #[error("this relation can hold an arbitrary set of integers, and there are too many at this bit width")]
    WideRelation(Relation),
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
        Self::Failed(match error {
            TranslateError::Stopped(reason) => return Self::Stopped(reason),
            TranslateError::TooLarge => SolveError::TooLarge,
            TranslateError::WideSet(node) => SolveError::WideSet(node),
            TranslateError::WideRelation(relation) => SolveError::WideRelation(relation),
        })
    }
}
