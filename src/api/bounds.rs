//! What is known of each relation before solving.

use tombac_alloy::{Bound, Partial, Side};

use crate::{Atom, Expr, ToTuple};

/// The tuples that relations must and may hold. Several bounds on one relation all apply, in every state of a trace.
///
/// For a [`Model`](crate::Model) this is a partial instance, and a relation is a signature or a field, which may be
/// written `"Owner.field"`. The bounds of signatures introduce the atoms, and the tuples of fields refer to them. An
/// exact bound replaces a signature's scope. Any other makes the scope large enough for its atoms.
///
/// Mistakes are reported when the bounds reach a [`Solver`](crate::Solver).
///
/// ```
/// use tombac::{Bounds, ErrorKind, Model, Solver};
///
/// let model = Model::parse("sig Node { next: lone Node }")?;
/// let bounds = Bounds::new().exact("Node", 1..=2).lower("next", [(1, 2)]);
/// assert_eq!(Solver::new().run(&model, 0, &bounds)?.count(), 3);
///
/// let error = Solver::new().run(&model, 0, &bounds.lower("next", [(2, 7)])).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnknownAtom);
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Bounds {
    pub(super) partial: Partial,
    /// For each bound, the arity that [`Expr::relation`] declared.
    pub(super) arities: Vec<Option<usize>>,
}

impl Bounds {
    /// Bounds that say nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relation holds these tuples and no others.
    pub fn exact(self, relation: impl Into<Expr>, tuples: impl IntoIterator<Item = impl ToTuple>) -> Self {
        self.with(&relation.into(), Side::Exact, tuples)
    }

    /// The relation holds at least these tuples.
    pub fn lower(self, relation: impl Into<Expr>, tuples: impl IntoIterator<Item = impl ToTuple>) -> Self {
        self.with(&relation.into(), Side::Lower, tuples)
    }

    /// The relation holds at most these tuples.
    pub fn upper(self, relation: impl Into<Expr>, tuples: impl IntoIterator<Item = impl ToTuple>) -> Self {
        self.with(&relation.into(), Side::Upper, tuples)
    }

    /// Lets [`Symmetry`](crate::Symmetry) treat the atoms given here as interchangeable wherever the bounds do not tell
    /// them apart. That can make a search much faster, and leaves out instances that are renamings of others.
    pub fn allow_renaming(mut self) -> Self {
        self.partial.allows_renaming = true;
        self
    }

    fn with(mut self, relation: &Expr, side: Side, tuples: impl IntoIterator<Item = impl ToTuple>) -> Self {
        let tuples = tuples.into_iter().map(|tuple| tuple.to_tuple().into_iter().map(Atom::into_label).collect());
        let (name, arity) = relation.declaration();
        self.partial.bounds.push(Bound { relation: name, side, tuples: tuples.collect(), state: None });
        self.arities.push(arity);
        self
    }
}
