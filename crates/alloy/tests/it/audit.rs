//! What lowering takes on trust. Each test spoils a bound as a faulty shortcut would, and the audit must name the fact.

use tombac_alloy::{Integers, Options, Shortcuts};
use tombac_bounds::{Bounds, Relation, TupleSet};
use tombac_logic::{Node, Problem};
use tombac_solve::{Budget, Session};

use crate::support::{assert_expectations, load, lower};

const MODEL: &str = "
    abstract sig A { f: set B, g: set (C - D), n: 0 + 1 } sig B, C extends A {} sig D in C {} sig F in B {}
    one sig O { r: (A -> one B) -> lone C, s: seq B, listed: set E } enum E { X, Y }
    fact { O.listed in X }
    run { some 1.next and some A.*f } for exactly 2 B, exactly 2 C, 3 Int";

fn problem(options: &Options) -> Problem {
    lower(&load(MODEL), options).unwrap().problem
}

fn relation(bounds: &Bounds, name: &str) -> Relation {
    *bounds.relations().iter().find(|&&relation| bounds.bound(relation).name == name).unwrap()
}

fn upper(bounds: &Bounds, name: &str) -> TupleSet {
    bounds.bound(relation(bounds, name)).upper.clone()
}

/// Gives an exact relation another value, or an open one another upper bound.
fn rebound(bounds: &mut Bounds, name: &str, tuples: TupleSet) {
    let relation = relation(bounds, name);
    let bound = bounds.bound(relation);
    let lower = if bound.is_exact() { tuples.clone() } else { bound.lower.clone() };
    bounds.rebound(relation, lower, tuples).unwrap();
}

fn without_first(set: TupleSet) -> TupleSet {
    TupleSet::from_tuples(set.arity(), set.iter().skip(1))
}

/// The audit's objection to the model once its bounds are spoilt.
fn objection(spoil: impl FnOnce(&mut Bounds)) -> Option<String> {
    let mut problem = problem(&Options { claims: true, ..Options::default() });
    spoil(&mut problem.bounds);
    let mut session = Session::new(problem, tombac_solve::Options { audit: true, ..Default::default() });
    session.solve(&[], &Budget::default(), &mut ()).err().map(|error| error.to_string())
}

#[track_caller]
fn assert_refuted(fact: &str, spoil: impl FnOnce(&mut Bounds)) {
    let objection = objection(spoil).unwrap_or_default();
    assert!(objection.contains(fact), "{objection:?}");
}

#[test]
fn true_facts_pass() {
    assert_eq!(objection(|_| ()), None);
}

#[test]
fn a_false_function() {
    assert_refuted("`O.r` is a function", |bounds| bounds.set_functional(relation(bounds, "O.r"), true));
}

#[test]
fn a_bound_that_is_too_narrow_or_too_wide() {
    assert_refuted("the bound of `A.f` has the tuples found for it", |bounds| {
        rebound(bounds, "upper bound in A.f", without_first(upper(bounds, "B")));
    });
    assert_refuted("`O.listed` has only the tuples that a fact lists", |bounds| {
        rebound(bounds, "listed O.listed", upper(bounds, "Y"));
    });
    assert_refuted("`A.f` meets its declaration", |bounds| {
        rebound(bounds, "A.f", upper(bounds, "A").product(&upper(bounds, "A")));
    });
}

#[test]
fn a_false_partition_or_scope() {
    assert_refuted("`F` lies within its parents", |bounds| rebound(bounds, "F", upper(bounds, "A")));
    assert_refuted("`X` meets its multiplicity", |bounds| {
        rebound(bounds, "X", TupleSet::empty(1));
        rebound(bounds, "Y", upper(bounds, "E"));
    });
    assert_refuted("the children of `E` are disjoint", |bounds| rebound(bounds, "Y", upper(bounds, "E")));
    assert_refuted("`E` has only its children's atoms", |bounds| rebound(bounds, "Y", TupleSet::empty(1)));
}

#[test]
fn a_false_order_or_successor() {
    assert_refuted("`E` is totally ordered", |bounds| rebound(bounds, "ordering/Ord.First", upper(bounds, "Y")));
    for sig in ["Int", "seq/Int"] {
        assert_refuted(&format!("`next` leads through `{sig}`"), |bounds| {
            let name = format!("{sig}/next");
            rebound(bounds, &name, without_first(upper(bounds, &name)));
        });
    }
}

#[test]
fn each_switch_changes_the_problem() {
    let (all, shortcuts) = (problem(&Options::default()), Shortcuts::ALL);
    let without = |shortcuts| problem(&Options { shortcuts, ..Options::default() });
    assert!(all.claims.is_empty());
    let stated = without(Shortcuts { implied_declarations: false, ..shortcuts });
    assert!(stated.constraints.len() > all.constraints.len());
    let wide = without(Shortcuts { narrow_bounds: false, ..shortcuts });
    assert_eq!([&all, &wide].map(|problem| upper(&problem.bounds, "A.n").len()), [4 * 2, 4 * 8]);
    let plain = without(Shortcuts { reflexive_joins: false, ..shortcuts });
    let uses_identity = |Problem { logic, constraints, .. }: &Problem| {
        let nodes = logic.reachable(&[constraints.last().unwrap().0], |_| true);
        nodes.into_iter().any(|node| matches!(logic.node(node), Node::Identity(_)))
    };
    assert_eq!([&all, &plain].map(uses_identity), [false, true]);
}

#[test]
fn wide_integers_can_be_audited_and_need_no_shortcut() {
    let model = load(
        "one sig O { n: Int, m: A -> lone Int } sig A { k: lone Int, s: seq A } sig S in A {}
         run { O.n.next = 100 and some O.m and some k and some s } for 2 but 20 Int expect 1
         check { all a: A | lone a.k and lone O.m[a] } for 2 but 20 Int expect 0",
    );
    let wide = Options { integers: Integers::Wide, ..Options::default() };
    assert_expectations(&model, &Options { claims: true, ..wide.clone() });
    assert_expectations(&model, &Options { shortcuts: Shortcuts::NONE, ..wide });
}
