//! The clauses that give quantifier gates their meaning: skolem copies, lemmas and expansions.

use rustc_hash::FxHashSet;
use tombac_circuit::{Circuit, Lit, Model, Template, word};

use super::premise::soft_assumption;
use super::witness::generalise;
use super::{Context, Lemma, Search};
use crate::error::Halt;
use crate::{Budget, Options, Refusal, Technique};

/// An expansion of up to this many wires is cheaper than even a few rounds of refinement.
const EXPAND_AT_ONCE: usize = 5_000;
const EXPAND_AT_MOST: usize = 4_000_000;
/// A quantifier is expanded once one in this many of its values has become a lemma.
const EXPAND_AFTER_ONE_IN: usize = 16;
/// Soft assumptions that fail this often suggest that the problem has no instance, and more would slow its refutation.
const MAX_SOFT_FAILURES: u32 = 4;

#[derive(Default)]
pub(super) struct Universal {
    /// Instances of the body that the gate implies.
    pub lemmas: FxHashSet<Lit>,
    /// The conjunction of all instances, once there is nothing left to refine.
    pub expansion: Option<Lit>,
    /// For each group of bound inputs, whether the premise has been seen to leave it free.
    is_input: Vec<bool>,
}

pub(super) fn constants(values: &[bool]) -> Vec<Lit> {
    values.iter().map(|&value| Lit::constant(value)).collect()
}

/// How many values of the bound inputs can falsify the body.
fn value_count(template: &Template) -> usize {
    template.groups().iter().fold(1, |count, group| count.saturating_mul(group.len() + 1))
}

/// Charges for one copy of a template's body, and checks that the circuit still fits.
pub(super) fn account_for(
    template: &Template,
    circuit: &Circuit,
    options: &Options,
    budget: &Budget,
) -> Result<(), Halt> {
    if circuit.wires() + circuit.size() > options.max_size() {
        return Err(Refusal::TooLarge.into());
    }
    Ok(budget.spend(template.wires() as u64)?)
}

/// The gate's body over new inputs.
pub(super) fn skolemized(circuit: &mut Circuit, gate: Lit) -> Lit {
    let inputs = word::inputs(circuit, circuit.template(gate).bound_inputs());
    circuit.instantiate(gate, &inputs)
}

/// The conjunction of the gate's body for all values.
pub(super) fn expansion(circuit: &mut Circuit, gate: Lit, options: &Options, budget: &Budget) -> Result<Lit, Halt> {
    let template = circuit.template(gate).clone();
    let (groups, mut instances) = (template.groups(), Vec::new());
    for mut code in 0..value_count(&template) {
        let mut values = vec![Lit::FALSE; template.bound_inputs()];
        for group in &groups {
            if let Some(chosen) = (code % (group.len() + 1)).checked_sub(1) {
                values[group.start + chosen] = Lit::TRUE;
            }
            code /= group.len() + 1;
        }
        instances.push(circuit.instantiate(gate, &values));
        account_for(&template, circuit, options, budget)?;
    }
    Ok(circuit.and_all(instances))
}

impl Search {
    pub(super) fn define_new_quantifiers(&mut self, circuit: &mut Circuit, context: &Context) -> Result<(), Halt> {
        while let Some(claim) = self.solver.next_new_quantifier() {
            let template = circuit.template(claim).clone();
            if claim.is_negated() {
                self.record(|| Lemma::Skolem { gate: claim.index() });
                let backing = !skolemized(circuit, claim);
                self.define(circuit, claim, backing);
                self.existentials.insert(claim, backing);
            } else {
                self.universals.insert(claim, Universal::default());
                let limit = if context.is_eager() { 0 } else { EXPAND_AT_ONCE };
                if context.uses(Technique::Expand)
                    && !template.is_nested()
                    && value_count(&template).saturating_mul(template.wires()) <= limit
                {
                    self.expand(circuit, claim, context)?;
                }
            }
            account_for(&template, circuit, context.options, context.budget)?;
        }
        Ok(())
    }

    fn expand(&mut self, circuit: &mut Circuit, gate: Lit, context: &Context) -> Result<(), Halt> {
        self.record(|| Lemma::Expansion { gate: gate.index() });
        let expansion = expansion(circuit, gate, context.options, context.budget)?;
        self.define(circuit, gate, expansion);
        self.universals.entry(gate).or_default().expansion = Some(expansion);
        Ok(())
    }

    fn add_lemma(&mut self, circuit: &Circuit, gate: Lit, lemma: Lit) {
        if self.universals.entry(gate).or_default().lemmas.insert(lemma) {
            self.define(circuit, gate, lemma);
        }
    }

    /// Learns from values of a universal's bound inputs that falsify its body in `model`.
    pub(super) fn learn(
        &mut self,
        circuit: &mut Circuit,
        gate: Lit,
        values: &[bool],
        model: &mut Model,
        context: &Context,
    ) -> Result<(), Halt> {
        let template = circuit.template(gate).clone();
        let lemma = circuit.instantiate(gate, &constants(values));
        self.add_lemma(circuit, gate, lemma);

        let (count, learnt) = (value_count(&template), self.universals[&gate].lemmas.len());
        let is_due = if context.is_eager() { learnt > 2 } else { learnt > 4 + count / EXPAND_AFTER_ONE_IN };
        if context.uses(Technique::Expand) && is_due && count.saturating_mul(template.wires()) <= EXPAND_AT_MOST {
            return self.expand(circuit, gate, context);
        }
        // In a verifier the outer candidate is constant, which is what makes a witness a simple function.
        let may_be_function = context.depth > 0 || context.is_eager() || !context.words(&template).is_empty();
        if context.uses(Technique::Witness) && may_be_function && !template.is_nested() {
            self.record(|| Lemma::witness(circuit, gate, values, model));
            if let Some(lemma) = generalise(circuit, gate, values, model, context.budget)? {
                self.add_lemma(circuit, gate, lemma);
            }
        }
        // Soft assumptions start after a few rounds, and not while counterexamples are being promoted to candidates.
        let is_stalling =
            context.is_eager() || (learnt > 2 && self.promotion.is_empty() && self.soft_failures < MAX_SOFT_FAILURES);
        if context.uses(Technique::Premise)
            && context.depth == 0
            && is_stalling
            && let Some(implication) = context.implications.get(&gate)
        {
            let is_input = &mut self.universals.entry(gate).or_default().is_input;
            self.soft_assumptions.extend(soft_assumption(circuit, gate, implication, values, model, is_input));
        }
        account_for(&template, circuit, context.options, context.budget)
    }
}
