//! The candidate and counterexample loop at one depth.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tombac_circuit::cegis::{Refinement, refine};
use tombac_circuit::{Circuit, Lit, Model, Outcome, Solver};
use tombac_sat::Backend;
use tombac_translate::Shape;

use super::exhaust::{ExhaustiveSearch, MAX_INPUTS};
use super::justify::Justification;
use super::lemmas::{Universal, constants};
use super::{CircuitOwner, Context, Lemma};
use crate::error::Halt;
use crate::{Budget, InternalError, StopReason, Technique};

/// How hard to try a counterexample as the next candidate.
const PROMOTION_CONFLICTS: u64 = 200;
const CONFLICTS_BEFORE_PLANNING: u64 = 1000;
/// Checking a candidate stops once this many of its claims are refuted.
const REFUTATIONS_PER_CANDIDATE: usize = 16;

#[derive(Default)]
pub(crate) struct Search {
    pub(super) solver: Solver,
    /// All but the symmetry breakers, each as a premise and what it implies. Exhaustive search needs them as a circuit.
    assertions: Vec<(Lit, Lit)>,
    /// The clauses that hold until [`Self::retract`].
    retractable: Vec<Vec<Lit>>,
    /// Where exhaustive search last stopped.
    resume: u64,
    /// The asserted literals that have quantifier gates under them.
    roots: Vec<Lit>,
    pub(super) universals: FxHashMap<Lit, Universal>,
    /// For a negated gate, the copy of its body that backs the claim.
    pub(super) existentials: FxHashMap<Lit, Lit>,
    promotable: Vec<(Arc<Shape>, Vec<Lit>)>,
    pub(super) promotion: Vec<Lit>,
    /// Assumed until a refutation uses them.
    pub(super) soft_assumptions: Vec<Lit>,
    pub(super) soft_failures: u32,
    failed_promotions: u32,
    /// Input literals to try first.
    pub(super) preferred: Vec<Lit>,
    /// Every step so far that added gates, if they are being recorded.
    recorded: Option<Vec<Lemma>>,
}

/// Why a candidate may not rely on the value that it gives a quantifier gate.
enum Flaw {
    /// The literal has no clauses yet.
    Undefined(Lit),
    /// A universal, and values of its bound inputs that falsify its body.
    Refuted(Lit, Vec<bool>),
}

/// What checking a claim showed.
enum Claim {
    Holds,
    Flawed(Flaw),
    /// By a counterexample that is already a lemma.
    RefutedAgain,
}

struct Round<'s, 'c> {
    search: &'s mut Search,
    owner: &'s mut dyn CircuitOwner,
    assumptions: &'s [Lit],
    conflicts: Option<u64>,
    context: &'s mut Context<'c>,
    /// The last outcome that was not a candidate.
    ending: Outcome,
}

impl Search {
    pub fn new(backend: Backend) -> Self {
        Self { solver: Solver::new(backend), ..Self::default() }
    }

    /// A search whose refutation rests on clauses alone, and can be replayed from [`Self::into_lemmas`].
    pub fn recording(backend: Backend) -> Self {
        Self { recorded: Some(Vec::new()), ..Self::new(backend) }
    }

    pub fn into_lemmas(self) -> Vec<Lemma> {
        self.recorded.unwrap_or_default()
    }

    pub(super) fn record(&mut self, lemma: impl FnOnce() -> Lemma) {
        if let Some(recorded) = &mut self.recorded {
            recorded.push(lemma());
        }
    }

    /// The variables and the literals in clauses.
    pub fn size(&self) -> (usize, usize) {
        (self.solver.sat().variables(), self.solver.sat().size())
    }

    pub fn assert(&mut self, circuit: &Circuit, lit: Lit, budget: &Budget) -> Result<(), StopReason> {
        self.assertions.push((Lit::TRUE, lit));
        if circuit.is_quantified(lit) {
            self.roots.push(lit);
        }
        self.solver.assert_within(circuit, lit, budget)
    }

