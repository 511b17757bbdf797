//! The syntax tree. It records what was written, and resolves nothing.
//!
//! No parsed expression is deeper than [`MAX_DEPTH`](crate::MAX_DEPTH). Long runs of one operator are flat.

mod command;
mod deep;
mod expr;
mod variation;

pub use command::*;
pub use expr::*;
pub use variation::*;

use crate::warnings::Allow;
use crate::{Diagnostic, Span};

/// A name as written, with its qualifiers joined by `/`: `x`, `this/A`, `util/ordering`, `../lib/graph`.
///
/// Where a signature may be named, the keywords `univ`, `none`, `Int`, `String`, `steps` and `seq/Int` are names too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// One file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub header: Option<Header>,
    /// In the order written.
    pub paragraphs: Vec<Paragraph>,
    /// The note to show if the file was read under the rules from before Alloy 6.
    pub older: Option<Diagnostic>,
    /// Warnings, and notes of older spellings.
    pub warnings: Vec<Diagnostic>,
    /// The warnings that its comments silence.
    pub allows: Vec<Allow>,
    /// The first `seq` multiplicity, which opens `util/sequniv` as `seq`.
    pub uses_seq: Option<Span>,
    /// Whether some name contains `$`, which asks for the meta signatures.
    pub uses_meta: bool,
    /// Whether the file has any `?` construct.
    pub uses_variation: bool,
}

/// `module name[exactly A, B]<p, f>`
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub name: Name,
    pub sig_params: Vec<SigParam>,
    /// Alloy*: predicates and functions. An `open` passes them after the signatures, in the same brackets.
    pub func_params: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SigParam {
    pub name: Name,
    pub exactly: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Paragraph {
    pub kind: ParagraphKind,
    pub presence: Option<Presence>,
    /// Covers the presence condition too.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ParagraphKind {
    Open(Open),
    Sig(Sig),
    Enum(Enum),
    Fact(Fact),
    Assert(Fact),
    Func(Func),
    Macro(Macro),
    Command(Command),
    Dimension(Dimension),
    /// `?require (cond)`
    Require(Condition),
}

/// `private open path[args] as alias`
#[derive(Clone, Debug, PartialEq)]
pub struct Open {
    pub private: bool,
    pub path: Name,
    pub args: Vec<Name>,
    pub alias: Option<Name>,
}

/// `var abstract one sig A, B extends C { fields } { fact }`
#[derive(Clone, Debug, PartialEq)]
pub struct Sig {
    pub names: Vec<Name>,
    pub is_abstract: bool,
    pub private: bool,
    pub var: bool,
    /// `one`, `lone` or `some`.
    pub multiplicity: Option<Multiplicity>,
    pub parent: SigParent,
    pub fields: Vec<Decl>,
    pub fact: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SigParent {
    None,
    Extends(Name),
    /// `in A + B`
    In(Vec<Name>),
    /// `= A + B`
    Equals(Vec<Name>),
}

/// `enum Name { a, b }`, with at least one member.
#[derive(Clone, Debug, PartialEq)]
pub struct Enum {
    pub private: bool,
    pub name: Name,
    pub members: Vec<Name>,
}

/// A fact or an assertion. A name written as a string keeps its quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub name: Option<Name>,
    pub body: Expr,
}

/// A predicate or a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Func {
    pub private: bool,
    /// `A` in `pred A.p`.
    pub receiver: Option<Name>,
    pub name: Name,
    pub params: Vec<Decl>,
    /// `None` for a predicate.
    pub returns: Option<Expr>,
    pub body: Expr,
}

/// `let name[params] = body`, outside any expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Macro {
    pub private: bool,
    pub name: Name,
    pub params: Vec<Name>,
    pub body: Expr,
}

/// `var private disj a, b: disj bound`: fields, parameters or quantified variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Decl {
    /// Only on fields.
    pub presence: Option<Presence>,
    pub var: bool,
    pub private: bool,
    /// `disj` before the names.
    pub disjoint: bool,
    pub names: Vec<Name>,
    /// `disj` after the colon.
    pub disjoint_values: bool,
    /// Written with `=` for the colon.
    pub defined: bool,
    pub bound: Expr,
    /// Covers the presence condition, and no comma. Spare commas are legal between fields.
    pub span: Span,
}
