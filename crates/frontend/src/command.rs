//! What is known of a command before it is lowered.

use tombac_logic::Steps;
use tombac_syntax::Span;
use tombac_syntax::ast::CommandKind;

/// A question that a model asks.
#[derive(Clone, Copy, Debug)]
pub struct Command<'a> {
    pub name: &'a str,
    pub kind: CommandKind,
    /// Whether the model says that there is an instance or counterexample.
    pub expect: Option<bool>,
    /// The scope as written, such as `for 3 but 5 Int`. Empty if there is none.
    pub scope: &'a str,
    pub span: Span,
}

/// One of the problems that a command is solved as. Most commands have one; a chain or a growing scope has more.
///
/// A `check` stage with a counterexample ends the command. So does a `run` stage with no instance, and the result is
/// then the instance of the stage before, if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    pub command: usize,
    /// From 0.
    pub index: usize,
}

impl Stage {
    pub fn first(command: usize) -> Self {
        Self { command, index: 0 }
    }

    #[must_use]
    pub fn next(self) -> Self {
        Self { index: self.index + 1, ..self }
    }
}

/// The scopes that a stage really uses.
#[derive(Clone, Debug)]
pub struct Scopes {
    pub sigs: Vec<SigScope>,
    pub bitwidth: u32,
    /// The length of the longest sequence.
    pub max_seq: u32,
    /// `None` if nothing changes over time.
    pub steps: Option<Steps>,
    /// All of it in the model's own language. Two stages of a model that agree on this have the same scopes.
    pub text: String,
}

/// The most atoms that a signature may have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SigScope {
    pub name: String,
    pub size: u64,
    /// Whether it has exactly so many.
    pub is_exact: bool,
}
