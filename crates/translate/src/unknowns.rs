//! The cells of each relation in each state, made when first needed.

use std::rc::Rc;
use std::sync::Arc;

use tombac_bounds::{Atom, Relation, RelationBound, TupleSet};

use crate::cells::{ANY_INT, Cells, Shape};
use crate::error::{Refusal, Result};
use crate::matrix::Matrix;
use crate::translator::Translator;

#[derive(Clone)]
pub(crate) struct Unknown {
    pub cells: Cells,
    pub matrix: Rc<Matrix>,
}

#[derive(Default)]
pub(crate) struct Unknowns {
    /// By relation, then by state. A relation that does not change has one.
    pub relations: Vec<Vec<Unknown>>,
    /// For each relation, how many of its states have been required to be well formed.
    checked: Vec<usize>,
}

impl Translator<'_> {
    pub fn unknown(&mut self, cells: Cells) -> Result<Unknown> {
        Ok(Unknown { matrix: Rc::new(cells.matrix(&mut self.algebra)?), cells })
    }

    #[inline]
    pub fn relation(&mut self, relation: Relation, time: usize) -> Result<&Unknown> {
        let state = if relation.is_mutable() && self.is_trace { time } else { 0 };
        if self.unknowns.relations.get(relation.index()).is_none_or(|states| states.len() <= state) {
            self.create_states(relation, state + 1)?;
        }
        Ok(&self.unknowns.relations[relation.index()][state])
    }

    fn create_states(&mut self, relation: Relation, states: usize) -> Result<()> {
        let relations = self.bounds.relations().len();
        self.unknowns.relations.resize(relations, Vec::new());
        let RelationBound { lower, upper, .. } = self.bounds.bound(relation);
        while self.unknowns.relations[relation.index()].len() < states {
            let first = self.unknowns.relations[relation.index()].first().map(|state| state.cells.shape.clone());
            self.algebra.spend(upper.len())?;
            let shape = first.map_or_else(|| self.shape_of(relation).map(Arc::new), Ok)?;
            self.algebra.make_room(shape.bits())?;
            let cells = Cells::fresh(self.circuit(), shape, |tuple| lower.contains(tuple))?;
            let unknown = self.unknown(cells)?;
            self.unknowns.relations[relation.index()].push(unknown);
        }
        Ok(())
    }

    fn shape_of(&self, relation: Relation) -> Result<Shape> {
        let bound = self.bounds.bound(relation);
        let upper = self.with_placeholders(&bound.upper);
        let functional = bound.functional && (self.settings.declared_functions || upper.flat().contains(&ANY_INT));
        self.shape(&bound.lower, upper, functional).ok_or(Refusal::WideRelation(relation).into())
    }

    /// A bound, with the wide universe's placeholder replaced by the translator's own.
    pub fn with_placeholders(&self, tuples: &TupleSet) -> TupleSet {
        let Some(any) = self.bounds.universe().any_int() else { return tuples.clone() };
        let atoms = tuples.flat().iter().map(|&atom| if atom == any { ANY_INT } else { atom });
        TupleSet::from_flat(tuples.arity(), atoms.collect())
    }

    /// The layout of a value between two bounds, unless it would need a set of wide integers.
    pub fn shape(&self, lower: &TupleSet, upper: TupleSet, functional: bool) -> Option<Shape> {
        let (width, last) = (self.algebra.integers.width, upper.arity() - 1);
        let in_prefix = |tuple: &[Atom]| tuple[..last].contains(&ANY_INT);
        if !(self.uses_words && functional) || upper.iter().any(in_prefix) {
            return (!upper.flat().contains(&ANY_INT)).then(|| Shape::new(upper, functional, width));
        }
        let universe = self.bounds.universe();
        let every_int = if universe.any_int().is_some() { usize::MAX } else { universe.ints().len() };
        let is_int = |tuple: &&[Atom]| self.algebra.integers.is_integer(tuple[last]);
        let fixed = TupleSet::from_tuples(last + 1, lower.iter().map(|tuple| [&tuple[..last], &[ANY_INT]].concat()));
        let mut atoms = lower.flat().to_vec();
        for row in upper.iter().collect::<Vec<_>>().chunk_by(|a, b| a[..last] == b[..last]) {
            let word = [&row[0][..last], &[ANY_INT]].concat();
            if fixed.contains(&word) {
                continue;
            }
            let takes_any = row.contains(&&word[..]) || row.iter().copied().filter(is_int).count() == every_int;
            atoms.extend(row.iter().filter(|tuple| !(takes_any && is_int(tuple))).copied().flatten());
            atoms.extend(word.into_iter().filter(|_| takes_any));
        }
        Some(Shape::new(TupleSet::from_flat(last + 1, atoms), true, width))
    }

    /// The conditions on the relation states that were made since the last call.
    pub fn new_states_are_well_formed(&mut self) -> Vec<tombac_circuit::Lit> {
        let state = &mut **self;
        state.unknowns.checked.resize(state.unknowns.relations.len(), 0);
        let mut conditions = Vec::new();
        for (states, checked) in state.unknowns.relations.iter().zip(&mut state.unknowns.checked) {
            let fresh = &states[std::mem::replace(checked, states.len())..];
            conditions.extend(fresh.iter().map(|unknown| unknown.cells.well_formed(&mut state.algebra)));
        }
        conditions
    }
}
