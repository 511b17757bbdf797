//! Relational logic in a hash-consed arena.
//!
//! A [`Logic`] owns the nodes; [`Expr`], [`Int`] and [`Formula`] are ids into it. Equal nodes have equal ids. The
//! documentation of [`Node`] and [`Overflow`] is the definition of what formulas mean, which the translator and the
//! evaluator implement separately.

mod arena;
mod arrow;
mod build_expr;
mod build_formula;
mod build_int;
mod node;
mod problem;
mod ray;
mod rewrite;

pub use arena::{Logic, Traits};
pub use arrow::Arrow;
pub use node::{
    Comparison, Decl, Expr, Formula, Int, IntBinary, IntUnary, Multiplicity, Node, NodeId, Quantifier, Switch, Variable,
};
pub use problem::{Claim, Overflow, ParseOverflowError, Problem, Steps};
pub use ray::Ray;
