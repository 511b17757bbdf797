//! A solution as JSON: for each state, each atom's fields.

use std::collections::{BTreeMap, HashMap};

use serde_json::{Value, json};

use crate::escape::printable_json;
use crate::{Atom, Instance, State};

/// When a solution was found.
#[derive(Clone, Debug, Default)]
pub struct Stamp {
    /// Since the command began, or since its solution before.
    pub duration_ms: u64,
    pub unix_ms: i64,
    /// In ISO 8601, with no offset.
    pub local_time: String,
    /// As IANA names it.
    pub time_zone: String,
}

pub(super) fn file(instance: &Instance, stamp: &Stamp) -> String {
    format!("{:#}", solution(instance, stamp)).lines().map(|line| printable_json(line) + "\n").collect()
}

/// A receipt leaves out what is empty or has its default.
pub(super) fn in_receipt(instance: &Instance, stamp: &Stamp) -> Value {
    let drop_defaults = |object: &mut Value, default: Value| {
        let is_default = |value: &Value| [&default, &json!([]), &json!({})].contains(&value);
        object.as_object_mut().expect("it was built as one").retain(|_, value| !is_default(value));
    };
    let mut solution = solution(instance, stamp);
    solution["instances"].as_array_mut().into_iter().flatten().for_each(|state| drop_defaults(state, json!(0)));
    drop_defaults(&mut solution, json!(-1));
    solution
}

fn solution(instance: &Instance, stamp: &Stamp) -> Value {
    let states: Vec<Value> = instance.states.iter().enumerate().map(|(at, each)| state(instance, at, each)).collect();
    json!({
        "duration": stamp.duration_ms,
        "incremental": true,
        "instances": states,
        "localtime": stamp.local_time,
        "loopstate": instance.loop_state.map_or(-1, |target| target as i64),
        "sigs": {},
        "timezone": stamp.time_zone,
        "utctime": stamp.unix_ms,
    })
}

fn state(instance: &Instance, number: usize, state: &State) -> Value {
    let skolems = instance.skolems.iter().map(|skolem| {
        let tuples = state.skolems.get(&skolem.name).map_or(&[][..], Vec::as_slice);
        let arity = skolem.types.first().or(tuples.first()).map_or(0, Vec::len);
        (&skolem.name, json!({ "arity": arity, "data": tuples }))
    });
    let skolems: BTreeMap<_, _> = skolems.collect();
    let indexes: Vec<Atom> = (0..instance.max_seq).map(|index| index.to_string()).collect();
    let values = fields_by_atom(instance, state, &indexes);
    let mut object = json!({ "messages": [], "skolems": skolems, "state": number, "values": values });
    // An atom's name tells which signatures it extends, but not which subsets hold it.
    for subset in instance.signatures.iter().filter(|signature| signature.is_subset()) {
        object["subsets"][&subset.name] = json!(state.signatures.get(&subset.name).map_or(&[][..], Vec::as_slice));
    }
    object
}

/// Every field that an atom has, its inherited ones too, without the atom's own column.
fn fields_by_atom<'a>(
    instance: &'a Instance,
    state: &'a State,
    indexes: &'a [Atom],
) -> BTreeMap<&'a Atom, BTreeMap<&'a str, Vec<&'a [Atom]>>> {
    let atoms = indexes.iter().chain(&instance.strings).chain(state.signatures.values().flatten());
    let mut values: HashMap<_, BTreeMap<_, Vec<_>>> = atoms.map(|atom| (atom, BTreeMap::new())).collect();
    for field in &instance.fields {
        for owner in state.signatures.get(&field.owner).into_iter().flatten() {
            values.entry(owner).or_default().entry(field.name.as_str()).or_default();
        }
        for (owner, rest) in state.fields.get(&field.key()).into_iter().flatten().filter_map(|row| row.split_first()) {
            values.entry(owner).or_default().entry(field.name.as_str()).or_default().push(rest);
        }
    }
    values.into_iter().collect()
}
