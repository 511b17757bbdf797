//! The library's errors as the package's exceptions.

use pyo3::prelude::*;
use tombac::{Severity, Status, StopReason};

/// What `tombac._errors.diagnostic` takes.
#[derive(IntoPyObject)]
pub struct Diagnostic {
    file: String,
    line: usize,
    column: usize,
    message: String,
    code: String,
    severity: &'static str,
    notes: Vec<String>,
    text: String,
}

pub fn diagnostics<'a>(all: impl IntoIterator<Item = &'a tombac::Diagnostic>) -> Vec<Diagnostic> {
    let convert = |each: &tombac::Diagnostic| {
        let tombac::Diagnostic { file, line, column, message, code, notes, .. } = each.clone();
        let severity = match each.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        Diagnostic { file, line, column, message, code, severity, notes, text: each.to_string() }
    };
    all.into_iter().map(convert).collect()
}

/// What `tombac._errors.from_native` takes.
#[derive(IntoPyObject)]
struct Raised {
    kind: String,
    message: String,
    code: String,
    stop_reason: Option<&'static str>,
    status: &'static str,
    diagnostics: Vec<Diagnostic>,
}

impl Raised {
    fn exception(self) -> PyErr {
        Python::attach(|py| {
            let made = py.import("tombac._errors").and_then(|errors| errors.call_method1("from_native", (self,)));
            made.map_or_else(|failure| failure, PyErr::from_value)
        })
    }
}

/// The exception that the package has for this kind of error.
pub fn raise(error: tombac::Error) -> PyErr {
    let raised = Raised {
        kind: format!("{:?}", error.kind()),
        message: error.to_string(),
        code: error.code().to_owned(),
        stop_reason: error.stop_reason().map(StopReason::name),
        status: match error.status() {
            Status::Undecided => "undecided",
            Status::Internal => "internal",
            _ => "invalid",
        },
        diagnostics: diagnostics(error.diagnostics()),
    };
    raised.exception()
}

/// For an error that only the package can have. `kind` is the name of its class, without `Error`.
pub fn raise_own(kind: &str, code: &str, message: &str) -> PyErr {
    let status = if kind == "Internal" { "internal" } else { "invalid" };
    let (kind, code, message) = (kind.to_owned(), code.to_owned(), message.to_owned());
    Raised { kind, message, code, stop_reason: None, status, diagnostics: Vec::new() }.exception()
}
