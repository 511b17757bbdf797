//! `tombac._native`: the library's models, searches and instances, over Alloy text and plain lists.

#![cfg(feature = "extension")]

mod instance;
mod question;
mod search;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::question::{Model, Question, atom_name};
    #[pymodule_export]
    use crate::search::Search;
}

/// The exception that the package has for this kind of error.
fn raise(error: tombac::Error) -> PyErr {
    let places =
        error.diagnostics().iter().map(|each| (each.file.clone(), each.line, each.column, each.message.clone()));
    let arguments = (format!("{:?}", error.kind()), error.to_string(), places.collect::<Vec<_>>());
    Python::attach(|py| {
        let made = py.import("tombac._errors").and_then(|errors| errors.call_method1("from_native", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
