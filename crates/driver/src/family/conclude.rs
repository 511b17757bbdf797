//! Turns what is known of each configuration into regions, witnesses and a verdict.
//!
//! The verdict and the counts are ready. Choosing witnesses and writing conditions can take long, so once the budget
//! has ended they share a small allowance, and what does not fit is left out.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::time::Instant;

use tombac_budget::{Budget, StopReason};
use tombac_frontend::family::{Count, Exhausted, Set, Space};
use tombac_report::{Configurations, Region, Verdict};
use tombac_syntax::Diagnostic;

use super::FamilySearch;
use super::partition::{Counted, Witnessed};
use crate::{Conclusion, Failure, Found, codes};

/// The work allowed after the budget has ended, which is under a tenth of a second, and the most for one item.
const GRACE_WORK: u64 = 2_000_000;
const GRACE_WORK_PER_ITEM: u64 = GRACE_WORK / 4;
/// For showing an instance: the work for each relation in each state, and for each atom in a tuple.
const WORK_PER_RELATION: u64 = 200;
const WORK_PER_ATOM: u64 = 20;
/// Stands for a condition that there was no time to write.
const UNDESCRIBED: &str = "(not described)";

struct Writer<'a> {
    space: Space,
    budget: &'a Budget,
    grace: Budget,
    /// The configurations that conditions speak of.
    domain: Set,
    conditions: HashMap<Set, String>,
    is_incomplete: bool,
}

impl Writer<'_> {
    /// `None` if neither the budget nor the grace after it is enough.
    fn within_limits<T>(
        &mut self,
        mut work: impl FnMut(&mut Space, &Budget) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        for budget in [self.budget.clone(), self.grace.clone().with_work(GRACE_WORK_PER_ITEM)] {
            if budget.is_spent() {
                continue;
            }
            match self.space.attempt(&budget, |space| work(space, &budget)) {
                Ok(Err(Failure::Stopped(_))) | Err(Exhausted::Stopped(_)) => {}
                Ok(done) => return done.map(Some),
                Err(Exhausted::Nodes) => break,
            }
        }
        Ok(None)
    }

    fn describe(&mut self, set: Set) -> String {
        if !self.conditions.contains_key(&set) {
            let domain = self.domain;
            let text = self.within_limits(|space, _| Ok(space.describe(set, domain))).ok().flatten();
            self.is_incomplete |= text.is_none();
            self.conditions.insert(set, text.unwrap_or_else(|| UNDESCRIBED.to_owned()));
        }
        self.conditions[&set].clone()
    }

    fn region(&mut self, counted: &Counted, verdict: Verdict, witness: Option<usize>) -> Option<Region> {
        let count = counted.count.to_string();
        (!counted.set.is_empty()).then(|| Region { condition: self.describe(counted.set), count, verdict, witness })
    }
}

