//! The stored form of the choices that a certificate's formulas depend on.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tombac_frontend::{Bound, Label, NamedSizes, Partial, Rescope, Side, Sizes};
use tombac_logic::Steps;
use tombac_report::Translation;
use tombac_solve::{Backend, Technique, Techniques};

use super::files::sha256;
use crate::Config;

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    translation: Translation,
    overflow: String,
    symmetry: String,
    unroll: Option<u32>,
    bitwidth: Option<u32>,
    #[serde(default)]
    inductive: bool,
    disabled: Vec<String>,
    /// The outside solver that wrote the proofs. It is never run from here.
    solver: Option<Vec<String>>,
    given: Option<Given>,
    scopes: Scopes,
}

/// What replaces the command's own bounds. A sweep has a certificate for each size, so there is no range.
#[derive(Serialize, Deserialize)]
struct Scopes {
    overall: Option<u32>,
    /// Each name, its size, and whether that is exact if it is not as the command has it.
    named: Vec<(String, u32, Option<bool>)>,
    /// The least and the greatest.
    steps: Option<(usize, Option<usize>)>,
}

#[derive(Serialize, Deserialize)]
struct Given {
    allows_renaming: bool,
    bounds: Vec<GivenBound>,
}

#[derive(Serialize, Deserialize)]
struct GivenBound {
    relation: String,
    #[serde(with = "StoredSide")]
    side: Side,
    state: Option<usize>,
    tuples: Vec<Vec<GivenLabel>>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Side", rename_all = "lowercase")]
enum StoredSide {
    Lower,
    Upper,
    Exact,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum GivenLabel {
    Int(i64),
    Text(String),
}

impl Settings {
    pub fn of(config: &Config) -> Self {
        // No `..`, so that a new choice cannot be forgotten here.
        let Config {
            overflow,
            unroll,
            bitwidth,
            rescope,
            inductive,
            partial,
            symmetry,
            backend,
            techniques,
            certify: _,
            proof_folder: _,
            minimal: _,
            audit: _,
            timeout: _,
            memory: _,
            threads: _,
            sanity_checks: _,
            invariants: _,
            coverage: _,
            strict: _,
            allowed: _,
            wording: _,
        } = config;
        let disabled = Technique::ALL.iter().filter(|&&technique| !techniques.has(technique));
        Self {
            translation: config.certified_translation().unwrap_or_default(),
            overflow: overflow.name().into(),
            symmetry: symmetry.name().into(),
            unroll: *unroll,
            bitwidth: *bitwidth,
            inductive: *inductive,
            disabled: disabled.map(|technique| technique.name().into()).collect(),
            solver: if let Backend::External(words) = backend { Some(words.clone()) } else { None },
            scopes: Scopes::of(rescope),
            given: partial.as_deref().map(Given::of),
        }
    }

    /// These choices with the limits of `base`. The error names a value that this version does not know.
    pub fn config(&self, base: &Config) -> Result<Config, String> {
        let mut techniques = Techniques::default();
        for name in &self.disabled {
            let named = Technique::named(name).ok_or_else(|| format!("there is no technique `{name}`"))?;
            named.iter().for_each(|&technique| techniques.disable(technique));
        }
        Ok(Config {
            certify: Some(self.translation),
            overflow: self.overflow.parse().map_err(|error| format!("{error}"))?,
            symmetry: self.symmetry.parse().map_err(|error| format!("{error}"))?,
            unroll: self.unroll,
            bitwidth: self.bitwidth,
            inductive: self.inductive,
            rescope: self.scopes.rescope(),
            techniques,
            partial: self.given.as_ref().map(|given| Arc::new(given.partial())),
            timeout: base.timeout,
            memory: base.memory,
            wording: base.wording,
            ..Config::default()
        })
    }

    pub fn given_sha256(&self) -> Option<String> {
        self.given.as_ref().map(|given| sha256(&serde_json::to_vec(given).expect("it is plain data")))
    }

    /// Whether the command asks what its text says, with the bounds that it gives.
    pub fn keeps_question(&self) -> bool {
        !self.inductive && self.bitwidth.is_none() && self.scopes.rescope() == Rescope::default()
    }

    pub fn translation(&self) -> Translation {
        self.translation
    }

    /// In words, the choices that bear on what the model means.
    pub fn conditions(&self) -> Vec<String> {
        let mut conditions = vec![format!("the overflow mode `{}`", self.overflow)];
        conditions.extend(self.bitwidth.map(|bits| format!("integers of {bits} bits")));
        conditions.extend(self.unroll.map(|depth| format!("recursion to depth {depth}")));
        conditions.extend(self.inductive.then(|| "the test of induction in place of the command".to_owned()));
        conditions.extend(self.given.as_ref().map(|_| "the given data that the manifest lists".to_owned()));
        conditions
    }
}

impl Scopes {
    fn of(Rescope { overall, named, steps }: &Rescope) -> Self {
        Self {
            overall: overall.map(|sizes| sizes.first),
            named: named.iter().map(|named| (named.name.clone(), named.sizes.first, named.is_exact)).collect(),
            steps: steps.map(|steps| (steps.min, steps.max)),
        }
    }

    fn rescope(&self) -> Rescope {
        let named = self.named.iter().cloned();
        Rescope {
            overall: self.overall.map(Sizes::one),
            named: named.map(|(name, size, is_exact)| NamedSizes { name, sizes: Sizes::one(size), is_exact }).collect(),
            steps: self.steps.map(|(min, max)| Steps { min, max }),
        }
    }
}

fn convert<A, B>(tuples: &[Vec<A>], label: impl Fn(&A) -> B) -> Vec<Vec<B>> {
    tuples.iter().map(|tuple| tuple.iter().map(&label).collect()).collect()
}

impl Given {
    fn of(partial: &Partial) -> Self {
        let label = |label: &Label| match label {
            Label::Int(value) => GivenLabel::Int(*value),
            Label::Text(text) => GivenLabel::Text(text.clone()),
        };
        let bounds = partial.bounds.iter().map(|Bound { relation, side, tuples, state }| GivenBound {
            relation: relation.clone(),
            side: *side,
            state: *state,
            tuples: convert(tuples, label),
        });
        Self { allows_renaming: partial.allows_renaming, bounds: bounds.collect() }
    }

    fn partial(&self) -> Partial {
        let label = |label: &GivenLabel| match label {
            GivenLabel::Int(value) => Label::Int(*value),
            GivenLabel::Text(text) => Label::Text(text.clone()),
        };
        let bounds = self.bounds.iter().map(|GivenBound { relation, side, tuples, state }| Bound {
            relation: relation.clone(),
            side: *side,
            state: *state,
            tuples: convert(tuples, label),
        });
        Partial { allows_renaming: self.allows_renaming, bounds: bounds.collect() }
    }
}