    pub(super) fn define(&mut self, circuit: &Circuit, claim: Lit, consequence: Lit) {
        self.solver.define(circuit, claim, consequence);
        self.assertions.push((claim, consequence));
    }

    /// The literals must have no quantifier gates under them.
    pub fn assert_retractable(&mut self, circuit: &Circuit, clause: Vec<Lit>) {
        self.solver.assert_retractable(circuit, &clause);
        self.retractable.push(clause);
    }

    pub fn retract(&mut self) {
        self.solver.retract();
        self.retractable.clear();
    }

    /// A search with no limit on conflicts. If it is hard and has few unknowns, every assignment is tried.
    fn solve_or_exhaust(
        &mut self,
        circuit: &mut Circuit,
        assumptions: &[Lit],
        context: &Context,
    ) -> Result<Outcome, Halt> {
        let budget = context.budget;
        let may_exhaust = context.options.backend == Backend::Portfolio && self.recorded.is_none();
        if may_exhaust && context.uses(Technique::Exhaust) && self.solver.leaves() <= MAX_INPUTS {
            let is_forced = context.is_eager() && self.solver.leaves() <= 12;
            let mut attempt = |circuit: &Circuit, conflicts: u64| {
                if is_forced {
                    Ok(Outcome::Unknown(StopReason::Work))
                } else {
                    self.solver.solve(circuit, assumptions, Some(conflicts), budget)
                }
            };
            match attempt(circuit, CONFLICTS_BEFORE_PLANNING)? {
                Outcome::Unknown(_) => budget.check()?,
                outcome => return Ok(outcome),
            }
            let mut required: Vec<Lit> =
                self.assertions.iter().map(|&(premise, consequence)| circuit.implies(premise, consequence)).collect();
            required.extend(self.retractable.iter().map(|clause| circuit.or_all(clause.iter().copied())));
            let goal = circuit.and_all(required.into_iter().chain(assumptions.iter().copied()));
            if let Some(exhaustive) = ExhaustiveSearch::plan(circuit, goal) {
                return Ok(match attempt(circuit, exhaustive.cost_in_conflicts())? {
                    Outcome::Unknown(_) => match exhaustive.run(&mut self.resume, budget)? {
                        Some(inputs) => Outcome::Sat(Model::with_true_inputs(inputs)),
                        None => Outcome::Unsat(assumptions.to_vec()),
                    },
                    outcome => outcome,
                });
            }
        }
        Ok(self.solver.solve(circuit, assumptions, None, budget)?)
    }

    /// Any quantifier claims under these go unchecked: they matter only for which of several renamings is found.
    pub fn assert_symmetry_breakers(&mut self, circuit: &Circuit, breakers: &[Lit], are_optional: bool) {
        breakers.iter().for_each(|&breaker| self.solver.assert_optional(circuit, breaker));
        if !are_optional {
            self.solver.enforce_optional();
        }
    }

