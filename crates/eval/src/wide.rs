//! Integers that have no atoms.
//!
//! Relational operators cannot tell apart two integers that nothing mentions, so a few representative atoms stand
//! for all of them, more than any tuple has columns. Only counts, sums and quantifiers can tell the difference.

use tombac_bounds::{Atom, TupleSet, Universe};
use tombac_logic::{Expr, Logic, Traits};

use crate::Evaluator;
use crate::truth::Valued;

/// Up to this width every integer is simply given an atom.
const LISTED_WIDTH: u32 = 10;
/// A quantifier over this many wide integers is still cheap enough to decide in passing.
const CHEAP_DOMAIN: usize = 32;

pub(crate) struct Wide {
    representatives: Vec<Atom>,
    /// Whether some set has been built from the list of integer atoms, and whether that list has grown since.
    listed: bool,
    stale: bool,
}

impl Wide {
    pub fn prepare(universe: &mut Universe, logic: &Logic) -> Self {
        let mut representatives = Vec::new();
        if universe.bit_width() <= LISTED_WIDTH {
            universe.add_all_ints();
        } else {
            let widest = logic.nodes().map(|(id, _)| logic.arity(Expr(id))).max().unwrap_or(0);
            representatives.extend((0..=widest).map(|_| universe.add_atom("Int")));
        }
        Self { representatives, listed: false, stale: false }
    }

    pub fn take_stale(&mut self) -> bool {
        self.listed &= !self.stale;
        std::mem::take(&mut self.stale)
    }
}

impl Evaluator<'_> {
    fn representatives(&self) -> &[Atom] {
        self.wide.as_ref().map_or(&[], |wide| &wide.representatives)
    }

    pub(crate) fn is_integer(&self, atom: Atom) -> bool {
        self.universe.int_value(atom).is_some() || self.representatives().contains(&atom)
    }

    /// `Int`, or with `named` the whole universe.
    pub(crate) fn list_atoms(&mut self, named: bool) -> Valued<TupleSet> {
        self.spend(self.universe.len())?;
        if let Some(wide) = &mut self.wide {
            wide.listed = true;
        }
        let placeholder = self.universe.any_int();
        let atoms = self.universe.atoms().filter(|&atom| Some(atom) != placeholder);
        Ok(TupleSet::from_atoms(atoms.filter(|&atom| named || self.is_integer(atom))))
    }

    /// The atom for a member of `Int`.
    pub(crate) fn atom_of(&mut self, value: i128) -> Option<Atom> {
        let value = self.universe.fits(value).then_some(value as i64)?;
        self.universe.int_atom(value).or_else(|| {
            let wide = self.wide.as_mut().filter(|wide| !wide.representatives.is_empty())?;
            wide.stale |= wide.listed;
            Some(self.universe.to_mut().add_int(value))
        })
    }

    pub(crate) fn is_unbounded(&self, set: &TupleSet) -> bool {
        self.representatives().first().is_some_and(|representative| set.flat().contains(representative))
    }

    /// Whether a quantifier over this value of `domain` is one that the solver's verifier answers for.
    pub(crate) fn is_wide_domain(&self, domain: Expr, value: &TupleSet) -> bool {
        let is_large = self.wide.is_some() && value.len() > CHEAP_DOMAIN;
        self.is_unbounded(value) || is_large && !self.exhaustive && self.logic.traits(domain).has(Traits::ALL_INTS)
    }

    /// The number of tuples, saturating.
    pub(crate) fn count(&self, set: &TupleSet) -> i128 {
        if !self.is_unbounded(set) {
            return set.len() as i128;
        }
        let unnamed = (1i128 << self.universe.bit_width()) - self.universe.ints().len() as i128;
        let representatives = self.representatives();
        // Of the tuples that differ only in their choice of representatives, the one that uses them in order
        // counts for all.
        let weight = |tuple: &[Atom]| {
            let (mut used, mut weight) = (0, 1i128);
            for place in tuple.iter().filter_map(|atom| representatives.iter().position(|other| other == atom)) {
                if place > used {
                    return 0;
                } else if place == used {
                    weight = weight.saturating_mul(unnamed - used as i128);
                    used += 1;
                }
            }
            weight
        };
        set.iter().map(weight).fold(0, i128::saturating_add)
    }

    pub(crate) fn sum_of(&self, set: &TupleSet) -> i128 {
        let listed: i128 = set.flat().iter().filter_map(|&atom| self.universe.int_value(atom)).map(i128::from).sum();
        if !self.is_unbounded(set) {
            return listed;
        }
        // All the integers of a width add up to the least of them.
        let named: i128 = self.universe.ints().map(|(value, _)| i128::from(value)).sum();
        listed + i128::from(self.universe.min_int()) - named
    }
}
