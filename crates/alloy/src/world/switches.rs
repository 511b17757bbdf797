//! The `?` constructs that a member of a family keeps.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use tombac_syntax::Span;

use super::ids::{ModuleId, TermId};

/// Empty for a plain model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Switches {
    /// The dimension, and tag if any, that each switch stands for.
    pub names: IndexSet<(String, Option<String>)>,
    /// By the span of its declaration: when an optional field is present.
    pub fields: FxHashMap<Span, TermId>,
    /// That each optional top-level signature is empty where it is absent.
    pub emptiness: Vec<(TermId, ModuleId)>,
    /// The conditions of the conditionals that stand for choices.
    pub choices: FxHashSet<TermId>,
    /// The choices between expressions of different types.
    pub mixed_types: Vec<Span>,
    /// The choices that may bear on how a name is read.
    pub ambiguous: Vec<Span>,
}
