//! The strategies.

mod affine;
pub mod branchless;
pub mod deduce;
pub mod enumerate;
mod examples;
mod fit;
pub mod infeasible;
pub mod invariant;
mod inverse;
mod pool;
mod rows;
mod sketch;
pub mod symbolic;
mod tree;
pub mod unify;
