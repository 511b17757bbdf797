//! The boundary between a language and the driver.
//!
//! A language implements [`FrontEnd`] for its checked models. The driver knows no other way to a problem, so a new
//! language needs no change in it. Nothing here knows of SAT.

mod command;
mod derived;
mod error;
pub mod family;
mod induction;
pub mod lemma;
mod lowered;
mod options;
mod partial;
mod premise;
mod probe;
mod query;
mod rescope;
mod schema;

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use command::{Command, Scopes, SigScope, Stage};
pub use derived::{Action, Actions, Function, Functions, Role};
pub use error::{LoadError, LowerError};
pub use lowered::{Lowered, OpaqueTable, Origin, OriginKind, Query};
pub use options::{Integers, Options, Shortcuts};
pub use partial::{Bound, Label, Misfit, Partial, Side};
pub use premise::{Premise, PremiseKind};
pub use probe::{Probe, ProbeKind};
pub use query::QuerySource;
pub use rescope::{NamedSizes, Rescope, RescopeError, Sizes};
pub use schema::{FieldSchema, GivenAtom, Schema, SigSchema, VariableSchema};
use tombac_bounds::{Instance, TupleSet};
use tombac_budget::Budget;
use tombac_logic::Overflow;
pub use tombac_syntax::ast::CommandKind;
use tombac_syntax::{Code, Diagnostic, Sources, Span};

/// A checked model in some language. A [`Lowered`] is only ever handed back to the model that made it.
pub trait FrontEnd: Any + Send + Sync {
    /// The text of every file, the root first. All spans point into it.
    fn sources(&self) -> &Sources;

    /// What is allowed but probably not meant, when integers behave so.
    fn warnings(&self, overflow: Overflow) -> Vec<Diagnostic>;

    /// Whether the model's text silences a kind of warning at a place. [`Self::warnings`] has none of those.
    fn allows(&self, _: Code, _: Span) -> bool {
        false
    }

    /// There is at least one.
    fn command_count(&self) -> usize;

    fn command(&self, index: usize) -> Command<'_>;

    /// `None` past a command's last stage. Every command has a first.
    fn stage_kind(&self, stage: Stage) -> Option<CommandKind>;

    /// # Errors
    /// If the scopes are incomplete or contradict the declarations. That does not stop the other commands.
    fn scopes(&self, stage: Stage) -> Result<Scopes, Diagnostic>;

    /// The error of [`Self::scopes`], which may be quicker to find than the scopes are to describe.
    fn scope_error(&self, stage: Stage) -> Option<Diagnostic> {
        self.scopes(stage).err()
    }

    /// The same model with other bounds for its commands, or `None` if the language has none to replace. A range counts
    /// as its first size, but shows in each [`Command::scope`]. Bounds that do not suit a command refuse only that one.
    fn rescoped(&self, _: &Rescope) -> Option<Arc<dyn FrontEnd>> {
        None
    }

    fn lower(&self, stage: Stage, options: &Options, budget: &Budget) -> Result<Lowered, LowerError>;

    /// Narrows the bounds of a `run` stage so that it builds on the instance of the stage before.
    fn extend(&self, lowered: &mut Lowered, earlier: &Lowered, instance: &Instance);

    /// Checks a lone expression or formula, and adds its nodes to the problem's logic. The bounds do not change, so an
    /// instance of the problem can evaluate the result.
    ///
    /// `names` are further names that the text may use, such as atoms and skolems, with their values in that instance.
    fn lower_query(
        &self,
        lowered: Lowered,
        source: &QuerySource,
        names: &[(String, TupleSet)],
        budget: &Budget,
    ) -> Result<(Lowered, Query), LoadError>;

    /// The functions to show with an instance of the problem, if there are any.
    fn functions(&self, _: &Lowered, _: &Budget) -> Result<Option<Functions>, LowerError> {
        Ok(None)
    }

    /// What the steps of a trace of this stage may be named after, if anything.
    fn actions(&self, _: &Lowered, _: Stage, _: &Budget) -> Result<Option<Actions>, LowerError> {
        Ok(None)
    }

    /// The files that the language's other tools need in order to read the model at this path, the root first.
    fn portable_sources(&self, _root: &Path) -> Vec<(PathBuf, String)> {
        Vec::new()
    }

    /// The premises of a `check` stage, with their nodes added to the problem's logic. The bounds do not change.
    fn premises(&self, lowered: Lowered, _: Stage, _: &Budget) -> Result<(Lowered, Vec<Premise>), LowerError> {
        Ok((lowered, Vec::new()))
    }

    /// A probe for each predicate and branch that the facts and the goal of a stage use, or that nothing uses.
    /// `lowered` is that stage, and comes back with the probes in its logic and with the same instances. With
    /// `assumes_goal`, a part of the goal of a `run` is reached only while that goal holds.
    fn probes(
        &self,
        lowered: Lowered,
        _: Stage,
        _assumes_goal: bool,
        _: &Budget,
    ) -> Result<(Lowered, Vec<Probe>), LowerError> {
        Ok((lowered, Vec::new()))
    }

    /// The named paragraph that a place lies in, as the model would start it: `fact Acyclic`.
    fn paragraph_at(&self, _: Span) -> Option<String> {
        None
    }

    /// For printing invariants. The problem's bounds may have been narrowed to fix its total orders.
    fn speller<'a>(&'a self, _: &'a Lowered) -> Option<Box<dyn lemma::Speller + 'a>> {
        None
    }

    /// The names that a query can use without a qualifier, sorted.
    fn names(&self) -> Vec<&str>;

    /// For a plain model that was chosen from a family: the configuration, as a condition.
    fn configuration(&self) -> Option<&str> {
        None
    }

    /// `None` for a plain model. A family is not lowered itself: its commands are solved in its members.
    fn family(&self) -> Option<&dyn family::Family> {
        None
    }
}
