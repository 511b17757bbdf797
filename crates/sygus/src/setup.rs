//! What all strategies share: the prepared problem, and the counterexamples found so far.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tombac_budget::{Budget, StopReason};

use crate::embed::Embedder;
use crate::language::{Language, Production, holes_in};
use crate::points;
use crate::problem::Problem;
use crate::program::Program;
use crate::spec::{Spec, uses};
use crate::term::{Op, Sort, Term, Terms, Value};

const RANDOM_POINTS: usize = 96;
/// How many subterms of the specification become leaves.
const COMMON_SUBTERMS: usize = 3;

pub struct Setup<'p> {
    pub problem: &'p Problem,
    pub terms: Terms,
    pub spec: Spec,
    /// One for each function.
    pub languages: Vec<Language>,
    points: Mutex<Vec<Vec<Value>>>,
}

impl<'p> Setup<'p> {
    pub fn new(problem: &'p Problem, budget: &Budget) -> Result<Self, StopReason> {
        budget.check_room_for(problem.terms.bytes() as u64)?;
        let mut terms = problem.terms.clone();
        let spec = Spec::new(&mut terms, problem, budget);
        let mut languages = Vec::new();
        for function in problem.functions.iter() {
            budget.check()?;
            let constants = |terms: &Terms, sort| spec.likely_constants(terms, sort);
            let mut language = Language::new(&mut terms, function, constants);
            for shortcut in shortcuts(&mut terms, &spec, &language, budget) {
                language.add(&mut terms, shortcut);
            }
            languages.push(language);
        }
        let points = points::draw(&terms, &spec, &problem.variables, if spec.is_ground { 1 } else { RANDOM_POINTS });
        Ok(Self { problem, terms, spec, languages, points: Mutex::new(points) })
    }

    /// Values for the variables: random ones, then all zeros, then the counterexamples of every strategy.
    pub fn points(&self) -> MutexGuard<'_, Vec<Vec<Value>>> {
        self.points.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Productions that add no program to the language, but let enumeration reach likely ones at a smaller size.
fn shortcuts(terms: &mut Terms, spec: &Spec, language: &Language, budget: &Budget) -> Vec<Production> {
    let compared_holes: Vec<_> = language
        .productions
        .iter()
        .filter_map(|production| Some((production, compared_hole(terms, production)?)))
        .collect();
    let common_subterms = common_subterms(terms, spec);
    if compared_holes.is_empty() && common_subterms.is_empty() || budget.is_spent() {
        return Vec::new();
    }
    let mut embedder = Embedder::new(terms, spec, language, budget);
    let mut shortcuts = Vec::new();
    for (production, (hole, required)) in compared_holes {
        let mut parts: Vec<Option<Program>> = vec![None; production.holes.len()];
        parts[hole] = embedder.embed(terms, production.holes[hole], required);
        shortcuts.extend(parts[hole].is_some().then(|| production.with(terms, &language.sorts, &parts)));
    }
    for subterm in common_subterms {
        for head in (0..language.tests).filter(|&head| language.sorts[head] == terms.sort(subterm)).collect::<Vec<_>>()
        {
            let program = embedder.embed(terms, head, subterm).filter(|program| program.size < 16);
            shortcuts.extend(program.map(|program| Production::leaf(head, &program)));
        }
    }
    shortcuts
}

/// A hole that must equal one given term for the production to do anything, as in a memory access that checks its
/// address. Enumeration would find that term again for every combination of the other holes.
fn compared_hole(terms: &Terms, production: &Production) -> Option<(usize, Term)> {
    let body = &terms[production.body];
    if body.op != Op::Ite || terms[body.args[0]].op != Op::Eq || !holes_in(terms, body.args[2]).is_empty() {
        return None;
    }
    let sides = &terms[body.args[0]].args;
    [(sides[0], sides[1]), (sides[1], sides[0])].into_iter().find_map(|(hole, required)| match terms[hole].op {
        Op::Hole(at) if holes_in(terms, required).is_empty() => Some((at as usize, required)),
        _ => None,
    })
}

/// The computed values that the specification uses most. A solution is likely to need them too.
fn common_subterms(terms: &Terms, spec: &Spec) -> Vec<Term> {
    let is_computed = |term: Term| terms.sort(term) != Sort::Bool && !terms[term].args.is_empty();
    let mut shared: Vec<(Term, usize)> = uses(terms, spec.relation.as_slice())
        .into_iter()
        .filter(|&(term, uses)| uses > 2 && is_computed(term))
        .collect();
    shared.sort_by_key(|&(term, uses)| (std::cmp::Reverse(uses), term));
    let known = shared.into_iter().map(|shared| shared.0).take(4 * COMMON_SUBTERMS);
    known.filter(|&term| !terms.mentions(term, |op| matches!(op, Op::Cell(_)))).take(COMMON_SUBTERMS).collect()
}
