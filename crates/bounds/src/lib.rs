//! What a problem ranges over: a universe of atoms, bounds on relations, and the instances inside them.

mod bounds;
mod instance;
mod symmetry;
mod tuple_set;
mod universe;

pub use bounds::{Bounds, BoundsError, Relation, RelationBound};
pub use instance::{Instance, Skolem};
pub use symmetry::SymmetryClasses;
pub use tuple_set::TupleSet;
pub use universe::{Atom, AtomKind, Universe};
