//! What a search refuted, in terms that another process can read.

use serde::{Deserialize, Serialize};
use tombac_frontend::family::Setting;
use tombac_frontend::{Integers, QuerySource};
use tombac_solve::certify::{Invariant, Lemma};

/// All that one verdict rests on.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Refuted {
    /// The formulas that a program added to the command.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<AddedFormula>,
    /// For a family: the condition of the configurations that have no instance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub configurations: Option<String>,
    /// One for a plain model, and for a family one for each member.
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct AddedFormula {
    pub text: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<(String, String)>,
}

/// A command has no instance in one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Claim {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub member: Option<MemberClaim>,
    pub stages: Vec<StageClaim>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MemberClaim {
    /// The condition that selects the member.
    pub region: String,
    /// The claim is about the configurations of the region that meet one of these.
    pub cores: Vec<Core>,
}

/// A conjunction. Each entry is a dimension, one of its values, and whether it has that value.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Core(Vec<(usize, usize, bool)>);

/// One problem has no instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StageClaim {
    pub stage: usize,
    /// Whether `Int` has an atom for each integer however wide it is.
    pub lists_integers: bool,
    #[serde(flatten)]
    pub evidence: Evidence,
    #[serde(default)]
    pub proofs: Vec<ProofFiles>,
}

/// What only a search can find, and the formulas are built from. None of it is taken on trust.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Evidence {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lemmas: Vec<Lemma>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Invariant>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProofFiles {
    pub cnf_sha256: String,
    pub lrat_sha256: String,
}

impl Refuted {
    pub fn of_plain_model<'a>(stages: Vec<StageClaim>, added: impl Iterator<Item = &'a QuerySource>) -> Self {
        let added = added.map(|source| AddedFormula { text: source.text().into(), aliases: source.aliases().into() });
        Self { added: added.collect(), configurations: None, claims: vec![Claim { member: None, stages }] }
    }

    pub fn stages(&self) -> impl Iterator<Item = &StageClaim> {
        self.claims.iter().flat_map(|claim| &claim.stages)
    }
}

impl AddedFormula {
    pub fn source(&self) -> QuerySource {
        let mut source = QuerySource::from(&self.text[..]);
        self.aliases.iter().for_each(|(alias, name)| source.alias(alias, name));
        source
    }
}

impl Core {
    pub fn new(settings: impl Iterator<Item = (Setting, bool)>) -> Self {
        Self(settings.map(|(setting, is_on)| (setting.dimension, setting.value, is_on)).collect())
    }

    pub fn settings(&self) -> impl Iterator<Item = (Setting, bool)> {
        self.0.iter().map(|&(dimension, value, is_on)| (Setting { dimension, value }, is_on))
    }
}

impl StageClaim {
    pub fn new(stage: usize, integers: Integers) -> Self {
        Self { stage, lists_integers: integers == Integers::Atoms, evidence: Evidence::default(), proofs: Vec::new() }
    }

    pub fn integers(&self) -> Integers {
        if self.lists_integers { Integers::Atoms } else { Integers::Auto }
    }
}
