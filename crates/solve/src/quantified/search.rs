//! The candidate and counterexample loop at one depth.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_circuit::cegis::{Refinement, refine};
use tombac_circuit::{Circuit, Lit, Model, Outcome, Solver};
use tombac_sat::Backend;
use tombac_translate::Shape;

use super::exhaust::{Exhaustion, MAX_INPUTS};
use super::justify::Justification;
use super::lemmas::{Universal, constants};
use super::{Context, Host};
use crate::error::Halt;
use crate::{SolveError, Technique};

pub(crate) type Decision = Outcome;

/// How hard to try a counterexample as the next candidate.
const PROMOTION_CONFLICTS: u64 = 200;
const CONFLICTS_BEFORE_PLANNING: u64 = 1000;
/// Checking a candidate stops once this many of its claims are refuted.
const REFUTATIONS_PER_CANDIDATE: usize = 16;

#[derive(Default)]
pub(crate) struct Search {
    pub(super) solver: Solver,
    /// Everything that the solver was told but symmetry breaking, each a premise and what it implies.
    told: Vec<(Lit, Lit)>,
    /// Where exhaustion last stopped.
    resume: u64,
    /// The asserted literals that have quantifier gates under them.
    roots: Vec<Lit>,
    pub(super) universals: FxHashMap<Lit, Universal>,
    /// For a negated gate, the copy of its body that backs the claim.
    pub(super) existentials: FxHashMap<Lit, Lit>,
    promotable: Vec<(Arc<Shape>, Vec<Lit>)>,
    pub(super) promotion: Vec<Lit>,
    /// Assumed for as long as they can be.
    pub(super) hopes: Vec<Lit>,
    pub(super) disappointments: u32,
    failed_promotions: u32,
    /// Input literals to try first.
    pub(super) preferred: Vec<Lit>,
}

/// A claim that does not stand.
enum Flaw {
    /// The solver has never been told what this literal means.
    Undefined(Lit),
    /// A universal, and values of its bound inputs that falsify its body.
    Refuted(Lit, Vec<bool>),
}

enum Verdict {
    Stands,
    Falls(Flaw),
    /// Refuted by a counterexample that is already a lemma.
    FallsAgain,
}

struct Round<'s, 'c> {
    search: &'s mut Search,
    host: &'s mut dyn Host,
    assumptions: &'s [Lit],
    conflicts: Option<u64>,
    context: &'s mut Context<'c>,
    /// Why there is no candidate.
    exhausted: Outcome,
}

impl Search {
    pub fn new(backend: Backend) -> Self {
        Self { solver: Solver::new(backend), ..Self::default() }
    }

    /// The variables and the literals in clauses.
    pub fn size(&self) -> (usize, usize) {
        (self.solver.sat().variables(), self.solver.sat().size())
    }

    pub fn assert(&mut self, circuit: &Circuit, lit: Lit) {
        self.solver.assert(circuit, lit);
        self.told.push((Lit::TRUE, lit));
        if circuit.is_quantified(lit) {
            self.roots.push(lit);
        }
    }

    pub(super) fn define(&mut self, circuit: &Circuit, claim: Lit, consequence: Lit) {
        self.solver.define(circuit, claim, consequence);
        self.told.push((claim, consequence));
    }

