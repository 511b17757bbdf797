//! Diagnostics and their fixes, in the protocol's terms.

use std::collections::HashMap;

use gen_lsp_types as lsp;
use gen_lsp_types::{CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Uri};
use tombac_driver::Wording;
use tombac_syntax::warnings::silencing_comment;
use tombac_syntax::{Diagnostic, Fix, Severity};

use crate::places::Places;

#[derive(Clone)]
pub struct Finding {
    pub uri: Uri,
    pub diagnostic: lsp::Diagnostic,
    fixes: Vec<CodeAction>,
}

impl Finding {
    pub fn plain(location: Location, severity: Severity, code: &str, message: String) -> Self {
        let diagnostic = lsp::Diagnostic {
            range: location.range,
            severity: Some(match severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Note => DiagnosticSeverity::Information,
            }),
            code: Some(lsp::Code::String(code.to_owned())),
            source: Some("tombac".into()),
            message: lsp::Message::String(message),
            ..Default::default()
        };
        Self { uri: location.uri, diagnostic, fixes: Vec::new() }
    }

    /// One in a built-in module is shown at the start of the root file.
    pub fn new(diagnostic: &Diagnostic, places: &Places, wording: Wording) -> Option<Self> {
        let is_own = !places.is_library(diagnostic.span.file);
        let location = places.location(if is_own { diagnostic.span } else { Default::default() })?;
        let notes = diagnostic.notes.iter().map(|note| format!("\nnote: {note}"));
        let help = diagnostic.advice(wording).map(|help| format!("\nhelp: {help}"));
        let message = notes.chain(help).fold(diagnostic.message.clone(), |message, line| message + &line);
        let mut finding = Self::plain(location, diagnostic.severity, diagnostic.code.as_str(), message);
        let labels = diagnostic.labels.iter().filter_map(|label| {
            Some(DiagnosticRelatedInformation {
                location: places.location(label.span)?,
                message: label.message.clone(),
            })
        });
        finding.diagnostic.related_information = (!diagnostic.labels.is_empty()).then(|| labels.collect());
        let silence = silencing_comment(&places.sources[diagnostic.span.file], diagnostic).filter(|_| is_own);
        let silence = silence.map(|edit| Fix::new(format!("Silence `{}` here", diagnostic.code), [edit]));
        let is_only = diagnostic.fixes.len() == 1;
        let fixes = diagnostic.fixes.iter().map(|fix| (fix, is_only)).chain(silence.iter().map(|fix| (fix, false)));
        finding.fixes = fixes.filter_map(|(fix, is_preferred)| action(fix, is_preferred, places)).collect();
        Some(finding)
    }

    /// Its fixes, if it touches a range of lines.
    pub fn fixes_on(&self, lines: lsp::Range) -> impl Iterator<Item = CodeAction> {
        let own = self.diagnostic.range;
        let fixes =
            self.fixes.iter().filter(move |_| own.start.line <= lines.end.line && lines.start.line <= own.end.line);
        fixes.map(|fix| CodeAction { diagnostics: Some(vec![self.diagnostic.clone()]), ..fix.clone() })
    }
}

fn action(fix: &Fix, is_preferred: bool, places: &Places) -> Option<CodeAction> {
    let mut changes: HashMap<Uri, Vec<_>> = HashMap::new();
    for edit in &fix.edits {
        let location = (!places.is_library(edit.span.file)).then(|| places.location(edit.span))??;
        changes.entry(location.uri).or_default().push(places.edit(edit.span, &edit.text));
    }
    Some(CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QuickFix),
        is_preferred: is_preferred.then_some(true),
        edit: Some(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }),
        ..Default::default()
    })
}
