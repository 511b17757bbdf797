//! Expressions and formulas, which share one grammar.

use super::{Choice, Decl, Name, Presence};
use crate::Span;

/// Parentheses leave no node. The span of an operator covers the parentheses of its operands, but not its own.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Any name but a keyword. Qualifiers are joined by `/`. It is empty where a lenient reading found no operand.
    Name(String),
    /// `@name`, without the `@`.
    At(String),
    Builtin(Builtin),
    /// With its sign. Hexadecimal literals from `0x80000000` to `0xFFFFFFFF` are negative, as in Alloy*.
    Number(i64),
    /// Unescaped, without its quotes.
    String(String),
    Unary(UnaryOp, Box<Expr>),
    /// `set e`, `seq e`, and `one e`, `lone e` or `some e` as a declaration's bound, a function's result or the
    /// right side of `in`. Elsewhere those three are [`UnaryOp`]s.
    Multiplicity(Multiplicity, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Two or more operands, grouped from the left.
    Nary(NaryOp, Vec<Expr>),
    /// `left m -> n right`. A missing multiplicity is `Set`.
    Arrow {
        left: Box<Expr>,
        left_mult: Multiplicity,
        right_mult: Multiplicity,
        right: Box<Expr>,
    },
    /// `target[args]`, a call or a join. `args` may be empty.
    Apply {
        target: Box<Expr>,
        args: Vec<Expr>,
    },
    /// `condition => then else otherwise`
    IfElse {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// `{ a b c }`. Empty means true, and one item means that item, which need not be a formula.
    Block(Vec<Expr>),
    /// Each binding sees the earlier ones.
    Let {
        bindings: Vec<(Name, Expr)>,
        body: Box<Expr>,
    },
    /// A `let` that names the shared parts of a [built term](crate::graph). No text parses to it. Unlike a written one,
    /// it leaves the overloaded names in each value to be resolved where that value is used.
    Shared {
        bindings: Vec<(Name, Expr)>,
        body: Box<Expr>,
    },
    /// `all decls when domain | body`
    Quantified {
        quantifier: Quantifier,
        decls: Vec<Decl>,
        domain: Option<Box<Expr>>,
        body: Box<Expr>,
    },
    /// `{ decls | body }`. A missing body is an empty block.
    Comprehension {
        decls: Vec<Decl>,
        body: Box<Expr>,
    },
    /// `?(cond) { ... }`, true where absent.
    Optional {
        presence: Box<Presence>,
        block: Box<Expr>,
    },
    /// `?(cond)[x, y]` or `?Name[a: x, else: y]`.
    Choice(Box<Choice>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Univ,
    None,
    Iden,
    This,
    /// The signature. `Int[e]` is an [`ExprKind::Apply`] of it.
    Int,
    /// `seq/Int`
    SeqInt,
    String,
    Steps,
    /// `fun/min`
    Min,
    /// `fun/max`
    Max,
    /// `fun/next`
    Next,
    /// `disj`, only as the target of an [`ExprKind::Apply`] or on the right of a join.
    Disjoint,
    /// `pred/totalOrder`, in the same places as `disj`.
    TotalOrder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Multiplicity {
    Set,
    One,
    Lone,
    Some,
    /// Only in [`ExprKind::Multiplicity`].
    Seq,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    No,
    Some,
    Lone,
    One,
    /// `~`
    Transpose,
    /// `^`
    Closure,
    /// `*`
    ReflexiveClosure,
    /// `#`
    Cardinality,
    /// `sum e`, `sum[e]`, `e.sum`, and the same three with `int`.
    Sum,
    Prime,
    Always,
    Eventually,
    After,
    Historically,
    Once,
    Before,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NaryOp {
    And,
    Or,
    Union,
    /// The first operand without any of the others.
    Difference,
    Intersection,
    /// `++`
    Override,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Implies,
    Iff,
    Until,
    Releases,
    Since,
    Triggered,
    /// `a ; b`, which means `a and after b`.
    Sequence,
    /// `a in b`, or `a not in b` when negated.
    Compare {
        op: Comparison,
        negated: bool,
    },
    Join,
    /// `<:`
    DomainRestrict,
    /// `:>`
    RangeRestrict,
    /// `fun/add`
    Add,
    /// `fun/sub`
    Subtract,
    /// `fun/mul`
    Multiply,
    /// `fun/div`
    Divide,
    /// `fun/rem`
    Remainder,
    /// `<<`
    ShiftLeft,
    /// `>>`, which keeps the sign.
    ShiftRightSigned,
    /// `>>>`
    ShiftRightUnsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    In,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    No,
    Some,
    Lone,
    One,
    Sum,
}
