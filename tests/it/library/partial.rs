//! Partial instances.

use std::collections::BTreeSet;

use tombac::{Atom, Bounds, ErrorKind, Expr, Model, Solver, Symmetry};

use super::{first, instances, search};

const NOTHING: [&str; 0] = [];

#[test]
fn an_exact_bound_replaces_the_scope() {
    let instance = first("sig A {} run {} for 2 A", &Bounds::new().exact("A", 100..110));
    assert_eq!(instance.set::<u32>("A").unwrap(), (100..110).collect());
    assert_eq!(instances("sig A {}", &Bounds::new().exact("A", NOTHING)).len(), 1);
}

#[test]
fn other_bounds_leave_the_rest_of_the_scope_open() {
    let sizes = |model, bounds| instances(model, &bounds).iter().map(|each| each.integer("#A").unwrap()).collect();
    let sizes: [BTreeSet<i64>; 4] = [
        sizes("sig A {} run {} for 4", Bounds::new().lower("A", ["x", "y"])),
        sizes("sig A {} run {} for 1", Bounds::new().lower("A", ["x", "y"])),
        sizes("sig A {} run {} for 1", Bounds::new().upper("A", 0..3)),
        sizes("sig A {} run {} for exactly 2 A", Bounds::new().upper("A", 0..3)),
    ];
    assert_eq!(sizes, [[2, 3, 4].into(), [2].into(), [0, 1, 2, 3].into(), [2].into()]);
}

#[test]
fn given_atoms_keep_their_identity_unless_renaming_is_allowed() {
    let (model, bounds) = (Model::parse("sig A {} sig B in A {}").unwrap(), Bounds::new().exact("A", 0..3));
    let count = |bounds: &Bounds| Solver::new().symmetry(Symmetry::Unique).run(&model, 0, bounds).unwrap().count();
    assert_eq!((count(&bounds), count(&bounds.clone().allow_renaming())), (8, 4));
}

#[test]
fn a_value_means_the_atom_of_its_column() {
    let model = "sig Row { seat: Col -> lone Int, name: lone String } sig Col {} enum Side { Left, Right }
        one sig Plan { side: Row -> Side }";
    let bounds = (Bounds::new().exact("Row", 1..=2).exact("Col", 1..=2))
        .exact("seat", [(1, 2, 1)])
        .exact("Row.name", [(2, "Row")])
        .exact("side", [("Plan", 1, "Right")]);
    let [instance] = &instances(model, &bounds)[..] else { panic!("everything is fixed") };
    assert_eq!(instance.map::<(u8, u8), i8>("seat").unwrap(), [((1, 2), 1)].into());
    assert_eq!(instance.map::<u8, String>("name").unwrap(), [(2, "Row".into())].into());
    assert_eq!(instance.map::<u8, String>("Plan.side").unwrap(), [(1, "Right".into())].into());
    assert!(
        instance.holds(Expr::from("Row").atom(1).join("seat").equals(Expr::from("Col").atom(2).product(1))).unwrap()
    );
    assert!(instance.holds("no Row & Col").unwrap());
}

#[test]
fn wide_integers_can_be_given() {
    let model = "sig A { n: Int, m: Int } run { all a: A | a.m = plus[a.n, 1] } for 3 but 32 Int";
    let instance = first(model, &Bounds::new().exact("A", ["a"]).lower("n", [("a", 1_000_000)]));
    assert_eq!(instance.integer("a.m").unwrap(), 1_000_001);
}

#[test]
fn an_order_on_given_atoms_is_solved_for() {
    let model = "open util/ordering[T] sig T { needs: set T } run { all t: T | t.needs in t.prevs }";
    let found = instances(model, &Bounds::new().exact("T", ["a", "b", "c"]).exact("needs", [("a", "b"), ("a", "c")]));
    assert_eq!(found.len(), 2);
    assert!(found.iter().all(|instance| instance.holds("last = a").unwrap()));
    let child = "open util/ordering[B] sig A {} sig B extends A {} run {} for 2 B, 3 A";
    assert_eq!(instances(child, &Bounds::new().exact("A", 0..3)).len(), 6);
}

