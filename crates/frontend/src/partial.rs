//! Partial instances: bounds on signatures and fields, over atoms that a program names.

use std::fmt;

use tombac_syntax::Code;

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

/// How a partial instance fails to suit a model. Lowering refuses it with this kind's [code](Self::code).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// A bound names no signature or field, or several.
    UnknownRelation,
    /// A tuple has the wrong number of atoms.
    Arity,
    /// A label means no atom of its column, or several.
    UnknownAtom,
    /// A lower bound holds what an upper bound or a declaration rules out.
    LowerOutsideUpper,
}

impl Misfit {
    pub const fn code(self) -> Code {
        Code::new(match self {
            Self::UnknownRelation => "given-unknown-relation",
            Self::Arity => "given-arity",
            Self::UnknownAtom => "given-unknown-atom",
            Self::LowerOutsideUpper => "given-outside-bounds",
        })
    }

    /// `None` if a diagnostic with this code is not about a partial instance.
    pub fn of(code: Code) -> Option<Self> {
        let all = [Self::UnknownRelation, Self::Arity, Self::UnknownAtom, Self::LowerOutsideUpper];
        all.into_iter().find(|misfit| misfit.code() == code)
    }
}
