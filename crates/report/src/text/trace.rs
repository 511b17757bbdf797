//! An instance as tables. A trace shows what is constant, its first state, and from then on only what changes.

use std::collections::HashSet;

use super::style::{Ink, Style};
use super::table::Table;
use crate::derived::value_label;
use crate::escape::printable;
use crate::relations::{Kind, Relation, difference};
use crate::{Action, Instance, Multiplicity, Omission, State, Witness};

/// A static instance, or a whole trace.
pub fn instance(instance: &Instance, style: Style) -> String {
    let relations = relations(instance);
    let Some(first) = instance.states.first() else { return String::new() };
    if instance.loop_state.is_none() && instance.states.len() == 1 {
        return state(instance, 0, style);
    }
    let (variable, constant): (Vec<_>, Vec<_>) = relations.into_iter().partition(|relation| relation.is_var);
    let mut out = String::new();
    let mut section = |title: &str, remarks: String, table: Table, otherwise: &str| {
        out += &format!("  {}\n{remarks}", style.paint(Ink::Bold, title));
        if table.is_empty() {
            out += &format!("    {}\n", style.paint(Ink::Faint, otherwise));
        }
        out += &table.render(4, style);
    };
    let constants = values(&constant, first, &unapparent_orderings(instance));
    if !constants.is_empty() {
        section("In every state", String::new(), constants, "");
    }
    for (index, now) in instance.states.iter().enumerate() {
        let mark = if instance.loop_state == Some(index) { " (the loop starts here)" } else { "" };
        let title = format!("State {index}{mark}");
        let witnesses = witness_lines(instance, index, 4, style);
        match index.checked_sub(1) {
            None => section(&title, witnesses, values(&variable, now, &[]), "nothing varies"),
            Some(before) => {
                let remarks = step_line(instance, before, style) + &witnesses;
                section(&title, remarks, changes(&variable, &instance.states[before], now), "no change");
            }
        }
    }
    let last = instance.states.len() - 1;
    match instance.loop_state.filter(|&target| target <= last) {
        Some(target) if target == last => {
            out += &format!("  {}\n", style.paint(Ink::Bold, &format!("State {last} repeats for ever")));
            out += &step_line(instance, last, style);
        }
        Some(target) => {
            let closing = changes(&variable, &instance.states[last], &instance.states[target]);
            section(&format!("Back to state {target}"), step_line(instance, last, style), closing, "no change");
        }
        None => {}
    }
    // Text shows no functions, so it does not miss those whose names start with `$`.
    for Omission { name, reason } in instance.omitted.iter().filter(|omission| !omission.name.starts_with('$')) {
        out += &format!("  {}\n", style.paint(Ink::Faint, &printable(&format!("(`{name}` left out: {reason})"))));
    }
    out
}

/// The actions of the step that starts from a state.
fn step_line(instance: &Instance, from: usize, style: Style) -> String {
    let Some(step) = instance.steps.get(from).filter(|step| !step.actions.is_empty()) else { return String::new() };
    let mut line = format!("    {} {}", style.paint(Ink::Faint, "by"), style.paint(Ink::Bold, &printable(&step.label)));
    let others: Vec<_> = step.actions[1..].iter().map(Action::label).chain(step.more.then(|| "...".into())).collect();
    if !others.is_empty() {
        line += &format!(" {}", style.paint(Ink::Faint, &format!("(also {})", printable(&others.join(", ")))));
    }
    line + "\n"
}

fn witness_lines(instance: &Instance, state: usize, indent: usize, style: Style) -> String {
    let line = |witness: &Witness| {
        let when = witness.time.map(|time| format!(" (after {time} steps)")).unwrap_or_default();
        let value = printable(&value_label(&witness.tuples)) + &when;
        let (word, name) = (style.paint(Ink::Faint, "with"), style.paint(Ink::Magenta, &printable(&witness.name)));
        format!("{:indent$}{word} {name} = {value}\n", "")
    };
    instance.witnesses.iter().filter(|witness| witness.state == state).map(line).collect()
}

/// Every relation in one state. It is empty if there is no such state.
pub fn state(instance: &Instance, index: usize, style: Style) -> String {
    let Some(state) = instance.states.get(index) else { return String::new() };
    let table = values(&relations(instance), state, &unapparent_orderings(instance));
    if table.is_empty() {
        return format!("  {}\n", style.paint(Ink::Faint, "no signatures"));
    }
    table.render(2, style) + &witness_lines(instance, index, 2, style)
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
