//! What a search for a model comes to.

use crate::StopReason;

/// Satisfiable, unsatisfiable or unknown, with the evidence that a layer has for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome<Model = (), Core = ()> {
    Sat(Model),
    /// With the assumptions that the refutation used.
    Unsat(Core),
    Unknown(StopReason),
}

impl<Model, Core> Outcome<Model, Core> {
    /// The outcome without its evidence.
    pub fn verdict(&self) -> Outcome {
        match *self {
            Self::Sat(_) => Outcome::Sat(()),
            Self::Unsat(_) => Outcome::Unsat(()),
            Self::Unknown(reason) => Outcome::Unknown(reason),
        }
    }

    /// `sat`, `unsat` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sat(_) => "sat",
            Self::Unsat(_) => "unsat",
            Self::Unknown(_) => "unknown",
        }
    }

    /// The model if there is one, and a stop as an error.
    pub fn into_model(self) -> Result<Option<Model>, StopReason> {
        match self {
            Self::Sat(model) => Ok(Some(model)),
            Self::Unsat(_) => Ok(None),
            Self::Unknown(reason) => Err(reason),
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}
