//! What is worth saying of a broken model, beyond the errors that loading it gives.

use rustc_hash::FxHashSet;
use tombac_syntax::{Diagnostic, Span, code_of};

use super::analysis::Analysis;
use crate::diagnostics::{MAX_ERRORS, tidy};

impl Analysis {
    /// The errors of type that no syntax error can have caused. Loading stops before it finds them.
    ///
    /// They lie in paragraphs that parse, and mention no word of one that does not.
    pub fn errors_behind_syntax(&self) -> Vec<Diagnostic> {
        // Without a module, a parent or the choice of a variant, any name may be misread.
        let is_family = self.files.files.iter().any(|file| file.syntax.uses_variation);
        if self.reading_errors.is_empty() || is_family || !self.declaration_errors.is_empty() {
            return Vec::new();
        }
        let damaged: Vec<Span> = self.reading_errors.iter().map(|error| self.damage(error.span)).collect();
        let texts: Vec<_> =
            damaged.iter().map(|span| code_of(&self.sources()[span.file])[span.range()].to_owned()).collect();
        let suspects: FxHashSet<&str> = texts.iter().flat_map(|text| words(text)).collect();
        if ["open", "module", "enum"].iter().any(|word| suspects.contains(word)) {
            return Vec::new();
        }
        let is_independent = |error: &&Diagnostic| {
            !damaged.iter().any(|span| span.to(error.span) == *span && span.file == error.span.file)
                && words(self.text(error.span)).all(|word| !suspects.contains(word))
        };
        let mut errors = self.type_errors.iter().filter(is_independent).cloned().collect();
        tidy(&mut errors, MAX_ERRORS);
        errors
    }

    /// From the end of the last paragraph before an error's own to the start of the first one after it. An error at a
    /// paragraph's first word is that of the paragraph before, which lacks its end.
    fn damage(&self, error: Span) -> Span {
        let paragraphs = &self.files.files[error.file.0 as usize].syntax.paragraphs;
        let next = paragraphs.partition_point(|paragraph| paragraph.span.start < error.start);
        let start = next.checked_sub(2).map_or(0, |sound| paragraphs[sound].span.end);
        let after = paragraphs[next..].iter().find(|paragraph| paragraph.span.start > error.start);
        let end = after.map_or(self.sources()[error.file].text().len() as u32, |paragraph| paragraph.span.start);
        Span { start, end, ..error }
    }

    /// The first `open` of the root that leads to the file with this name.
    pub fn open_leading_to(&self, name: &str) -> Option<Span> {
        let (wanted, mut seen) = (self.file_named(name)?.0 as usize, FxHashSet::default());
        let opens = &self.files.files[0].opens;
        let leads = |first: usize, seen: &mut FxHashSet<usize>| {
            let mut stack = vec![first];
            while let Some(file) = stack.pop() {
                stack.extend(
                    self.files.files[file].opens.iter().map(|open| open.file).filter(|&next| seen.insert(next)),
                );
                if file == wanted {
                    return true;
                }
            }
            false
        };
        opens.iter().find(|open| leads(open.file, &mut seen)).map(|open| open.span)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|each: char| !each.is_alphanumeric() && each != '_').filter(|word| !word.is_empty())
}
