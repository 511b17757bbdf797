//! Finds the strongest invariant of a given shape, by generalising from the states that it is forced to hold in.
//!
//! A shape is a conjunction of the specification's atoms, linear equations and bounds, and at its richest has such a
//! conjunction under each of several guards. The candidate is always the least formula of the shape that is closed
//! under the implications seen. It only ever weakens, and can do so only finitely often.

use std::time::Duration;

use num_integer::Integer;
use rustc_hash::FxHashSet;
use tombac_sat::Interrupted;

use super::horn::{self, AffineHull, Features, Implication, value_at};
use crate::Outcome;
use crate::term::{Linear, Op, Sort, Tape, Term, Terms, Value};
use crate::worker::{Candidate, Strategy, Worker};

const MAX_GUARDS: usize = 40;
const TRIMMING_TIME: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    /// Bounds on single variables, and on the specification's own forms.
    Plain,
    /// Also on sums and differences of two variables.
    Pairs,
    /// Also on forms with other coefficients, and the remainders of variables.
    Slopes,
}

#[derive(Clone, Copy)]
struct Shape {
    has_guards: bool,
    detail: Detail,
}

/// What is true of all forced states that satisfy a guard.
struct Region {
    guard: Term,
    applies: Tape,
    /// `None` while there is no such state.
    facts: Option<Facts>,
}

struct Facts {
    /// The value of each atom, while all states agree on it.
    atoms: Vec<Option<Value>>,
    /// The least threshold that each direction stays under, while there is one.
    bounds: Vec<Option<i128>>,
    hull: AffineHull,
    /// For each integer, one value and a number that divides its distance to all others.
    strides: Vec<(i128, i128)>,
}

struct Predicate<'f> {
    features: &'f Features,
    atoms: Vec<Tape>,
    directions: Vec<Linear>,
    /// The variables whose remainders are tracked.
    strided: Vec<Linear>,
    regions: Vec<Region>,
}

struct Hull<'f> {
    predicates: Vec<Predicate<'f>>,
    implications: Vec<Implication>,
    /// The cells known to satisfy the candidate.
    inside: Vec<bool>,
}

pub fn run(worker: &mut Worker) -> Result<Outcome, Interrupted> {
    let features: Vec<Features> =
        (0..worker.setup.languages.len()).map(|function| Features::new(worker, function)).collect();
    let shapes = [
        (false, Detail::Plain),
        (false, Detail::Pairs),
        (true, Detail::Plain),
        (false, Detail::Slopes),
        (true, Detail::Pairs),
        (true, Detail::Slopes),
    ];
    for (has_guards, detail) in shapes {
        let shape = Shape { has_guards, detail };
        let predicates = features.iter().map(|features| Predicate::new(&mut worker.terms, features, shape)).collect();
        let mut hull = Hull { predicates, implications: Vec::new(), inside: Vec::new() };
        worker.refuted.clear();
        match worker.search(&mut hull) {
            Ok(Some(_)) => {
                let parts = hull.predicates.iter().map(|predicate| predicate.parts(&mut worker.terms)).collect();
                let bodies = trimmed(worker, parts);
                if let Ok(solution) = worker.finish(Candidate::of_terms(bodies)) {
                    return Ok(Outcome::Solved(solution));
                }
            }
            Ok(None) => return Ok(Outcome::Infeasible),
            Err(Interrupted) => worker.check()?,
        }
    }
    Err(Interrupted)
}

/// Drops conjuncts that the proof does not need, in ever smaller runs, for a limited time.
fn trimmed(worker: &mut Worker, mut parts: Vec<Vec<Term>>) -> Vec<Term> {
    let whole = worker.budget.clone();
    worker.budget = whole.clone().with_timeout(TRIMMING_TIME);
    let conjoin = |terms: &mut Terms, parts: &[Vec<Term>]| parts.iter().map(|part| terms.all(part)).collect::<Vec<_>>();
    let mut run = parts.iter().map(Vec::len).max().unwrap_or(0);
    while run > 0 && !worker.budget.is_spent() {
        for function in 0..parts.len() {
            let mut end = parts[function].len();
            while end > 0 && !worker.budget.is_spent() {
                let start = end.saturating_sub(run);
                let mut fewer = parts.clone();
                fewer[function].drain(start..end);
                let bodies = conjoin(&mut worker.terms, &fewer);
                if worker.counterexample(&bodies) == Ok(None) {
                    parts = fewer;
                }
                end = start;
            }
        }
        run /= 2;
    }
    worker.budget = whole;
    conjoin(&mut worker.terms, &parts)
}

impl Strategy for Hull<'_> {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, Interrupted> {
        horn::catch_up(worker, &mut self.implications)?;
        let cells = &worker.sample.cells;
        self.inside.resize(cells.len(), false);
        loop {
            worker.check()?;
            let mut is_closed = true;
            for implication in &self.implications {
                if implication.conclusion.is_some_and(|cell| self.inside[cell]) {
                    continue;
                }
                let holds = |&cell: &usize| {
                    self.inside[cell] = self.inside[cell]
                        || self.predicates[cells[cell].function].holds(&worker.terms, &cells[cell].inputs);
                    self.inside[cell]
                };
                if implication.premises.iter().all(holds) {
                    let cell = implication.conclusion.ok_or(Interrupted)?;
                    self.predicates[cells[cell].function].add(&worker.terms, &cells[cell].inputs);
                    (self.inside[cell], is_closed) = (true, false);
                }
            }
            if is_closed {
                let body = |predicate: &Predicate| {
                    let parts = predicate.parts(&mut worker.terms);
                    worker.terms.all(&parts)
                };
                return Ok(Some(Candidate::of_terms(self.predicates.iter().map(body).collect())));
            }
        }
    }
}

