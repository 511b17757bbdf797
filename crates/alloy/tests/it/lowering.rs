//! The shape of a lowered problem, which the engine and the reports rely on.

use tombac_alloy::{Integers, Lowered, Model, Options, OriginKind};
use tombac_bounds::RelationBound;
use tombac_logic::{Int, Node};

use crate::support::{assert_expectations, load, lower};

fn lowered(text: &str) -> Lowered {
    lower(&load(text), &Options::default()).unwrap()
}

fn bound<'a>(lowered: &'a Lowered, name: &str) -> &'a RelationBound {
    let bounds = &lowered.problem.bounds;
    bounds.relations().iter().map(|&relation| bounds.bound(relation)).find(|bound| bound.name == name).unwrap()
}

#[test]
fn models_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let model: Model = shared(load("sig A {}"));
    assert_eq!(shared(lower(&model, &Options::default()).unwrap()).schema.sigs.len(), 1);
}

#[test]
fn each_conjunct_is_a_constraint_with_its_text() {
    let model = load(
        "open util/ordering[T] sig T {} sig A { f: lone A } { some f  this not in f } sig B extends A {}
         pred p[x: A] { some x and lone x }
         fact { p[A]  let b = B | no b.f }
         run { one A or no B  some T } for 3 but 2 B",
    );
    let lowered = lower(&model, &Options::default()).unwrap();
    assert_eq!(lowered.origins.len(), lowered.problem.constraints.len());
    let of_kind = |kind| -> Vec<&str> {
        let origins = lowered.origins.iter().filter(|origin| origin.kind == kind);
        origins.map(|origin| model.sources()[origin.span.file].slice(origin.span)).collect()
    };
    assert_eq!(of_kind(OriginKind::Declaration), ["A", "f: lone A", "open util/ordering[T]"]);
    assert_eq!(of_kind(OriginKind::Scope).len(), 1);
    assert_eq!(of_kind(OriginKind::Fact), ["some f", "this not in f", "some x", "lone x", "no b.f"]);
    assert_eq!(of_kind(OriginKind::Goal), ["one A or no B", "some T"]);
}

#[test]
fn what_the_bounds_guarantee_is_not_stated() {
    let lowered = lowered("enum E { X, Y, Z } sig A { r: set E, t: A -> Int } sig S in E {} run {} for exactly 2 A");
    assert!(lowered.problem.constraints.is_empty());
    assert!(bound(&lowered, "ordering/Ord.Next").is_exact());
}

#[test]
fn fields_are_as_narrow_as_their_declarations() {
    let lowered = lowered("sig A { f: A, g: set A, h: A -> lone A, k: A lone -> A, d: 0 + 1 } one sig O { r: A -> A }");
    assert_eq!(["A.f", "A.g", "A.h", "A.k"].map(|name| bound(&lowered, name).functional), [true, false, true, false]);
    assert_eq!(bound(&lowered, "O.r").upper.arity(), 2);
    assert_eq!(bound(&lowered, "A.d").upper.len(), 6);
}

#[test]
fn an_ordering_is_one_constraint_over_relations() {
    let problem = lowered("open util/ordering[A] sig A {} sig B extends A {}").problem;
    let [order] = problem.constraints[..] else { panic!("{} constraints", problem.constraints.len()) };
    let Node::TotalOrder { set, first, next } = *problem.logic.node(order) else { panic!("no order") };
    assert!([set, first, next].iter().all(|&part| matches!(problem.logic.node(part), Node::Relation(_))));
}

#[test]
fn wide_integers_get_a_placeholder() {
    let is_wide = |command: &str, integers| {
        let lowered =
            lower(&load(&format!("sig A {{ n: Int }} {command}")), &Options { integers, ..Options::default() });
        lowered.unwrap().problem.bounds.universe().any_int().is_some()
    };
    assert!(!is_wide("run {} for 3 but 12 Int", Integers::Auto));
    assert!(is_wide("run {} for 3 but 13 Int", Integers::Auto));
    assert!(!is_wide("run { some max[A.n] } for 3 but 13 Int", Integers::Auto));
    assert!(!is_wide("run {} for 3 but 13 Int", Integers::Atoms));
    assert!(is_wide("run {}", Integers::Wide));
    assert!(!is_wide("run {} for 3 but {bitwidth: 32, atoms: bw(3)} Int", Integers::Wide));
}

#[test]
fn variables_and_arithmetic_know_their_place() {
    let model = load("sig A { n: Int } pred p { some y: A | plus[y.n, 1] > 0 } run Goal { p and some x: A.n | x > 0 }");
    let lowered = lower(&model, &Options::default()).unwrap();
    let (logic, file) = (&lowered.problem.logic, model.sources().iter().next().unwrap());
    let variables = (0..logic.variable_count()).filter_map(|index| lowered.variable(logic.variable_at(index)));
    let variables: Vec<_> =
        variables.map(|variable| (&*variable.name, &*variable.types[0][0], file.slice(variable.span))).collect();
    assert_eq!(variables, [("p_y", "A", "y"), ("Goal_x", "Int", "x")]);
    let (sum, _) = logic.nodes().find(|(_, node)| matches!(node, Node::IntBinary(..))).unwrap();
    assert_eq!(file.slice(lowered.integer_span(Int(sum)).unwrap()), "plus[y.n, 1]");
}

#[test]
fn the_successor_means_the_same_over_wide_integers() {
    let model = load(
        "sig A { n: lone Int, s: seq A }
         check { all a: A | some a.n implies (min[A.n] =< a.n and a.n =< max[A.n]) } expect 0
         check { max[A.n] in A.n and lone min[A.n] and (no max[A.n] iff no n) } expect 0
         check { all a, b: A | some a.n and some b.n implies (b.n in a.n.nexts iff a.n < b.n) } expect 0
         check { all a: A | some a.n.prevs & A.n iff (some a.n and a.n != min[A.n]) } expect 0
         check { all a: A | no a.n.next iff a.n in 7 } expect 0
         check { all a: A | a.n.next.prev = a.n - 7 and next.(a.n) = a.n.prev } expect 0
         run { some a, b: A | a.n.next = b.n and b.n = 7 } expect 1
         run { some a: A | a.s.lastIdx = 2 and a.s.rest.first = a.s[1] and a.s.last != a.s.first } expect 1
         check { all a: A | a.s.rest.last in a.s.last and a.s.butlast in a.s } expect 0",
    );
    for integers in [Integers::Atoms, Integers::Wide] {
        assert_expectations(&model, &Options { integers, ..Options::default() });
    }
}

#[test]
fn signatures_have_alloy_s_labels() {
    let labels = |text: &str| -> Vec<String> {
        lowered(text).schema.sigs.into_iter().map(|sig| sig.name).filter(|name| name.contains('/')).collect()
    };
    assert_eq!(labels("enum A { a } enum B { b }"), ["ordering/Ord", "open$3/Ord"]);
    assert_eq!(labels("enum A { a } sig S { f: seq A } enum B { b }"), ["ordering/Ord", "open$4/Ord"]);
    assert_eq!(labels("open util/integer enum A { a } enum B { b }"), ["ordering/Ord", "open$4/Ord"]);
    assert_eq!(labels("open util/ordering[A] as z enum A { a }"), ["ordering/Ord"]);
    assert_eq!(labels("open util/boolean as y open util/boolean as x")[0], "x/Bool");
}
