//! The wording and places of errors.

use insta::assert_snapshot;

use crate::support::{errors, errors_with, gallery};

#[test]
fn unknown_names() {
    let models = [
        "sig Person { friends: set Person } fact { some Person.freinds }",
        "sig Person {} fact { some person }",
        "sig A {} fact { all node: A | some nod }",
        "sig Animal {} sig Dog extends Animl {}",
        "pred ready {} run raedy",
        "assert Safe {} check safe",
        "sig Node {} run {} for 3 Nodes",
        "fact { true }",
        "sig A { on: Bool }",
        "fact { some this }",
        "sig A {} fact { (all x: A | some x) and some x }",
        "assert Safe {} run Safe",
        "pred p {} check p",
        "assert Safe {} fact { Safe }",
        "sig A { f: g, g: A }",
        "sig A {} fun all_a: set A { A } sig B { f: all_a }",
        "open util/ordering[A] sig A {} fact { some Ord }",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn mismatched_types() {
    let models = [
        "sig A { f: A } fact { A = f }",
        "sig A { f: A } fact { some A + A + f }",
        "sig A { f: A } fact { f in A }",
        "sig A {} sig B {} fact { some A.B }",
        "sig A { f: A } fact { A.f }",
        "sig A {} fact { #A }",
        "sig A {} fact { A > 1 }",
        "sig A {} fact { some (no A) }",
        "sig A {} fact { (some A) = (no A) }",
        "sig A {} fact { some ^A }",
        "sig A { f: A } fact { some f <: A }",
        "sig A { f: A } fact { some (no A => A else f) }",
        "sig A { f: one A -> A, g: one (A -> A) }",
        "sig A { f: A } fact { f = A -> one A }",
        "sig A { f: A } fact { some { x: set A | some x } }",
        "sig A { f: A } fact { some { x: f | some x } }",
        "sig A { f: A } fun g: A { f }",
        "sig A { f: A } fact { disj[A, f] }",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn wrong_calls() {
    let models = [
        "sig A {} pred p[x, y: A] {} fact { p[A] }",
        "sig A {} pred p[x: A] {} fact { p[A, A] }",
        "sig A {} fun f[x: A]: A { x } fact { some f[A, A] }",
        "sig A {} sig B {} pred p[x: A] {} fact { p[B] }",
        "sig A {} pred p[x: A] {} fact { p(A) }",
        "sig A {} fact { plus[A, 1] = 2 }",
        "sig A {} sig B {} sig C {} pred p[x: A] {} pred p[x: B] {} fact { p[C] }",
        "sig A {} sig B { next: B } fact { some next[A, A, A] }",
        "sig A {} let both[x, y] = x + y fact { some both[A] }",
        "sig A { f: A } let both[x, y] = x + y fact { some both[A, f] }",
        "sig A { f: lone A } fun last[x: A]: A { no x.f => x else last[x.f] } run { some last[A] }",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn ambiguous_names() {
    let models = [
        "sig A { f: A } sig B { f: B } fact { some f }",
        "open util/ordering[A] as a open util/ordering[B] as b sig A, B {} fact { some first }",
        "sig A {} pred p[x: A] {} pred p[x: set A] {} run p",
        "open util/boolean sig Bool {} run {} for 2 Bool",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn wrong_declarations() {
    let models = [
        "sig A {} sig A {}",
        "sig A { f: A, f: A }",
        "sig A { f: A } sig B extends A { f: A }",
        "sig A {} pred p[x: A, x: A] {}",
        "sig A extends B {} sig B extends A {}",
        "sig A {} sig S in A {} sig T extends S {}",
        "sig Small extends Int {}",
        "sig A {} abstract sig S in A {}",
        "enum Colour { Red } sig Pink extends Red {}",
        "sig A {} sig B { f: A & B }",
        "sig A {} fact { all x: disj A | some x }",
        "var sig A {} pred p[x: A'] {}",
        "assert a {} assert a {}",
        "open util/ordering[A] var sig A {}",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn wrong_scopes() {
    let models = [
        "sig A, B {} run {} for 2 A",
        "sig A {} run {} for 2 A, 3 A",
        "one sig A {} run {} for 2 A",
        "some sig A {} run {} for 0 A",
        "sig A {} sig S in A {} run {} for 3 but 2 S",
        "enum E { X } run {} for 2 E",
        "run {} for 2 String",
        "var sig A {} run {} for exactly 2 A",
        "sig A {} run {} for 3 but 5 steps",
        "run {} for 8 seq",
        "run {} for 65 Int",
        "sig S in Int {} run {} for 3 Int, {atoms: 0..9} S",
    ];
    assert_snapshot!(gallery(&models, errors));
}

#[test]
fn wrong_opens() {
    let files = [("a.als", "open b"), ("b.als", "open a"), ("lib.als", "module lib[T] private pred hidden {}")];
    let models = [
        "open util/orderng[A] sig A {}",
        "open boolean",
        "open missing",
        "open util/ordering",
        "open util/ordering[Tim] sig Time {}",
        "open a",
        "open lib[A] as m open lib[B] as m sig A, B {}",
        "open lib[A] sig A {} fact { hidden }",
    ];
    assert_snapshot!(gallery(&models, |text| errors_with(text, &files)));
}

#[test]
fn independent_errors_come_together_and_cause_no_others() {
    assert_snapshot!(errors(
        "sig A { f: Bee, g: A }
         pred p[x: Cee] { some x.f }
         fact { some A.f  p[A]  all y: Dee | y.g = y }
         fact { A = g
                some Eee + Eff }"
    ));
}

#[test]
fn given_data_that_does_not_fit_has_a_code_for_each_kind() {
    use tombac_frontend::{Bound, Label, Misfit, Options, Partial, Side};

    let model = crate::support::load("sig A { f: set A }");
    let bound = |relation: &str, side, labels: &[&str]| {
        let tuples = vec![labels.iter().map(|&label| Label::Text(label.into())).collect()];
        Bound { relation: relation.into(), side, tuples, state: None }
    };
    let misfit = |relation, labels: &[&str]| {
        let bounds = vec![bound("A", Side::Exact, &["a"]), bound(relation, Side::Lower, labels)];
        let partial = Some(Partial { bounds, allows_renaming: false }.into());
        let error = crate::support::lower(&model, &Options { partial, ..Options::default() }).err()?;
        Misfit::of(error.code)
    };
    assert_eq!(misfit("f", &["a", "a"]), None);
    assert_eq!(misfit("g", &["a"]), Some(Misfit::UnknownRelation));
    assert_eq!(misfit("f", &["a"]), Some(Misfit::Arity));
    assert_eq!(misfit("f", &["a", "b"]), Some(Misfit::UnknownAtom));
    assert_eq!(misfit("A", &["b"]), Some(Misfit::LowerOutsideUpper));
}
