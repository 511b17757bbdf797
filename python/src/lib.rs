//! `tombac._native`: the library's models, searches and instances, over Alloy text and plain lists.

#![cfg(feature = "extension")]

mod conclusion;
mod errors;
mod instance;
mod model;
mod question;
mod search;
mod solver;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::question::{Question, atom_name};
    #[pymodule_export]
    use crate::search::Search;
    #[pymodule_export]
    use crate::solver::synthesize;
}
