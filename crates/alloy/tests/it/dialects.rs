//! Older models, the Alloy* extensions, and where modules are found.

use tombac_alloy::Options;
use tombac_syntax::Severity;

use crate::support::{assert_expectations, load, load_with, wrapping};

#[test]
fn a_file_may_use_the_primed_names_of_an_older_module() {
    let older = [("state.als", "sig S { v, v': lone S, after: lone S }")];
    for text in ["open state run { v' != v } expect 1", "open state run { some S.after } expect 1"] {
        let model = load_with(text, &older);
        assert_eq!(model.warnings()[0].severity, Severity::Note);
        assert!(model.warnings().iter().all(|warning| warning.severity == Severity::Note));
        assert_expectations(&model, &wrapping());
    }
}

#[test]
fn a_temporal_model_may_open_an_older_module() {
    let older = [("same.als", "pred same[s, s': set univ] { s = s' }")];
    assert_expectations(&load_with("open same var sig A {} run { not same[A, A'] } expect 1", &older), &wrapping());
}

#[test]
fn modules_are_found_by_the_opener_s_name_then_beside_it() {
    let files = [
        ("lib/deep/a.als", "module lib/deep/a open lib/b open near open ../top"),
        ("lib/b.md", "```alloy\none sig B {}\n```"),
        ("lib/deep/near.als", "one sig Near {}"),
        ("../top.als", "one sig Top {}"),
        ("util/boolean.als", "one sig Maybe {}"),
    ];
    let model = load_with("open lib/deep/a open util/boolean run { #(B + Near + Top + Maybe) = 4 } expect 1", &files);
    assert_expectations(&model, &wrapping());
}

#[test]
fn arguments_may_be_declared_by_the_modules_they_are_passed_to() {
    let files = [("a.als", "module a[T] sig A { to: T }"), ("b.als", "module b[T] sig B { back: T }")];
    assert_expectations(&load_with("open a[B] open b[A] check { A.to.back in A } expect 0", &files), &wrapping());
}

#[test]
fn modules_take_functions() {
    let files = [("pick.als", "module pick[T]<good, score> pred best[x: T] { good[x] and score[x] = 2 }")];
    let text =
        "open pick[A, fine, size] sig A { r: set A } pred fine[a: A] { a not in a.r } fun size[a: A]: Int { #a.r }
        run best for 2 expect 0
        run best for 3 expect 1";
    assert_expectations(&load_with(text, &files), &wrapping());
}

#[test]
fn integer_scopes_list_their_atoms() {
    let text = "sig Small in Int {}
        check { Int = 0 + 1 + 2 and min = 0 and max = 2 and plus[2, 5] > 6 } for 0..2 Int expect 0
        check { plus[20, 11] > 0 and plus[20, 12] < 0 } for 0..20 Int expect 0
        check { Int = -2 + -1 + 0 + 1 + 1000 and 1.next = 1000 } for {bitwidth: 32, atoms: [literals, bw(2)]} Int expect 0
        check { Small = -86 + 1 } for 8 Int, {bitwidth: 8, atoms: [0xAA, 1]} Small expect 0
        check { Small = -2 + -1 + 0 + 1 } for 2 Small expect 0
        check { Small = 1 + 2 + 3 } for 1..3 Small expect 0";
    assert_expectations(&load(text), &wrapping());
}

#[test]
fn when_limits_the_domain() {
    let text = "sig A {}
        run { some A and all s: set A when one s | s = A } for exactly 1 A expect 1
        run { some A and all s: set A when one s | s = A } for exactly 2 A expect 0
        run { some s: set A when no s | some s } expect 0
        check { no s: set A when no s | some s } expect 0";
    assert_expectations(&load(text), &wrapping());
}

#[test]
fn bit_vector_names_yield_to_the_model_s_own() {
    let text = "open util/boolean sig Xor { bit: Bit } fun bvor[a, b: Int]: Int { 7 }
        check { bvand[6, 3] = 2 and Xor[6, 3] = 5 and integer/bvnot[0] = -1 and And[-1, 2] = 2 } expect 0
        check { bvor[1, 2] = 7 and And[True, False] = False and Not[none] = True + False } expect 0
        check { Xor.bit in BitTrue + BitFalse } expect 0";
    assert_expectations(&load(text), &wrapping());
}

#[test]
fn recursion_is_unrolled_on_request() {
    let model = load(
        "sig N { next: lone N } fun length[n: N]: Int { no n implies 0 else plus[1, length[n.next]] }
         run { some n: N | length[n] = 3 } for 5 expect 1
         run { some n: N | length[n] = 4 } for 5 expect 0",
    );
    assert_expectations(&model, &Options { unroll: Some(2), ..wrapping() });
}

#[test]
fn disjoint_is_disj_unless_the_model_declares_it() {
    let older = load(
        "sig T { disjoint l, r: set T, own: disjoint lone T }
         run { some l & r } expect 0
         run { some disjoint a, b: T | a = b or some a.own & b.own } expect 0
         check { all a, b: T | (disjoint[a, b] iff a != b) and (a.disjoint[b] iff a != b) } expect 0",
    );
    assert_expectations(&older, &Options::default());
    assert!(older.warnings().iter().all(|note| note.severity == Severity::Note));
    for own in ["pred disjoint[a, b: T] { a = b }", "let disjoint[a, b] = a = b"] {
        let model = load(&format!("sig T {{}} {own} check {{ all a: T | disjoint[a, a] }} expect 0"));
        assert_expectations(&model, &Options::default());
    }
}
