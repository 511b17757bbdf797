//! Linear arithmetic over all integers. The SAT solver picks inequalities that would make the formula true, and the
//! simplex method finds a point in them or a few that conflict, which become a clause.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::{Budget, Outcome, StopReason};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit, Solver};

use super::atoms::Atoms;
use super::linear::{self, Bound, Effort, Feasibility, Int, Row};
use super::products::Point;
use super::{Model, blast, order, solve};
use crate::term::{Op, Sort, Tape, Term, Terms};

/// After this many conflicts in one query, the axioms of order are worth writing down at once.
const ORDER_AXIOMS_AFTER: usize = 24;
/// Lemmas about products need not ever settle a query.
const MAX_REFINEMENTS: usize = 48;
/// The work that the simplex method may do for one query once lemmas are being added, which makes it ever slower.
const MAX_REFINEMENT_WORK: u64 = 8_000_000;
/// Each round of lemmas can double the length of the numbers. They may outgrow the formula's own by this many bits.
const SPARE_LEMMA_BITS: u64 = 64;

/// Decides one formula under changing assumptions. What it learns about the inequalities serves all later queries.
///
/// It may give up on products and quotients of variables.
#[derive(Default)]
pub struct Arithmetic {
    atoms: Atoms,
    circuit: Circuit,
    solver: Solver,
    words: FxHashMap<Term, Word>,
    /// One for each of the atoms' bounds.
    literals: Vec<Lit>,
    /// For each form, the literal of each of its bounds.
    bounds_by_form: Vec<BTreeMap<Int, Lit>>,
    /// The Booleans and bit vectors.
    inputs: Vec<Term>,
    formula: Option<Term>,
    /// The formula and the atoms' definitions, without integers.
    asserted: Vec<Term>,
    /// How many of the atoms' definitions are asserted.
    definitions: usize,
    /// The length of the longest number in the inequalities of the formula and its assumptions.
    given_bits: u64,
    has_order_axioms: bool,
}

impl Arithmetic {
    pub fn new(terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Self, StopReason> {
        let mut arithmetic = Self { formula: Some(formula), ..Self::default() };
        let skeleton = arithmetic.encode(terms, formula, budget)?;
        arithmetic.assert(skeleton);
        Ok(arithmetic)
    }

    /// The number of gates, which grows with each new assumption.
    pub fn size(&self) -> usize {
        self.circuit.size()
    }

    /// A model, or assumptions that are enough to refute the formula.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &Budget) -> Outcome<Model, Vec<Term>> {
        self.search(terms, assumptions, budget).unwrap_or_else(Outcome::Unknown)
    }

