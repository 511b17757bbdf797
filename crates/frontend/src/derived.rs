//! What a model defines beyond its relations: functions to show, and the actions that make the steps of a trace.

use tombac_logic::{Decl, Expr, Formula, Logic};
use tombac_syntax::Span;

use crate::LowerError;

/// The functions without parameters.
#[derive(Clone, Debug)]
pub struct Functions {
    /// The problem's, with more nodes. The bounds are the same.
    pub logic: Logic,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// The name to show.
    pub name: String,
    /// A union of products of signature names.
    pub types: Vec<Vec<String>>,
    pub is_private: bool,
    /// Whether the language supplies it.
    pub is_library: bool,
    pub value: Result<Expr, LowerError>,
}

#[derive(Clone, Debug)]
pub struct Actions {
    /// The problem's, with more nodes. The bounds are the same.
    pub logic: Logic,
    /// One for each call, in the order of the text. A group follows its members.
    pub actions: Vec<Action>,
}

/// A call of a predicate that relates a state to the next.
#[derive(Clone, Debug)]
pub struct Action {
    pub name: String,
    /// Where the predicate is declared.
    pub span: Span,
    pub call: Span,
    pub role: Role,
    /// Whether it says only that some things do not change.
    pub is_frame: bool,
    /// The variables that the arguments and the formula mention, outermost first.
    pub decls: Vec<Decl>,
    pub arguments: Vec<Expr>,
    /// The call, with the conditions that stand beside it.
    pub formula: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One of the choices for every step, as in `always (a or some x | b[x])`.
    Alternative,
    /// An alternative that is itself a choice among others, not all of which need have a name.
    Group,
    /// Asked to hold apart from any such choice, as in `run { a; b }`.
    Mentioned,
}

impl Action {
    /// That it is taken from the current state, with some arguments.
    pub fn happens(&self, logic: &mut Logic) -> Formula {
        logic.exists(&self.decls, self.formula)
    }
}
