//! The ways in: from a path or a text to a plain model or a family.

use std::path::Path;

use tombac_budget::Budget;
use tombac_frontend::LoadError;
use tombac_syntax::decode;

use crate::diagnostics::{Diagnosed, invalid};
use crate::model::Model;
use crate::modules::{self, Files, Loader};
use crate::variation::{self, Selected};

impl Model {
    /// Reads the model whose root module is at `path`.
    pub fn load(path: &Path, loader: &dyn Loader) -> Result<Self, LoadError> {
        Self::load_within(path, loader, &Budget::default())
    }

    /// As [`Self::load`], unless the budget ends first.
    pub fn load_within(path: &Path, loader: &dyn Loader, budget: &Budget) -> Result<Self, LoadError> {
        budget.check()?;
        Self::from_text_within(path, &read_root(path, loader)?, loader, budget)
    }

    /// Reads a root module from text. `path` names it in messages, and its opens are looked for beside it.
    pub fn from_text(path: &Path, text: &str, loader: &dyn Loader) -> Result<Self, LoadError> {
        Self::from_text_within(path, text, loader, &Budget::default())
    }

    /// As [`Self::from_text`], unless the budget ends first.
    pub fn from_text_within(path: &Path, text: &str, loader: &dyn Loader, budget: &Budget) -> Result<Self, LoadError> {
        let files = read_files(path, text, loader, budget)?;
        if loader.configuration().is_some() || files.files.iter().any(|file| file.syntax.uses_variation) {
            return variation::load(files, loader, budget);
        }
        Self::check(files, budget)
    }

    /// The files of a family, the root first, as the one configuration that the loader asks for has them.
    pub fn select(path: &Path, loader: &dyn Loader, budget: &Budget) -> Result<Vec<Selected>, LoadError> {
        variation::select(read_files(path, &read_root(path, loader)?, loader, budget)?, loader, budget)
    }
}

fn read_root(path: &Path, loader: &dyn Loader) -> Result<String, LoadError> {
    let unreadable = |reason: String| LoadError::Unreadable { path: path.into(), reason };
    let bytes = loader.read(path).map_err(|error| unreadable(error.to_string()))?;
    decode(&bytes).map_err(|error| unreadable(error.to_string()))
}

/// What a broken file has lost would show as further errors in the later phases, so they are not run.
fn read_files(path: &Path, text: &str, loader: &dyn Loader, budget: &Budget) -> Result<Files, LoadError> {
    let Diagnosed { value: files, errors } = modules::read(path, text, loader, budget)?;
    if errors.is_empty() { Ok(files) } else { Err(invalid(files.sources, errors)) }
}
