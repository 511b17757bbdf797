//! Questions of the form "does some instance reach this part of the model?".

use tombac_logic::Formula;
use tombac_syntax::Span;

/// One part of a model's text, with the condition under which an instance reaches it.
#[derive(Clone, Debug)]
pub struct Probe {
    pub kind: ProbeKind,
    /// The name of a predicate, or the whole of a branch.
    pub span: Span,
    /// Has no free variables, and holds in the first state of each instance that reaches the part in any of its uses.
    /// It does not assume the command's goal, unless the part lies in that goal.
    pub formula: Formula,
    /// Each is a list of other probes, by their index. If no probe of some list is reached, that says why this one is
    /// not: they enclose all its uses, or it does nothing but call one.
    pub causes: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProbeKind {
    /// Reached where it is called and holds.
    Predicate,
    /// A predicate that names a step of a trace.
    Action,
    /// One arm of a disjunction, reached where it holds.
    Alternative,
    /// Reached where its condition holds.
    Then,
    /// Reached where its condition fails.
    Else,
}
