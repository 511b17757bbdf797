//! Spans as lines and columns.

use tombac_frontend::LoadError;
use tombac_report as report;
use tombac_syntax::{Code, Diagnostic, Remedy, Severity, Sources, Span};

use crate::codes;

/// A remedy in the words of one interface, or `None` if it has no such setting.
pub type Wording = fn(Remedy) -> Option<&'static str>;

/// A diagnostic that no longer needs its sources. Labels and help become notes.
pub fn locate(sources: &Sources, diagnostic: &Diagnostic, wording: Wording) -> report::Diagnostic {
    let labels = diagnostic.labels.iter().map(|label| {
        let (file, line, column) = place(sources, label.span);
        format!("{file}:{line}:{column}: {}", label.message)
    });
    let (file, line, column) = place(sources, diagnostic.span);
    report::Diagnostic {
        severity: match diagnostic.severity {
            Severity::Note => report::Severity::Note,
            Severity::Warning => report::Severity::Warning,
            Severity::Error => report::Severity::Error,
        },
        code: diagnostic.code.to_string(),
        file,
        line,
        column,
        message: diagnostic.message.clone(),
        notes: labels.chain(diagnostic.notes.iter().cloned()).chain(diagnostic.advice(wording)).collect(),
        excerpt: near_column(sources[diagnostic.span.file].line(line as u32), column),
    }
}

/// Text that a program built can be one very long line.
fn near_column(line: &str, column: usize) -> String {
    const CONTEXT: usize = 60;
    let part: String = line.chars().skip(column.saturating_sub(CONTEXT)).take(2 * CONTEXT).collect();
    part.trim().to_owned()
}

pub fn locate_load_error(error: &LoadError, wording: Wording) -> Vec<report::Diagnostic> {
    let (file, code) = match error {
        LoadError::Invalid { sources, diagnostics } => {
            return diagnostics.iter().map(|each| locate(sources, each, wording)).collect();
        }
        LoadError::Unreadable { path, .. } => (path.display().to_string(), Code::UNREADABLE),
        LoadError::Configuration(_) => (String::new(), codes::BAD_CONFIGURATION),
        LoadError::Stopped(_) => (String::new(), codes::STOPPED),
    };
    vec![unplaced(&file, code, error.to_string())]
}

/// An error about a whole file, or about none.
pub(crate) fn unplaced(file: &str, code: Code, message: String) -> report::Diagnostic {
    report::Diagnostic { file: file.to_owned(), code: code.to_string(), message, ..Default::default() }
}

/// The text under a span, with its later lines moved left as far as the first line's indentation.
pub(crate) fn excerpt(sources: &Sources, span: Span) -> report::Excerpt {
    let (file, line, column) = place(sources, span);
    let first_line = sources[span.file].line(line as u32);
    let indentation = &first_line[..first_line.len() - first_line.trim_start().len()];
    let text = sources[span.file].slice(span).replace(&format!("\n{indentation}"), "\n");
    report::Excerpt { file, line, column, text }
}

fn place(sources: &Sources, span: Span) -> (String, usize, usize) {
    let file = &sources[span.file];
    let position = file.position(span.start);
    (file.name().to_owned(), position.line as usize, position.column as usize)
}
