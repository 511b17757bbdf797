//! One of Alloy's themes.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors::raise;
use crate::instance::Instance;

#[pyclass(frozen, module = "tombac._native")]
pub struct Theme(pub tombac::Theme);

#[pymethods]
impl Theme {
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        tombac::Theme::parse(text).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        tombac::Theme::load(path).map(Self).map_err(raise)
    }

    fn text(&self) -> &str {
        self.0.text()
    }

    fn unused_entries(&self, instance: &Instance) -> PyResult<Vec<String>> {
        self.0.unused_entries(&instance.0).map_err(raise)
    }
}
