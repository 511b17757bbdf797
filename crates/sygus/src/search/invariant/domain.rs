//! Abstract domains: families of formulas that generalise from states, and can be weakened only finitely often.
//!
//! A formula is a conjunction of the specification's atoms, linear equations, bounds widened to thresholds, and
//! congruences. The richest domains have such a conjunction under each of several guards.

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
pub struct Domain {
    has_guards: bool,
    detail: Detail,
}

/// Cheapest first.
pub const DOMAINS: [Domain; 6] = [
    Domain { has_guards: false, detail: Detail::Plain },
    Domain { has_guards: false, detail: Detail::Pairs },
    Domain { has_guards: true, detail: Detail::Plain },
    Domain { has_guards: false, detail: Detail::Slopes },
    Domain { has_guards: true, detail: Detail::Pairs },
    Domain { has_guards: true, detail: Detail::Slopes },
];

/// What is true of all added states that satisfy a guard.
struct Partition {
    guard: Term,
    applies: Tape,
    /// `None` while there is no such state.
    properties: Option<Properties>,
}

struct Properties {
    /// The value of each atom, while all states agree on it.
    atoms: Vec<Option<Value>>,
    /// The least threshold that each direction stays under, while there is one.
    bounds: Vec<Option<i128>>,
    hull: AffineHull,
    /// For each integer, one value and a number that divides its distance to all others.
    congruences: Vec<(i128, i128)>,
}

/// The least formula of a domain that holds in the states added so far.
pub struct Abstraction<'f> {
    features: &'f Features,
    atoms: Vec<Tape>,
    directions: Vec<Linear>,
    /// The variables whose remainders are tracked.
    congruent: Vec<Linear>,
    partitions: Vec<Partition>,
}

impl<'f> Abstraction<'f> {
    pub fn new(terms: &mut Terms, features: &'f Features, domain: Domain) -> Self {
        let mut guards = vec![Term::TRUE];
        for &atom in features.atoms.iter().filter(|_| domain.has_guards).take(MAX_GUARDS) {
            guards.extend([atom, terms.not(atom)]);
        }
        let partition = |&guard: &Term| Partition { guard, applies: Tape::new(terms, guard), properties: None };
        Self {
            features,
            atoms: features.atoms.iter().map(|&atom| Tape::new(terms, atom)).collect(),
            directions: match domain.detail {
                Detail::Plain => features.directions[..features.unpaired].to_vec(),
                Detail::Pairs => features.directions.clone(),
                Detail::Slopes => [&features.directions[..], &features.slopes].concat(),
            },
            congruent: features
                .integers
                .iter()
                .filter(|_| domain.detail == Detail::Slopes)
                .map(|&integer| Linear::part(integer))
                .collect(),
            partitions: guards.iter().map(partition).collect(),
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
        for partition in self.partitions.iter_mut().filter(|partition| partition.applies.at(inputs) == 1) {
            let properties = partition.properties.get_or_insert_with(|| Properties {
                atoms: atoms.clone(),
                bounds: bounds.clone(),
                hull: AffineHull::default(),
                congruences: self.congruent.iter().map(|integer| (integer.value_at(terms, inputs), 0)).collect(),
            });
            properties.atoms.iter_mut().zip(&atoms).for_each(|(old, new)| *old = old.filter(|_| old == new));
            properties
                .bounds
                .iter_mut()
                .zip(&bounds)
                .for_each(|(old, new)| *old = old.zip(*new).map(|(old, new)| old.max(new)));
            properties.hull.add(terms, &self.features.integers, inputs);
            for ((first, modulus), integer) in properties.congruences.iter_mut().zip(&self.congruent) {
                *modulus = modulus.gcd(&(integer.value_at(terms, inputs) - *first));
            }
        }
    }

    pub fn holds(&self, terms: &Terms, inputs: &[Value]) -> bool {
        let is_met = |properties: &Properties| {
            let mut congruences = properties.congruences.iter().zip(&self.congruent);
            congruences.all(|(&(first, modulus), integer)| {
                modulus < 2 || (integer.value_at(terms, inputs) - first) % modulus == 0
            }) && properties.hull.equations.iter().flatten().all(|equation| equation.value_at(terms, inputs) == 0)
                && properties
                    .bounds
                    .iter()
                    .zip(&self.directions)
                    .all(|(bound, form)| bound.is_none_or(|bound| form.value_at(terms, inputs) <= bound))
                && properties
                    .atoms
                    .iter()
                    .zip(&self.atoms)
                    .all(|(value, atom)| value.is_none_or(|value| atom.at(inputs) == value))
        };
        self.partitions
            .iter()
            .all(|partition| partition.applies.at(inputs) == 0 || partition.properties.as_ref().is_some_and(is_met))
    }

    /// The conjuncts of the candidate, plainest first.
    pub fn parts(&self, terms: &mut Terms) -> Vec<Term> {
        let mut parts = Vec::new();
        let mut unguarded = FxHashSet::default();
        for partition in &self.partitions {
            let mut claims = Vec::from_iter(partition.properties.is_none().then_some(Term::FALSE));
            if let Some(properties) = &partition.properties {
                for (&atom, value) in self.features.atoms.iter().zip(&properties.atoms) {
                    claims.extend(value.map(|value| if value == 1 { atom } else { terms.not(atom) }));
                }
                claims
                    .extend(properties.hull.equations.iter().flatten().map(|equation| equation.compare(terms, Op::Eq)));
                for (direction, bound) in self.directions.iter().zip(&properties.bounds) {
                    claims.extend(bound.map(|bound| direction.with_constant(-bound).compare(terms, Op::Le)));
                }
                for (&(first, modulus), &integer) in
                    properties.congruences.iter().zip(&self.features.integers).filter(|part| part.0.1 > 1)
                {
                    let [divisor, rest] =
                        [modulus, first.rem_euclid(modulus)].map(|number| terms.number(Sort::Int, number));
                    let remainder = terms.apply(Op::Mod, &[integer, divisor]);
                    claims.push(terms.equal(remainder, rest));
                }
            }
            claims.retain(|claim| !unguarded.contains(claim));
            if partition.guard == Term::TRUE {
                unguarded.extend(claims.iter().copied());
            }
            parts.extend(claims.into_iter().map(|claim| terms.implies(partition.guard, claim)));
        }
        parts.retain(|&part| part != Term::TRUE);
        parts
    }
}
