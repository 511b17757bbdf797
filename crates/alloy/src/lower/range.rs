//! A pair of bounds.

use tombac_bounds::TupleSet;

/// The tuples that a relation must hold, and those it may.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub lower: TupleSet,
    pub upper: TupleSet,
}

impl Range {
    pub fn exactly(atoms: TupleSet) -> Self {
        Self { lower: atoms.clone(), upper: atoms }
    }

    pub fn is_exact(&self) -> bool {
        self.lower.len() == self.upper.len()
    }
}
