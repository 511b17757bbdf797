//! Names each step of a trace after the actions that the evaluator finds true of it.

use tombac_frontend::{Actions, Role};
use tombac_report::{Action, Omission, Step};

use super::Allowance;
use super::allowance::Item;
use crate::Found;

/// The most actions that are listed for one step.
const MOST_ACTIONS: usize = 4;

struct Fit {
    action: Action,
    role: Role,
    is_frame: bool,
}

impl Found {
    /// Empty if no step has a name.
    pub(super) fn steps(&self, lowered: &Actions, omitted: &mut Vec<Omission>) -> Vec<Step> {
        let count = self.values.states.len() - usize::from(self.shown.loop_state.is_none());
        let mut fits: Vec<Vec<Fit>> = (0..count).map(|_| Vec::new()).collect();
        let mut allowance = Allowance::new(self, &lowered.logic);
        let mut actions: Vec<_> = lowered.actions.iter().enumerate().collect();
        actions.sort_by_key(|(_, action)| rank(action.role));
        for (index, action) in actions {
            let outcome = allowance.spend_on(Item::Action(index), |evaluator, names| {
                // Of the groups that fit, the innermost comes first and is enough.
                let is_peer = |fit: &Fit| fit.role == action.role && fit.role != Role::Group;
                for (time, fits) in fits.iter_mut().enumerate().filter(|(_, fits)| fits.first().is_none_or(is_peer)) {
                    let (decls, most) = (&action.decls, MOST_ACTIONS + 1);
                    for values in evaluator.solutions(decls, action.formula, &action.arguments, time, most)? {
                        let arguments = values.iter().map(|value| names.tuples(evaluator.universe(), value)).collect();
                        let call = Action { predicate: action.name.clone(), arguments };
                        if fits.iter().all(|fit| fit.action != call) {
                            fits.push(Fit { action: call, role: action.role, is_frame: action.is_frame });
                        }
                    }
                }
                Ok(())
            });
            let omission = outcome.err().map(|reason| Omission { name: action.name.clone(), reason });
            omitted.extend(omission.filter(|omission| !omitted.contains(omission)));
        }
        if fits.iter().all(Vec::is_empty) {
            return Vec::new();
        }
        let state = |time| &self.values.states[self.state_at(time)];
        fits.into_iter().enumerate().map(|(time, fits)| step(fits, state(time) != state(time + 1))).collect()
    }
}

/// An action is tried only on the steps that none of a lower rank names.
fn rank(role: Role) -> u8 {
    match role {
        Role::Alternative => 0,
        Role::Mentioned => 1,
        Role::Group => 2,
    }
}

/// An action that only keeps things as they are is the best name for a step that changes nothing, and else the last resort.
fn step(mut fits: Vec<Fit>, changes: bool) -> Step {
    if changes && fits.iter().any(|fit| !fit.is_frame) {
        fits.retain(|fit| !fit.is_frame);
    }
    fits.sort_by_key(|fit| !fit.is_frame);
    let more = fits.len() > MOST_ACTIONS;
    let actions: Vec<Action> = fits.into_iter().take(MOST_ACTIONS).map(|fit| fit.action).collect();
    Step { label: actions.first().map(Action::label).unwrap_or_default(), actions, more }
}
