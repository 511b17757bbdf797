//! A question for the solver.

use tombac_bounds::Bounds;

use crate::{Formula, Logic};

/// What happens to an integer that does not fit the bit width. By default whatever relies on an overflow is ruled out,
/// so no instance is an artefact of the width, but one that needs a larger integer is missed.
///
/// # Exact meaning
///
/// Except when wrapping, an expression or integer can be *undefined*: it overflows, divides by zero, or has an
/// undefined operand (a conditional looks only at the branch it selects). A formula `F` then has two separate
/// truths, `holds(F)` and `fails(F)`, which are those of the negation normal forms of `F` and of `not F`:
///
/// - `Not` swaps them. Connectives, quantifiers and temporal operators distribute as usual, and `Iff` is
///   `(a and b) or (not a and not b)`, or for `fails` `(a and not b) or (not a and b)`.
/// - A variable is *over `Int`* if its domain is the node `Ints`. It is *universal* when bound by `All` in `holds` or
///   by `Some` in `fails`. An operand is *skippable* if, of its free variables over `Int`, the one bound innermost is
///   universal.
/// - A predicate (`Subset`, `Equal`, `NonEmpty`, `AtMost`, `Compare`, `TotalOrder`) with an undefined operand that is
///   not skippable neither holds nor fails. Otherwise, if a skippable one is undefined, it both holds and fails. A
///   quantifier treats its domain as such an operand.
/// - `IfFormula(c, a, b)` holds if `holds(c) and holds(a)`, or `fails(c) and holds(b)`, or `c` both holds and fails;
///   likewise for `fails`.
/// - `IfExpr` and `IfInt` are undefined unless exactly one of `holds(c)` and `fails(c)` is true.
/// - A comprehension has the tuples for which the body holds with its variables existential. It is undefined
///   unless, for each tuple of its domains, either that is so or the body fails with its variables universal, and
///   not both. The variable of a `Sum` is existential.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overflow {
    /// A result outside the bit width is undefined, and whatever relies on it is ruled out.
    #[default]
    Prevent,
    /// It wraps around in two's complement. Nothing is undefined.
    Wrap,
    /// Counts and sums are as wide as they need to be. Only a value that must be in `Int` and is not, division by zero
    /// and a shift that has no exact result are undefined.
    Exact,
}

impl Overflow {
    pub const ALL: [Self; 3] = [Self::Prevent, Self::Wrap, Self::Exact];

    /// `prevent`, `wrap` or `exact`, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prevent => "prevent",
            Self::Wrap => "wrap",
            Self::Exact => "exact",
        }
    }
}

/// A text that is not the [name](Overflow::name) of an overflow mode.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an overflow mode: expected `prevent`, `wrap` or `exact`")]
pub struct ParseOverflowError(String);

impl std::str::FromStr for Overflow {
    type Err = ParseOverflowError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|mode| mode.name() == name).ok_or_else(|| ParseOverflowError(name.into()))
    }
}

/// How many states a lasso may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps {
    /// At least 1.
    pub min: usize,
    /// With none, the search deepens until it finds a trace or is stopped.
    pub max: Option<usize>,
}

/// Something that a front end says follows from a problem, and would base a shortcut on. Only an audit reads it.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The claim as a sentence, for the error if it is refuted.
    pub fact: String,
    /// Has no free variables, and fails in the first state of no instance.
    pub formula: Formula,
}

/// Is there an instance within `bounds` in whose first state every constraint holds?
///
/// An existential quantifier is *at the top* if only conjunctions, negations and other such quantifiers lie between
/// it and a constraint, a negated `All` counting as existential and a negated `Or` as a conjunction. An instance
/// records a skolem for each of those, and for no other quantifier.
#[derive(Clone, Debug)]
pub struct Problem {
    pub logic: Logic,
    pub bounds: Bounds,
    /// Formulas with no free variables.
    pub constraints: Vec<Formula>,
    pub overflow: Overflow,
    /// With none, an instance has one state, which follows itself.
    pub steps: Option<Steps>,
    pub claims: Vec<Claim>,
}

impl Problem {
    /// A static problem with overflow prevented.
    pub fn new(logic: Logic, bounds: Bounds, constraints: Vec<Formula>) -> Self {
        Self { logic, bounds, constraints, overflow: Overflow::default(), steps: None, claims: Vec::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::Overflow;

    #[test]
    fn overflow_modes_are_read_by_name() {
        assert_eq!(["prevent", "wrap", "exact"].map(|name| name.parse::<Overflow>().unwrap()), Overflow::ALL);
        assert!("Wrap".parse::<Overflow>().is_err());
    }
}
