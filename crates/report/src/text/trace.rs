//! An instance as tables. A trace shows what is constant, its first state, and from then on only what changes.

use std::collections::HashSet;

use super::style::{Ink, Style};
use super::table::Table;
use crate::relations::{Kind, Relation, difference};
use crate::{Instance, Multiplicity, State};

/// A static instance, or a whole trace.
pub fn instance(instance: &Instance, style: Style) -> String {
    let relations = relations(instance);
    let Some(first) = instance.states.first() else { return String::new() };
    if instance.loop_state.is_none() && instance.states.len() == 1 {
        return state(instance, 0, style);
    }
    let (variable, constant): (Vec<_>, Vec<_>) = relations.into_iter().partition(|relation| relation.is_var);
    let mut out = String::new();
    let mut section = |title: &str, table: Table, otherwise: &str| {
        out += &format!("  {}\n", style.paint(Ink::Bold, title));
        if table.is_empty() {
            out += &format!("    {}\n", style.paint(Ink::Faint, otherwise));
        }
        out += &table.render(4, style);
    };
    let constants = values(&constant, first, &unapparent_orderings(instance));
    if !constants.is_empty() {
        section("In every state", constants, "");
    }
    for (index, now) in instance.states.iter().enumerate() {
        let mark = if instance.loop_state == Some(index) { " (the loop starts here)" } else { "" };
        let title = format!("State {index}{mark}");
        match index.checked_sub(1) {
            None => section(&title, values(&variable, now, &[]), "nothing varies"),
            Some(before) => section(&title, changes(&variable, &instance.states[before], now), "no change"),
        }
    }
    let last = instance.states.len() - 1;
    match instance.loop_state.filter(|&target| target <= last) {
        Some(target) if target == last => {
            out += &format!("  {}\n", style.paint(Ink::Bold, &format!("State {last} repeats for ever")));
        }
        Some(target) => {
            let closing = changes(&variable, &instance.states[last], &instance.states[target]);
            section(&format!("Back to state {target}"), closing, "no change");
        }
        None => {}
    }
    out
}

/// Every relation in one state. It is empty if there is no such state.
pub fn state(instance: &Instance, index: usize, style: Style) -> String {
    let Some(state) = instance.states.get(index) else { return String::new() };
    let table = values(&relations(instance), state, &unapparent_orderings(instance));
    if table.is_empty() { format!("  {}\n", style.paint(Ink::Faint, "no signatures")) } else { table.render(2, style) }
}

/// Leaves out a `one sig` that extends another and has no children: its parent's row says it all.
fn relations(instance: &Instance) -> Vec<Relation<'_>> {
    let parents: HashSet<&str> = instance.signatures.iter().filter_map(|s| s.extends.as_deref()).collect();
    let singletons = instance.signatures.iter().filter(|s| {
        s.multiplicity == Some(Multiplicity::One) && s.extends.is_some() && !s.is_var && !parents.contains(&*s.name)
    });
    let singletons: HashSet<&str> = singletons.map(|s| &*s.name).collect();
    let mut relations = instance.visible_relations();
    relations.retain(|relation| relation.kind != Kind::Signature || !singletons.contains(relation.name));
    relations
}

/// The orderings that the numbers in the atoms' names do not already give away.
fn unapparent_orderings(instance: &Instance) -> Vec<Vec<&str>> {
    fn numbered(atom: &str) -> Option<(&str, usize)> {
        atom.rsplit_once('$').and_then(|(stem, number)| Some((stem, number.parse().ok()?)))
    }
    let apparent = |pair: &[&str]| numbered(pair[0]).zip(numbered(pair[1])).is_some_and(|(a, b)| a.0 == b.0 && a < b);
    let enumerated: HashSet<&str> = (instance.signatures.iter().filter(|s| s.is_enum))
        .filter_map(|s| instance.states.first()?.signatures.get(&s.name))
        .flat_map(|atoms| atoms.iter().map(String::as_str))
        .collect();
    let mut orderings = instance.orderings();
    orderings.retain(|atoms| !atoms.windows(2).all(apparent) && !atoms.iter().all(|atom| enumerated.contains(atom)));
    orderings
}

fn name_ink(relation: &Relation) -> Ink {
    match relation.kind {
        Kind::Signature | Kind::Subset => Ink::Cyan,
        Kind::Field => Ink::Plain,
        Kind::Skolem => Ink::Magenta,
    }
}

fn values(relations: &[Relation], state: &State, orderings: &[Vec<&str>]) -> Table {
    let mut table = Table::default();
    let mut empty = Vec::new();
    for relation in relations {
        let tuples = relation.tuples(state);
        if tuples.is_empty() {
            empty.push(relation.key.as_str());
        }
        table.name(&relation.key, name_ink(relation));
        table.tuples("", Ink::Plain, &tuples);
    }
    for atoms in orderings {
        table.name("(ordered)", Ink::Faint);
        table.list(Ink::Plain, atoms, " <");
    }
    table.name("(empty)", Ink::Faint);
    table.list(Ink::Faint, &empty, ",");
    table
}

fn changes(relations: &[Relation], before: &State, after: &State) -> Table {
    let mut table = Table::default();
    for relation in relations {
        let (old, new) = (relation.tuples(before), relation.tuples(after));
        table.name(&relation.key, name_ink(relation));
        table.tuples("- ", Ink::Red, &difference(&old, &new));
        table.tuples("+ ", Ink::Green, &difference(&new, &old));
    }
    table
}
