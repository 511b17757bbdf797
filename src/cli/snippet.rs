//! A diagnostic with its source lines. The renderer passes on some control characters, so all are spelt out first.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use tombac_report::text::{printable, printable_lines};
use tombac_syntax::{Diagnostic, Severity, SourceFile, Sources, Span};

use super::args::as_flag;

pub fn render(sources: &Sources, diagnostic: &Diagnostic, colour: bool) -> String {
    let file = &sources[diagnostic.span.file];
    let name = diagnostic.silencing_name().map(|name| format!(" [{name}]")).unwrap_or_default();
    // A note is an aside, and stays on one line.
    if diagnostic.severity == Severity::Note {
        let at = file.position(diagnostic.span.start);
        let advice = diagnostic.advice(as_flag).map(|advice| format!("; {advice}")).unwrap_or_default();
        let message = format!("{}:{}:{}: {}{advice}{name}", file.name(), at.line, at.column, diagnostic.message);
        return unplaced(Severity::Note, &message, colour);
    }
    let mut marks = vec![(diagnostic.span, None)];
    marks.extend(diagnostic.labels.iter().map(|label| (label.span, Some(label.message.as_str()))));
    marks.sort_by_key(|(span, _)| (span.file != file.id(), span.file));
    let snippets = marks.chunk_by(|a, b| a.0.file == b.0.file).map(|marks| snippet(&sources[marks[0].0.file], marks));
    let group = Group::with_title(level(diagnostic.severity).primary_title(printable(&diagnostic.message) + &name))
        .elements(snippets)
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note))))
        .elements(diagnostic.advice(as_flag).map(|help| Level::HELP.message(printable(&help))));
    renderer(colour).render(&[group]) + "\n\n"
}

pub fn unplaced(severity: Severity, message: &str, colour: bool) -> String {
    renderer(colour).render(&[Group::with_title(level(severity).primary_title(printable(message)))]) + "\n"
}

/// Only the lines from the first mark to the last are handed over, so that the cost does not grow with the file.
fn snippet<'a>(
    file: &'a SourceFile,
    marks: &[(Span, Option<&'a str>)],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let text = file.text();
    let inside = |offset: u32| (offset as usize).min(text.len());
    let first = marks.iter().map(|(span, _)| inside(span.start)).min().unwrap_or(0);
    let last = marks.iter().map(|(span, _)| inside(span.end)).max().unwrap_or(0).max(first);
    let start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    let shown = |offset: u32| printable_lines(&text[start..inside(offset)]).len();
    let annotations = marks.iter().map(|&(span, label)| {
        let kind = if label.is_none() { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(shown(span.start)..shown(span.end.max(span.start))).label(label.map(printable))
    });
    let line = file.position(start as u32).line as usize;
    Snippet::source(printable_lines(&text[start..end]))
        .path(printable(file.name()))
        .line_start(line)
        .annotations(annotations)
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Note => Level::NOTE,
        Severity::Warning => Level::WARNING,
        Severity::Error => Level::ERROR,
    }
}

fn renderer(colour: bool) -> Renderer {
    if colour { Renderer::styled() } else { Renderer::plain() }
}
