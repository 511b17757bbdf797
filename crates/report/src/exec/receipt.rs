//! `receipt.json`. As in Alloy's, a key whose value is 0, false or empty is left out.

use indexmap::IndexMap;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::json::{self, Stamp};
use crate::json::compact;
use crate::{CommandKind, Instance};

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What a run was asked for, and the model's declarations.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    #[serde(skip_serializing_if = "is_default")]
    pub no_overflow: bool,
    pub repeat: i32,
    pub sigs: IndexMap<String, SigEntry>,
    #[serde(skip_serializing_if = "is_default")]
    pub skolem_depth: i32,
    pub solver: String,
    #[serde(skip_serializing_if = "is_default")]
    pub symmetry: i32,
    /// In milliseconds since 1970.
    pub timestamp: i64,
    #[serde(skip_serializing_if = "is_default")]
    pub unrolls: i32,
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SigEntry {
    #[serde(skip_serializing_if = "is_default")]
    pub builtin: bool,
    /// A multiplicity, or `none` if it is abstract.
    pub cardinality: &'static str,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub fields: IndexMap<String, FieldEntry>,
    #[serde(skip_serializing_if = "is_default")]
    pub is_enum: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub meta: bool,
    pub name: String,
    /// Such as `{A, B}`.
    pub r#type: String,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct FieldEntry {
    pub arity: usize,
    #[serde(skip_serializing_if = "is_default")]
    pub meta: bool,
    pub name: String,
    pub r#type: String,
    #[serde(skip_serializing_if = "is_default")]
    pub var: bool,
}

/// A number that the command does not give is -1.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CommandEntry {
    #[serde(skip_serializing_if = "is_default")]
    pub bitwidth: i64,
    /// Why it has no verdict, or fewer solutions than there are. Without this, it would read as unsatisfiable.
    #[serde(skip_serializing_if = "is_default")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub expects: i64,
    #[serde(skip_serializing_if = "is_default")]
    pub maxprefix: i64,
    #[serde(skip_serializing_if = "is_default")]
    pub maxseq: i64,
    #[serde(skip_serializing_if = "is_default")]
    pub minprefix: i64,
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub overall: i64,
    #[serde(skip_serializing_if = "is_default")]
    pub scopes: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub source: String,
    /// The file that it was written to, in place of being solved.
    #[serde(skip_serializing_if = "is_default")]
    pub transform_path: Option<String>,
    pub r#type: CommandKind,
}

/// A receipt as it grows. Its parts are kept as JSON, which takes far less memory than the instances would.
#[derive(Debug)]
pub struct Receipt {
    settings: String,
    commands: Vec<String>,
    solutions: Vec<String>,
}

impl Receipt {
    pub fn new(settings: &Settings) -> Self {
        Self { settings: compact(settings), commands: Vec::new(), solutions: Vec::new() }
    }

    /// It belongs to the command that is added next.
    pub fn add_solution(&mut self, instance: &Instance, stamp: &Stamp) {
        self.solutions.push(compact(&json::in_receipt(instance, stamp)));
    }

    pub fn add_command(&mut self, key: &str, command: &CommandEntry) {
        let (mut entry, solutions) = (compact(command), std::mem::take(&mut self.solutions));
        if !solutions.is_empty() {
            entry.insert_str(entry.len() - 1, &format!(",\"solution\":[{}]", solutions.join(",")));
        }
        self.commands.push(format!("{}:{entry}", compact(key)));
    }

    pub fn to_json(&self) -> String {
        // No flag changes these two of Alloy's options.
        let fixed = r#""coreMinimization":2,"inferPartialInstance":true"#;
        format!("{{\"commands\":{{{}}},{fixed},{}", self.commands.join(","), &self.settings[1..])
    }
}

/// The key of each command, and whether it has a `transformPath`. `None` unless this is a receipt, Alloy's or ours.
pub fn commands_in_receipt(bytes: &[u8]) -> Option<Vec<(String, bool)>> {
    #[derive(Deserialize)]
    struct Stored {
        #[serde(default)]
        commands: IndexMap<String, StoredCommand>,
        #[serde(rename = "sigs")]
        _sigs: IgnoredAny,
        #[serde(rename = "solver")]
        _solver: IgnoredAny,
    }
    #[derive(Deserialize)]
    struct StoredCommand {
        #[serde(rename = "transformPath")]
        transform_path: Option<IgnoredAny>,
    }
    let stored: Stored = serde_json::from_slice(bytes).ok()?;
    Some(stored.commands.into_iter().map(|(key, command)| (key, command.transform_path.is_some())).collect())
}
