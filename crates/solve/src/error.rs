//! How solving can fail.

use tombac_budget::StopReason;
use tombac_eval::CheckError;
use tombac_sat::ExternalError;
use tombac_translate::{Refusal, TranslateError};

use crate::{ObligationKind, Technique};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    External(#[from] ExternalError),
    #[error("cannot export: {0}")]
    Export(#[from] std::io::Error),
    #[error("internal error: {0}")]
    Internal(#[from] InternalError),
}

/// A failed self-check: a fault in tombac, caught before it became a result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InternalError {
    #[error("the evaluator rejects the instance found: {0}")]
    RejectedInstance(CheckError),
    /// With no technique, the fact is a claim of the front end.
    #[error(
        "the audit refutes what {} takes on trust: {fact}",
        technique.map_or("the front end".into(), |technique| format!("`{}`", technique.name()))
    )]
    RefutedFact { technique: Option<Technique>, fact: String },
    #[error("a candidate survived its own counterexample")]
    SurvivingCandidate,
    #[error("a refuted problem has an instance")]
    WrongRefutation,
    #[error("the recorded lemmas or invariant do not fit the problem")]
    MisfitEvidence,
    #[error("a fresh solver rejects the proof for traces of any length, at {}", .0.name())]
    RejectedProof(ObligationKind),
    #[error("a path through the transition system breaks off")]
    BrokenPath,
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

impl From<ExternalError> for Halt {
    fn from(error: ExternalError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<InternalError> for Halt {
    fn from(error: InternalError) -> Self {
        Self::Failed(error.into())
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
