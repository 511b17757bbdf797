//! Decides a conjunction of linear bounds over the integers, exactly and whatever the size of its numbers.
//!
//! Equations are substituted away, and a little branch and bound over the simplex method settles most of what is left.
//! The rest goes to a method that always ends, in [`complete`].

mod branch;
mod complete;
mod equations;
mod form;
mod int;
mod lattice;
mod simplex;

pub use equations::solve;
pub use form::Form;
pub use int::Int;

/// The caller's numbers for some bounds.
pub type Tags = Vec<usize>;

/// A limit, with the caller's tag for it. A bound that the search itself adds has none.
pub type Bound = Option<(Int, Option<usize>)>;

/// The places of the two sides in a pair of bounds.
pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

/// A sum of variables with coefficients, and its lower and upper bound. It has at least one of them.
pub struct Row {
    pub coefficients: Vec<(usize, Int)>,
    pub bounds: [Bound; 2],
}

#[derive(Clone, Copy)]
pub enum Effort {
    /// Never give up.
    Complete,
    /// Give up after a few hundred branches, or once a denominator is longer than this.
    Limited { max_bits: u64 },
}

#[derive(Debug)]
pub enum Feasibility {
    /// A value for each variable.
    Point(Vec<Int>),
    /// Sets of bounds, none of which can hold together.
    Conflicts(Vec<Tags>),
}

#[cfg(test)]
mod tests;
