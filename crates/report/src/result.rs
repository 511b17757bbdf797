//! The outcome of one command.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::escape::printable;
use crate::{Certificate, Coverage, Instance, Tuple};

/// The `schema` key of JSON output. It rises when a key is removed or changes meaning, not when one is added.
pub const SCHEMA_VERSION: u32 = 1;

/// Build one with `..Default::default()`, since keys may be added.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CommandResult {
    pub file: String,
    /// Where the command starts, counted from 1. Both are 0 if it has no place.
    pub line: usize,
    pub column: usize,
    /// The command's place in the model, from 0.
    pub index: usize,
    pub kind: CommandKind,
    pub name: String,
    /// The scope in Alloy's words, such as `for 3 but 4 Int`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub scope: String,
    /// Whether the command's `expect` asks for an instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<bool>,
    /// The question was whether the invariant is inductive. An instance is then one state or two, and not a trace.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub inductive: bool,
    pub verdict: Verdict,
    /// False when the verdict is `unknown` or `error`.
    pub as_expected: bool,
    /// Why the verdict is `unknown` or `error`, or why an enumeration stopped early.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Whether the command passed. Formats and exit statuses follow this, and judge nothing themselves.
    pub status: Status,
    /// Which limit ended the search early: `timeout`, `cancelled`, `memory`, `work` or `gave-up`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop: Option<String>,
    /// False if a limit ended the search for a shorter trace than the last one found, and otherwise absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest: Option<bool>,
    /// Whether `unsat` holds for traces of any length. In a family, this and the next speak of the `unsat` regions.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unbounded: bool,
    /// No trace has this many steps or fewer: the bound of an `unsat`, or how far an undecided search came.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_trace_up_to: Option<usize>,
    /// For a range of scopes. Unless the verdict is `unsat`, [`Self::scope`] is where the sweep ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
    /// Whether checked proofs back the `unsat`, or in a family every `unsat` region. Absent unless they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    /// Present with [`Self::certified`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    /// Why an `unsat` holds for traces of any length. A family has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Invariant>,
    pub translate_ms: f64,
    pub solve_ms: f64,
    /// The time for translating again, proving and checking, which is no part of the other two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certify_ms: Option<f64>,
    /// How many were found, also where [`Self::instances`] does not keep them.
    pub instance_count: usize,
    pub instances: Vec<Instance>,
    /// Candidates that a higher-order search rejected, in order. See [`crate::Skolem::is_counterexample`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<Instance>,
    /// How many candidates a higher-order search tried, whether or not they were kept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub candidates_tried: Option<u64>,
    /// States that the facts allow one after another, of which the last has no successor. It has no loop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dead_end: Option<Instance>,
    /// A minimal set of constraints that has no instance.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub core: Vec<Excerpt>,
    /// Which facts, predicates and branches the command exercises, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
    /// Why the given data fits no instance of the facts and declarations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conflict: Option<Conflict>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub evaluations: Vec<Evaluation>,
    /// For a family of designs: which configurations have an instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configurations: Option<Configurations>,
    /// For a family of designs: its configurations, grouped by verdict.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<Region>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub diagnostics: Vec<Diagnostic>,
}

impl CommandResult {
    pub(crate) fn total_ms(&self) -> f64 {
        self.translate_ms + self.solve_ms + self.certify_ms.unwrap_or(0.0)
    }

    /// The command as the model would write it: `check Safe for 3`.
    pub fn command(&self) -> String {
        let keyword = match self.kind {
            CommandKind::Run => "run",
            CommandKind::Check => "check",
        };
        format!("{keyword} {} {}", self.name, self.scope).trim_end().to_owned()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CommandKind {
    #[default]
    Run,
    Check,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// An instance or a counterexample exists.
    Sat,
    Unsat,
    /// A budget ran out, or the search was cancelled.
    #[default]
    Unknown,
    Error,
}

/// How a command ended, from the least grave to the gravest. That of a whole run is the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pass,
    /// A limit was reached before there was a verdict.
    #[default]
    Undecided,
    /// The verdict goes against expectation, or a strict run has a warning.
    Fail,
    /// The model, the data or the request is wrong.
    Invalid,
    /// A fault in tombac was caught before it became a verdict.
    Internal,
}

/// Formulas of the model's language that hold in every initial state, and that every step keeps.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Invariant {
    /// Each can be pasted into the root module.
    pub formulas: Vec<String>,
    /// Whether they are a whole proof of the verdict.
    pub sufficient: bool,
    /// Whether the property that is checked must be counted among them.
    pub with_property: bool,
    /// Why they are not sufficient.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// How far a range of scopes was gone through.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sweep {
    /// The scope with its ranges, such as `for 2..6`.
    pub range: String,
    /// The scopes that have no instance, in the order in which they were solved.
    pub covered: Vec<String>,
}

/// Given rows and constraints that no instance has together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Conflict {
    pub constraints: Vec<Excerpt>,
    pub rows: Vec<GivenRow>,
}

/// A tuple that a partial instance puts into a signature or field.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct GivenRow {
    pub relation: String,
    pub tuple: Tuple,
}

/// A piece of a model's source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Excerpt {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub text: String,
}

/// An expression's value in one state of one instance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Evaluation {
    pub expression: String,
    /// An index into [`CommandResult::instances`].
    pub instance: usize,
    pub state: usize,
    #[serde(flatten)]
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Value {
    Boolean(bool),
    /// In decimal.
    Integer(String),
    Tuples(Vec<Tuple>),
    /// Why there is no value.
    Error(String),
}

/// The answer for a whole family. Conditions are formulas over the dimensions, and counts are in decimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Configurations {
    /// Where an instance was found.
    pub condition: String,
    /// How many configurations meet `condition`.
    pub count: String,
    /// How many the command was solved for.
    pub total: String,
    /// Where the command's `expect` or `?expect` says that there is an instance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<String>,
    /// Where the verdict is known to go against expectation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unexpected: Option<String>,
}

/// Configurations that share a verdict and, where it is `sat`, a witness.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Region {
    /// A formula over the dimensions.
    pub condition: String,
    /// How many configurations it holds, in decimal.
    pub count: String,
    pub verdict: Verdict,
    /// An index into [`CommandResult::instances`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<usize>,
}

/// A message about a place in a file. Lines and columns count from 1, and are 0 where there is no place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Its kind, in kebab case. Unlike the message, this stays the same from release to release.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub code: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The part of its line around the column. It is not stored.
    #[serde(skip)]
    pub excerpt: String,
}

/// The place, the message, the excerpt and the notes, safe to print on a terminal.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line > 0 {
            write!(f, "{}:{}:{}: ", printable(&self.file), self.line, self.column)?;
        }
        f.write_str(&printable(&self.message))?;
        if self.severity == Severity::Warning {
            write!(f, " [{}]", printable(&self.code))?;
        }
        if !self.excerpt.is_empty() {
            write!(f, "\n  | {}", printable(&self.excerpt.replace('\t', " ")))?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n  = {}", printable(note)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    #[default]
    Error,
    Warning,
    Note,
}
