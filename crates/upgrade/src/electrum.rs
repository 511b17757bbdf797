//! The words that Electrum spelt differently. A model with them does not load, so they are found by its errors.

use std::path::{Path, PathBuf};

use tombac_alloy::{LoadError, Loader};
use tombac_budget::Budget;
use tombac_syntax::{Edit, FileId, Fix, SourceFile, TokenKind, code_of, lex};

use crate::store::Store;

const SPELLINGS: [(&str, &str); 3] = [("previous", "before"), ("release", "releases"), ("Time", "steps")];

/// Makes those of an error's fixes that only respell such a word. Tells whether there were any.
pub(crate) fn respell(root: &Path, error: &LoadError, store: &Store, budget: &Budget) -> bool {
    let LoadError::Invalid { sources, diagnostics } = error else { return false };
    // A static model that names `Time` has only lost its declaration.
    if !sources.iter().any(|file| has_var(file, budget)) {
        return false;
    }
    let respell_file = |file: &SourceFile| {
        let is_respelling =
            |edit: &&Edit| edit.span.file == file.id() && SPELLINGS.contains(&(file.slice(edit.span), &edit.text));
        let edits = diagnostics.iter().flat_map(|error| &error.fixes).flat_map(|fix| &fix.edits).filter(is_respelling);
        let mut edits: Vec<_> = edits.map(|edit| (edit.span, edit.text.as_str())).collect();
        edits.sort_unstable();
        edits.dedup();
        edits.first()?;
        let path = if file.id() == FileId(0) { root.to_owned() } else { PathBuf::from(file.name()) };
        let text = Fix::new("", edits).apply(file.text());
        let new = tombac_format::encode_edited(file, &store.read(&path).ok()?, text).ok()?;
        Some((path, new))
    };
    sources.iter().filter_map(respell_file).fold(false, |any, (path, new)| store.respell(&path, new) || any)
}

fn has_var(file: &SourceFile, budget: &Budget) -> bool {
    lex(file.id(), &code_of(file), false, budget)
        .is_ok_and(|(tokens, _)| tokens.iter().any(|it| it.kind == TokenKind::Var))
}
