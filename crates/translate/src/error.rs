//! How translation can fail.

use tombac_bounds::Relation;
use tombac_budget::StopReason;
use tombac_logic::NodeId;

/// Why a problem has no circuit, however long one waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the problem is too large for the memory allowed")]
    TooLarge,
    #[error("this needs an arbitrary set of integers, and there are too many at this bit width")]
    WideSet(NodeId),
    #[error("this relation can hold an arbitrary set of integers, and there are too many at this bit width")]
    WideRelation(Relation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TranslateError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

pub(crate) type Result<T> = std::result::Result<T, TranslateError>;
