//! What a trace shows beyond its states.

use std::fmt;

use crate::Atom;

/// A predicate, with the arguments for which it is true of a step. It displays as a call: `prepare[RM$1]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Action {
    /// With the alias of its module, unless that is the root.
    pub predicate: String,
    /// The tuples of each argument, in the state that the step starts from.
    pub arguments: Vec<Vec<Vec<Atom>>>,
    pub(super) label: String,
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)
    }
}

/// The value of a quantified variable under a temporal operator, such as `j` in `eventually some j: Job | j in Busy`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// Such as `$show_j`. An expression may use it.
    pub name: String,
    /// When the quantifier's body is true of it, as [`Instance::at`](crate::Instance::at) counts time.
    pub time: usize,
    /// Its value.
    pub tuples: Vec<Vec<Atom>>,
}
