//! A solution as ruled tables, under the heading lines that Alloy writes.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;

use super::text::{loop_state, relation};
use crate::Instance;
use crate::escape::printable;
use crate::relations::Kind;

/// A longer line pushes its own border along, and leaves the others alone.
const MAX_COLUMN_WIDTH: usize = 200;

/// A name, and the lines of its value.
type Row = (String, Vec<String>);

pub(super) fn solution(instance: &Instance, command: &str, number: usize) -> String {
    let mut out = property("Command", printable(command)) + &property("Solution index", number);
    out += &(property("Trace length", instance.states.len()) + &property("Loop state", loop_state(instance)));
    let relations = instance.visible_relations();
    for (number, state) in instance.states.iter().enumerate() {
        out += &format!("\n{}", property("State index", number));
        if number == loop_state(instance) {
            out += &property("Loop back", true);
        }
        let rows = relations.iter().filter(|each| each.kind != Kind::Skolem).map(|each| {
            let lines = each.tuples(state).into_iter().map(|tuple| printable(&tuple.join("->")));
            (printable(&each.key), lines.collect())
        });
        out += &table("relation", rows);
        if !state.skolems.is_empty() {
            let row = |(name, tuples): (&String, _)| (printable(name), vec![printable(&relation(Some(tuples)))]);
            out += &table("skolem", state.skolems.iter().map(row));
        }
    }
    out
}

pub(super) fn property(name: &str, value: impl Display) -> String {
    format!("{name:<40} {value}\n")
}

fn table(title: &str, rows: impl Iterator<Item = Row>) -> String {
    let rows: Vec<Row> = [(title.to_owned(), vec!["value".to_owned()])].into_iter().chain(rows).collect();
    let left = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH);
    let right =
        rows.iter().flat_map(|(_, lines)| lines).map(|line| line.width()).max().unwrap_or(0).min(MAX_COLUMN_WIDTH);
    let rule =
        |[start, middle, end]: [char; 3]| format!("{start}{}{middle}{}{end}\n", "─".repeat(left), "─".repeat(right));
    let cell = |text: &str, width: usize| format!("{text}{}", " ".repeat(width.saturating_sub(text.width())));
    let row = |(name, lines): &Row| -> String {
        let line = |at: usize| {
            let (name, value) = (if at == 0 { name.as_str() } else { "" }, lines.get(at).map_or("", String::as_str));
            format!("│{}│{}│\n", cell(name, left), cell(value, right))
        };
        (0..lines.len().max(1)).map(line).collect()
    };
    let body = rows.iter().map(row).collect::<Vec<_>>().join(&rule(['├', '┼', '┤']));
    format!("{}{body}{}\n", rule(['┌', '┬', '┐']), rule(['└', '┴', '┘']))
}
