//! Linear arithmetic over all integers. The SAT solver picks inequalities that would make the formula true, and the
//! simplex method finds a point in them or a few that conflict, which become a clause.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::Budget;
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit, Outcome, Solver};

use super::atoms::Atoms;
use super::products::Point;
use super::simplex::{self, Row};
use super::{Model, Verdict, blast, equations, order};
use crate::term::{Op, Sort, Tape, Term, Terms};

/// After this many conflicts in one query, the laws of order are worth writing down at once.
const ORDER_LAWS_AFTER: usize = 24;
/// Laws about products need not ever settle a query.
const MAX_REFINEMENTS: usize = 48;

/// Decides one formula under changing assumptions. What it learns about the inequalities serves all later queries.
///
/// Its methods give `None` if the formula is beyond them or the budget is spent.
#[derive(Default)]
pub struct Arithmetic {
    atoms: Atoms,
    circuit: Circuit,
    solver: Solver,
    words: FxHashMap<Term, Word>,
    /// One for each of the atoms' bounds.
    literals: Vec<Lit>,
    /// For each form, its bounds.
    ladders: Vec<BTreeMap<i128, Lit>>,
    /// The Booleans and bit vectors.
    inputs: Vec<Term>,
    formula: Option<Term>,
    /// The formula and the atoms' definitions, without integers.
    asserted: Vec<Term>,
    definitions: usize,
    has_order_laws: bool,
}

impl Arithmetic {
    pub fn new(terms: &mut Terms, formula: Term, budget: &Budget) -> Option<Self> {
        let mut arithmetic = Self { formula: Some(formula), ..Self::default() };
        let skeleton = arithmetic.encode(terms, formula, budget)?;
        arithmetic.assert(skeleton);
        Some(arithmetic)
    }

    /// The number of gates, which grows with each new assumption.
    pub fn size(&self) -> usize {
        self.circuit.size()
    }

    pub fn check(&mut self, terms: &mut Terms, assumptions: &[Term], budget: &Budget) -> Option<Verdict> {
        let mut roots: Vec<Term> =
            assumptions.iter().map(|&assumption| self.encode(terms, assumption, budget)).collect::<Option<_>>()?;
        let assumed: Vec<Lit> = roots.iter().map(|root| self.words[root][0]).collect();
        let (mut conflicts, mut refinements) = (0, 0);
        loop {
            let mut assignment = match self.solver.solve(&self.circuit, &assumed, None, budget).ok()? {
                Outcome::Sat(assignment) => assignment,
                Outcome::Unsat(core) => {
                    let blamed = assumptions.iter().zip(&assumed).filter(|(_, lit)| core.contains(lit));
                    return Some(Verdict::Refuted(blamed.map(|(&assumption, _)| assumption).collect()));
                }
                Outcome::Unknown(_) => return None,
            };
            roots.splice(assumed.len().., self.asserted.iter().copied());
            let chosen = reasons(terms, &roots, |term| assignment.value(&self.circuit, self.words[&term][0]));
            let (variables, rows) = rows(&self.atoms, &chosen);
            match equations::solve(variables.len(), rows, budget)? {
                Ok(point) => {
                    let point = Point(variables.into_iter().zip(point).collect());
                    let integers = point.0.iter().map(|(&term, &n)| (term, terms.numbers.encode(Sort::Int, n.into())));
                    let others = self.inputs.iter().map(|&input| {
                        let word = &self.words[&input];
                        (input, blast::value(terms, &self.circuit, &mut assignment, terms.sort(input), word))
                    });
                    let values = integers.chain(others).map(|(term, value)| (terms[term].op, value));
                    let model = Model(values.filter(|value| value.0.is_input()).collect());
                    let holds = |&formula: &Term| Tape::new(terms, formula).evaluate(|input, _| model.get(input)) == 1;
                    if !self.atoms.is_inexact || self.formula.iter().chain(assumptions).all(holds) {
                        return Some(Verdict::Satisfied(model));
                    }
                    refinements += 1;
                    (refinements <= MAX_REFINEMENTS).then(|| self.refine(terms, &point, &chosen, budget))??;
                }
                Err(clashes) => {
                    for tags in clashes {
                        let clause = tags.iter().map(|&tag| self.literals[chosen[tag].0].negate_if(chosen[tag].1));
                        self.solver.assert_any(&self.circuit, &clause.collect::<Vec<Lit>>());
                    }
                }
            }
            conflicts += 1;
            if conflicts == ORDER_LAWS_AFTER && !std::mem::replace(&mut self.has_order_laws, true) {
                for clause in order::laws(&mut self.circuit, &self.atoms, &self.literals) {
                    self.solver.assert_any(&self.circuit, &clause);
                }
            }
        }
    }

