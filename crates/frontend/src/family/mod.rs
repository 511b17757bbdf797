//! Families of designs: one text that stands for a plain model in each of many configurations.
//!
//! A front end divides the configurations among [`Member`]s. A member is an ordinary model in which what still varies
//! is a switch of the problem, so one translation answers for all its configurations.

mod describe;
mod space;
mod switches;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use num_bigint::BigUint as Count;
use tombac_budget::Budget;
use tombac_syntax::{Diagnostic, FileId, Span};

pub use self::space::{Cube, Dimension, Exhausted, Literal, Set, Setting, Space};
pub use self::switches::{switched_nodes, switches_under};
use crate::{FrontEnd, Lowered};

/// The configurations of a model, and the models that they select. Commands have the indexes of the [`FrontEnd`].
///
/// Every `space` must be a clone of [`Self::space`].
pub trait Family {
    /// A space that knows the sets of this family, to compute with.
    fn space(&self) -> Space;

    /// The configurations to solve a command in. There is at least one.
    fn configurations(&self, command: usize) -> Set;

    /// Where the model says that a command has an instance, if it says so by a condition.
    fn expectation(&self, command: usize) -> Option<Set>;

    /// The configurations that meet a condition, such as [`Space::describe`] writes.
    ///
    /// # Errors
    /// A sentence on what is wrong with the text.
    fn read_condition(&self, space: &mut Space, text: &str) -> Result<Set, String>;

    /// One model for a command in all the configurations of `region`, if there can be one. It has switches only if
    /// `may_switch`. A single configuration is never split.
    fn select(
        &self,
        space: &mut Space,
        region: Set,
        command: usize,
        may_switch: bool,
        budget: &Budget,
    ) -> Result<Selection, Exhausted>;

    /// Smaller regions to try, if the lowered problem shows that a member does not after all mean what each of its
    /// plain models does.
    fn split_if_unfaithful(&self, space: &mut Space, member: &Member, lowered: &Lowered) -> Option<Vec<Set>>;

    /// Divides a region on the variation nearest to a span of the family. `None` if the command does not vary there.
    fn split_near(&self, space: &mut Space, region: Set, command: usize, span: Span) -> Option<Vec<Set>>;
}

/// What comes of treating some configurations as one model.
pub enum Selection {
    Member(Member),
    /// Smaller regions to try, which together are the whole.
    Split(Vec<Set>),
    /// The errors, at least one, of a configuration that they name.
    Invalid(Vec<Diagnostic>),
}

/// With its switches set as a configuration of its region says, a member means what that plain model does.
pub struct Member {
    pub model: Arc<dyn FrontEnd>,
    /// The index in `model` of the command that it was selected for.
    pub command: usize,
    pub region: Set,
    /// What each switch of its problems stands for.
    pub switches: Vec<Setting>,
    /// The signatures and fields that only some of its configurations have.
    pub optional: Vec<OptionalRelation>,
    /// For each of its files, the same file in the family. Offsets are the same in both.
    pub files: Vec<FileId>,
}

pub struct OptionalRelation {
    /// A signature's name, or a field's as `Owner.name`. The relation that holds it has the same.
    pub name: String,
    /// The configurations that have it.
    pub presence: Set,
}

impl Member {
    /// One of the member's diagnostics, with the spans of the family.
    pub fn in_family(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        for span in diagnostic.labels.iter_mut().map(|label| &mut label.span).chain([&mut diagnostic.span]) {
            span.file = self.files[span.file.0 as usize];
        }
        diagnostic
    }
}
