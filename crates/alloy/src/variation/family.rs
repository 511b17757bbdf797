//! What is kept of a family once it has been read.

use std::path::PathBuf;
use std::sync::Arc;

use tombac_frontend::family::{Set, Space};
use tombac_syntax::Span;

use super::points::Variability;
use crate::model::Model;
use crate::modules::Files;

/// The configurations of a model with `?`, and what tells them apart.
#[derive(Debug)]
pub(super) struct Family {
    pub files: Files,
    /// Where its modules were looked for.
    pub folders: Vec<PathBuf>,
    pub space: Space,
    pub variability: Variability,
    /// The valid configurations that were asked for.
    pub region: Set,
    pub commands: Vec<FamilyCommand>,
    /// The names that are declared under a condition.
    pub optional_names: Arc<[String]>,
}

/// What the conditions on a command say.
#[derive(Debug)]
pub(super) struct FamilyCommand {
    /// The configurations to solve it in.
    pub region: Set,
    /// Those that `?expect` says have an instance.
    pub expect: Option<Set>,
    pub span: Span,
    /// The first member that has the command, and its index there.
    pub example: (Arc<Model>, usize),
}

/// The index of the member's command that is written within `span`.
pub(super) fn command_within(member: &Model, span: Span) -> Option<usize> {
    member.commands.iter().position(|command| !command.span.range().is_empty() && span.to(command.span) == span)
}
