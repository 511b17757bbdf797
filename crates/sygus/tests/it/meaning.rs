//! What operators mean. A problem with no function is solved exactly when its constraints are valid.

use tombac_sygus::{Coverage, Outcome};

use crate::solve;

const VARIABLES: &str = "(declare-var x Int) (declare-var y Int) (declare-var z Int)
    (declare-var a (_ BitVec 8)) (declare-var b (_ BitVec 8)) (declare-var w (_ BitVec 200))";

fn coverage(formula: &str) -> Option<Coverage> {
    match solve(&format!("{VARIABLES} (constraint {formula})")) {
        Outcome::Solved(solution) => Some(solution.coverage()),
        Outcome::Infeasible => None,
        Outcome::Unknown => panic!("undecided: {formula}"),
    }
}

#[test]
fn operators_have_their_smt_lib_values() {
    let table = [
        ("(div (- 7) 2)", "(- 4)"),
        ("(div 7 (- 2))", "(- 3)"),
        ("(div (- 7) (- 2))", "4"),
        ("(mod (- 7) (- 2))", "1"),
        ("(- 10 3 2)", "5"),
        ("(abs -3)", "3"),
        ("(* 4294967296 4294967296 4294967296)", "79228162514264337593543950336"),
        ("(< 1 2 2)", "false"),
        ("(distinct 1 2 1)", "false"),
        ("(=> false true false)", "true"),
        ("(xor true true true)", "true"),
        ("((_ divisible 3) (- 6))", "true"),
        ("(bvudiv a #x00)", "#xff"),
        ("(bvurem a #x00)", "a"),
        ("(bvsdiv a #x00)", "(ite (bvslt a #x00) #x01 #xff)"),
        ("(bvsrem a #x00)", "a"),
        ("(bvsmod a #x00)", "a"),
        ("(bvsdiv #x80 #xff)", "#x80"),
        ("(bvsrem #xf9 #x02)", "#xff"),
        ("(bvsmod #xf9 #x02)", "#x01"),
        ("(bvsmod #x07 #xfe)", "#xff"),
        ("(bvshl a #x08)", "#x00"),
        ("(bvashr #x80 #xff)", "#xff"),
        ("(bvnand #x0f #x3c)", "#xf3"),
        ("(bvnor #x0f #x3c)", "#xc0"),
        ("(bvxnor #x0f #x3c)", "#xcc"),
        ("(bvcomp a a)", "#b1"),
        ("(bvredor #x10)", "#b1"),
        ("(bvugt #x80 #x7f)", "true"),
        ("(bvsge #x80 #x7f)", "false"),
        ("(concat #b1 #b00 #b1)", "#x9"),
        ("((_ extract 5 2) #x2c)", "#xb"),
        ("((_ sign_extend 4) #x9)", "#xf9"),
        ("((_ zero_extend 4) #x9)", "#x09"),
        ("((_ repeat 3) #x9)", "#x999"),
        ("((_ rotate_left 9) #x81)", "#x03"),
        ("((_ rotate_right 1) #x81)", "#xc0"),
        ("(bv2nat #xfe)", "254"),
        ("((_ int2bv 8) (- 2))", "#xfe"),
        ("(bvadd (bvnot w) (_ bv1 200))", "(bvneg w)"),
        ("(bvlshr (bvshl (_ bv5 200) (_ bv198 200)) (_ bv198 200))", "(_ bv1 200)"),
        ("(let ((x y) (y x)) (- x y))", "(- y x)"),
    ];
    for (term, value) in table {
        assert_eq!(coverage(&format!("(= {term} {value})")), Some(Coverage::AllInputs), "{term}");
        assert_eq!(coverage(&format!("(distinct {term} {value})")), None, "{term}");
    }
}

#[test]
fn an_integer_divided_by_zero_may_be_anything() {
    for formula in ["(= (div x 0) 0)", "(= (mod x 0) x)", "(= (div 1 0) 0)", "(=> (= y 0) (>= (mod x y) 0))"] {
        let outcome = solve(&format!("{VARIABLES} (constraint {formula})"));
        assert!(!matches!(outcome, Outcome::Solved(_)), "{formula}");
    }
    assert_eq!(coverage("(= (div x 0) (div x 0))"), Some(Coverage::AllInputs));
}

#[test]
fn linear_arithmetic_covers_all_integers() {
    assert_eq!(coverage("(distinct (* 2 x) (+ (* 2 y) 1))"), Some(Coverage::AllInputs));
    assert_eq!(coverage("(not (and (= x (* 2 y)) (= x (+ (* 2 z) 1))))"), Some(Coverage::AllInputs));
    assert_eq!(coverage("(= (* (+ x y) (- x y)) (- (* x x) (* y y)))"), Some(Coverage::AllInputs));
    assert_eq!(coverage("(=> (= (mod x 5) 2) (= (mod (+ x (* 10 y) 4) 5) 1))"), Some(Coverage::AllInputs));
    // The least counterexample is far larger than any literal.
    assert_eq!(coverage("(not (and (> x 999999) (> y (* 999999 x)) (> z (* 999999 y))))"), None);
    assert_eq!(coverage("(< x 100000000000000000000000000000000000000000)"), None);
}

#[test]
fn other_arithmetic_reports_its_range() {
    let found = coverage("(distinct (* x x) (+ (* 4 y) 2))").unwrap();
    assert_eq!(found.to_string(), "verified for integer inputs from -2^31 to 2^31 - 1, not beyond");
    assert_eq!(coverage("(distinct (* x x) 1522756)"), None);
}
