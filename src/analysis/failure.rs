//! Why a command has no answer.

use tombac_alloy::Lowered;
use tombac_solve::{Halt, Refusal, SolveError};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the search was stopped")]
    Stopped,
    /// The command cannot be solved as it stands.
    #[error(transparent)]
    Refused(Box<Diagnostic>),
    #[error(transparent)]
    Solver(#[from] SolveError),
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic.into())
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped(_) => Self::Stopped,
            Halt::Failed(error) => error.into(),
        }
    }
}

impl Failure {
    /// Gives a refusal of wide integers the place in the model that causes it.
    pub(super) fn placed_in(self, lowered: &Lowered) -> Self {
        let problem = &lowered.problem;
        let span = match self {
            Self::Solver(SolveError::Refused(Refusal::WideRelation(relation))) => lowered.relation_span(relation),
            Self::Solver(SolveError::Refused(Refusal::WideSet(node))) => {
                let holds_node = |root| problem.logic.reachable(&[root], |id| id >= node).first() == Some(&node);
                let mut constraints = problem.constraints.iter().zip(&lowered.origins);
                constraints.find(|(constraint, _)| holds_node(constraint.0)).map(|(_, origin)| origin.span)
            }
            _ => return self,
        };
        let Some(span) = span else { return self };
        let help = "hold at most one integer in each place, as in `one Int` or `A -> lone Int`, or use fewer bits";
        Diagnostic::error(Code::TOO_LARGE, span, self.to_string()).with_help(help).into()
    }

    /// What has no place of its own is blamed on the command.
    pub fn into_diagnostic(self, command: Span) -> Diagnostic {
        let code = match self {
            Self::Stopped => Code::new("stopped"),
            Self::Solver(SolveError::Refused(Refusal::TooLarge)) => Code::TOO_LARGE,
            Self::Internal(_) | Self::Solver(SolveError::Internal(_)) => Code::INTERNAL,
            _ => Code::new("solver-failed"),
        };
        let general = Diagnostic::error(code, command, self.to_string());
        match self {
            Self::Refused(diagnostic) => *diagnostic,
            Self::Solver(SolveError::Refused(Refusal::TooLarge)) => {
                general.with_help("use smaller scopes").with_remedy(Remedy::RaiseMemoryLimit)
            }
            Self::Internal(_) | Self::Solver(SolveError::Internal(_)) => {
                general.with_note("this is a fault in tombac, not in the model")
            }
            _ => general,
        }
    }
}
