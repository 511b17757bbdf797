//! Partial instances that make room for what a saved instance holds beyond its command's scope.

use std::collections::{BTreeMap, BTreeSet};

use tombac_frontend::{Bound, Label, Side};
use tombac_report::{self as report, AtomKind};

use crate::given::label_of;

/// Every string that the instance lists or uses. One that was written by hand may list none.
fn strings(saved: &report::Instance) -> Vec<&str> {
    let in_tuples = saved.states.iter().flat_map(|state| state.fields.values().chain(state.skolems.values()));
    let in_signatures = saved.states.iter().flat_map(|state| state.signatures.values().flatten());
    let all = saved.strings.iter().chain(in_signatures).chain(in_tuples.flatten().flatten()).map(String::as_str);
    let mut seen = BTreeSet::new();
    all.filter(|atom| matches!(AtomKind::of(atom), AtomKind::String(_)) && seen.insert(*atom)).collect()
}

pub(super) fn for_strings(saved: &report::Instance) -> Option<Bound> {
    let tuples: Vec<_> = strings(saved).into_iter().map(|atom| vec![label_of(atom)]).collect();
    (!tuples.is_empty()).then(|| Bound { relation: "String".into(), side: Side::Lower, tuples, state: None })
}

/// Gives each signature just the atoms that it has in some state.
pub(super) fn for_signatures(saved: &report::Instance) -> Vec<Bound> {
    // A meta signature always has its own atoms. A subset has its parents', and so has a signature that varies
    // without being `var`, which is the union of its children.
    let is_derived = |signature: &&report::Signature| {
        let value = |state: usize| saved.states[state].signatures.get(&signature.name).map(BTreeSet::from_iter);
        let varies = || (1..saved.states.len()).any(|state| value(state) != value(0));
        signature.is_meta || signature.is_subset() || !signature.is_var && varies()
    };
    let derived: BTreeSet<&str> = saved.signatures.iter().filter(is_derived).map(|it| it.name.as_str()).collect();
    let mut members: BTreeMap<&str, (BTreeSet<&str>, Vec<Vec<Label>>)> = BTreeMap::new();
    for (name, atoms) in saved.states.iter().flat_map(|state| &state.signatures) {
        let (seen, tuples) = members.entry(name).or_default();
        tuples.extend(atoms.iter().filter(|atom| seen.insert(atom)).map(|atom| vec![label_of(atom)]));
    }
    let bounds = members.into_iter().filter(|(name, _)| !derived.contains(name)).flat_map(|(name, (_, tuples))| {
        let upper = Bound { relation: name.to_owned(), side: Side::Upper, tuples, state: None };
        // For a `var` signature a bound on one state is only a constraint, but it makes the scope large enough.
        [Bound { side: Side::Lower, state: Some(0), ..upper.clone() }, upper]
    });
    bounds.collect()
}

/// Allows each field just the tuples that it has in some state. With many atoms, all that it could hold are too many.
pub(super) fn for_fields(saved: &report::Instance) -> Vec<Bound> {
    let meta: BTreeSet<String> = saved.fields.iter().filter(|field| field.is_meta).map(report::Field::key).collect();
    let mut rows: BTreeMap<&String, BTreeSet<&report::Tuple>> = BTreeMap::new();
    for (key, tuples) in saved.states.iter().flat_map(|state| &state.fields).filter(|(key, _)| !meta.contains(*key)) {
        rows.entry(key).or_default().extend(tuples);
    }
    let bounds = rows.into_iter().map(|(key, tuples)| {
        let tuples = tuples.into_iter().map(|tuple| tuple.iter().map(|atom| label_of(atom)).collect()).collect();
        Bound { relation: key.clone(), side: Side::Upper, tuples, state: None }
    });
    bounds.collect()
}
