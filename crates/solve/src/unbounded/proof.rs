//! The evidence that a system has no trace.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tombac_logic::Switch;
use tombac_translate::system::System;

use super::cube::Clause;

/// Why a system has no trace of any length. [`Proof::obligations`] says what that rests on.
#[derive(Clone, Debug)]
pub struct Proof {
    pub system: Arc<System>,
    /// The values of switches that it needs.
    pub assumed: Vec<(Switch, bool)>,
    /// Holds in every reachable state.
    pub invariant: Vec<Orbit>,
    pub argument: Argument,
}

/// A clause and its renamings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Orbit {
    /// The representative comes first.
    pub clauses: Vec<Clause>,
    /// Whether these are all its renamings within the system's classes of atoms. If not, it is alone.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Argument {
    /// The invariant is inductive, and no bad state meets it.
    Invariant,
    /// The invariant is inductive. No bad state is among the first `depth`, and none follows `depth` good ones of which
    /// the first meets the invariant.
    Induction { depth: usize },
    /// No fair path goes on for ever after a bad state.
    Ranking(Ranking),
}

/// Unless every state is bad, this is about a system with one more latch, which says that a bad state has been reached.
/// That latch is also a last condition of justice. If the system has no such condition, its first is `true`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ranking {
    /// The clauses that mention that latch. The invariant is inductive together with them.
    pub after_bad: Vec<Clause>,
    /// Each narrows the steps that a fair path can take for ever, until none is left that meets the invariant and the
    /// first condition of justice.
    pub walls: Vec<Wall>,
}

/// A set of states that is left by no step that the earlier walls allow. It allows the steps that do not cross it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wall {
    pub inside: Vec<Clause>,
    /// A condition of justice that no step inside meets. The wall then allows only the steps outside.
    pub unmet_justice: Option<usize>,
}