    fn search(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        budget: &Budget,
    ) -> Result<Outcome<Model, Vec<Term>>, StopReason> {
        let mut roots: Vec<Term> =
            assumptions.iter().map(|&assumption| self.encode(terms, assumption, budget)).collect::<Result<_, _>>()?;
        let assumed: Vec<Lit> = roots.iter().map(|root| self.words[root][0]).collect();
        let (mut conflicts, mut refinements) = (0, 0);
        let mut simplex_budget = Cow::Borrowed(budget);
        loop {
            let mut assignment = match solve(&mut self.solver, &self.circuit, &assumed, budget) {
                Outcome::Sat(assignment) => assignment,
                Outcome::Unknown(reason) => return Err(reason),
                Outcome::Unsat(core) => {
                    let blamed = assumptions.iter().zip(&assumed).filter(|(_, lit)| core.contains(lit));
                    return Ok(Outcome::Unsat(blamed.map(|(&assumption, _)| assumption).collect()));
                }
            };
            roots.splice(assumed.len().., self.asserted.iter().copied());
            let chosen = implicant(terms, &roots, |term| assignment.value(&self.circuit, self.words[&term][0]));
            let (variables, rows) = rows(&self.atoms, &chosen);
            let feasibility = linear::solve(variables.len(), rows, self.effort(), &simplex_budget);
            match feasibility.map_err(|reason| match reason {
                StopReason::Work => budget.stop_reason().unwrap_or(StopReason::GaveUp),
                other => other,
            })? {
                Feasibility::Point(point) => {
                    let point = Point(variables.into_iter().zip(point).collect());
                    let model = self.model(terms, &point, &mut assignment);
                    let holds = |&formula: &Term| Tape::new(terms, formula).evaluate(|input, _| model.get(input)) == 1;
                    if !self.atoms.is_inexact || self.formula.iter().chain(assumptions).all(holds) {
                        return Ok(Outcome::Sat(model));
                    }
                    if refinements == 0 {
                        simplex_budget = Cow::Owned(budget.clone().with_work(MAX_REFINEMENT_WORK));
                    }
                    refinements += 1;
                    if refinements > MAX_REFINEMENTS {
                        return Err(StopReason::GaveUp);
                    }
                    self.refine(terms, &point, &chosen, budget)?;
                }
                Feasibility::Conflicts(conflicts) => {
                    for tags in conflicts {
                        let clause = tags.iter().map(|&tag| self.literals[chosen[tag].0].negate_if(chosen[tag].1));
                        self.solver.assert_any(&self.circuit, &clause.collect::<Vec<Lit>>());
                    }
                }
            }
            conflicts += 1;
            if conflicts == ORDER_AXIOMS_AFTER && !std::mem::replace(&mut self.has_order_axioms, true) {
                for clause in order::axioms(&mut self.circuit, &self.atoms, &self.literals) {
                    self.solver.assert_any(&self.circuit, &clause);
                }
            }
        }
    }

    /// An approximation of products is not worth a long search, as its point would probably be wrong.
    fn effort(&self) -> Effort {
        if self.atoms.is_inexact { Effort::Limited { max_bits: self.max_lemma_bits() } } else { Effort::Complete }
    }

    fn max_lemma_bits(&self) -> u64 {
        2 * self.given_bits + SPARE_LEMMA_BITS
    }

    fn model(&self, terms: &Terms, point: &Point, assignment: &mut tombac_circuit::Model) -> Model {
        let integers = point.0.iter().filter(|part| terms[*part.0].op.is_input());
        let integers =
            integers.map(|(&term, value)| (term, terms.numbers.encode(Sort::Int, value.to_big().into_owned())));
        let others = self.inputs.iter().map(|&input| {
            (input, blast::value(terms, &self.circuit, assignment, terms.sort(input), &self.words[&input]))
        });
        Model(integers.chain(others).map(|(term, value)| (terms[term].op, value)).collect())
    }

    /// Rules out a point at which some monomial is wrong.
    fn refine(
        &mut self,
        terms: &mut Terms,
        point: &Point,
        chosen: &[(usize, bool)],
        budget: &Budget,
    ) -> Result<(), StopReason> {
        let at_least_zero = |&(atom, holds): &(usize, bool)| {
            let (form, bound) = (&self.atoms.forms[self.atoms.bounds[atom].0], &self.atoms.bounds[atom].1);
            if holds { form.negated().with_constant(bound.clone()) } else { form.with_constant(-bound - Int::ONE) }
        };
        let lemmas = point.violated_lemmas(terms, chosen.iter().map(at_least_zero).collect(), self.max_lemma_bits());
        lemmas.iter().for_each(|lemma| self.atoms.add_lemma(terms, lemma));
        if lemmas.is_empty() { Err(StopReason::GaveUp) } else { self.catch_up(terms, budget) }
    }

    fn assert(&mut self, skeleton: Term) {
        self.asserted.push(skeleton);
        self.solver.assert(&self.circuit, self.words[&skeleton][0]);
    }

