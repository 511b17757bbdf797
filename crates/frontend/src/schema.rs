//! The names under which a problem's relations, variables and atoms are shown.

use tombac_bounds::Atom;
use tombac_logic::{Expr, Multiplicity};
use tombac_syntax::Span;

use crate::Label;

/// The signatures and fields, and how to read their values from an instance.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub bitwidth: u32,
    pub max_seq: u32,
    /// Each after its parents. `univ`, `Int`, `seq/Int` and `String` are not listed.
    pub sigs: Vec<SigSchema>,
    pub fields: Vec<FieldSchema>,
    /// The atoms of `String`. Each is named by its text between double quotes.
    pub strings: Vec<Atom>,
    /// The atoms that a partial instance names.
    pub given: Vec<GivenAtom>,
}

#[derive(Clone, Debug)]
pub struct SigSchema {
    /// With the aliases of its module, but not `this/`.
    pub name: String,
    /// Its name in its declaration, or the `open` of the built-in module that declares it.
    pub span: Span,
    /// `None` at the top level and for a subset.
    pub extends: Option<String>,
    /// What follows `in` or `=`.
    pub subset_of: Vec<String>,
    /// Never [`Multiplicity::Set`].
    pub multiplicity: Option<Multiplicity>,
    pub is_abstract: bool,
    pub is_enum: bool,
    /// A subset declared with `=`.
    pub is_exact: bool,
    pub is_var: bool,
    pub is_private: bool,
    pub is_meta: bool,
    /// A relation or a union of the values of other signatures. A subset declared with `=` may equal a built-in one.
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct FieldSchema {
    pub name: String,
    pub owner: String,
    /// A union of products of signature names, each with the owner's column first.
    pub types: Vec<Vec<String>>,
    pub is_var: bool,
    pub is_private: bool,
    pub is_meta: bool,
    /// A relation. For a `one sig` it is the product of the signature and a relation, or of the signature and the
    /// expression that defines the field.
    pub value: Expr,
}

/// A quantified variable, or a parameter of the predicate that is run.
#[derive(Clone, Debug)]
pub struct VariableSchema {
    /// Alloy's name for its skolem, without the `$`: the enclosing function's or command's name, `_`, and its own.
    pub name: String,
    /// A union of products of signature names.
    pub types: Vec<Vec<String>>,
    pub span: Span,
}

/// An atom that a partial instance names. Its name in the universe is the one to show.
#[derive(Clone, Debug)]
pub struct GivenAtom {
    pub atom: Atom,
    pub label: Label,
}
