//! From a loaded model to results: solving its commands, and explaining and querying what was found.

mod command;
mod diagnostics;
mod failure;
mod family;
mod found;
pub(crate) mod given;
mod import;
mod query;
mod search;
mod settings;
mod vacuity;
mod watch;
mod width;

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use tombac_alloy::{Model, Stage};
use tombac_solve::{Budget, Session};

pub use command::{OUT_OF_MEMORY, Outcome, Request};
pub use diagnostics::{as_flag, locate, locate_all};
pub use failure::Failure;
pub use family::FamilyAnswer;
pub use found::Found;
pub use given::bounds_from;
pub use import::ImportError;
pub use query::QueryError;
pub use search::Search;
pub use settings::{Settings, Symmetry};
pub use tombac_solve::Fork;
pub(crate) use watch::Phase;
pub use watch::{Progress, Step, Watch};

/// The stack that a thread should have for solving. Only the pages that are touched cost memory.
pub const STACK_BYTES: usize = 64 << 20;

/// A model and the way to solve it. Its commands may be run from several threads at once.
pub struct Analyser {
    model: Arc<Model>,
    settings: Settings,
    /// The scopes in which the facts are known to have an instance.
    consistent_scopes: Mutex<HashSet<String>>,
}

impl Analyser {
    pub fn new(model: Arc<Model>, settings: Settings) -> Self {
        Self { model, settings, consistent_scopes: Mutex::default() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Does no work until the first instance is asked for.
    pub fn search(&self, command: usize, watch: Watch) -> Search {
        Search::new(self.model.clone(), command, self.settings.clone(), watch)
    }

    /// One stage of a command as DIMACS, or as QDIMACS if it is higher-order.
    pub fn export(&self, stage: &Stage) -> Result<Vec<u8>, Failure> {
        let lowered = self.model.lower(stage, &self.settings.lowering())?;
        let mut text = Vec::new();
        let exported =
            Session::new(lowered.problem.clone(), self.settings.solving()).export(&Budget::default(), &mut text);
        exported.map(|()| text).map_err(|error| Failure::from(error).placed_in(&lowered))
    }
}
