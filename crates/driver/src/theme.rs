//! Finding and reading a model's theme.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use tombac_frontend::LoadError;
use tombac_report::Theme;
use tombac_syntax::{Diagnostic, Severity, Sources, Span};

use crate::{Wording, codes, locate_load_error};

/// Hundreds of times the size of a large theme.
const MAX_BYTES: u64 = 4 << 20;

/// Where the theme of a model is, unless another is named. There may be no such file.
pub fn beside(model: &Path) -> PathBuf {
    model.with_extension("thm")
}

/// The theme beside a model, if there is one.
pub fn find(model: &Path) -> Option<Result<Theme, LoadError>> {
    let path = beside(model);
    (path != model && path.is_file()).then(|| load(&path))
}

pub fn load(path: &Path) -> Result<Theme, LoadError> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| LoadError::Unreadable { path: path.to_owned(), reason: error.to_string() })?;
    parse(path, &bytes)
}

/// `path` is only named in errors. The bytes may be in any encoding that a model may have.
pub fn parse(path: &Path, bytes: &[u8]) -> Result<Theme, LoadError> {
    let unreadable = |reason| LoadError::Unreadable { path: path.to_owned(), reason };
    if bytes.len() as u64 > MAX_BYTES {
        return Err(unreadable(format!("a theme has at most {} MiB", MAX_BYTES >> 20)));
    }
    let mut sources = Sources::default();
    let file = sources.add_bytes(path.display().to_string(), bytes).map_err(|error| unreadable(error.to_string()))?;
    let text = sources[file].text();
    let error = match Theme::parse(text) {
        Ok(theme) => return Ok(theme),
        Err(error) => error,
    };
    let line_start: usize = text.split_inclusive('\n').take(error.line - 1).map(str::len).sum();
    let offset = line_start + text[line_start..].chars().take(error.column - 1).map(char::len_utf8).sum::<usize>();
    let diagnostic = Diagnostic::error(codes::BAD_THEME, Span::new(file, offset..offset), error.message);
    Err(LoadError::Invalid { sources, diagnostics: vec![diagnostic] })
}

const IGNORED: &str = "the pictures are drawn without this theme";

/// The error in a theme that was merely found, as a warning.
pub fn as_warning(error: &Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..error.clone() }.with_note(IGNORED)
}

/// As [`as_warning`], with no need of the sources.
pub fn located_warning(error: &LoadError, wording: Wording) -> tombac_report::Diagnostic {
    let mut warning = locate_load_error(error, wording).swap_remove(0);
    warning.severity = tombac_report::Severity::Warning;
    warning.notes.push(IGNORED.to_owned());
    warning
}
