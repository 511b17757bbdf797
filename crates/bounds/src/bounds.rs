//! Relations and the tuples they must and may hold.

use crate::{TupleSet, Universe};

/// A relation declared in some [`Bounds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Relation {
    index: u32,
    arity: u32,
    mutable: bool,
}

impl Relation {
    /// Its place in [`Bounds::relations`].
    pub fn index(self) -> usize {
        self.index as usize
    }

    pub fn arity(self) -> usize {
        self.arity as usize
    }

    /// Whether it may change from one state of a trace to the next.
    pub fn is_mutable(self) -> bool {
        self.mutable
    }
}

/// `lower` is always a subset of `upper`. Both hold in every state.
#[derive(Clone, Debug)]
pub struct RelationBound {
    pub name: String,
    pub lower: TupleSet,
    /// In a wide universe, the placeholder in a column allows any integer there.
    pub upper: TupleSet,
    /// No two tuples differ in the last atom alone; a unary relation has at most one tuple. This must follow
    /// from the constraints: the solver takes it on trust, and exploits it. Only a functional relation can be solved
    /// for with a wide integer, in its last column.
    pub functional: bool,
}

impl RelationBound {
    pub fn is_exact(&self) -> bool {
        self.lower == self.upper
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BoundsError {
    #[error("`{relation}` has arity {expected}, but its bound has arity {found}")]
    Arity { relation: String, expected: usize, found: usize },
    #[error("the lower bound of `{relation}` holds {tuple}, which its upper bound does not")]
    LowerOutsideUpper { relation: String, tuple: String },
    #[error("a bound of `{relation}` holds an atom that is not in the universe")]
    UnknownAtom { relation: String },
}

/// A universe, and a lower and an upper bound for each relation. A partial instance is a tighter pair of bounds.
#[derive(Clone, Debug)]
pub struct Bounds {
    universe: Universe,
    relations: Vec<Relation>,
    bounds: Vec<RelationBound>,
}

impl Bounds {
    pub fn new(universe: Universe) -> Self {
        Self { universe, relations: Vec::new(), bounds: Vec::new() }
    }

    pub fn universe(&self) -> &Universe {
        &self.universe
    }

    /// For adding atoms, which leaves every bound valid.
    pub fn universe_mut(&mut self) -> &mut Universe {
        &mut self.universe
    }

    /// Declares a relation that is the same in every state. Symmetry breaking orders relations as they are
    /// declared, so signatures should come before fields.
    pub fn add(&mut self, name: impl Into<String>, lower: TupleSet, upper: TupleSet) -> Result<Relation, BoundsError> {
        self.declare(name.into(), lower, upper, false)
    }

    /// Declares a relation that may change from state to state.
    pub fn add_mutable(
        &mut self,
        name: impl Into<String>,
        lower: TupleSet,
        upper: TupleSet,
    ) -> Result<Relation, BoundsError> {
        self.declare(name.into(), lower, upper, true)
    }

    pub fn add_exact(&mut self, name: impl Into<String>, tuples: TupleSet) -> Result<Relation, BoundsError> {
        self.add(name, tuples.clone(), tuples)
    }

    fn declare(
        &mut self,
        name: String,
        lower: TupleSet,
        upper: TupleSet,
        mutable: bool,
    ) -> Result<Relation, BoundsError> {
        let relation = Relation { index: self.relations.len() as u32, arity: upper.arity() as u32, mutable };
        self.validate(&name, relation.arity(), &lower, &upper)?;
        self.relations.push(relation);
        self.bounds.push(RelationBound { name, lower, upper, functional: false });
        Ok(relation)
    }

    /// Replaces both bounds of a relation.
    pub fn rebound(&mut self, relation: Relation, lower: TupleSet, upper: TupleSet) -> Result<(), BoundsError> {
        self.validate(&self.bound(relation).name, relation.arity(), &lower, &upper)?;
        let bound = &mut self.bounds[relation.index()];
        (bound.lower, bound.upper) = (lower, upper);
        Ok(())
    }

    /// See [`RelationBound::functional`].
    pub fn set_functional(&mut self, relation: Relation, functional: bool) {
        self.bounds[relation.index()].functional = functional;
    }

    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    pub fn bound(&self, relation: Relation) -> &RelationBound {
        &self.bounds[relation.index()]
    }

    fn validate(&self, name: &str, arity: usize, lower: &TupleSet, upper: &TupleSet) -> Result<(), BoundsError> {
        for set in [lower, upper] {
            if set.arity() != arity {
                return Err(BoundsError::Arity { relation: name.into(), expected: arity, found: set.arity() });
            }
            if set.flat().iter().any(|atom| atom.index() >= self.universe.len()) {
                return Err(BoundsError::UnknownAtom { relation: name.into() });
            }
        }
        match lower.iter().find(|tuple| !self.allows(upper, tuple)) {
            None => Ok(()),
            Some(tuple) => {
                let names: Vec<String> = tuple.iter().map(|&atom| self.universe.name(atom)).collect();
                Err(BoundsError::LowerOutsideUpper { relation: name.into(), tuple: names.join("->") })
            }
        }
    }

    fn allows(&self, upper: &TupleSet, tuple: &[crate::Atom]) -> bool {
        let Some(any) = self.universe.any_int() else { return upper.contains(tuple) };
        let widened: Vec<_> =
            tuple.iter().map(|&atom| if self.universe.int_value(atom).is_some() { any } else { atom }).collect();
        !tuple.contains(&any) && (upper.contains(tuple) || upper.contains(&widened))
    }
}