    /// A search with no limit on conflicts. If it is hard and has few unknowns, every assignment is tried.
    fn solve_or_exhaust(
        &mut self,
        circuit: &mut Circuit,
        assumptions: &[Lit],
        context: &Context,
    ) -> Result<Outcome, Halt> {
        let budget = context.budget;
        let is_own = context.options.backend == Backend::Portfolio;
        if is_own && context.uses(Technique::Exhaust) && self.solver.leaves() <= MAX_INPUTS {
            let is_forced = context.is_eager() && self.solver.leaves() <= 12;
            let mut attempt = |circuit: &Circuit, conflicts: u64| {
                if is_forced {
                    Ok(Outcome::Undecided)
                } else {
                    self.solver.solve(circuit, assumptions, Some(conflicts), budget)
                }
            };
            match attempt(circuit, CONFLICTS_BEFORE_PLANNING)? {
                Outcome::Undecided => {}
                outcome => return Ok(outcome),
            }
            let told: Vec<Lit> =
                self.told.iter().map(|&(premise, consequence)| circuit.implies(premise, consequence)).collect();
            let goal = circuit.and_all(told.into_iter().chain(assumptions.iter().copied()));
            if let Some(exhaustion) = Exhaustion::plan(circuit, goal) {
                return Ok(match attempt(circuit, exhaustion.worth_in_conflicts())? {
                    Outcome::Undecided => match exhaustion.run(&mut self.resume, budget)? {
                        Some(inputs) => Outcome::Sat(Model::with_true_inputs(inputs)),
                        None => Outcome::Unsat(assumptions.to_vec()),
                    },
                    outcome => outcome,
                });
            }
        }
        Ok(self.solver.solve(circuit, assumptions, None, budget)?)
    }

    /// Any quantifier claims under these go unchecked: they matter only for which of several twins is found.
    pub fn assert_symmetry_breakers(&mut self, circuit: &Circuit, breakers: &[Lit], are_optional: bool) {
        breakers.iter().for_each(|&breaker| self.solver.assert_optional(circuit, breaker));
        if !are_optional {
            self.solver.insist();
        }
    }

    /// The unknowns for which a counterexample of the same shape may be a better value.
    pub fn set_promotable<'a>(&mut self, unknowns: impl Iterator<Item = (&'a Arc<Shape>, &'a [Lit])>) {
        self.promotable = unknowns.map(|(shape, bits)| (shape.clone(), bits.to_vec())).collect();
    }

    /// `conflicts` limits each call of the SAT solver at this depth.
    pub fn decide(
        &mut self,
        host: &mut dyn Host,
        assumptions: &[Lit],
        conflicts: Option<u64>,
        context: &mut Context,
    ) -> Result<Decision, Halt> {
        let mut round = Round { search: self, host, assumptions, conflicts, context, exhausted: Outcome::Undecided };
        Ok(refine(&mut round)?.map_or(round.exhausted, Outcome::Sat))
    }

    /// "Nothing is better" is refuted by something better, which is then the natural next candidate.
    fn promote(&mut self, circuit: &Circuit, gate: Lit, values: &[bool], context: &Context) {
        let mut unknowns: Vec<_> = self.promotable.iter().collect();
        self.promotion.clear();
        for (_, shape, place) in context.variables(circuit.template(gate)) {
            if let Some(index) = unknowns.iter().position(|(own, _)| *own == shape) {
                let bits = unknowns.remove(index).1.iter().zip(&values[place]);
                self.promotion.extend(bits.map(|(bit, &value)| bit.negate_if(!value)));
            }
        }
    }
}

impl Round<'_, '_> {
    /// Checks a claim that a universal holds. Whatever else must be looked at goes into `justification`.
    fn check(&mut self, gate: Lit, model: &mut Model, justification: &mut Justification) -> Result<Verdict, Halt> {
        let circuit = self.host.circuit();
        let Some(universal) = self.search.universals.get(&gate) else {
            return Ok(Verdict::Falls(Flaw::Undefined(gate)));
        };
        if let Some(expansion) = universal.expansion {
            justification.require(expansion);
            return Ok(Verdict::Stands);
        }
        let (template, arguments) = (circuit.template(gate).clone(), model.values(circuit, circuit.operands(gate)));
        let Some(values) = self.context.counterexample(&template, arguments)? else { return Ok(Verdict::Stands) };
        self.context.report_counterexample(&template, &values);
        if template.is_nested() && self.context.uses(Technique::FullIncrements) {
            universal.lemmas.iter().for_each(|&lemma| justification.require(lemma));
        }
        // A counterexample comes back only if the candidate got round its lemma by a false claim further in.
        let lemma = circuit.instantiate(gate, &constants(&values));
        if universal.lemmas.contains(&lemma) {
            justification.require(lemma);
            return Ok(Verdict::FallsAgain);
        }
        Ok(Verdict::Falls(Flaw::Refuted(gate, values)))
    }
}

