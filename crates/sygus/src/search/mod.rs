//! The strategies.

pub mod deduce;
pub mod enumerate;
pub mod horn;
pub mod hull;
pub mod ice;
pub mod infeasible;
mod inverse;
mod pool;
mod sketch;
pub mod symbolic;
mod tree;
pub mod unify;
