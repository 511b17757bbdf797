//! Answers that the commands of one scope share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use tombac_budget::StopReason;

use crate::Failure;
use crate::search::Solved;

type Slot<T> = Arc<Mutex<Option<Result<T, Failure>>>>;

/// One command works an answer out while others of that scope wait.
pub(crate) struct PerScope<T>(Mutex<HashMap<String, Slot<T>>>);

impl<T> Default for PerScope<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> PerScope<T> {
    /// With no key, nothing is shared.
    pub(super) fn get_or_find(
        &self,
        key: Option<String>,
        find: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let slot = key.map(|key| self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().clone());
        let slot = slot.unwrap_or_default();
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = slot.clone().unwrap_or_else(find);
        // Another command has limits of its own, but the same allowance of work.
        if !matches!(answer, Err(Failure::Stopped(reason)) if reason != StopReason::Work) {
            *slot = Some(answer.clone());
        }
        answer
    }
}

/// Equal for two stages only if their facts have the same instances. A later stage may build on an earlier instance.
pub(super) fn scope_key(solved: &Solved) -> Option<String> {
    let is_shared = solved.stage.index == 0 && !solved.has_added();
    let scopes = solved.context.driver.model().scopes(solved.stage).ok().filter(|_| is_shared)?;
    let (universe, schema) = (solved.context.lowered.problem.bounds.universe(), &solved.context.lowered.schema);
    // Which strings and integers there are depends on what the goal mentions.
    let strings: Vec<String> = schema.strings.iter().map(|&atom| universe.name(atom)).collect();
    Some(format!("{} {} {strings:?}", scopes.text, universe.len()))
}
