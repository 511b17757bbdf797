//! Spans as lines and columns.

use tombac_alloy::LoadError;
use tombac_report as report;
use tombac_syntax::{Diagnostic, Remedy, Severity, Sources, Span};

/// A remedy in the words of the command line.
pub fn as_flag(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::RaiseMemoryLimit => "raise the limit with `--max-memory`",
        Remedy::AllowRecursion => "allow a bounded depth of recursion with `--unroll N`",
        Remedy::ChooseConfiguration => "choose it with `--config`",
        Remedy::NarrowConfigurations => "choose a part with `--config`",
        Remedy::UseExactIntegers => "`--overflow exact` computes it in full",
        Remedy::ShowCore => "`--core` shows which of them conflict",
        Remedy::AddModulePath => "`--module-path` names other folders to look in",
    })
}

/// A diagnostic that no longer needs its sources. Labels and help become notes.
pub fn locate(sources: &Sources, diagnostic: &Diagnostic) -> report::Diagnostic {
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
        notes: labels.chain(diagnostic.notes.iter().cloned()).chain(diagnostic.advice(as_flag)).collect(),
    }
}

pub fn locate_all(error: &LoadError) -> Vec<report::Diagnostic> {
    match error {
        LoadError::Invalid { sources, diagnostics } => diagnostics.iter().map(|each| locate(sources, each)).collect(),
        LoadError::Configuration(message) => {
            vec![report::Diagnostic { message: message.clone(), ..Default::default() }]
        }
        LoadError::Stopped(reason) => vec![report::Diagnostic { message: reason.to_string(), ..Default::default() }],
        LoadError::Unreadable { path, reason } => {
            let file = path.display().to_string();
            vec![report::Diagnostic { message: format!("cannot read {file}: {reason}"), file, ..Default::default() }]
        }
    }
}

/// The text under a span, with its later lines moved left as far as the first line's indentation.
pub(super) fn excerpt(sources: &Sources, span: Span) -> report::Excerpt {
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
