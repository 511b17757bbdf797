//! Translation of relational formulas to circuits.
//!
//! A relation becomes a sparse matrix with a literal for each tuple it may hold, an operator becomes gates over those
//! literals, and a first-order quantifier is unrolled. A higher-order quantifier, or one over wide integers, becomes a
//! quantifier gate for the solver to refine. [`Translation`] is the way in for traces of one length, and
//! [`system::System`] for traces of any length.

mod acyclic;
mod algebra;
mod aliasing;
mod cells;
mod closure;
mod cover;
mod error;
mod expr;
mod formula;
mod functional;
mod goal;
mod implications;
mod int;
mod join;
mod lex_leader;
mod matrix;
mod membership;
mod number;
mod obligations;
mod quantifier;
mod settings;
pub mod system;
mod temporal;
mod tighten;
mod total_order;
mod translation;
mod translator;
mod unknowns;

pub use cells::Shape;
pub use error::{Refusal, TranslateError};
pub use obligations::{Obligation, Obligations};
pub use quantifier::Implication;
pub use settings::{Settings, Shortcut, Usage};
pub use total_order::pin_total_orders;
pub use translation::{Encoded, Translation, Unrolled};
