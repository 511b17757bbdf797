//! `tombac._native`: the library's terms, models, searches and instances, over plain values.

#![cfg(feature = "extension")]

mod conclusion;
mod errors;
mod instance;
mod model;
mod outline;
mod question;
mod search;
mod solver;
mod sources;
mod term;
mod theme;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::conclusion::overall_coverage;
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::outline::Outline;
    #[pymodule_export]
    use crate::question::Question;
    #[pymodule_export]
    use crate::search::Search;
    #[pymodule_export]
    use crate::solver::synthesize;
    #[pymodule_export]
    use crate::sources::{format_source, upgrade_sources};
    #[pymodule_export]
    use crate::term::Term;
    #[pymodule_export]
    use crate::theme::Theme;
}
