//! What is kept of a family once it has been read.

use std::any::Any;
use std::path::PathBuf;
use std::sync::Arc;

use tombac_syntax::Span;

use super::site::Survey;
use super::space::{Set, Space};
use crate::command::Stage;
use crate::model::{Members, Model};
use crate::modules::Files;

/// The configurations of a model with `?`, and what tells them apart.
#[derive(Debug)]
pub struct Family {
    pub(super) files: Files,
    /// Where its modules were looked for.
    pub(super) folders: Vec<PathBuf>,
    pub(super) space: Space,
    pub(super) survey: Survey,
    /// The valid configurations that were asked for.
    pub(super) region: Set,
    pub(super) commands: Vec<FamilyCommand>,
}

/// What the conditions on a command say.
#[derive(Debug)]
pub struct FamilyCommand {
    /// The configurations to solve it in.
    pub region: Set,
    /// Those that `?expect` says have an instance.
    pub expect: Option<Set>,
    pub(super) span: Span,
    /// The first member that has the command, and its index there.
    pub(super) example: (Arc<Model>, usize),
}

impl Members for Family {
    fn example(&self, stage: &Stage) -> Option<&Model> {
        let mut examples = self.commands.iter().map(|command| &command.example);
        examples.find(|(model, index)| model.commands[*index].has(stage)).map(|(model, _)| &**model)
    }
}

impl Model {
    /// `None` for a plain model. The commands of a family are solved in its members.
    pub fn family(&self) -> Option<&Family> {
        (self.family.as_deref()? as &dyn Any).downcast_ref()
    }
}
