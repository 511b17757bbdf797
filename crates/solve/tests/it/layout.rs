//! Random bounds, with few enough instances to try them all.

use fastrand::Rng;
use tombac_bounds::{Atom, Bounds, Relation, TupleSet, Universe};
use tombac_logic::Steps;

use crate::generator::Features;

/// The named atoms come first in the universe.
pub struct Layout {
    pub bounds: Bounds,
    pub steps: Option<Steps>,
    /// The constant set of all named atoms.
    pub all: Relation,
    /// A constant set that is small enough for higher-order quantifiers.
    pub few: Relation,
    /// An unknown set.
    pub set: Relation,
    /// An unknown relation or function, of two or three columns.
    pub field: Relation,
}

impl Layout {
    pub fn new(random: &mut Rng, features: Features) -> Self {
        let mut universe = Universe::new(features.width.unwrap_or(0));
        let size = match () {
            () if features.is_large => 4 + u32::from(random.u8(..4) == 0),
            () if features.time || features.width.is_some() => 2,
            () => 3,
        };
        let atoms: Vec<Atom> = (0..size).map(|number| universe.add_atom(format!("a{number}"))).collect();
        let ints = add_ints(&mut universe, features);
        let (all, first) = (TupleSet::from_atoms(atoms.clone()), TupleSet::from_atoms([atoms[0]]));
        let (front, back) = (TupleSet::from_atoms(atoms[..2].to_vec()), TupleSet::from_atoms(atoms[2..].to_vec()));
        let without_loops = |set: &TupleSet| set.product(set).filter(|pair| pair[0] != pair[1]);

        let (upper, is_function) = match random.u8(..4) {
            _ if features.width > Some(3) || features.width.is_some() && features.time => (first.product(&ints), true),
            _ if features.width.is_some() => (all.product(&ints), true),
            0 | 1 if size == 5 => (front.product(&back), true),
            _ if size == 5 => (first.product(&back), false),
            0 if size == 4 => (front.product(&back).product(&back), true),
            1 if size == 4 => (without_loops(&front).product(&all).filter(|tuple| tuple[0] != tuple[2]), false),
            2 if size == 4 => (front.product(&front).product(&front), true),
            _ if size == 4 => (front.product(&all), true),
            0 | 1 => (all.product(&all), true),
            _ => (without_loops(&all), false),
        };
        let field_changes = features.time && random.u8(..3) == 0;
        let steps = features.time.then_some(Steps { min: 1, max: Some(if field_changes { 2 } else { 3 }) });

        let mut bounds = Bounds::new(universe);
        let whole = bounds.add_exact("A", all.clone()).unwrap();
        let few = if features.is_large { bounds.add_exact("B", front).unwrap() } else { whole };
        let mut add = |name: &str, lower: TupleSet, upper: TupleSet, changes: bool| {
            if changes { bounds.add_mutable(name, lower, upper) } else { bounds.add(name, lower, upper) }.unwrap()
        };
        let set = add("s", if random.u8(..5) == 0 { first } else { TupleSet::empty(1) }, all, features.time);
        let field = add("r", TupleSet::empty(upper.arity()), upper, field_changes);
        bounds.set_functional(field, is_function);
        Self { bounds, steps, all: whole, few, set, field }
    }
}

/// Returns the upper bound for an integer.
fn add_ints(universe: &mut Universe, features: Features) -> TupleSet {
    if features.wide {
        return TupleSet::from_atoms([universe.make_wide()]);
    }
    if features.has_gaps {
        [-4, -1, 0, 1, 3].into_iter().for_each(|value| _ = universe.add_int(value));
    } else {
        universe.add_all_ints();
    }
    TupleSet::from_atoms(universe.ints().map(|(_, atom)| atom))
}
