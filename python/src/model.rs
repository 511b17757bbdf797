//! A checked model.

use std::path::PathBuf;

use pyo3::prelude::*;
use tombac::LoadOptions;

use crate::errors::{Diagnostic, diagnostics};
use crate::outline::{StoredEntry, stored};
use crate::solver::duration;
use crate::theme::Theme;
use crate::waiting::in_background;

/// The module path, the condition that chooses configurations, and the time allowed in seconds.
type Options = (Vec<PathBuf>, Option<String>, Option<f64>);

fn read(
    py: Python,
    (folders, condition, timeout): Options,
    read: impl FnOnce(LoadOptions) -> Result<tombac::Model, tombac::Error> + Send + 'static,
) -> PyResult<Model> {
    let options = LoadOptions::new().module_path(folders);
    let options = condition.iter().fold(options, |options, condition| options.configuration(condition));
    let options = timeout.map(duration).transpose()?.into_iter().fold(options, LoadOptions::timeout);
    in_background(py, |monitor| read(options.watched_by(monitor))).map(Model)
}

#[pyclass(frozen, module = "tombac._native")]
pub struct Model(pub tombac::Model);

impl Model {
    fn derived(
        &self,
        py: Python,
        derive: impl FnOnce(&tombac::Model) -> Result<tombac::Model, tombac::Error> + Send + 'static,
    ) -> PyResult<Self> {
        let model = self.0.clone();
        in_background(py, move |monitor| derive(&model.watched_by(monitor))).map(Self)
    }
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn parse(py: Python, text: String, options: Options) -> PyResult<Self> {
        read(py, options, move |options| options.parse(&text))
    }

    #[staticmethod]
    fn from_files(py: Python, files: Vec<(PathBuf, String)>, options: Options) -> PyResult<Self> {
        read(py, options, move |options| options.read_files(files))
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf, options: Options) -> PyResult<Self> {
        read(py, options, move |options| options.load(path))
    }

    fn extended(&self, py: Python, paragraphs: String) -> PyResult<Self> {
        self.derived(py, move |model| model.with(&paragraphs))
    }

    fn configure(&self, py: Python, condition: String) -> PyResult<Self> {
        self.derived(py, move |model| model.configure(&condition))
    }

    fn select(&self, py: Python, condition: String) -> PyResult<Self> {
        self.derived(py, move |model| model.select(&condition))
    }

    fn theme(&self) -> Option<Theme> {
        self.0.theme().cloned().map(Theme)
    }

    fn with_theme(&self, theme: Option<&Theme>) -> Self {
        Self(self.0.with_theme(theme.map(|theme| theme.0.clone())))
    }

    fn files(&self) -> Vec<(&std::ffi::OsStr, &str)> {
        self.0.files().map(|(path, text)| (path.as_os_str(), text)).collect()
    }

    fn options(&self) -> (Vec<&std::ffi::OsStr>, Option<&str>) {
        let options = self.0.load_options();
        (options.folders().iter().map(|folder| folder.as_os_str()).collect(), options.condition())
    }

    /// What it was built from, if it was not read from text.
    fn entries(&self) -> Option<Vec<StoredEntry>> {
        tombac::internal::outline(&self.0).map(stored)
    }

    fn is_family(&self) -> bool {
        self.0.is_family()
    }

    fn commands(&self) -> Vec<&str> {
        self.0.commands().collect()
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        diagnostics(&self.0.warnings())
    }

    fn arity(&self, relation: &str) -> Option<usize> {
        self.0.arity(relation)
    }
}
