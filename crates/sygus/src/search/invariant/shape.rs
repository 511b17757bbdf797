//! Formulas of a fixed shape, which generalise from states and can weaken only finitely often.
//!
//! A shape is a conjunction of the specification's atoms, linear equations and bounds, and at its richest has such a
//! conjunction under each of several guards.

use num_integer::Integer;
use rustc_hash::FxHashSet;

use super::features::Features;
use crate::search::affine::AffineHull;
use crate::term::{Linear, Op, Sort, Tape, Term, Terms, Value};

const MAX_GUARDS: usize = 40;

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
pub struct Shape {
    has_guards: bool,
    detail: Detail,
}

/// Cheapest first.
pub const SHAPES: [Shape; 6] = [
    Shape { has_guards: false, detail: Detail::Plain },
    Shape { has_guards: false, detail: Detail::Pairs },
    Shape { has_guards: true, detail: Detail::Plain },
    Shape { has_guards: false, detail: Detail::Slopes },
    Shape { has_guards: true, detail: Detail::Pairs },
    Shape { has_guards: true, detail: Detail::Slopes },
];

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

/// The least formula of a shape that holds in the states added so far.
pub struct Predicate<'f> {
    features: &'f Features,
    atoms: Vec<Tape>,
    directions: Vec<Linear>,
    /// The variables whose remainders are tracked.
    strided: Vec<Linear>,
    regions: Vec<Region>,
}

impl<'f> Predicate<'f> {
    pub fn new(terms: &mut Terms, features: &'f Features, shape: Shape) -> Self {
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

    pub fn add(&mut self, terms: &Terms, inputs: &[Value]) {
        let thresholds = &self.features.thresholds;
        let atoms: Vec<Option<Value>> = self.atoms.iter().map(|atom| Some(atom.at(inputs))).collect();
        let ceiling = |direction: &Linear| {
            let value = direction.value_at(terms, inputs);
            thresholds.get(thresholds.partition_point(|&threshold| threshold < value)).copied()
        };
        let bounds: Vec<Option<i128>> = self.directions.iter().map(ceiling).collect();
        for region in self.regions.iter_mut().filter(|region| region.applies.at(inputs) == 1) {
            let facts = region.facts.get_or_insert_with(|| Facts {
                atoms: atoms.clone(),
                bounds: bounds.clone(),
                hull: AffineHull::default(),
                strides: self.strided.iter().map(|integer| (integer.value_at(terms, inputs), 0)).collect(),
            });
            facts.atoms.iter_mut().zip(&atoms).for_each(|(old, new)| *old = old.filter(|_| old == new));
            facts
                .bounds
                .iter_mut()
                .zip(&bounds)
                .for_each(|(old, new)| *old = old.zip(*new).map(|(old, new)| old.max(new)));
            facts.hull.add(terms, &self.features.integers, inputs);
            for ((first, stride), integer) in facts.strides.iter_mut().zip(&self.strided) {
                *stride = stride.gcd(&(integer.value_at(terms, inputs) - *first));
            }
        }
    }

    pub fn holds(&self, terms: &Terms, inputs: &[Value]) -> bool {
        let is_met = |facts: &Facts| {
            let mut strides = facts.strides.iter().zip(&self.strided);
            strides.all(|(&(first, stride), integer)| {
                stride < 2 || (integer.value_at(terms, inputs) - first) % stride == 0
            }) && facts.hull.equations.iter().flatten().all(|equation| equation.value_at(terms, inputs) == 0)
                && facts
                    .bounds
                    .iter()
                    .zip(&self.directions)
                    .all(|(bound, form)| bound.is_none_or(|bound| form.value_at(terms, inputs) <= bound))
                && facts
                    .atoms
                    .iter()
                    .zip(&self.atoms)
                    .all(|(value, atom)| value.is_none_or(|value| atom.at(inputs) == value))
        };
        self.regions.iter().all(|region| region.applies.at(inputs) == 0 || region.facts.as_ref().is_some_and(is_met))
    }

    /// The conjuncts of the candidate, plainest first.
    pub fn parts(&self, terms: &mut Terms) -> Vec<Term> {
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
