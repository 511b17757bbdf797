//! The atoms of a partial instance: reading them from a saved instance, and naming them in Alloy text.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use tombac_bounds::{Atom, TupleSet};
use tombac_budget::Budget;
use tombac_frontend::{Bound, Label, Lowered, Side, SigSchema};
use tombac_logic::{Multiplicity, Node};
use tombac_report::{self as report, AtomKind, Value};

use super::{Found, QueryError};

/// Starts the name that stands for a label in Alloy text. No declared name has a `$`.
const PREFIX: &str = "given_atom$";

/// A bound for each signature and field that a saved instance gives a value. Skolems are left out.
pub fn bounds_from(saved: &report::Instance, side: Side) -> Vec<Bound> {
    let bound = |relation: &str, state: usize, tuples: &mut dyn Iterator<Item = &[report::Atom]>| Bound {
        relation: relation.to_owned(),
        side,
        tuples: tuples.map(|tuple| tuple.iter().map(|atom| label_of(atom)).collect()).collect(),
        state: Some(state),
    };
    let mut bounds = vec![bound("String", 0, &mut saved.strings.chunks(1))];
    for (index, state) in saved.states.iter().enumerate() {
        bounds.extend(state.signatures.iter().map(|(name, atoms)| bound(name, index, &mut atoms.chunks(1))));
        bounds.extend(state.fields.iter().map(|(name, rows)| bound(name, index, &mut rows.iter().map(Vec::as_slice))));
    }
    bounds
}

pub fn label_of(shown: &str) -> Label {
    match AtomKind::of(shown) {
        AtomKind::Integer(value) => i64::try_from(value).map_or_else(|_| Label::Text(shown.to_owned()), Label::Int),
        AtomKind::String(text) => Label::Text(text.to_owned()),
        AtomKind::Named => Label::Text(shown.to_owned()),
    }
}

/// A name for the set of all atoms with this label.
pub fn name_for(label: &Label) -> String {
    match label {
        Label::Int(value) => format!("{PREFIX}i{value}").replace('-', "_"),
        Label::Text(text) => text.bytes().fold(format!("{PREFIX}t"), |mut name, byte| {
            _ = write!(name, "{byte:02x}");
            name
        }),
    }
}

/// The labels behind the names from [`name_for`] in a text, each once.
pub fn labels_in(text: &str) -> Vec<Label> {
    let decode = |rest: &str| {
        let code = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
        if let Some(number) = code.strip_prefix('i') {
            return number.replace('_', "-").parse().ok().map(Label::Int);
        }
        let digits = code.strip_prefix('t')?;
        let bytes = (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok());
        String::from_utf8(bytes.collect::<Option<_>>()?).ok().map(Label::Text)
    };
    let mut seen = HashSet::new();
    text.split(PREFIX).skip(1).filter_map(decode).filter(|label| seen.insert(label.clone())).collect()
}

pub(super) fn names_in(text: &str, meanings: impl Fn(&Label) -> TupleSet) -> Vec<(String, TupleSet)> {
    labels_in(text).iter().map(|label| (name_for(label), meanings(label))).collect()
}

/// The given atoms with this label, and the integer, string or `one sig` that it spells.
pub(super) fn meanings(lowered: &Lowered, label: &Label) -> TupleSet {
    let (universe, schema) = (lowered.problem.bounds.universe(), &lowered.schema);
    let builtin = match label {
        Label::Int(value) => universe.int_atom(*value),
        Label::Text(text) => {
            schema.strings.iter().copied().find(|&atom| universe.name(atom) == report::string_atom(text))
        }
    };
    let is_spelt = |sig: &&SigSchema| sig.multiplicity == Some(Multiplicity::One) && sig.name == label.to_string();
    let singleton = schema.sigs.iter().find(is_spelt).and_then(|sig| match *lowered.problem.logic.node(sig.value) {
        Node::Relation(relation) => lowered.problem.bounds.bound(relation).lower.flat().first().copied(),
        _ => None,
    });
    let given: Vec<Atom> = schema.given.iter().filter(|given| given.label == *label).map(|given| given.atom).collect();
    TupleSet::from_atoms(given.iter().copied().chain(builtin).chain(singleton.filter(|_| given.is_empty())))
}

impl Found {
    /// The label of each atom that is shown, other than integers and strings. That of an atom which was not given is
    /// the name of its `one sig`, or else the name shown.
    pub fn labels(&self) -> HashMap<String, Label> {
        let schema = &self.context.lowered.schema;
        let given: HashMap<Atom, &Label> = schema.given.iter().map(|given| (given.atom, &given.label)).collect();
        let singletons = schema.sigs.iter().filter(|sig| sig.multiplicity == Some(Multiplicity::One) && !sig.is_var);
        let singletons: HashMap<&String, &String> = (singletons.filter(|sig| sig.subset_of.is_empty()))
            .filter_map(|sig| Some((self.shown.states.first()?.signatures.get(&sig.name)?.first()?, &sig.name)))
            .collect();
        let label = |name: &String, atom: &Atom| match given.get(atom) {
            Some(&label) => label.clone(),
            None => Label::Text(singletons.get(name).map_or(name, |sig| sig).clone()),
        };
        self.atoms.iter().map(|(name, atom)| (name.clone(), label(name, atom))).collect()
    }

    /// [`Self::evaluate`] for a text that may use names from [`name_for`]. The error is a label that no atom has.
    pub fn evaluate_labelled(
        &self,
        source: &tombac_frontend::QuerySource,
        labels: &HashMap<String, Label>,
        time: usize,
        budget: &Budget,
    ) -> Result<Result<Value, QueryError>, Label> {
        let atoms_with = |label: &Label| {
            let shown = self.atoms.iter().filter(|(name, _)| labels.get(name) == Some(label)).map(|&(_, atom)| atom);
            meanings(&self.context.lowered, label).union(&TupleSet::from_atoms(shown))
        };
        let wanted = labels_in(source.text());
        if wanted.is_empty() {
            return Ok(self.evaluate_source(source, time, budget));
        }
        if let Some(unknown) = wanted.into_iter().find(|label| atoms_with(label).is_empty()) {
            return Err(unknown);
        }
        let mut widened = self.clone();
        widened.skolems.extend(names_in(source.text(), atoms_with));
        Ok(widened.evaluate_source(source, time, budget))
    }
}
