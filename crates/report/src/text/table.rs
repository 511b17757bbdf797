//! Two aligned columns: a relation's name, and its tuples grouped by all but their last atom.

use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use super::style::{Ink, Style};
use crate::Atom;
use crate::escape::printable;

const LINE_WIDTH: usize = 100;
/// A longer name pushes its own row along and leaves the others alone.
const NAME_WIDTH: usize = 32;

struct Row {
    name: String,
    name_ink: Ink,
    ink: Ink,
    /// Comes before the items, which line up after it when they wrap.
    lead: String,
    items: Vec<String>,
    separator: &'static str,
    close: &'static str,
}

#[derive(Default)]
pub(super) struct Table {
    rows: Vec<Row>,
    name: Option<(String, Ink)>,
}

impl Table {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Names the next row, if there is one before the next call.
    pub fn name(&mut self, name: &str, ink: Ink) {
        self.name = Some((printable(name), ink));
    }

    pub fn tuples(&mut self, sign: &str, ink: Ink, tuples: &[&[Atom]]) {
        let mut groups: IndexMap<&[Atom], Vec<String>> = IndexMap::new();
        for (last, prefix) in tuples.iter().filter_map(|tuple| tuple.split_last()) {
            groups.entry(prefix).or_default().push(printable(last));
        }
        for (prefix, items) in groups {
            let arrows: String = prefix.iter().map(|atom| printable(atom) + " -> ").collect();
            let (open, close) = if prefix.is_empty() || items.len() == 1 { ("", "") } else { ("{", "}") };
            self.push(ink, format!("{sign}{arrows}{open}"), items, ",", close);
        }
    }

    pub fn list(&mut self, ink: Ink, items: &[&str], separator: &'static str) {
        if !items.is_empty() {
            self.push(ink, String::new(), items.iter().map(|item| printable(item)).collect(), separator, "");
        }
    }

    fn push(&mut self, ink: Ink, lead: String, items: Vec<String>, separator: &'static str, close: &'static str) {
        let (name, name_ink) = self.name.take().unwrap_or((String::new(), Ink::Plain));
        self.rows.push(Row { name, name_ink, ink, lead, items, separator, close });
    }

    pub fn render(&self, indent: usize, style: Style) -> String {
        let name_width = self.rows.iter().map(|row| width(&row.name)).filter(|&w| w <= NAME_WIDTH).max().unwrap_or(0);
        let mut out = String::new();
        for row in &self.rows {
            let gap = name_width.saturating_sub(width(&row.name)) + 2;
            let column = indent + name_width + 2;
            out += &format!("{}{}{}", " ".repeat(indent), style.paint(row.name_ink, &row.name), " ".repeat(gap));
            let lines: Vec<String> = row.wrap(column).iter().map(|line| style.paint(row.ink, line)).collect();
            out += &lines.join(&format!("\n{}", " ".repeat(column)));
            out.push('\n');
        }
        out
    }
}

impl Row {
    fn wrap(&self, column: usize) -> Vec<String> {
        let mut lines = Vec::new();
        let mut line = self.lead.clone();
        for (index, item) in self.items.iter().enumerate() {
            if index > 0 {
                line += self.separator;
                if column + width(&line) + width(item) + 2 > LINE_WIDTH {
                    lines.push(std::mem::replace(&mut line, " ".repeat(width(&self.lead).min(NAME_WIDTH))));
                } else {
                    line.push(' ');
                }
            }
            line += item;
        }
        lines.push(line + self.close);
        lines
    }
}

/// In a terminal's columns.
fn width(text: &str) -> usize {
    text.width()
}
