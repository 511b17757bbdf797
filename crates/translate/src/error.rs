//! How translation can fail.

use tombac_bounds::Relation;
use tombac_budget::StopReason;
use tombac_logic::{NodeId, Variable};

/// Why a problem has no circuit, however long one waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the problem is too large for the memory allowed")]
    TooLarge,
    #[error("this needs an arbitrary set of integers, and there are too many at this bit width")]
    WideSet(NodeId),
    #[error("this relation can hold an arbitrary set of integers, and there are too many at this bit width")]
    WideRelation(Relation),
    /// A transition system has no quantifier gates, and no monitors for values that cannot be listed.
    #[error("quantifying over so many sets or integers is not supported for traces of any length")]
    NoSystem { variable: Variable },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TranslateError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error(transparent)]
    Refused(#[from] Refusal),
}

pub(crate) type Result<T> = std::result::Result<T, TranslateError>;
