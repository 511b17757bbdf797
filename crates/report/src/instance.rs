//! An instance or a trace: what is declared, and its value in each state.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use tombac_logic::Overflow;

use crate::{Function, Omission, Source, Step, Witness};

/// An atom's name, as Alloy writes it: `Node$0`, an integer in decimal, or a string between double quotes.
///
/// Integers are text so that 64 bits survive a reader whose numbers are doubles.
pub type Atom = String;

pub type Tuple = Vec<Atom>;

/// What an atom's name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomKind<'a> {
    Integer(i128),
    /// The characters between the quotes, which are not escaped.
    String(&'a str),
    Named,
}

impl<'a> AtomKind<'a> {
    pub fn of(atom: &'a str) -> Self {
        if let Some(text) = atom.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Self::String(text);
        }
        atom.parse().map_or(Self::Named, Self::Integer)
    }
}

/// The atom for a string with these characters.
pub fn string_atom(text: &str) -> Atom {
    format!("\"{text}\"")
}

/// One solution. A static instance has one state and no loop.
///
/// `univ`, `Int`, `seq/Int` and `String` may be named as parents and as types, but are never declared.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Instance {
    pub bitwidth: u32,
    /// The length of the longest sequence, which is the size of `seq/Int`.
    pub max_seq: u32,
    /// How integers behaved in the search. `None` if a file does not say.
    #[serde(skip_serializing_if = "Option::is_none", with = "crate::json::overflow")]
    pub overflow: Option<Overflow>,
    /// How often recursion was unrolled, if it was allowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unroll: Option<u32>,
    /// With a `bitwidth` of 0: the width of counts, which follows the scopes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counting_width: Option<u32>,
    /// Whether each integer had an atom, though the bit width alone would not have called for that.
    #[serde(skip_serializing_if = "is_false")]
    pub lists_integers: bool,
    /// Which stage of a chained or growing command it solves, from 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub stage: usize,
    /// In a family of designs: the configuration whose skolems it shows, as a condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub configuration: Option<String>,
    pub signatures: Vec<Signature>,
    pub fields: Vec<Field>,
    pub skolems: Vec<Skolem>,
    /// The atoms of `String`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strings: Vec<Atom>,
    pub states: Vec<State>,
    /// The state that follows the last one, in a trace.
    #[serde(rename = "loop")]
    pub loop_state: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub functions: Vec<Function>,
    /// By the state that each starts from. It is empty if no step has a name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub witnesses: Vec<Witness>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub omitted: Vec<Omission>,
    /// The model's files, the root first. Only XML carries them.
    #[serde(skip)]
    pub sources: Option<Arc<[Source]>>,
}

impl Instance {
    /// Keeps the signatures and fields for which `keep` is true. It gets their keys in a [`State`].
    pub fn retain_relations(&mut self, keep: impl Fn(&str) -> bool) {
        self.signatures.retain(|signature| keep(&signature.name));
        self.fields.retain(|field| keep(&field.key()));
        for state in &mut self.states {
            state.signatures.retain(|name, _| keep(name));
            state.fields.retain(|key, _| keep(key));
        }
    }

    /// What makes an instance from outside unusable, if anything does.
    pub(crate) fn flaw(&self) -> Option<String> {
        if self.states.is_empty() {
            return Some("an instance needs at least one state".to_owned());
        }
        if let Some(target) = self.loop_state.filter(|&target| target >= self.states.len()) {
            return Some(format!("the loop goes to state {target}, but the last state is {}", self.states.len() - 1));
        }
        let mut arities: IndexMap<&str, usize> = IndexMap::new();
        for (name, tuples) in self.states.iter().flat_map(|state| state.fields.iter().chain(&state.skolems)) {
            for tuple in tuples {
                let arity = *arities.entry(name).or_insert(tuple.len());
                if tuple.is_empty() {
                    return Some(format!("`{name}` has a tuple with no atoms"));
                } else if tuple.len() != arity {
                    return Some(format!("`{name}` has tuples of both {arity} and {} atoms", tuple.len()));
                }
            }
        }
        None
    }
}

/// The value of every relation, constant ones included, in one state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct State {
    /// By [`Signature::name`]. A signature holds the atoms of its descendants too.
    #[serde(deserialize_with = "crate::json::atom_sets")]
    pub signatures: IndexMap<String, Vec<Atom>>,
    /// By [`Field::key`]. Each tuple starts with the atom that owns it.
    #[serde(deserialize_with = "crate::json::tuple_sets")]
    pub fields: IndexMap<String, Vec<Tuple>>,
    /// By [`Skolem::name`].
    #[serde(deserialize_with = "crate::json::tuple_sets")]
    pub skolems: IndexMap<String, Vec<Tuple>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Signature {
    /// Alloy's label without `this/`: `Node`, `ordering/Ord`.
    pub name: String,
    /// The signature it extends. `None` at the top level and for a subset.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extends: Option<String>,
    /// What follows `in` or `=`. It is empty unless this is a subset signature.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub subset_of: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multiplicity: Option<Multiplicity>,
    #[serde(rename = "abstract", skip_serializing_if = "is_false")]
    pub is_abstract: bool,
    #[serde(rename = "enum", skip_serializing_if = "is_false")]
    pub is_enum: bool,
    /// A subset signature declared with `=`.
    #[serde(rename = "exact", skip_serializing_if = "is_false")]
    pub is_exact: bool,
    #[serde(rename = "var", skip_serializing_if = "is_false")]
    pub is_var: bool,
    #[serde(rename = "private", skip_serializing_if = "is_false")]
    pub is_private: bool,
    #[serde(rename = "meta", skip_serializing_if = "is_false")]
    pub is_meta: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Multiplicity {
    One,
    Lone,
    Some,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Field {
    pub name: String,
    /// The signature that declares it.
    pub owner: String,
    /// A union of products of signature names. Each product starts with the owner's column.
    pub types: Vec<Vec<String>>,
    #[serde(rename = "var", skip_serializing_if = "is_false")]
    pub is_var: bool,
    #[serde(rename = "private", skip_serializing_if = "is_false")]
    pub is_private: bool,
    #[serde(rename = "meta", skip_serializing_if = "is_false")]
    pub is_meta: bool,
}

impl Field {
    /// `Owner.name`, which is unique even where the name is overloaded.
    pub fn key(&self) -> String {
        format!("{}.{}", self.owner, self.name)
    }
}

/// The value chosen for a quantified variable or a parameter of the command.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Skolem {
    /// Unique in the instance, and starting with `$`.
    pub name: String,
    /// A union of products of signature names. It may be empty where the type is not known.
    pub types: Vec<Vec<String>>,
    /// In a rejected candidate: this is the value of a universal variable that refutes it.
    #[serde(rename = "counterexample", skip_serializing_if = "is_false")]
    pub is_counterexample: bool,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

fn is_false(flag: &bool) -> bool {
    !flag
}
