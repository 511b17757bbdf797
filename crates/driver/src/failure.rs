//! Why a request has no answer.

use tombac_budget::StopReason;
use tombac_frontend::{LowerError, Lowered};
use tombac_report::Status;
use tombac_solve::{Halt, Refusal, SolveError};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use crate::codes;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    /// The same request can be made again with a new budget.
    #[error(transparent)]
    Stopped(#[from] StopReason),
    /// The command cannot be solved as it stands.
    #[error(transparent)]
    Refused(Box<Diagnostic>),
    #[error(transparent)]
    TooLarge(#[from] Refusal),
    /// An outside solver could not be run, or its answer could not be read.
    #[error("{0}")]
    External(String),
    /// A fault in tombac, caught before it became a result.
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic.into())
    }
}

impl From<LowerError> for Failure {
    fn from(error: LowerError) -> Self {
        match error {
            LowerError::Refused(diagnostic) => Self::Refused(diagnostic),
            LowerError::Stopped(reason) => Self::Stopped(reason),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Refused(refusal) => Self::TooLarge(refusal),
            SolveError::Internal(error) => Self::Internal(error.to_string()),
            other => Self::External(other.to_string()),
        }
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped(reason) => Self::Stopped(reason),
            Halt::Failed(error) => error.into(),
        }
    }
}

impl Failure {
    pub fn status(&self) -> Status {
        match self {
            Self::Stopped(_) => Status::Undecided,
            Self::Internal(_) => Status::Internal,
            Self::Refused(_) | Self::TooLarge(_) | Self::External(_) => Status::Invalid,
        }
    }

    /// Gives a refusal the place in the model that causes it.
    pub(crate) fn placed_in(self, lowered: &Lowered) -> Self {
        let problem = &lowered.problem;
        let span = match self {
            Self::TooLarge(Refusal::WideRelation(relation)) => lowered.relation_span(relation),
            Self::TooLarge(Refusal::WideSet(node)) => {
                let holds_node = |root| problem.logic.reachable(&[root], |id| id >= node).first() == Some(&node);
                let mut constraints = problem.constraints.iter().zip(&lowered.origins);
                constraints.find(|(constraint, _)| holds_node(constraint.0)).map(|(_, origin)| origin.span)
            }
            Self::TooLarge(Refusal::NoSystem { variable }) => {
                let Some(declared) = lowered.variable(variable) else { return self };
                let message = "this quantifier over sets or integers is not supported for traces of any length";
                return Diagnostic::error(Code::UNSUPPORTED, declared.span, message)
                    .with_note("it has too many values to list, or a temporal operator mentions its variable")
                    .with_help("quantify over single atoms, or give the number of steps an upper bound")
                    .into();
            }
            _ => return self,
        };
        let Some(span) = span else { return self };
        let help = "hold at most one integer in each place, as in `one Int` or `A -> lone Int`, or use fewer bits";
        Diagnostic::error(Code::TOO_LARGE, span, self.to_string()).with_help(help).into()
    }

    /// What has no place of its own is blamed on the command.
    pub fn into_diagnostic(self, command: Span) -> Diagnostic {
        let error = |code| Diagnostic::error(code, command, self.to_string());
        match self {
            Self::Stopped(_) => error(codes::STOPPED),
            Self::TooLarge(Refusal::TooLarge) => {
                error(Code::TOO_LARGE).with_help("use smaller scopes").with_remedy(Remedy::RaiseMemoryLimit)
            }
            Self::TooLarge(Refusal::NoSystem { .. }) => error(Code::UNSUPPORTED),
            Self::TooLarge(_) => error(Code::TOO_LARGE),
            Self::External(_) => error(codes::SOLVER_FAILED),
            Self::Internal(_) => error(Code::INTERNAL).with_note("this is a fault in tombac, not in the model"),
            Self::Refused(diagnostic) => *diagnostic,
        }
    }
}
