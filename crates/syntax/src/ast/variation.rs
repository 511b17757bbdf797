//! The `?` constructs, which put a family of models in one text.
//!
//! Spans allow one member to be cut out of the text: delete what is absent and every [`Presence::span`], and replace
//! each choice by its selected alternative in parentheses.

use super::{Expr, Name};
use crate::Span;

/// `?dim Name` or `?dim Name { a, b }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Dimension {
    pub name: Name,
    /// Empty for an option that is on or off.
    pub tags: Vec<Name>,
}

/// A condition with its marker: `?(cond)`, `?with (cond)` or `?expect (cond)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Presence {
    pub condition: Condition,
    /// From the `?` to the closing parenthesis.
    pub span: Span,
}

#[derive(Debug)]
pub struct Condition {
    pub kind: ConditionKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConditionKind {
    Constant(bool),
    /// `Name` or `Name.tag`.
    Option {
        dimension: Name,
        tag: Option<Name>,
    },
    Not(Box<Condition>),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Implies(Box<Condition>, Box<Condition>),
    Iff(Box<Condition>, Box<Condition>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    /// `?(condition)[then, otherwise]`
    Binary { condition: Condition, then: Expr, otherwise: Expr },
    /// `?dimension[tag: x, else: otherwise]`
    Tagged { dimension: Name, alternatives: Vec<(Name, Expr)>, otherwise: Option<Expr> },
}
