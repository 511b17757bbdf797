//! What a search and its instances share.

use std::sync::Arc;

use tombac_alloy::Model;
use tombac_driver::{Driver, Failure, QueryError};
use tombac_frontend::{Misfit, QuerySource};
use tombac_syntax::graph::Term;

use super::bare::Relations;
use crate::{Error, Theme};

/// A command of a model, with the bounds and the settings to solve it under.
pub(super) struct Question {
    pub driver: Driver,
    pub model: Arc<Model>,
    pub command: usize,
    pub theme: Option<Theme>,
    /// Present if the program gave no model.
    pub relations: Option<Relations>,
}

impl Question {
    pub fn source(&self, term: &Term) -> QuerySource {
        let mut source = QuerySource::from(term);
        self.relations.iter().for_each(|relations| relations.name_in(&mut source));
        source
    }

    pub fn error(&self, failure: Failure) -> Error {
        if let Failure::Refused(refusal) = &failure
            && let Some(misfit) = Misfit::of(refusal.code)
        {
            let reworded = self.relations.as_ref().map(|relations| relations.reworded(&refusal.message));
            return Error::of_misfit(misfit, reworded.as_ref().unwrap_or(&refusal.message));
        }
        self.in_own_names(Error::of_failure(failure, &self.driver, self.command))
    }

    pub fn query_error(&self, error: QueryError) -> Error {
        match error {
            QueryError::Failed(failure) => self.error(failure),
            error => self.in_own_names(Error::of_query(error, &self.driver, self.command)),
        }
    }

    fn in_own_names(&self, error: Error) -> Error {
        match &self.relations {
            Some(relations) => error.reworded(|diagnostic| relations.reword_diagnostic(diagnostic)),
            None => error,
        }
    }
}
