//! The decide, propagate, learn loop, and when it restarts.

use tombac_budget::Budget;

use super::{Literal, Quick, Reason, to_dimacs, variable};
use crate::Answer;

#[derive(Default)]
pub(super) struct Schedule {
    pub takes_calm_spells: bool,
    conflicts: u64,
    last_restart: u64,
    last_reduction: u64,
    reductions: u64,
    propagations_at_reduction: u64,
    recent_glue: f64,
    usual_glue: f64,
}

impl Schedule {
    fn record(&mut self, glue: u32) {
        self.conflicts += 1;
        let average =
            |mean: &mut f64, window: u64| *mean += (f64::from(glue) - *mean) / self.conflicts.min(window) as f64;
        average(&mut self.recent_glue, 32);
        average(&mut self.usual_glue, 8192);
    }

    /// The search alternates between frequent restarts, which suit refutation, and calm spells that steer towards the
    /// best assignment seen, which suit finding a model (Oh; Biere and Fleury).
    fn is_calm(&self) -> bool {
        self.takes_calm_spells && self.reductions % 2 == 1
    }

    /// Recent clauses being worse than usual means that the decisions at the bottom of the trail are poor.
    fn restart_is_due(&self) -> bool {
        let since = self.conflicts - self.last_restart;
        if self.is_calm() { since >= 500 } else { since >= 30 && self.recent_glue > 1.15 * self.usual_glue }
    }

    fn reduction_is_due(&self) -> bool {
        self.conflicts >= self.last_reduction + 2000 + 300 * self.reductions
    }
}

impl Quick {
    pub(super) fn search(&mut self, assumptions: &[Literal], conflicts: u64, budget: &Budget) -> Answer {
        let limit = self.schedule.conflicts.saturating_add(conflicts);
        while !self.contradictory {
            if let Some(conflict) = self.propagate() {
                if self.levels.is_empty() {
                    self.contradictory = true;
                    break;
                }
                self.aim();
                let glue = self.learn(conflict);
                self.order.decay(if self.schedule.is_calm() { 0.96 } else { 0.92 });
                self.schedule.record(glue);
                if self.schedule.conflicts >= limit || (self.schedule.conflicts.is_multiple_of(8) && budget.is_spent())
                {
                    return Answer::Undecided;
                }
            } else if self.schedule.reduction_is_due() {
                if self.levels.is_empty() {
                    self.tidy();
                }
                self.backtrack(0);
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.value(assumption) < 0 {
                    {
                        let core =
                            self.decisions_behind((assumption, Reason::Decision)).into_iter().chain([assumption]);
                        return Answer::Unsat(core.map(to_dimacs).collect());
                    }
                }
                self.levels.push(self.trail.len());
                if self.value(assumption) == 0 {
                    self.assign(assumption, Reason::Decision);
                }
            } else if let Some(chosen) = self.order.best(|variable| self.values[2 * variable] == 0) {
                if self.schedule.restart_is_due() {
                    self.restart(assumptions.len(), chosen);
                } else {
                    self.levels.push(self.trail.len());
                    let phase = self.target[chosen].filter(|_| self.schedule.is_calm()).unwrap_or(self.phases[chosen]);
                    self.assign(2 * chosen as u32 + u32::from(!phase), Reason::Decision);
                }
            } else {
                self.forget_target();
                return Answer::Sat(self.values.iter().step_by(2).map(|&value| value > 0).collect());
            }
        }
        Answer::Unsat(Vec::new())
    }

    /// At a conflict, remembers the levels below it if they got further than ever.
    fn aim(&mut self) {
        let consistent = self.levels.last().copied().unwrap_or(0);
        if self.schedule.is_calm() && consistent > self.target_length {
            self.target_length = consistent;
            self.trail[..consistent]
                .iter()
                .for_each(|&literal| self.target[variable(literal)] = Some(literal & 1 == 0));
        }
    }

    fn forget_target(&mut self) {
        if std::mem::take(&mut self.target_length) > 0 {
            self.target.fill(None);
        }
    }

    fn tidy(&mut self) {
        self.vivify((self.propagations - self.schedule.propagations_at_reduction) / 5);
        if !self.contradictory {
            self.reduce();
        }
        self.forget_target();
        self.schedule.reductions += 1;
        (self.schedule.last_reduction, self.schedule.propagations_at_reduction) =
            (self.schedule.conflicts, self.propagations);
    }

    /// Keeps the decisions that would be made again before `next` anyway.
    fn restart(&mut self, assumed: usize, next: usize) {
        self.schedule.last_restart = self.schedule.conflicts;
        let outranks = |&&start: &&usize| self.order.activity(variable(self.trail[start])) > self.order.activity(next);
        let kept = self.levels[assumed..].iter().take_while(outranks).count();
        self.backtrack(assumed + kept);
    }
}
