//! The strategies for predicates that constraints relate across several calls, such as loop invariants.

mod domain;
mod features;
mod frames;
mod horn;
pub mod hull;
pub mod ice;
mod implication;
pub mod pdr;
mod project;
mod transition;
