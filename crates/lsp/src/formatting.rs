//! The formatter's result as small edits, which leave cursors and marks where they are.

use std::path::Path;

use gen_lsp_types::TextEdit;
use tombac_syntax::{Sources, Span};

use crate::client::{Answer, Refusal};
use crate::documents::Documents;
use crate::places::Places;

/// `None` for a text that does not parse, whose errors are already shown.
pub fn format(path: &Path, documents: &Documents) -> Answer<Option<Vec<TextEdit>>> {
    let mut sources = Sources::default();
    let file = sources.add(path.to_string_lossy(), documents.text(path).map_err(Refusal::failed)?);
    let Ok(formatted) = tombac_format::format(&sources[file]) else { return Ok(None) };
    let (places, old) = (Places::new(&sources, documents), sources[file].text());
    let edits = changes(old, &formatted).into_iter().map(|(bytes, new)| places.edit(Span::new(file, bytes), new));
    Ok(Some(edits.collect()))
}

/// One for each run of white space that differs. From any other difference on, the rest is one change.
fn changes<'a>(old: &str, mut new: &'a str) -> Vec<(std::ops::Range<usize>, &'a str)> {
    let (mut changes, mut at) = (Vec::new(), 0);
    loop {
        let (start, blanks) = (at, &new[..new.len() - new.trim_start().len()]);
        at = old.len() - old[at..].trim_start().len();
        match old[at..].chars().next() {
            Some(next) if new[blanks.len()..].starts_with(next) => {
                changes.extend((old[start..at] != *blanks).then_some((start..at, blanks)));
                (at, new) = (at + next.len_utf8(), &new[blanks.len() + next.len_utf8()..]);
            }
            _ => {
                changes.extend((old[start..] != *new).then_some((start..old.len(), new)));
                return changes;
            }
        }
    }
}
