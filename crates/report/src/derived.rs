//! What is computed from an instance in order to show it. None of it counts when an instance is read back.

use serde::{Deserialize, Serialize};

use crate::Tuple;

/// A label lists at most this many tuples of one value.
const TUPLES_IN_LABEL: usize = 6;

/// A function without parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Function {
    /// Alloy's label for it: `$this/name`, or `$alias/name` in an opened module. Overloaded functions share one.
    pub name: String,
    /// Its declared type, as a union of products of signature names. The value may lie outside it.
    pub types: Vec<Vec<String>>,
    #[serde(rename = "private", skip_serializing_if = "std::ops::Not::not")]
    pub is_private: bool,
    /// Declared by a built-in module.
    #[serde(rename = "library", skip_serializing_if = "std::ops::Not::not")]
    pub is_library: bool,
    /// One for each state. An integer is a set of one atom.
    pub values: Vec<Vec<Tuple>>,
}

impl Function {
    pub fn tuples(&self, state: usize) -> &[Tuple] {
        self.values.get(state).map_or(&[], Vec::as_slice)
    }
}

/// What leads from a state to the next.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Step {
    /// The first action as text, or empty.
    pub label: String,
    /// Each is true of the step.
    pub actions: Vec<Action>,
    /// Whether further actions are true of it too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub more: bool,
}

/// A predicate with its arguments, as they are in the state that the step starts from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Action {
    pub predicate: String,
    pub arguments: Vec<Vec<Tuple>>,
}

impl Action {
    /// As a call: `prepare[RM$1]`.
    pub fn label(&self) -> String {
        if self.arguments.is_empty() {
            return self.predicate.clone();
        }
        let arguments: Vec<String> = self.arguments.iter().map(|tuples| value_label(tuples)).collect();
        format!("{}[{}]", self.predicate, arguments.join(", "))
    }
}

/// The value of a quantified variable under a temporal operator, in the state where it decides the formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Witness {
    /// Named as a skolem is, and unlike any.
    pub name: String,
    pub types: Vec<Vec<String>>,
    pub state: usize,
    /// The number of steps from the start, if that is not `state` because the loop has been followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<usize>,
    pub tuples: Vec<Tuple>,
}

/// A function, an action or the witnesses, which could not be computed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Omission {
    pub name: String,
    pub reason: String,
}

/// A file of the model, under the absolute path at which Alloy looks for it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub path: String,
    pub text: String,
}

/// A value as Alloy would read it, unless it is cut short.
pub(crate) fn value_label(tuples: &[Tuple]) -> String {
    let mut parts: Vec<String> = tuples.iter().take(TUPLES_IN_LABEL).map(|tuple| tuple.join("->")).collect();
    if tuples.len() > TUPLES_IN_LABEL {
        parts.push("...".to_owned());
    }
    if parts.is_empty() { "none".to_owned() } else { parts.join(" + ") }
}