    /// The unknowns for which a counterexample of the same shape may be a better value.
    pub fn set_promotable<'a>(&mut self, unknowns: impl Iterator<Item = (&'a Arc<Shape>, &'a [Lit])>) {
        self.promotable = unknowns.map(|(shape, bits)| (shape.clone(), bits.to_vec())).collect();
    }

    /// `conflicts` limits each call of the SAT solver at this depth. The outcome is unknown only if it does, or if the
    /// solver gives up; the end of the budget is an error.
    pub fn decide(
        &mut self,
        owner: &mut dyn CircuitOwner,
        assumptions: &[Lit],
        conflicts: Option<u64>,
        context: &mut Context,
    ) -> Result<Outcome, Halt> {
        let mut round =
            Round { search: self, owner, assumptions, conflicts, context, ending: Outcome::Unsat(Vec::new()) };
        let outcome = refine(&mut round)?.map_or(round.ending, Outcome::Sat);
        if outcome.is_unknown() {
            context.budget.check()?;
        }
        Ok(outcome)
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
    fn check(&mut self, gate: Lit, model: &mut Model, justification: &mut Justification) -> Result<Claim, Halt> {
        let circuit = self.owner.circuit();
        let Some(universal) = self.search.universals.get(&gate) else {
            return Ok(Claim::Flawed(Flaw::Undefined(gate)));
        };
        if let Some(expansion) = universal.expansion {
            justification.require(expansion);
            return Ok(Claim::Holds);
        }
        let (template, arguments) = (circuit.template(gate).clone(), model.values(circuit, circuit.operands(gate)));
        let Some(values) = self.context.counterexample(&template, arguments)? else { return Ok(Claim::Holds) };
        self.context.report_counterexample(&template, &values);
        // A counterexample repeats only if its lemma holds through a false claim on an inner quantifier, so check those.
        self.context.budget.charge(template.wires() as u64);
        let lemma = circuit.instantiate(gate, &constants(&values));
        let is_known = universal.lemmas.contains(&lemma);
        self.search.record(|| Lemma::instance(gate, &values));
        if is_known {
            justification.require(lemma);
            return Ok(Claim::RefutedAgain);
        }
        Ok(Claim::Flawed(Flaw::Refuted(gate, values)))
    }
}

impl Refinement for Round<'_, '_> {
    type Candidate = Model;
    type Counterexample = Vec<Flaw>;
    type Error = Halt;

    fn propose(&mut self) -> Result<Option<Model>, Halt> {
        let (search, circuit, budget) = (&mut *self.search, self.owner.circuit(), self.context.budget);
        self.assumptions.iter().try_for_each(|&lit| search.solver.encode_within(circuit, lit, budget).map(drop))?;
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
        while !search.soft_assumptions.is_empty() {
            match search.solver.solve(
                circuit,
                &[self.assumptions, &search.soft_assumptions].concat(),
                self.conflicts,
                budget,
            )? {
                Outcome::Sat(model) => return Ok(Some(model)),
                Outcome::Unsat(failed) if search.soft_assumptions.iter().any(|soft| failed.contains(soft)) => {
                    search.soft_failures += 1;
                    search.soft_assumptions.retain(|soft| !failed.contains(soft));
                }
                _ => {
                    budget.check()?;
                    search.soft_assumptions.clear();
                }
            }
        }
        let outcome = match self.conflicts {
            None => search.solve_or_exhaust(circuit, self.assumptions, self.context)?,
            limit => search.solver.solve(circuit, self.assumptions, limit, budget)?,
        };
        match outcome {
            Outcome::Sat(model) => return Ok(Some(model)),
            outcome => self.ending = outcome,
        }
        Ok(None)
    }

    fn refute(&mut self, model: &mut Model) -> Result<Option<Vec<Flaw>>, Halt> {
        let mut justification = Justification::default();
        self.search.roots.iter().chain(self.assumptions).for_each(|&root| justification.require(root));
        let (mut flaws, mut is_reported) = (Vec::new(), false);
        let mut is_refuted = false;
        while flaws.len() < REFUTATIONS_PER_CANDIDATE
            && let Some(claim) = justification.next_claim(self.owner.circuit(), model)
        {
            if claim.is_negated() {
                match self.search.existentials.get(&claim) {
                    Some(&backing) => justification.require(backing),
                    None => flaws.push(Flaw::Undefined(claim)),
                }
                continue;
            }
            if !std::mem::replace(&mut is_reported, true) {
                self.context.report_candidate(self.owner, model);
            }
            match self.check(claim, model, &mut justification)? {
                Claim::Holds => {}
                Claim::RefutedAgain => is_refuted = true,
                Claim::Flawed(flaw) => flaws.push(flaw),
            }
        }
        if is_refuted && flaws.is_empty() {
            return Err(InternalError::SurvivingCandidate.into());
        }
        Ok((!flaws.is_empty()).then_some(flaws))
    }

    fn learn(&mut self, mut model: Model, flaws: Vec<Flaw>) -> Result<(), Halt> {
        let (search, circuit) = (&mut *self.search, self.owner.circuit());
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
