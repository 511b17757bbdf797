//! The decide, propagate, learn loop, and when it restarts.

use tombac_budget::{Budget, StopReason};

use super::{Cdcl, Literal, Reason, to_dimacs, variable};
use crate::engine::{OUT_OF_CONFLICTS, Outcome};

/// When to restart, to reduce the learnt clauses and to switch modes.
#[derive(Default)]
pub(super) struct Schedule {
    pub alternates_modes: bool,
    conflicts: u64,
    last_restart: u64,
    last_reduction: u64,
    reductions: u64,
    propagations_at_reduction: u64,
    /// Moving averages of the glue of learnt clauses, over a short and a long window.
    fast_glue: f64,
    slow_glue: f64,
}

impl Schedule {
    fn record(&mut self, glue: u32) {
        self.conflicts += 1;
        let average =
            |mean: &mut f64, window: u64| *mean += (f64::from(glue) - *mean) / self.conflicts.min(window) as f64;
        average(&mut self.fast_glue, 32);
        average(&mut self.slow_glue, 8192);
    }

    /// The search alternates between focused mode, whose frequent restarts suit refutation, and stable mode, which
    /// steers towards the best assignment seen and so suits finding a model (Oh; Biere and Fleury).
    fn is_stable(&self) -> bool {
        self.alternates_modes && self.reductions % 2 == 1
    }

    /// Recent clauses being worse than usual means that the decisions at the bottom of the trail are poor.
    fn restart_is_due(&self) -> bool {
        let since = self.conflicts - self.last_restart;
        if self.is_stable() { since >= 500 } else { since >= 30 && self.fast_glue > 1.15 * self.slow_glue }
    }

    fn reduction_is_due(&self) -> bool {
        self.conflicts >= self.last_reduction + 2000 + 300 * self.reductions
    }
}

impl Cdcl {
    pub(super) fn search(
        &mut self,
        assumptions: &[Literal],
        conflicts: u64,
        budget: &Budget,
    ) -> Result<Outcome, StopReason> {
        let limit = self.schedule.conflicts.saturating_add(conflicts);
        while !self.contradictory {
            self.poll(budget)?;
            if let Some(conflict) = self.propagate() {
                if self.levels.is_empty() {
                    self.contradictory = true;
                    break;
                }
                self.update_target_phases();
                let glue = self.learn(conflict);
                self.order.decay(if self.schedule.is_stable() { 0.96 } else { 0.92 });
                self.schedule.record(glue);
                if self.schedule.conflicts >= limit {
                    return Ok(OUT_OF_CONFLICTS);
                }
            } else if self.has_garbage && self.levels.is_empty() {
                self.collect_garbage();
            } else if self.schedule.reduction_is_due() {
                if self.levels.is_empty() {
                    self.inprocess(budget);
                }
                self.backtrack(0);
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.value(assumption) < 0 {
                    let core = self.decisions_behind((assumption, Reason::Decision)).into_iter().chain([assumption]);
                    return Ok(Outcome::Unsat(core.map(to_dimacs).collect()));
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
                    let phase =
                        self.target[chosen].filter(|_| self.schedule.is_stable()).unwrap_or(self.phases[chosen]);
                    self.assign(2 * chosen as u32 + u32::from(!phase), Reason::Decision);
                }
            } else {
                self.reset_target_phases();
                return Ok(Outcome::Sat(self.values.iter().step_by(2).map(|&value| value > 0).collect()));
            }
        }
        Ok(Outcome::Unsat(Vec::new()))
    }

    /// At a conflict, remembers the levels below it if they got further than ever.
    fn update_target_phases(&mut self) {
        let consistent = self.levels.last().copied().unwrap_or(0);
        if self.schedule.is_stable() && consistent > self.target_length {
            self.target_length = consistent;
            self.trail[..consistent]
                .iter()
                .for_each(|&literal| self.target[variable(literal)] = Some(literal & 1 == 0));
        }
    }

    fn reset_target_phases(&mut self) {
        if std::mem::take(&mut self.target_length) > 0 {
            self.target.fill(None);
        }
    }

    fn inprocess(&mut self, budget: &Budget) {
        self.vivify((self.propagations - self.schedule.propagations_at_reduction) / 5, budget);
        if !self.contradictory {
            self.reduce();
        }
        self.reset_target_phases();
        self.schedule.reductions += 1;
        (self.schedule.last_reduction, self.schedule.propagations_at_reduction) =
            (self.schedule.conflicts, self.propagations);
    }

    /// Reuses the trail: keeps the decisions that would be made again before `next` anyway.
    fn restart(&mut self, assumed: usize, next: usize) {
        self.schedule.last_restart = self.schedule.conflicts;
        let outranks = |&&start: &&usize| self.order.activity(variable(self.trail[start])) > self.order.activity(next);
        let kept = self.levels[assumed..].iter().take_while(outranks).count();
        self.backtrack(assumed + kept);
    }
}