#[test]
fn bounds_that_break_a_declaration_have_no_instance() {
    let bounds = Bounds::new().exact("A", 0..2).exact("f", [(0, 0), (0, 1), (1, 1)]);
    assert!(instances("sig A { f: one A }", &bounds).is_empty());
    assert_eq!(instances("sig A { f: some A }", &bounds).len(), 1);
}

#[test]
fn misuse_names_its_cause() {
    let model = "abstract sig A { f: set A, n: set Int } sig B, C extends A {} one sig D { f: B }";
    let known = || Bounds::new().exact("B", ["b"]).exact("C", ["c"]);
    let cases = [
        (known().lower("g", NOTHING), ErrorKind::UnknownRelation, "no signature or field `g`"),
        (known().lower("f", NOTHING), ErrorKind::UnknownRelation, "as in `A.f`"),
        (known().lower("A.f", ["b"]), ErrorKind::Arity, "`A.f` has arity 2, but (b) has 1 atom"),
        (known().lower("A.f", [("b", "z")]), ErrorKind::UnknownAtom, "`z`, which is not an atom given for `A`"),
        (known().upper("n", [("b", 8)]), ErrorKind::UnknownAtom, "`8`, which is not one of the 4-bit integers"),
        (known().lower("n", [("b", 1)]).upper("n", [("b", 2)]), ErrorKind::LowerOutsideUpper, "`A.n` holds (b, 1)"),
        (known().lower("D.f", [("D", "c")]), ErrorKind::LowerOutsideUpper, "`D.f` holds (D, c)"),
        (known().upper("A", ["b"]), ErrorKind::LowerOutsideUpper, "`A` holds (c)"),
        (Bounds::new().lower("B", ["x"]).lower("C", ["x"]), ErrorKind::LowerOutsideUpper, "`x` cannot be both"),
        (Bounds::new().lower("D", 0..2), ErrorKind::LowerOutsideUpper, "`D` has at most one atom"),
    ];
    for (bounds, kind, words) in cases {
        let error = search(model, &bounds).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{:?}: {error}", error.kind());
    }
}

#[test]
fn an_upper_bound_spares_the_product_of_the_columns() {
    let (model, solver) = (Model::parse("sig A { f: A -> A }").unwrap(), Solver::new().max_memory(50 << 20));
    let atoms = Bounds::new().exact("A", 0..1000);
    assert_eq!(solver.run(&model, 0, &atoms).unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(solver.run(&model, 0, &atoms.upper("f", [(1, 2, 3), (4, 5, 6)])).unwrap().count(), 4);
}

/// Bounds must keep exactly the instances that lie within them.
#[test]
fn random_bounds_agree_with_filtering_every_instance() {
    const MODELS: [&str; 3] = [
        "abstract sig A {} sig B, C extends A {} sig S in B {} one sig D extends C { f: lone S } run {} for 3",
        "sig A {} sig B extends A { f: lone C } lone sig C extends A {} sig S in B + C {} one sig D extends B {}",
        "abstract sig A {} abstract sig B extends A {} sig C, D extends B {} sig S extends A { f: one B }",
    ];
    let (names, mut random) = (["A", "B", "C", "D", "S", "f"], fastrand::Rng::with_seed(9));
    for model in MODELS {
        let values = |bounds: &Bounds| -> BTreeSet<_> {
            instances(model, bounds).iter().map(|each| names.map(|name| each.set::<Vec<Atom>>(name).unwrap())).collect()
        };
        let universe = Bounds::new().upper("A", 0..3);
        let every: Vec<_> = values(&universe).into_iter().collect();
        for _ in 0..20 {
            let (mut bounds, mut kept) = (universe.clone(), every.clone());
            let (inside, other) = (random.choice(&every).unwrap(), random.choice(&every).unwrap());
            for (index, name) in names.into_iter().enumerate() {
                let (lower, upper) = (&inside[index] & &other[index], &inside[index] | &other[index]);
                if random.u8(..3) == 0 {
                    kept.retain(|each| lower.is_subset(&each[index]));
                    bounds = bounds.lower(name, lower);
                }
                if random.u8(..3) == 0 {
                    kept.retain(|each| each[index].is_subset(&upper));
                    bounds = bounds.upper(name, upper);
                }
            }
            assert_eq!(values(&bounds), kept.into_iter().collect(), "{model}\n{bounds:?}");
        }
    }
}