    /// Rules out a point at which some monomial is wrong.
    fn refine(&mut self, terms: &mut Terms, point: &Point, chosen: &[(usize, bool)], budget: &Budget) -> Option<()> {
        let at_least_zero = |&(atom, holds): &(usize, bool)| {
            let (form, bound) = (&self.atoms.forms[self.atoms.bounds[atom].0], self.atoms.bounds[atom].1);
            if holds { form.negated().with_constant(bound) } else { form.with_constant(-bound - 1) }
        };
        let laws = point.broken_laws(terms, chosen.iter().map(at_least_zero).collect());
        laws.iter().for_each(|law| self.atoms.add_law(terms, law));
        (!laws.is_empty()).then(|| self.catch_up(terms, budget))?
    }

    fn assert(&mut self, skeleton: Term) {
        self.asserted.push(skeleton);
        self.solver.assert(&self.circuit, self.words[&skeleton][0]);
    }

    /// The formula without integers, which then has a word.
    fn encode(&mut self, terms: &mut Terms, formula: Term, budget: &Budget) -> Option<Term> {
        let skeleton = self.atoms.lower(terms, formula, budget)?;
        self.catch_up(terms, budget)?;
        self.blast(terms, skeleton, budget)?;
        Some(skeleton)
    }

    /// Gives the solver the atoms' new bounds and definitions.
    fn catch_up(&mut self, terms: &Terms, budget: &Budget) -> Option<()> {
        self.ladders.resize(self.atoms.forms.len(), BTreeMap::new());
        for &(form, bound) in &self.atoms.bounds[self.literals.len()..] {
            let (literal, ladder) = (self.circuit.input(), &mut self.ladders[form]);
            if let Some((_, &tighter)) = ladder.range(..bound).next_back() {
                self.solver.assert_any(&self.circuit, &[!tighter, literal]);
            }
            if let Some((_, &looser)) = ladder.range(bound..).next() {
                self.solver.assert_any(&self.circuit, &[!literal, looser]);
            }
            ladder.insert(bound, literal);
            self.literals.push(literal);
        }
        while let Some(&definition) = self.atoms.definitions.get(self.definitions) {
            self.blast(terms, definition, budget)?;
            self.assert(definition);
            self.definitions += 1;
        }
        Some(())
    }

    fn blast(&mut self, terms: &Terms, skeleton: Term, budget: &Budget) -> Option<()> {
        let Self { words, circuit, literals, inputs, .. } = self;
        let word = |circuit: &mut Circuit, input: Term, _: &[&Word]| match terms[input].op {
            Op::Atom(atom) => Ok(vec![literals[atom as usize]]),
            _ => {
                inputs.push(input);
                Ok(word::inputs(circuit, terms.sort(input).width() as usize))
            }
        };
        blast::extend(words, circuit, terms, skeleton, budget, word).ok()
    }
}

/// Atoms, with their truth values, that are enough to keep the roots true whatever the other atoms are.
fn reasons(terms: &Terms, roots: &[Term], mut holds: impl FnMut(Term) -> bool) -> Vec<(usize, bool)> {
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
    let mut limits: BTreeMap<usize, [simplex::Bound; 2]> = BTreeMap::new();
    for (tag, &(atom, holds)) in chosen.iter().enumerate() {
        let (form, bound) = atoms.bounds[atom];
        let (known, limit) = (&mut limits.entry(form).or_default()[usize::from(holds)], bound + i128::from(!holds));
        if known.is_none_or(|(other, _)| if holds { limit < other } else { limit > other }) {
            *known = Some((limit, Some(tag)));
        }
    }
    let mut variables: Vec<Term> =
        limits.keys().flat_map(|&form| &atoms.forms[form].parts).map(|part| part.0).collect();
    variables.sort_unstable();
    variables.dedup();
    let column = |&(term, factor): &(Term, i128)| (variables.partition_point(|&other| other < term), factor);
    let row =
        |(form, bounds): (usize, _)| Row { coefficients: atoms.forms[form].parts.iter().map(column).collect(), bounds };
    let rows = limits.into_iter().map(row).collect();
    (variables, rows)
}