impl<'f> Predicate<'f> {
    fn new(terms: &mut Terms, features: &'f Features, shape: Shape) -> Self {
        let mut guards = vec![Term::TRUE];
        for &atom in features.atoms.iter().filter(|_| shape.has_guards).take(MAX_GUARDS) {
            guards.extend([atom, terms.not(atom)]);
        }
        let region = |&guard: &Term| Region { guard, applies: Tape::new(terms, guard), facts: None };
        Self {
            features,
            atoms: features.atoms.iter().map(|&atom| Tape::new(terms, atom)).collect(),
            directions: match shape.detail {
                Detail::Plain => features.directions[..features.unpaired].to_vec(),
                Detail::Pairs => features.directions.clone(),
                Detail::Slopes => [&features.directions[..], &features.slopes].concat(),
            },
            strided: features
                .integers
                .iter()
                .filter(|_| shape.detail == Detail::Slopes)
                .map(|&integer| Linear::part(integer))
                .collect(),
            regions: guards.iter().map(region).collect(),
        }
    }

    fn add(&mut self, terms: &Terms, inputs: &[Value]) {
        let thresholds = &self.features.thresholds;
        let atoms: Vec<Option<Value>> = self.atoms.iter().map(|atom| Some(atom.at(inputs))).collect();
        let ceiling = |direction: &Linear| {
            let value = value_at(terms, direction, inputs);
            thresholds.get(thresholds.partition_point(|&threshold| threshold < value)).copied()
        };
        let bounds: Vec<Option<i128>> = self.directions.iter().map(ceiling).collect();
        for region in self.regions.iter_mut().filter(|region| region.applies.at(inputs) == 1) {
            let facts = region.facts.get_or_insert_with(|| Facts {
                atoms: atoms.clone(),
                bounds: bounds.clone(),
                hull: AffineHull::default(),
                strides: self.strided.iter().map(|integer| (value_at(terms, integer, inputs), 0)).collect(),
            });
            facts.atoms.iter_mut().zip(&atoms).for_each(|(old, new)| *old = old.filter(|_| old == new));
            facts
                .bounds
                .iter_mut()
                .zip(&bounds)
                .for_each(|(old, new)| *old = old.zip(*new).map(|(old, new)| old.max(new)));
            facts.hull.add(terms, &self.features.integers, inputs);
            for ((first, stride), integer) in facts.strides.iter_mut().zip(&self.strided) {
                *stride = stride.gcd(&(value_at(terms, integer, inputs) - *first));
            }
        }
    }

    fn holds(&self, terms: &Terms, inputs: &[Value]) -> bool {
        let is_met = |facts: &Facts| {
            let mut strides = facts.strides.iter().zip(&self.strided);
            strides.all(|(&(first, stride), integer)| {
                stride < 2 || (value_at(terms, integer, inputs) - first) % stride == 0
            }) && facts.hull.equations.iter().flatten().all(|equation| value_at(terms, equation, inputs) == 0)
                && facts
                    .bounds
                    .iter()
                    .zip(&self.directions)
                    .all(|(bound, form)| bound.is_none_or(|bound| value_at(terms, form, inputs) <= bound))
                && facts
                    .atoms
                    .iter()
                    .zip(&self.atoms)
                    .all(|(value, atom)| value.is_none_or(|value| atom.at(inputs) == value))
        };
        self.regions.iter().all(|region| region.applies.at(inputs) == 0 || region.facts.as_ref().is_some_and(is_met))
    }

    /// The conjuncts of the candidate, plainest first.
    fn parts(&self, terms: &mut Terms) -> Vec<Term> {
        let mut parts = Vec::new();
        let mut unguarded = FxHashSet::default();
        for region in &self.regions {
            let mut claims = Vec::from_iter(region.facts.is_none().then_some(Term::FALSE));
            if let Some(facts) = &region.facts {
                for (&atom, value) in self.features.atoms.iter().zip(&facts.atoms) {
                    claims.extend(value.map(|value| if value == 1 { atom } else { terms.not(atom) }));
                }
                claims.extend(facts.hull.equations.iter().flatten().map(|equation| equation.compare(terms, Op::Eq)));
                for (direction, bound) in self.directions.iter().zip(&facts.bounds) {
                    claims.extend(bound.map(|bound| direction.with_constant(-bound).compare(terms, Op::Le)));
                }
                for (&(first, stride), &integer) in
                    facts.strides.iter().zip(&self.features.integers).filter(|part| part.0.1 > 1)
                {
                    let [divisor, rest] =
                        [stride, first.rem_euclid(stride)].map(|number| terms.number(Sort::Int, number));
                    let remainder = terms.apply(Op::Mod, &[integer, divisor]);
                    claims.push(terms.equal(remainder, rest));
                }
            }
            claims.retain(|claim| !unguarded.contains(claim));
            if region.guard == Term::TRUE {
                unguarded.extend(claims.iter().copied());
            }
            parts.extend(claims.into_iter().map(|claim| terms.implies(region.guard, claim)));
        }
        parts.retain(|&part| part != Term::TRUE);
        parts
    }
}
