//! What an instance shows beyond its relations. It is computed only for an output that asks, and changes no verdict.

mod allowance;
mod functions;
mod sources;
mod steps;
mod witnesses;

use std::sync::{Arc, OnceLock};

use tombac_frontend::{Actions, Functions, LowerError};
use tombac_report::{Omission, Source};

use self::allowance::{Allowance, Exhausted};
use crate::found::Context;
use crate::guard::guarded;
use crate::{Budget, Failure, Found};

/// For lowering the functions of a command, and again for finding its actions.
const LOWERING_WORK: u64 = 2_000_000;

/// A set of things to add to an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras(u8);

impl Extras {
    pub const NONE: Self = Self(0);
    const STEPS: Self = Self(1);
    const WITNESSES: Self = Self(2);
    const FUNCTIONS: Self = Self(4);
    const SOURCES: Self = Self(8);
    /// The names of the steps, and the witnesses under temporal operators.
    pub const TEXT: Self = Self(Self::STEPS.0 | Self::WITNESSES.0);
    /// Also the functions without parameters. For JSON and pictures.
    pub const DATA: Self = Self(Self::TEXT.0 | Self::FUNCTIONS.0);
    /// Also the model's sources.
    pub const XML: Self = Self(Self::DATA.0 | Self::SOURCES.0);

    fn has(self, part: Self) -> bool {
        self.0 & part.0 != 0
    }
}

/// What the instances of a command share, each part made when the first of them needs it.
#[derive(Default)]
pub(crate) struct Prepared {
    functions: OnceLock<Result<Option<Functions>, String>>,
    actions: OnceLock<Result<Option<Actions>, String>>,
    sources: OnceLock<Arc<[Source]>>,
    exhausted: Exhausted,
}

impl Found {
    /// The same instance, whose [`Self::shown`] has the extras. The work is bounded by a count, and what does not fit
    /// or has no value is listed as omitted.
    #[must_use]
    pub fn with(mut self, extras: Extras) -> Self {
        let context = self.context.clone();
        let has_steps = self.shown.loop_state.is_some() || self.shown.states.len() > 1;
        let mut omitted = Vec::new();
        if extras.has(Extras::FUNCTIONS) {
            self.shown.functions = attempt("functions", &mut omitted, |omitted| {
                Ok(context.functions()?.map(|functions| self.functions(functions, omitted)).unwrap_or_default())
            });
        }
        if extras.has(Extras::STEPS) && has_steps {
            self.shown.steps = attempt("steps", &mut omitted, |omitted| {
                Ok(context.actions()?.map(|actions| self.steps(actions, omitted)).unwrap_or_default())
            });
        }
        if extras.has(Extras::WITNESSES) {
            self.shown.witnesses = attempt("witnesses", &mut omitted, |_| self.shown_witnesses());
        }
        if extras.has(Extras::SOURCES) {
            self.shown.sources = Some(self.sources());
        }
        self.shown.omitted = omitted;
        self
    }
}

/// A part that fails, even by a panic, is left out with its reason.
fn attempt<T>(
    name: &str,
    omitted: &mut Vec<Omission>,
    part: impl FnOnce(&mut Vec<Omission>) -> Result<Vec<T>, String>,
) -> Vec<T> {
    let outcome = guarded::<_, Failure>(|| Ok(part(omitted))).unwrap_or_else(|fault| Err(fault.to_string()));
    outcome.unwrap_or_else(|reason| {
        omitted.push(Omission { name: name.to_owned(), reason });
        Vec::new()
    })
}

fn lowering_failure(error: &LowerError) -> String {
    match error {
        LowerError::Refused(diagnostic) => diagnostic.message.clone(),
        LowerError::Stopped(_) => allowance::TOO_MUCH_WORK.to_owned(),
    }
}

impl Context {
    fn functions(&self) -> Result<Option<&Functions>, String> {
        once(&self.prepared.functions, |budget| self.driver.model().functions(&self.lowered, budget))
    }

    fn actions(&self) -> Result<Option<&Actions>, String> {
        once(&self.prepared.actions, |budget| self.driver.model().actions(&self.lowered, self.stage, budget))
    }
}

fn once<T>(
    cell: &OnceLock<Result<Option<T>, String>>,
    lower: impl FnOnce(&Budget) -> Result<Option<T>, LowerError>,
) -> Result<Option<&T>, String> {
    let lower = || lower(&Budget::default().with_work(LOWERING_WORK)).map_err(|error| lowering_failure(&error));
    cell.get_or_init(lower).as_ref().map(Option::as_ref).map_err(String::clone)
}