impl Refinement for Round<'_, '_> {
    type Candidate = Model;
    type Counterexample = Vec<Flaw>;
    type Error = Halt;

    fn propose(&mut self) -> Result<Option<Model>, Halt> {
        let (search, circuit, budget) = (&mut *self.search, self.host.circuit(), self.context.budget);
        self.assumptions.iter().for_each(|&lit| _ = search.solver.encode(circuit, lit));
        search.define_new_quantifiers(circuit, self.context)?;
        search.preferred.iter().for_each(|&lit| search.solver.prefer(lit));
        let promotion = std::mem::take(&mut search.promotion);
        if !promotion.is_empty() {
            let assumptions = [self.assumptions, &promotion].concat();
            match search.solver.solve(circuit, &assumptions, Some(PROMOTION_CONFLICTS), budget)? {
                Outcome::Sat(model) => return Ok(Some(model)),
                _ => search.failed_promotions += 1,
            }
        }
        while !search.hopes.is_empty() {
            match search.solver.solve(circuit, &[self.assumptions, &search.hopes].concat(), self.conflicts, budget)? {
                Outcome::Sat(model) => return Ok(Some(model)),
                Outcome::Unsat(failed) if search.hopes.iter().any(|hope| failed.contains(hope)) => {
                    search.disappointments += 1;
                    search.hopes.retain(|hope| !failed.contains(hope));
                }
                _ => search.hopes.clear(),
            }
        }
        let outcome = match self.conflicts {
            None => search.solve_or_exhaust(circuit, self.assumptions, self.context)?,
            limit => search.solver.solve(circuit, self.assumptions, limit, budget)?,
        };
        match outcome {
            Outcome::Sat(model) => return Ok(Some(model)),
            outcome => self.exhausted = outcome,
        }
        Ok(None)
    }

    fn refute(&mut self, model: &mut Model) -> Result<Option<Vec<Flaw>>, Halt> {
        let mut justification = Justification::default();
        self.search.roots.iter().chain(self.assumptions).for_each(|&root| justification.require(root));
        let (mut flaws, mut is_reported) = (Vec::new(), false);
        let mut is_refuted = false;
        while flaws.len() < REFUTATIONS_PER_CANDIDATE
            && let Some(claim) = justification.next_claim(self.host.circuit(), model)
        {
            if claim.is_negated() {
                match self.search.existentials.get(&claim) {
                    Some(&backing) => justification.require(backing),
                    None => flaws.push(Flaw::Undefined(claim)),
                }
                continue;
            }
            if !std::mem::replace(&mut is_reported, true) {
                self.context.report_candidate(self.host, model);
            }
            match self.check(claim, model, &mut justification)? {
                Verdict::Stands => {}
                Verdict::FallsAgain => is_refuted = true,
                Verdict::Falls(flaw) => flaws.push(flaw),
            }
        }
        if is_refuted && flaws.is_empty() {
            return Err(SolveError::Internal("a candidate survived its own counterexample".into()).into());
        }
        Ok((!flaws.is_empty()).then_some(flaws))
    }

    fn learn(&mut self, mut model: Model, flaws: Vec<Flaw>) -> Result<(), Halt> {
        let (search, circuit) = (&mut *self.search, self.host.circuit());
        for flaw in flaws {
            match flaw {
                Flaw::Undefined(claim) => _ = search.solver.encode(circuit, claim),
                Flaw::Refuted(gate, values) => {
                    if self.context.uses(Technique::Promote) && search.failed_promotions < 8 {
                        search.promote(circuit, gate, &values, self.context);
                    }
                    search.learn(circuit, gate, &values, &mut model, self.context)?;
                }
            }
        }
        Ok(())
    }
}
