//! Turns what is known of each configuration into regions, witnesses and a verdict.

use std::time::Instant;

use tombac_alloy::variation::Set;
use tombac_bounds::TupleSet;
use tombac_report::{CommandKind, Configurations, Region, Verdict};
use tombac_solve::{Budget, StopReason};
use tombac_syntax::{Code, Diagnostic, Remedy};

use super::{Sweep, Witness, member_of, skolems};
use crate::{Conclusion, Failure, Found};

impl Sweep<'_> {
    pub(super) fn conclude(mut self, started: Instant, budget: &Budget) -> Result<Conclusion, Failure> {
        self.tasks.clear();
        let mut result = self.driver.heading(self.command);
        let command = self.family.command(self.command);
        let (mut sat, mut witnesses, mut parts) = (Set::EMPTY, Vec::new(), Vec::new());
        for mut witness in self.needed_witnesses() {
            witness.region = self.space.minus(witness.region, sat);
            sat = self.space.or(sat, witness.region);
            parts.push((witness.region, Verdict::Sat, Some(witnesses.len())));
            witnesses.push(self.show(witness, budget)?);
        }
        let space = &mut self.space;
        let unknown =
            [sat, self.unsat, self.refused].into_iter().fold(command.region, |left, set| space.minus(left, set));
        parts.extend([
            (self.unsat, Verdict::Unsat, None),
            (unknown, Verdict::Unknown, None),
            (self.refused, Verdict::Error, None),
        ]);
        for (set, verdict, witness) in parts.into_iter().filter(|(set, ..)| !set.is_empty()) {
            let (condition, count) = (space.describe(set, command.region), space.count(set).to_string());
            result.regions.push(Region { condition, count, verdict, witness });
        }

        let everywhere = result.expect.unwrap_or(result.kind == CommandKind::Run);
        let expected = command.expect.unwrap_or(if everywhere { Set::ALL } else { Set::EMPTY });
        let unexpected = space.choose(expected, self.unsat, sat);
        let is_stated = command.expect.is_some() || result.expect.is_some();
        result.configurations = Some(Configurations {
            total: space.count(command.region).to_string(),
            count: space.count(sat).to_string(),
            condition: space.describe(sat, command.region),
            expect: is_stated.then(|| space.describe(expected, command.region)),
            unexpected: (!unexpected.is_empty()).then(|| space.describe(unexpected, command.region)),
        });
        if space.is_overgrown() {
            let message = "the set of configurations with an instance is too intricate to work with";
            let span = self.driver.model().command(self.command).span;
            return Err(Diagnostic::error(Code::TOO_LARGE, span, message)
                .with_remedy(Remedy::NarrowConfigurations)
                .into());
        }
        result.verdict = match () {
            () if !self.refused.is_empty() => Verdict::Error,
            () if !unknown.is_empty() && (unexpected.is_empty() || sat.is_empty()) => Verdict::Unknown,
            () if sat.is_empty() => Verdict::Unsat,
            () => Verdict::Sat,
        };
        result.as_expected = [unexpected, unknown, self.refused].iter().all(|set| set.is_empty());
        result.reason = self.errors.first().map(|error| error.message.clone());
        result.instance_count = witnesses.len();
        result.translate_ms = self.translating.as_micros() as f64 / 1000.0;
        result.solve_ms = started.elapsed().saturating_sub(self.translating).as_micros() as f64 / 1000.0;
        let stop = (!unknown.is_empty()).then(|| budget.stop_reason().unwrap_or(StopReason::GaveUp));
        Ok(Conclusion { result, witnesses, diagnostics: self.errors, stop })
    }

    /// The widest first, and none that the others make needless.
    fn needed_witnesses(&mut self) -> Vec<Witness> {
        let (mut all, space) = (std::mem::take(&mut self.witnesses), &mut self.space);
        all.sort_by_cached_key(|witness| std::cmp::Reverse(space.count(witness.region)));
        let mut wider = vec![Set::EMPTY];
        for (index, witness) in all.iter().enumerate() {
            wider.push(space.or(wider[index], witness.region));
        }
        let (mut needed, mut narrower) = (Vec::new(), Set::EMPTY);
        for (index, witness) in all.into_iter().enumerate().rev() {
            let others = space.or(wider[index], narrower);
            if !space.is_within(witness.region, others) {
                narrower = space.or(narrower, witness.region);
                needed.push(witness);
            }
        }
        needed.reverse();
        needed
    }

    /// The instance without what its whole region lacks, and with its switches set as in one configuration there.
    fn show(&mut self, witness: Witness, budget: &Budget) -> Result<Found, Failure> {
        let (Witness { region, context, mut instance, switches }, space) = (witness, &mut self.space);
        if switches.is_empty() {
            return Found::new(context, instance);
        }
        let mut nearest = region;
        for (&(dimension, value), _) in switches.iter().zip(&instance.switches).filter(|&(_, &is_on)| is_on) {
            nearest = space.preferring(nearest, dimension, value, true);
        }
        let values = space.first(nearest);
        instance.switches = switches.iter().map(|&(dimension, value)| values[dimension] == value).collect();
        skolems::complete(&mut instance, &context, budget);
        for &relation in context.lowered.problem.bounds.relations() {
            let span = context.lowered.relation_span(relation);
            if span.is_some_and(|span| self.family.is_absent(member_of(&context), span, region, space)) {
                instance
                    .states
                    .iter_mut()
                    .for_each(|state| state[relation.index()] = TupleSet::empty(relation.arity()));
            }
        }
        let (sigs, fields) = self.family.absent(member_of(&context), region, space);
        let mut found = Found::new(context, instance)?;
        let shown = &mut found.shown;
        shown.signatures.retain(|sig| !sigs.contains(&sig.name));
        let is_absent = |owner: &str, name: &str| fields.iter().any(|field| field.0 == owner && field.1 == name);
        let keys: Vec<String> = shown
            .fields
            .extract_if(.., |field| is_absent(&field.owner, &field.name))
            .map(|field| field.key())
            .collect();
        for state in &mut shown.states {
            state.signatures.retain(|name, _| !sigs.contains(name));
            state.fields.retain(|key, _| !keys.contains(key));
        }
        Ok(found)
    }
}
