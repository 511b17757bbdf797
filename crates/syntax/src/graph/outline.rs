//! A model that a program declares piece by piece.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::QUALIFIED;
use super::{Binder, Document, Kind, Level, Term};

/// The declarations of a model. It prints its opens, then its signatures with their fields, then the rest.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    entries: Vec<Entry>,
    sigs: FxHashSet<String>,
}

#[derive(Clone, Debug)]
pub enum Entry {
    /// What follows `open`.
    Open(String),
    /// `head` is all that stands before the fields, such as `one sig Root extends Node`.
    Sig {
        name: String,
        head: String,
    },
    Field {
        owner: String,
        name: String,
        is_var: bool,
        bound: Term,
    },
    Fact(Term),
    /// `definition` is a [`Binder::Predicate`] or a [`Binder::Function`].
    Definition {
        name: String,
        definition: Term,
    },
    /// `scope` is the `for` clause.
    Command {
        is_check: bool,
        name: String,
        formula: Term,
        scope: String,
    },
    /// Paragraphs written in Alloy.
    Text(String),
}

impl Outline {
    /// Returns false, and adds nothing, for a field whose owner has not been declared.
    pub fn push(&mut self, entry: Entry) -> bool {
        match &entry {
            Entry::Sig { name, .. } => _ = self.sigs.insert(name.clone()),
            Entry::Field { owner, .. } if !self.sigs.contains(owner) => return false,
            _ => {}
        }
        self.entries.push(entry);
        true
    }

    /// In the order in which they were added.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The term for a field. It is qualified, since a later field may have the same name. If none does, the model is
    /// printed with the name alone.
    pub fn field_term(owner: &str, name: &str) -> Term {
        Term::verbatim(&qualified(owner, name), Level::Name, |_| None)
    }

    pub fn document(&self) -> Document {
        let (mut fields, mut owners) = (FxHashMap::<&str, Vec<_>>::default(), FxHashMap::<&str, Vec<_>>::default());
        for entry in &self.entries {
            if let Entry::Field { owner, name, is_var, bound } = entry {
                fields.entry(owner).or_default().push((name, *is_var, bound));
                owners.entry(name).or_default().push(owner);
            }
        }
        let mut document = Document::default();
        let unique = owners.iter().filter(|(_, owners)| owners.len() == 1);
        document.unique_fields = unique.map(|(name, owners)| qualified(owners[0], name)).collect();
        for entry in &self.entries {
            if let Entry::Open(module) = entry {
                document.write_text(&format!("open {module}\n"));
            }
        }
        for entry in &self.entries {
            if let Entry::Sig { name, head } = entry {
                write_sig(&mut document, head, &fields.remove(name.as_str()).unwrap_or_default());
            }
        }
        self.entries.iter().for_each(|entry| write_paragraph(&mut document, entry));
        document
    }
}

fn write_sig(document: &mut Document, head: &str, fields: &[(&String, bool, &Term)]) {
    document.write_text(&format!("{head} {{"));
    for (position, &(name, is_var, bound)) in fields.iter().enumerate() {
        let (separator, var) = (if position == 0 { " " } else { ", " }, if is_var { "var " } else { "" });
        document.write_text(&format!("{separator}{var}{name}: "));
        document.write_bound(bound);
    }
    document.write_text(if fields.is_empty() { "}\n" } else { " }\n" });
}

fn write_paragraph(document: &mut Document, entry: &Entry) {
    let (before, term, after) = match entry {
        Entry::Open(_) | Entry::Sig { .. } | Entry::Field { .. } => return,
        Entry::Text(paragraphs) => return document.write_text(&format!("{paragraphs}\n")),
        Entry::Fact(formula) => ("fact { ".to_owned(), formula, " }\n".to_owned()),
        Entry::Definition { name, definition } => {
            let keyword = if matches!(definition.kind(), Kind::Binder(Binder::Function, _)) { "fun" } else { "pred" };
            (format!("{keyword} {name}"), definition, "\n".to_owned())
        }
        Entry::Command { is_check, name, formula, scope } => {
            (format!("{} {name} {{ ", if *is_check { "check" } else { "run" }), formula, format!(" }} {scope}\n"))
        }
    };
    document.write_text(&before);
    document.write_term(term);
    document.write_text(&after);
}

fn qualified(owner: &str, name: &str) -> String {
    format!("{QUALIFIED}{owner} <: {name})")
}
