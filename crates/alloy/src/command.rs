//! Commands, and the stages that chains and growing scopes divide them into.

use std::sync::Arc;

use tombac_syntax::ast::{CommandKind, IntScope, ScopeRange};
use tombac_syntax::{Diagnostic, Span};

use crate::world::{FuncId, SigId, Summary, TermId};

/// A `run` or a `check`. Of commands chained with `=>`, the last gives the name, kind and expectation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command {
    /// Its label, or what it runs or checks, or a name such as `run$2` that counts commands from 1.
    pub name: String,
    pub kind: CommandKind,
    /// Whether its `expect` says that there is an instance or counterexample.
    pub expect: Option<bool>,
    pub span: Span,
    pub(crate) scope_text: String,
    pub(crate) links: Vec<Arc<Link>>,
}

/// One problem to solve for a command.
#[derive(Clone, Debug)]
pub struct Stage {
    pub kind: CommandKind,
    pub(crate) link: Arc<Link>,
    /// How often the scopes have grown.
    pub(crate) round: u32,
}

/// One command of a chain.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub name: String,
    pub kind: CommandKind,
    pub span: Span,
    pub goal: Goal,
    pub overall: Option<u32>,
    pub sigs: Vec<SigEntry>,
    pub int_subsets: Vec<(SigId, IntScope, Span)>,
    pub int: IntScope,
    pub seq: Option<(u32, Span)>,
    pub steps: Option<(u32, Option<u32>, Span)>,
    /// The text of each item of the scope clause.
    pub scope_items: Vec<(Scoped, String)>,
    /// Whether signatures that are not listed have the default scope although others are listed.
    pub keeps_default_scope: bool,
    /// Why the bounds that were given in place of its own do not suit it.
    pub refusal: Option<Diagnostic>,
    /// What its goal and those of the earlier links use.
    pub summary: Summary,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    None,
    Formula(TermId),
    Func(FuncId),
}

#[derive(Clone, Debug)]
pub(crate) struct SigEntry {
    pub sig: SigId,
    pub exactly: bool,
    pub range: ScopeRange,
    pub span: Span,
}

/// What one item of a scope clause bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scoped {
    Sig(SigId),
    IntSubset(SigId),
    Int,
    Seq,
    Steps,
}

pub(crate) fn scope_clause(overall: Option<String>, items: &[(Scoped, String)]) -> String {
    let listed = items.iter().map(|(_, text)| text.as_str()).collect::<Vec<_>>().join(", ");
    match (overall, listed.is_empty()) {
        (None, true) => listed,
        (None, false) => format!("for {listed}"),
        (Some(overall), true) => format!("for {overall}"),
        (Some(overall), false) => format!("for {overall} but {listed}"),
    }
}

impl Command {
    pub(crate) fn has(&self, stage: &Stage) -> bool {
        self.links.iter().any(|link| link.span == stage.link.span)
    }

    /// The scope clause, such as `for 3 but 5 Int`. Empty if there is none.
    pub fn scope_text(&self) -> &str {
        &self.scope_text
    }

    /// The problems to solve in turn: one for each command of a chain and each size of a growing scope. Most
    /// commands have one stage, and a scope with no end gives very many.
    ///
    /// A `check` stage with a counterexample ends the command. So does a `run` stage with no instance, and the result
    /// is then the instance of the stage before, if there is one. A `run` stage builds on that instance: see
    /// [`FrontEnd::extend`](tombac_frontend::FrontEnd::extend).
    pub fn stages(&self) -> impl Iterator<Item = Stage> + Send + use<> {
        self.links.clone().into_iter().flat_map(|link| {
            let growing = link.sigs.iter().map(|entry| entry.range).filter(|range| range.end != Some(range.start));
            let rounds = growing
                .map(|range| range.end.unwrap_or(i32::MAX.into()).saturating_sub(range.start) / i64::from(range.step));
            let last = rounds.min().unwrap_or(0).clamp(0, i32::MAX.into()) as u32;
            (0..=last).map(move |round| Stage { kind: link.kind, link: Arc::clone(&link), round })
        })
    }
}

impl Link {
    pub fn new(name: String, kind: CommandKind, span: Span) -> Self {
        Self {
            name,
            kind,
            span,
            goal: Goal::None,
            overall: None,
            sigs: Vec::new(),
            int_subsets: Vec::new(),
            int: IntScope::default(),
            seq: None,
            steps: None,
            scope_items: Vec::new(),
            keeps_default_scope: false,
            refusal: None,
            summary: Summary::default(),
        }
    }
}
