//! A solution as lines of `name={tuples}`.

use indexmap::IndexSet;

use crate::escape::printable;
use crate::{Atom, AtomKind, Instance, Signature, State, Tuple};

pub(super) const TITLE: &str = "---Trace---";
/// Wider integers are given as a range.
const MAX_LISTED_BITWIDTH: u32 = 16;

pub(super) fn solution(instance: &Instance) -> String {
    let (integers, signatures) = (integers(instance.bitwidth), children_first(instance));
    let indexes: Vec<Atom> = (0..instance.max_seq).map(|index| index.to_string()).collect();
    let mut out = format!("{TITLE}\n");
    for (number, state) in instance.states.iter().enumerate() {
        let mark = if number == loop_state(instance) { " (loop)" } else { "" };
        out += &format!("------State {number}{mark}-------\n");
        let mut line = |name: &str, value: String| out += &(printable(&format!("{name}={value}")) + "\n");
        line("univ", set(named_atoms(state).into_iter().chain(&integers).chain(&instance.strings)));
        line("Int", set(&integers));
        line("seq/Int", set(&indexes));
        line("String", set(&instance.strings));
        line("none", set([]));
        for signature in &signatures {
            let label = format!("{}{}", if signature.name.contains('/') { "" } else { "this/" }, signature.name);
            line(&label, set(state.signatures.get(&signature.name).into_iter().flatten()));
            for field in instance.fields.iter().filter(|field| field.owner == signature.name) {
                line(&format!("{label}<:{}", field.name), relation(state.fields.get(&field.key())));
            }
        }
        for skolem in &instance.skolems {
            line(&format!("skolem {}", skolem.name), relation(state.skolems.get(&skolem.name)));
        }
    }
    out + "\n"
}

/// To Alloy, a static instance is a trace of one state.
pub(super) fn loop_state(instance: &Instance) -> usize {
    instance.loop_state.unwrap_or(0)
}

fn integers(bitwidth: u32) -> Vec<Atom> {
    let half = (1i128 << bitwidth.min(126)) / 2;
    if bitwidth > MAX_LISTED_BITWIDTH {
        return vec![format!("{}..{}", -half, half - 1)];
    }
    (-half..half).map(|number| number.to_string()).collect()
}

fn named_atoms(state: &State) -> IndexSet<&Atom> {
    state.signatures.values().flatten().filter(|atom| AtomKind::of(atom) == AtomKind::Named).collect()
}

/// Alloy's order: each signature after those that extend it, and the subsets last.
fn children_first(instance: &Instance) -> Vec<&Signature> {
    let mut children = vec![Vec::new(); instance.signatures.len()];
    let mut pending = Vec::new();
    for (index, parent) in instance.parents().into_iter().enumerate() {
        parent.map_or(&mut pending, |parent| &mut children[parent]).push(index);
    }
    let mut order = Vec::new();
    while let Some(index) = pending.pop() {
        order.push(&instance.signatures[index]);
        pending.extend(&children[index]);
    }
    order.reverse();
    order.sort_by_key(|signature| signature.is_subset());
    order
}

fn set<'a>(items: impl IntoIterator<Item = &'a String>) -> String {
    format!("{{{}}}", items.into_iter().map(String::as_str).collect::<Vec<_>>().join(", "))
}

pub(super) fn relation(tuples: Option<&Vec<Tuple>>) -> String {
    set(&tuples.into_iter().flatten().map(|tuple| tuple.join("->")).collect::<Vec<_>>())
}
