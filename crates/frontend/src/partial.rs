//! Partial instances: bounds on signatures and fields, over atoms that a program names.

use std::fmt;

/// What is known of an instance before solving. Bounds on one relation all apply.
///
/// The bounds of signatures introduce the atoms, and those of subsets and fields refer to them. A label means the atom
/// of whichever top-level signature its column holds, so several signatures can use the same labels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partial {
    pub bounds: Vec<Bound>,
    /// Whether symmetry breaking may rename the atoms that have labels.
    pub allows_renaming: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// A signature, or a field as `name`, `Owner.name` or `Owner <: name`. A bound on `String` only adds strings.
    pub relation: String,
    pub side: Side,
    pub tuples: Vec<Vec<Label>>,
    /// The only state in which a `var` relation is bound. Bounds cannot say that, so it becomes a constraint.
    pub state: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
    Exact,
}

/// A program's name for an atom. In a column of integers or of strings it is that integer or string.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Int(i64),
    Text(String),
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}
