//! Warnings: their wording, and the models that must not get one.

use insta::assert_snapshot;
use tombac_frontend::FrontEnd;
use tombac_logic::Overflow;

use crate::support::{gallery, load, render};

fn warnings(text: &str) -> String {
    let model = load(text);
    render(model.sources(), model.warnings())
}

#[test]
fn wording() {
    let models = [
        "sig A { f: A } sig B {} fact { some B.f }",
        "sig A {} sig B {} fact { no A & B }",
        "sig A { f: A } sig B {} fact { no B <: f }",
        "sig A {} sig B {} fact { A != B }",
        "sig A {} fact { all x, y: A | some x }",
        "sig A {} fact { let x = A | some A }",
        "sig A { f: A, var g: A } fact { f' = g }",
        "sig A {} run { #A = 8 }",
        "sig A {} fact { #A < 100 } run {} for 3 but 8 Int run Narrow {} for 3 but 5 Int",
        "sig A { n: Int } fact { all a: A | a.n + 1 = 3 }",
        "sig A { n, m: Int } fact { all a: A | a.n - a.m > 0 }",
        "fact { #3 > 2 }",
        "sig A {} sig B {} fun f: A { B }",
        "sig A {} let total[x] = x -> one x sig B { f: total[A] }",
        "sig A {} pred p[a, a': A] { a = a' }",
    ];
    assert_snapshot!(gallery(&models, warnings));
}

#[test]
fn sound_models_get_none() {
    for text in [
        "sig A { n: 0 + 1 + 2 } fact { A.n in 1 + 2 and Int - 0 != none }",
        "sig A {} run { some disj a, b: A | no none }",
        "sig A {} fact { some { x: A | some A } }",
        "enum E { X, Y } fact { X != Y }",
        "sig A { f: A } fact { no none.f and no A & none }",
        "sig A { var f: A } pred p[x: set A] { x' = x } fun g: A -> A { f } fact { g' = g and p[A.f] }",
        "abstract sig A {} var sig B extends A {} fact { A' = A and univ' = univ }",
        "sig A {} pred unused { #A = 100 } run { #A = 7 and -8 < 0 and 0 - 8 < 0 }",
        "run { bvand[0xF0, 0x0F] = 0 } for 8 Int",
        "sig A { f: A, g: A -> A } fact { all m: A$.fields | some A.(m.value) }",
        "open util/ordering[A] open util/graph[A] open util/sequence[A] as s open util/natural sig A { f: seq A }",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn with_exact_integers_only_a_literal_that_is_an_atom_must_fit() {
    let counts = |formula: &str| {
        let model = load(&format!(
            "sig A {{ n: Int }} fun big: Int {{ 100 }} pred has[i: Int] {{ A.n = i }} pred below[i: Int] {{ #A < i }}
             run {{ {formula} }}"
        ));
        Overflow::ALL.map(|overflow| FrontEnd::warnings(&model, overflow).len())
    };
    let numbers = ["#A < 100", "#A = 100", "plus[A.n, 100] > 0", "eq[A.n, 100]", "below[100]", "#A != big"];
    for formula in numbers.into_iter().chain(["let k = 100 | A.n < k", "mul[A.n, 2] = (some A => 100 else 1)"]) {
        assert_eq!(counts(formula), [1, 1, 0], "{formula}");
    }
    let atoms = ["A.n = 100", "100 in A.n", "some n.100", "has[100]", "A.n != big", "some i: Int | i = 100"];
    for formula in atoms.into_iter().chain(["let k = 100 | A -> k in n", "(some A => 100 else A.n) > 0"]) {
        assert_eq!(counts(formula), [1, 1, 1], "{formula}");
    }
}
