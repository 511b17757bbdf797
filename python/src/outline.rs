//! The declarations of a model that is built in code.

use pyo3::prelude::*;
use tombac::internal::graph::{self, Entry};

use crate::model::Model;
use crate::term::{Term, malformed};
use crate::waiting::in_background;

/// An entry's kind, its words and its term. Pickles hold these, so the kinds must not change.
pub type StoredEntry = (String, Vec<String>, Option<Term>);

fn restored((kind, words, term): StoredEntry) -> PyResult<Entry> {
    Ok(match (&*kind, words.as_slice(), term.map(|term| term.0)) {
        ("open", [module], None) => Entry::Open(module.clone()),
        ("sig", [name, head], None) => Entry::Sig { name: name.clone(), head: head.clone() },
        ("field" | "var field", [owner, name], Some(bound)) => {
            Entry::Field { owner: owner.clone(), name: name.clone(), is_var: kind != "field", bound }
        }
        ("fact", [], Some(formula)) => Entry::Fact(formula),
        ("definition", [name], Some(definition)) => Entry::Definition { name: name.clone(), definition },
        ("run" | "check", [name, scope], Some(formula)) => {
            Entry::Command { is_check: kind == "check", name: name.clone(), formula, scope: scope.clone() }
        }
        ("text", [paragraphs], None) => Entry::Text(paragraphs.clone()),
        _ => return Err(malformed()),
    })
}

pub fn stored(outline: &graph::Outline) -> Vec<StoredEntry> {
    let store = |entry: &Entry| {
        let (kind, words, term) = match entry.clone() {
            Entry::Open(module) => ("open", vec![module], None),
            Entry::Sig { name, head } => ("sig", vec![name, head], None),
            Entry::Field { owner, name, is_var, bound } => {
                (if is_var { "var field" } else { "field" }, vec![owner, name], Some(bound))
            }
            Entry::Fact(formula) => ("fact", Vec::new(), Some(formula)),
            Entry::Definition { name, definition } => ("definition", vec![name], Some(definition)),
            Entry::Command { is_check, name, formula, scope } => {
                (if is_check { "check" } else { "run" }, vec![name, scope], Some(formula))
            }
            Entry::Text(paragraphs) => ("text", vec![paragraphs], None),
        };
        (kind.to_owned(), words, term.map(Term))
    };
    outline.entries().iter().map(store).collect()
}

#[pyclass(module = "tombac._native")]
pub struct Outline(graph::Outline);

#[pymethods]
impl Outline {
    #[new]
    fn new(entries: Vec<StoredEntry>) -> PyResult<Self> {
        let mut outline = Self(graph::Outline::default());
        for entry in entries {
            outline.push(entry)?.then_some(()).ok_or_else(malformed)?;
        }
        Ok(outline)
    }

    /// False for a field whose owner has not been declared.
    fn push(&mut self, entry: StoredEntry) -> PyResult<bool> {
        Ok(self.0.push(restored(entry)?))
    }

    fn entries(&self) -> Vec<StoredEntry> {
        stored(&self.0)
    }

    /// It is not borrowed during the wait, when another thread may add to it.
    fn build(this: &Bound<Self>) -> PyResult<Model> {
        let outline = this.borrow().0.clone();
        in_background(this.py(), |monitor| tombac::internal::build(outline, monitor)).map(Model)
    }

    fn __str__(&self) -> String {
        self.0.document().text().to_owned()
    }
}
