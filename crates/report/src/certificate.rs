//! The evidence for an `unsat`, and what came of checking it again.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Status, json, text};

/// What backs a verdict of `unsat`, or why nothing does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Certificate {
    /// Which translation of the command was refuted.
    pub translation: Translation,
    /// How many LRAT proofs passed their check.
    pub proofs: usize,
    /// The clauses that they derive, in all.
    pub steps: u64,
    /// What the proofs do not show.
    pub trusted: Vec<Trusted>,
    /// The paths of the manifests that were written: one, or one for each size of a sweep.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub manifests: Vec<String>,
    /// The limit that left the verdict uncertified, if one did, as in [`CommandResult::stop`](crate::CommandResult::stop).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop: Option<String>,
    /// Why the verdict is not certified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// Which translation of a command a certificate refutes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Translation {
    /// The one that the search uses.
    #[default]
    Tuned,
    /// A textbook translation that shares no code with it and takes no hints from the front end. It is slower.
    Plain,
}

/// A part of tombac, or an argument, that a certified verdict still relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Trusted {
    /// Reading the model, and lowering the command to bounds and constraints.
    FrontEnd,
    /// The tuned translation to clauses, with the hints that the front end gives it.
    Translation,
    /// The textbook translation to clauses.
    PlainTranslation,
    /// Some renaming of each instance meets the clauses that break symmetry, and has the total orders that were fixed.
    SymmetryBreaking,
    /// Every shorter trace unrolls to one of the greatest length.
    TraceUnrolling,
    /// Each lemma of a higher-order command is made by substitution into its quantifier's body.
    QuantifierInstances,
    /// The transition system, and that the obligations of its invariant rule out every trace.
    Induction,
    /// A member of a family means what each of its configurations does, and the sets of those are computed rightly.
    FamilySelection,
}

impl Trusted {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        self.name_and_words().0
    }

    pub(crate) fn words(self) -> &'static str {
        self.name_and_words().1
    }

    fn name_and_words(self) -> (&'static str, &'static str) {
        match self {
            Self::FrontEnd => ("front-end", "the front end"),
            Self::Translation => ("translation", "the translation"),
            Self::PlainTranslation => ("plain-translation", "the plain translation"),
            Self::SymmetryBreaking => ("symmetry-breaking", "symmetry breaking"),
            Self::TraceUnrolling => ("trace-unrolling", "that the longest traces stand for shorter ones"),
            Self::QuantifierInstances => ("quantifier-instances", "the instantiation of quantifiers"),
            Self::Induction => ("induction", "the induction over the transition system"),
            Self::FamilySelection => ("family-selection", "the selection of configurations"),
        }
    }
}

/// A folder of certificates, checked against a model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// A pass if there is a certificate of this model, and all of them hold.
    pub status: Status,
    /// Why it is no pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Those of this model, and those too damaged to tell.
    pub certificates: Vec<Verified>,
    /// The manifests of other models, or of other versions of this one. They are not checked.
    pub skipped: Vec<String>,
    /// The model's commands that have no certificate for their own scope and all their configurations.
    pub uncovered: Vec<String>,
}

impl Verification {
    /// The line that `tombac verify --format json` prints.
    pub fn to_json(&self) -> String {
        json::line(self)
    }
}

/// The text that `tombac verify` prints.
impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::verification(self, text::Style::default()))
    }
}

/// One certificate, checked again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// The name of its manifest in the folder.
    pub manifest: String,
    /// As the model would write it. Empty if the manifest cannot be read.
    pub command: String,
    /// The command's place in the model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// Undecided if a limit was reached, or if the proofs hold but could not be tied to the model.
    pub status: Status,
    /// Why it is no pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// In words, the options, data and configurations that the verdict is for.
    pub conditions: Vec<String>,
    /// Present if it passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
}
