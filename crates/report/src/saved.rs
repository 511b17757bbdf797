//! Instances as files hold them.

use crate::{CommandKind, Instance, ReadError, json, xml};

/// An instance from a file, with what the file says of where it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedInstance {
    pub instance: Instance,
    /// `None` for a bare instance or state.
    pub command: Option<SavedCommand>,
    /// For the witness of a region of a family: the region's condition.
    pub region: Option<String>,
}

/// The command that a saved instance was found for. The model may have been edited since.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SavedCommand {
    pub kind: CommandKind,
    pub name: String,
    /// As the writer of the file spelt it, which for Alloy is not always as the model does.
    pub scope: String,
    /// Its place in the model, from 0.
    pub index: Option<usize>,
}

impl From<Instance> for SavedInstance {
    fn from(instance: Instance) -> Self {
        Self { instance, command: None, region: None }
    }
}

/// Every instance in a text, which is Alloy XML if it starts with `<` and otherwise JSON.
pub fn read_saved(text: &str) -> Result<Vec<SavedInstance>, ReadError> {
    let is_xml = text.trim_start_matches('\u{feff}').trim_start().starts_with('<');
    if is_xml { xml::read_saved(text) } else { json::read_saved(text) }
}