impl FamilySearch<'_> {
    /// `stop` is why the search ended early, if it did.
    pub(super) fn conclude(
        mut self,
        stop: Option<StopReason>,
        started: Instant,
        budget: &Budget,
    ) -> Result<Conclusion, Failure> {
        let (command, partition) = (self.command, &self.partition);
        self.space.set_budget(budget);
        let mut writer = Writer {
            space: self.space,
            budget,
            grace: Budget::default().with_work(GRACE_WORK),
            domain: partition.all.set,
            conditions: HashMap::new(),
            is_incomplete: false,
        };
        let chosen = writer.within_limits(|space, _| Ok(irredundant(&partition.witnesses, space)))?;
        let chosen =
            chosen.unwrap_or_else(|| partition.witnesses.iter().map(|it| (it, it.first_for.clone())).collect());
        let show = |writer: &mut Writer, (witnessed, region): &(&Witnessed, Counted)| {
            writer.within_limits(|space, budget| {
                budget.charge(showing_work(witnessed));
                witnessed.witness.clone().show(region.set, command, space, budget)
            })
        };
        // In order of importance: one witness, the summary, and the other regions.
        let mut witnesses: Vec<Found> =
            chosen.first().map_or(Ok(None), |it| show(&mut writer, it))?.into_iter().collect();

        let mut result = command.driver.heading(command.index);
        let is_stated =
            !result.inductive && command.family.expectation(command.index).is_some() || result.expect.is_some();
        result.configurations = Some(Configurations {
            total: partition.all.count.to_string(),
            count: partition.sat.count.to_string(),
            condition: writer.describe(partition.sat.set),
            expect: is_stated.then(|| writer.describe(partition.expected)),
            unexpected: (!partition.unexpected.is_empty()).then(|| writer.describe(partition.unexpected)),
        });
        let others = [
            writer.region(&partition.unsat, Verdict::Unsat, None),
            writer.region(&partition.undecided, Verdict::Unknown, None),
            writer.region(&partition.refused, Verdict::Error, None),
        ];
        let vacuous = writer.within_limits(|space, _| Ok(space.or_all(self.checks.vacuous.clone())))?;
        let vacuous = (!self.checks.vacuous.is_empty())
            .then(|| vacuous.map_or_else(|| UNDESCRIBED.to_owned(), |set| writer.describe(set)));

        for (index, each) in chosen.iter().enumerate() {
            if index > 0 {
                witnesses.extend(show(&mut writer, each)?);
            }
            if witnesses.len() == index {
                break;
            }
            result.regions.extend(writer.region(&each.1, Verdict::Sat, Some(index)));
        }
        if let unshown @ [_, ..] = &chosen[witnesses.len()..] {
            let count = unshown.iter().map(|(_, region)| &region.count).sum::<Count>();
            let condition =
                if witnesses.is_empty() { writer.describe(partition.sat.set) } else { UNDESCRIBED.to_owned() };
            result.regions.push(Region { condition, count: count.to_string(), verdict: Verdict::Sat, witness: None });
            writer.is_incomplete = true;
        }
        result.regions.extend(others.into_iter().flatten());

        let [has_sat, has_undecided, has_refused, has_unexpected] =
            [partition.sat.set, partition.undecided.set, partition.refused.set, partition.unexpected]
                .map(|it| !it.is_empty());
        result.verdict = match () {
            () if has_refused => Verdict::Error,
            () if has_undecided && !(has_unexpected && has_sat) => Verdict::Unknown,
            () if has_sat => Verdict::Sat,
            () => Verdict::Unsat,
        };
        result.as_expected = !(has_unexpected || has_undecided || has_refused);
        if !has_undecided && !has_refused {
            self.ruled_out.record(&mut result);
        }
        result.reason = self.errors.first().map(|error| error.message.clone());
        result.instance_count = witnesses.len();
        result.translate_ms = self.translating.as_micros() as f64 / 1000.0;
        result.solve_ms = started.elapsed().saturating_sub(self.translating).as_micros() as f64 / 1000.0;
        let mut diagnostics = self.errors;
        diagnostics.extend(self.no_proof.filter(|_| has_undecided));
        diagnostics.extend(self.checks.into_diagnostics(vacuous, command.span()));
        if writer.is_incomplete {
            let why = budget.stop_reason().map_or_else(|| "they are too intricate".to_owned(), |it| it.to_string());
            let message = format!("some regions are not described, or have no witness shown: {why}");
            diagnostics.push(Diagnostic::note(codes::STOPPED, command.span(), message));
        }
        let stop = has_undecided.then(|| stop.or(self.gave_up).unwrap_or(StopReason::GaveUp));
        Ok(Conclusion { result, witnesses, diagnostics, stop, dead_end: None })
    }
}

fn showing_work(witnessed: &Witnessed) -> u64 {
    let values = witnessed.witness.instance.states.iter().flatten();
    values.map(|tuples| WORK_PER_RELATION + WORK_PER_ATOM * tuples.flat().len() as u64).sum::<u64>() + WORK_PER_RELATION
}

/// The widest witnesses first, and none that the others make needless. Each has the configurations that no earlier has.
fn irredundant<'a>(witnesses: &'a [Witnessed], space: &mut Space) -> Vec<(&'a Witnessed, Counted)> {
    let mut all: Vec<&Witnessed> = witnesses.iter().collect();
    all.sort_by_key(|witnessed| Reverse(&witnessed.all.count));
    let mut wider = vec![Set::EMPTY];
    for (index, witnessed) in all.iter().enumerate() {
        wider.push(space.or(wider[index], witnessed.all.set));
    }
    let (mut needed, mut narrower) = (Vec::new(), Set::EMPTY);
    for (index, witnessed) in all.into_iter().enumerate().rev() {
        let own = space.minus(witnessed.all.set, wider[index]);
        if !space.is_subset(own, narrower) {
            narrower = space.or(narrower, witnessed.all.set);
            needed.push(witnessed);
        }
    }
    let mut covered = Set::EMPTY;
    let regions = needed.into_iter().rev().map_while(|witnessed| {
        let region = space.minus(witnessed.all.set, covered);
        covered = space.or(covered, region);
        space.check().is_ok().then(|| (witnessed, Counted::new(region, space)))
    });
    regions.collect()
}
