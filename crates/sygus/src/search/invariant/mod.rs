//! The strategies for predicates that constraints relate across several calls, such as loop invariants.

pub mod backward;
mod features;
mod frames;
mod horn;
pub mod hull;
pub mod ice;
mod implication;
mod project;
mod shape;
mod step;
