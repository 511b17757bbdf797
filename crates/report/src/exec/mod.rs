//! The files of Alloy 6.2.0's `exec`: one for each solution, and a receipt for them all.

mod json;
mod receipt;
mod table;
mod text;

pub use json::Stamp;
pub use receipt::{CommandEntry, FieldEntry, Receipt, Settings, SigEntry, commands_in_receipt};

use crate::{CommandResult, Instance, xml};

/// The form of a solution's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolutionType {
    Text,
    Table,
    Json,
    Xml,
}

impl SolutionType {
    pub const ALL: [Self; 4] = [Self::Text, Self::Table, Self::Json, Self::Xml];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Table => "md",
            Self::Json => "json",
            Self::Xml => "xml",
        }
    }

    /// The file for the solution of `command` with this number, which counts from 0.
    pub fn write(self, instance: &Instance, command: &CommandResult, number: usize, stamp: &Stamp) -> String {
        match self {
            Self::Text => text::solution(instance),
            Self::Table => table::solution(instance, &command.name, number),
            Self::Json => json::file(instance, stamp),
            Self::Xml => xml::instance(instance, command),
        }
    }

    /// Whether a file starts as those of this type do, whether Alloy wrote it or [`Self::write`].
    pub fn recognises(self, start: &str) -> bool {
        match self {
            Self::Text => start.starts_with(text::TITLE),
            Self::Table => start.starts_with(&table::property("Command", "").replace('\n', "")),
            Self::Json => start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with("\"duration\"")),
            Self::Xml => start.lines().take(2).any(|line| line.starts_with("<alloy")),
        }
    }
}
