//! A conclusion as plain values.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{Diagnostic, diagnostics};
use crate::instance::Instance;
use crate::question::Label;

/// What `tombac._conclusion.conclusion` takes. It reads the rest from the JSON.
#[derive(IntoPyObject)]
pub struct Conclusion {
    json: String,
    junit: String,
    text: String,
    diagnostics: Vec<Diagnostic>,
    instances: Vec<Instance>,
    dead_end: Option<Instance>,
    /// The rows in conflict, with the labels that the bounds gave.
    rows: Vec<(String, Vec<Label>)>,
}

impl From<&tombac::Conclusion> for Conclusion {
    fn from(conclusion: &tombac::Conclusion) -> Self {
        let rows = conclusion.conflict().into_iter().flat_map(|conflict| &conflict.rows);
        Self {
            json: conclusion.to_json(),
            junit: conclusion.to_junit(),
            text: conclusion.to_string(),
            diagnostics: diagnostics(conclusion.diagnostics()),
            instances: conclusion.instances().iter().cloned().map(Instance).collect(),
            dead_end: conclusion.dead_end().cloned().map(Instance),
            rows: rows
                .map(|row| (row.relation.clone(), row.tuple.iter().cloned().map(Label::from).collect()))
                .collect(),
        }
    }
}

/// Takes and gives the stored form.
#[pyfunction]
pub fn overall_coverage(commands: Vec<String>) -> PyResult<Option<String>> {
    tombac::internal::overall_coverage(&commands).map_err(|error| PyValueError::new_err(error.to_string()))
}
