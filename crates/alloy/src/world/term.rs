//! Typed expressions and formulas, held in one arena.

use smallvec::SmallVec;
use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, Multiplicity, NaryOp, Quantifier, UnaryOp};

use super::ids::{BinderId, FieldId, FuncId, MacroId, SigId, StringId, TermId, VarId};
use super::types::Type;

pub(crate) type Args = SmallVec<[TermId; 4]>;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub op: Op,
    pub args: Args,
    pub ty: Type,
    pub span: Span,
    /// Among readings that fit equally well, the lightest wins.
    pub weight: u32,
    /// The number of nodes, counting shared ones each time.
    pub size: u32,
    /// Whether it holds a [`Op::Choice`].
    pub is_ambiguous: bool,
    /// Whether it is a declaration's bound with multiplicities, which is no value.
    pub has_multiplicity: bool,
    /// False only if its value is the same in every state.
    pub may_vary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Iden,
    /// The empty set, with a type that lets it join with anything.
    Empty,
    Min,
    Max,
    Next,
    Number(i64),
    String(StringId),
    Sig(SigId),
    Field(FieldId),
    Var(VarId),
    /// In a member of a family: whether a dimension has a certain value.
    Switch(u32),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Nary(NaryOp),
    Bitwise(Bitwise),
    /// Never [`Multiplicity::Seq`].
    Multiplicity(Multiplicity),
    /// The bound of a field that is defined with `=`.
    Exactly,
    /// `seq e` is an arrow from `seq/Int` whose right multiplicity is [`Multiplicity::Seq`].
    Arrow(Multiplicity, Multiplicity),
    /// A bound with multiplicities that went into or came out of a macro. As in Alloy, they are lost.
    Stripped,
    IfElse,
    /// The value, then the body.
    Let(VarId),
    /// A bound for each group of the binder, then the `when` formula if it has one, then the body.
    Bind(BinderId),
    Call(FuncId),
    Disjoint,
    TotalOrder,

    // What follows exists only while checking.
    /// The readings of an overloaded name. Those that are ill-typed may still be calls that lack arguments.
    Choice,
    /// An ambiguous value that a built term uses several times, and the place of its `let` among the open ones.
    Shared(u32),
    /// A call whose arguments are too few, or do not fit.
    PartialCall(FuncId),
    PartialMacro(MacroId),
    /// A join of two sets, or with something that is no relation. It is common among readings, so it is worded late.
    BadJoin,
    /// The index of a diagnostic that the checker holds.
    Error(u32),
    /// Its arguments are the ill-typed operands of something else.
    Broken,
    /// A use of a macro whose expansion, the argument, is ill-typed.
    BrokenMacro(MacroId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bitwise {
    And,
    Or,
    Xor,
    Not,
}

/// The variables of a quantifier, a sum or a comprehension.
#[derive(Clone, Debug)]
pub(crate) struct Binder {
    /// `None` for a comprehension.
    pub quantifier: Option<Quantifier>,
    pub groups: Vec<Group>,
}

/// Variables that share a bound.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub vars: Vec<VarId>,
    pub disjoint: bool,
}

impl Op {
    pub fn is_temporal(self) -> bool {
        use BinaryOp::{Releases, Sequence, Since, Triggered, Until};
        use UnaryOp::{After, Always, Before, Eventually, Historically, Once, Prime};
        matches!(
            self,
            Self::Unary(Prime | Always | Eventually | After | Historically | Once | Before)
                | Self::Binary(Until | Releases | Since | Triggered | Sequence)
        )
    }

    pub fn is_arithmetic(self) -> bool {
        use BinaryOp::{Add, Divide, Multiply, Remainder, ShiftLeft, ShiftRightSigned, ShiftRightUnsigned, Subtract};
        matches!(
            self,
            Self::Bitwise(_)
                | Self::Binary(
                    Add | Subtract | Multiply | Divide | Remainder | ShiftLeft | ShiftRightSigned | ShiftRightUnsigned
                )
        )
    }
}
