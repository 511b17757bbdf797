//! Formatting and upgrading the text of models.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::waiting::in_background;

#[pyfunction]
pub fn format_source(py: Python, name: String, text: String) -> PyResult<String> {
    in_background(py, move |_| tombac::format_source(&name, &text))
}

/// The new texts, in the order of the files.
#[pyfunction]
pub fn upgrade_sources(py: Python, files: Vec<(PathBuf, String)>) -> PyResult<Vec<String>> {
    in_background(py, move |_| Ok(tombac::upgrade_sources(files)?.into_iter().map(|(_, text)| text).collect()))
}
