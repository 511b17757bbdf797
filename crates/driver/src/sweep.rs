//! A range of scopes, gone through from the smallest up.

use std::collections::HashSet;

use tombac_budget::Budget;
use tombac_frontend::{Sizes, Stage};
use tombac_report::{self as report, Verdict};
use tombac_syntax::Diagnostic;

use crate::ruled_out::RuledOut;
use crate::{Conclusion, Config, Driver, Failure, codes};

/// Several ranges give every combination, in the order of their total size, so that none waits for an endless one.
pub(crate) struct Sweep {
    /// Its configuration has the ranges.
    whole: Driver,
    command: usize,
    ranges: Vec<Sizes>,
    /// The sizes being solved for.
    sizes: Vec<u32>,
    /// The scopes that have been solved for. Two sizes may give the same, as when a signature has many `one` children.
    seen: HashSet<String>,
    /// The scopes at the ends of the ranges. Once they are reached, no other size gives new ones.
    largest: Option<String>,
    /// The scope clauses that have no instance.
    covered: Vec<String>,
    /// Whether they are all of them.
    is_complete: bool,
    /// The first diagnostic of each kind at those scopes.
    diagnostics: Vec<Diagnostic>,
    /// The milliseconds of translating and of solving that a family spent on them. A plain search keeps its own.
    family_effort: Vec<(f64, f64)>,
}

impl Sweep {
    /// `None` unless the driver's scopes have a range.
    pub fn new(driver: &Driver, command: usize) -> Option<Self> {
        let ranges: Vec<Sizes> = driver.config().rescope.ranges().collect();
        (!ranges.is_empty()).then(|| {
            let (sizes, whole) = (ranges.iter().map(|range| range.first).collect(), driver.clone());
            let mut sweep = Self {
                whole,
                command,
                ranges,
                sizes,
                seen: HashSet::new(),
                largest: None,
                covered: Vec::new(),
                is_complete: false,
                diagnostics: Vec::new(),
                family_effort: Vec::new(),
            };
            let ends: Vec<u32> = sweep.ranges.iter().map(|&range| end(range)).collect();
            sweep.largest = sweep.scopes(&sweep.driver_at(&ends));
            sweep
        })
    }

    /// For the sizes being solved for.
    pub fn driver(&self) -> Driver {
        self.driver_at(&self.sizes)
    }

    pub fn has_progress(&self) -> bool {
        !self.covered.is_empty()
    }

    /// Turns the conclusion for the latest sizes into that of the sweep.
    pub fn record(&self, conclusion: &mut Conclusion) {
        let (result, range) = (&mut conclusion.result, self.whole.model().command(self.command).scope.to_owned());
        // A family's effort at the latest sizes is in the result already.
        let earlier = self.family_effort.len().saturating_sub(usize::from(self.covered.last() == Some(&result.scope)));
        for (translating, solving) in &self.family_effort[..earlier] {
            result.translate_ms += translating;
            result.solve_ms += solving;
        }
        if result.verdict == Verdict::Unsat {
            result.scope.clone_from(&range);
            conclusion.diagnostics.retain(|own| self.diagnostics.iter().all(|known| known.code != own.code));
            if !self.is_complete {
                (result.verdict, result.as_expected, result.configurations) = (Verdict::Unknown, false, None);
                result.regions.clear();
                RuledOut::Timeless.record(result);
            }
        }
        // An instance in one configuration ends the sweep, and larger sizes may have one in the others too.
        let is_last = self.sizes.iter().zip(&self.ranges).all(|(&size, &range)| size == end(range));
        let has_unsat_region = result.regions.iter().any(|region| region.verdict == Verdict::Unsat);
        if result.verdict == Verdict::Sat && result.as_expected && has_unsat_region && !is_last {
            (result.verdict, result.as_expected) = (Verdict::Unknown, false);
            result.reason = Some("the other configurations were not tried at larger sizes".to_owned());
        }
        result.sweep = Some(report::Sweep { range, covered: self.covered.clone() });
        conclusion.diagnostics.splice(..0, self.diagnostics.iter().cloned());
    }

