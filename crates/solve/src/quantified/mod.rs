//! Deciding a circuit that has quantifier gates.
//!
//! The SAT solver sees a quantifier gate as a free literal, and so may claim what it likes of it. A claim that a
//! universal is false is backed at once by a copy of its body over fresh inputs. A claim that it is true is checked only
//! when a candidate relies on it, by a verifier that is a search of the same kind one level down. A counterexample `y`
//! becomes the lemma "the gate implies its body at `y`", which is valid whatever `y` is. So no heuristic here, however it
//! picks or generalises `y`, can cost soundness.

mod context;
mod exhaust;
mod justify;
mod lemmas;
mod premise;
mod replay;
mod search;
mod verify;
mod witness;

pub(crate) use context::{CircuitOwner, Context};
pub use replay::Lemma;
pub(crate) use search::Search;
pub(crate) use verify::Verifiers;
