//! Boolean circuits, and their clauses.
//!
//! A [`Circuit`] is an arena of shared gates. [`word`] builds bit vectors on it, and [`Circuit::forall`] quantifiers
//! over inputs. A [`Solver`] decides a circuit incrementally, and [`cegis`] is the loop that alternates candidates and
//! counterexamples.

mod cardinality;
pub mod cegis;
mod copy;
mod gates;
mod metering;
mod model;
mod quantifier;
mod solver;
pub mod word;

pub use copy::Copier;
pub use gates::{Circuit, Gate, Lit};
pub use model::Model;
pub use quantifier::{Block, Template};
pub use solver::{Outcome, Solver};
