//! The conditions under which a check says anything.

use tombac_logic::Formula;
use tombac_syntax::Span;

/// A part of a check is tested only in the instances that meet its premise.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub kind: PremiseKind,
    pub span: Span,
    /// Has no free variables. It holds if this premise and all those around it are met together.
    pub met: Formula,
    /// The index of the nearest premise around it, which comes earlier in their list.
    pub outer: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PremiseKind {
    /// The left of an implication.
    Condition,
    /// That the variables of a universal quantifier can have values.
    Domain,
}
