//! How a partial instance applies to a model.

mod plan;

use std::cell::OnceCell;

pub(crate) use tombac_frontend::{Bound, Label, Partial, Side};

pub(crate) use self::plan::{Plan, Target};
use crate::{Model, Options, Stage};

/// Why a partial instance does not suit a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct PartialError {
    pub kind: Misfit,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    UnknownRelation,
    Arity,
    UnknownAtom,
    LowerOutsideUpper,
}

impl Model {
    /// Where [`Self::lower`] fails because of [`Options::partial`], the cause as a value.
    pub fn partial_error(&self, stage: &Stage, options: &Options) -> Option<PartialError> {
        let cause = OnceCell::new();
        crate::lower::command_noting(self, stage, options, &cause).err().and(cause.into_inner())
    }

    /// The number of columns of a signature or field, named as in a [`Bound`].
    pub fn arity(&self, relation: &str) -> Option<usize> {
        Target::find(&self.world, relation).ok()?.ty(&self.world).arity()
    }
}