    /// Records that `done` has no instance, and gives the driver for the next sizes. It can be called again after a stop.
    pub fn advance(
        &mut self,
        done: &Driver,
        concluded: &Conclusion,
        budget: &Budget,
    ) -> Result<Option<Driver>, Failure> {
        let scope = done.model().command(self.command).scope;
        if self.covered.last().is_none_or(|last| last != scope) {
            self.covered.push(scope.to_owned());
            self.seen.extend(self.scopes(done));
            if done.is_family() {
                self.family_effort.push((concluded.result.translate_ms, concluded.result.solve_ms));
            }
            let is_new = |new: &&Diagnostic| self.diagnostics.iter().all(|known| known.code != new.code);
            let new: Vec<_> = concluded.diagnostics.iter().filter(is_new).cloned().collect();
            self.diagnostics.extend(new.into_iter().map(|each| each.with_note(format!("this is `{scope}`"))));
        }
        let next = self.next(budget)?;
        self.is_complete = next.is_none();
        Ok(next)
    }

    fn next(&mut self, budget: &Budget) -> Result<Option<Driver>, Failure> {
        if self.largest.as_ref().is_some_and(|largest| self.seen.contains(largest)) {
            return Ok(None);
        }
        let mut sizes = self.sizes.clone();
        while advance(&mut sizes, &self.ranges) {
            let driver = self.driver_at(&sizes);
            if self.scopes(&driver).is_none_or(|scopes| !self.seen.contains(&scopes)) {
                self.sizes = sizes;
                return Ok(Some(driver));
            }
            budget.check()?;
        }
        Ok(None)
    }

    fn driver_at(&self, sizes: &[u32]) -> Driver {
        let mut config = Config { rescope: self.whole.config().rescope.at(sizes), ..self.whole.config().clone() };
        // What a small size has no room for, a later one may have.
        if sizes.iter().zip(&self.ranges).any(|(&size, &range)| size < end(range)) {
            config.allowed.extend([codes::LARGER_SCOPE, codes::VACUOUS_PREMISE, codes::EMPTY_SIGNATURE]);
        }
        self.whole.reconfigured(config)
    }

    /// `None` unless one text says all there is to say of them.
    fn scopes(&self, driver: &Driver) -> Option<String> {
        let stage = Stage::first(self.command);
        let is_one_problem = !driver.is_family() && driver.model().stage_kind(stage.next()).is_none();
        driver.model().scopes(stage).ok().filter(|_| is_one_problem).map(|scopes| scopes.text)
    }
}

fn end(range: Sizes) -> u32 {
    range.last.unwrap_or(Sizes::MAX)
}

/// Steps to the next combination with the same total, or else to the first with a total that is one more.
fn advance(sizes: &mut [u32], ranges: &[Sizes]) -> bool {
    // What the sizes after a place have grown by, and so can give up.
    let mut grown = 0;
    for place in (0..sizes.len()).rev() {
        if grown > 0 && sizes[place] < end(ranges[place]) {
            sizes[place] += 1;
            return spread(grown - 1, &mut sizes[place + 1..], &ranges[place + 1..]);
        }
        grown += sizes[place] - ranges[place].first;
    }
    spread(grown + 1, sizes, ranges)
}

/// Shares out `growth`, to the last ranges first. False if they have no room for it.
fn spread(mut growth: u32, sizes: &mut [u32], ranges: &[Sizes]) -> bool {
    for (size, &range) in sizes.iter_mut().zip(ranges).rev() {
        let share = growth.min(end(range) - range.first);
        (*size, growth) = (range.first + share, growth - share);
    }
    growth == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_combination_comes_once_and_smaller_totals_first() {
        let ranges = [(1, 3), (0, 1), (2, 5)].map(|(first, last)| Sizes { first, last: Some(last) });
        let (mut sizes, mut all) = ([1, 0, 2], vec![[1, 0, 2]]);
        while advance(&mut sizes, &ranges) {
            all.push(sizes);
        }
        assert!(all.is_sorted_by_key(|sizes| sizes.iter().sum::<u32>()));
        assert_eq!((all.len(), all.iter().collect::<HashSet<_>>().len()), (24, 24));
    }
}