    /// The formula without integers, which is added to the circuit.
    fn encode(&mut self, terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Term, StopReason> {
        let skeleton = self.atoms.lower(terms, formula, budget)?;
        let Atoms { forms, bounds, .. } = &self.atoms;
        let bits = bounds[self.literals.len()..].iter().map(|(form, bound)| forms[*form].bits().max(bound.bits()));
        self.given_bits = bits.fold(self.given_bits, u64::max);
        self.catch_up(terms, budget)?;
        self.blast(terms, skeleton, budget)?;
        Ok(skeleton)
    }

    /// Gives the solver the atoms' new bounds and definitions.
    fn catch_up(&mut self, terms: &Terms, budget: &Budget) -> Result<(), StopReason> {
        self.bounds_by_form.resize(self.atoms.forms.len(), BTreeMap::new());
        for (form, bound) in &self.atoms.bounds[self.literals.len()..] {
            let (literal, known) = (self.circuit.input(), &mut self.bounds_by_form[*form]);
            if let Some((_, &tighter)) = known.range(..bound).next_back() {
                self.solver.assert_any(&self.circuit, &[!tighter, literal]);
            }
            if let Some((_, &looser)) = known.range(bound..).next() {
                self.solver.assert_any(&self.circuit, &[!literal, looser]);
            }
            known.insert(bound.clone(), literal);
            self.literals.push(literal);
        }
        while let Some(&definition) = self.atoms.definitions.get(self.definitions) {
            self.blast(terms, definition, budget)?;
            self.assert(definition);
            self.definitions += 1;
        }
        Ok(())
    }

    fn blast(&mut self, terms: &Terms, skeleton: Term, budget: &Budget) -> Result<(), StopReason> {
        let Self { words, circuit, literals, inputs, .. } = self;
        let word = |circuit: &mut Circuit, input: Term, _: &[&Word]| match terms[input].op {
            Op::Atom(atom) => Ok(vec![literals[atom as usize]]),
            _ => {
                inputs.push(input);
                Ok(word::inputs(circuit, terms.sort(input).width() as usize))
            }
        };
        blast::extend(words, circuit, terms, skeleton, budget, word)
    }
}

/// Atoms, with their truth values, that are enough to keep the roots true whatever the other atoms are.
fn implicant(terms: &Terms, roots: &[Term], mut holds: impl FnMut(Term) -> bool) -> Vec<(usize, bool)> {
    let (mut pending, mut seen, mut chosen) = (roots.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        match (terms[term].op, &terms[term].args[..]) {
            (Op::Atom(atom), _) => chosen.push((atom as usize, holds(term))),
            (Op::And, &[a, b]) if !holds(term) => {
                pending.push(if holds(a) || !holds(b) && seen.contains(&b) { b } else { a });
            }
            (Op::Ite, &[test, then, otherwise]) => pending.extend([test, if holds(test) { then } else { otherwise }]),
            (_, args) => pending.extend(args),
        }
    }
    chosen
}

/// The variables, and the tightest chosen bounds of each form, tagged with their places in `chosen`.
fn rows(atoms: &Atoms, chosen: &[(usize, bool)]) -> (Vec<Term>, Vec<Row>) {
    let mut limits: BTreeMap<usize, [Bound; 2]> = BTreeMap::new();
    for (tag, &(atom, holds)) in chosen.iter().enumerate() {
        let (form, bound) = &atoms.bounds[atom];
        let known = &mut limits.entry(*form).or_default()[usize::from(holds)];
        let limit = if holds { bound.clone() } else { bound + Int::ONE };
        if known.as_ref().is_none_or(|(other, _)| if holds { limit < *other } else { limit > *other }) {
            *known = Some((limit, Some(tag)));
        }
    }
    let mut variables: Vec<Term> =
        limits.keys().flat_map(|&form| &atoms.forms[form].parts).map(|part| part.0).collect();
    variables.sort_unstable();
    variables.dedup();
    let column = |(term, factor): &(Term, Int)| (variables.partition_point(|other| other < term), factor.clone());
    let row =
        |(form, bounds): (usize, _)| Row { coefficients: atoms.forms[form].parts.iter().map(column).collect(), bounds };
    let rows = limits.into_iter().map(row).collect();
    (variables, rows)
}
