//! What the logic, the version and the features of a file change.

use tombac_sygus::{Budget, Outcome, Problem, ReadError, StopReason};
use tombac_syntax::Sources;

use crate::{read, solve};

const VERSION_1: &str = "(set-info :sygus-version 1.0)";
const VERSION_2: &str = "(set-info :sygus-version \"2.1\")";
const GRAMMAR_1: &str = "(synth-fun f () Int ((Start Int (0 1))))";
const GRAMMAR_2: &str = "(synth-fun f () Int ((S Int)) ((S Int (0 1))))";

/// The code of the error, and the text that it points at.
fn refusal(text: &str) -> (&'static str, String) {
    let mut sources = Sources::default();
    let file = sources.add("test.sl", format!("{text} (check-synth)"));
    let error = Problem::read(&sources[file]).expect_err(text);
    (error.code.as_str(), sources[file].text()[error.span.range()].to_owned())
}

#[test]
fn a_slash_is_refused_wherever_it_may_divide_reals() {
    for logic in ["", "(set-logic ALL)", "(set-logic LIRA)", "(set-logic QF_UFNIRA)", "(set-logic BVFP)"] {
        for version in ["", VERSION_1, GRAMMAR_1, GRAMMAR_2] {
            let text = format!("{logic} {version} (constraint (= (/ 1 2) 0))");
            assert_eq!(refusal(&text), ("unsupported", "/".to_owned()), "{text}");
        }
    }
    let in_a_grammar = "(set-logic ALL) (synth-fun f ((x Int)) Int ((Start Int (x (/ Start 2)))))";
    assert_eq!(refusal(in_a_grammar), ("unsupported", "/".to_owned()));
    assert_eq!(refusal("(define-fun unused () Bool (= (/ 1 2) 0)) (set-logic ALL)").0, "unsupported");
}

#[test]
fn slash_and_percent_are_euclidean_in_version_1_only() {
    let claims = [("/", "(= (/ (- 7) 2) (- 4))"), ("%", "(= (% (- 7) (- 2)) 1)")];
    for (operator, claim) in claims {
        for version in [VERSION_1, GRAMMAR_1] {
            assert!(matches!(solve(&format!("(set-logic LIA) {version} (constraint {claim})")), Outcome::Solved(_)));
        }
        for version in ["", VERSION_2, GRAMMAR_2, &format!("{VERSION_2} {GRAMMAR_1}")] {
            let text = format!("(set-logic LIA) {version} (constraint {claim})");
            assert_eq!(refusal(&text), ("sygus-version", operator.to_owned()), "{text}");
        }
    }
}

#[test]
fn a_declared_version_outweighs_the_spelling() {
    let reduction = |version: &str, value: &str| {
        read(&format!("{version} (declare-var a (BitVec 2)) (constraint (= (bvredor a) {value})) (check-synth)"))
            .is_ok()
    };
    assert!(reduction("", "true") && !reduction("", "#b1"));
    assert!(reduction(VERSION_2, "#b1") && !reduction(VERSION_2, "true"));

    let start = "(synth-fun f () Int ((First Int (1)) (Start Int (2)))) (constraint (= f 2))";
    assert!(matches!(solve(start), Outcome::Solved(_)));
    assert_eq!(solve(&format!("{VERSION_2} {start}")), Outcome::Infeasible);
}

#[test]
fn logics_versions_and_features_that_cannot_be_honoured_are_refused() {
    let table = [
        ("(set-logic LRA) (constraint (< 1 2))", "sygus-logic", "LRA"),
        ("(set-logic QF_NRA)", "sygus-logic", "QF_NRA"),
        ("(set-logic Reals)", "sygus-logic", "Reals"),
        ("(set-logic LIAR)", "sygus-logic", "LIAR"),
        ("(set-logic LIA) (set-logic BV)", "sygus-logic", "BV"),
        ("(set-info :sygus-version 3.0)", "sygus-version", "3.0"),
        ("(set-feature :grammars false) (synth-fun f () Int ((S Int (0))))", "sygus-feature", "((S Int (0)))"),
        ("(set-logic ALL) (constraint (is_int 1))", "unsupported", "is_int"),
        ("(set-logic SLIA) (declare-var s String)", "unsupported", "String"),
    ];
    for (text, code, place) in table {
        assert_eq!(refusal(text), (code, place.to_owned()), "{text}");
    }
}

#[test]
fn going_beyond_the_logic_is_read_with_one_warning() {
    let warnings = |logic: &str, rest: &str| -> Vec<String> {
        let problem = read(&format!("(set-logic {logic}) (declare-var x Int) {rest} (check-synth)")).unwrap();
        problem.warnings().iter().map(|warning| warning.message.clone()).collect()
    };
    let squares = "(constraint (>= (* x x) 0)) (constraint (>= (* x x) x))";
    assert_eq!(warnings("LIA", squares), ["the logic is linear, but this multiplies or divides by a variable"]);
    assert_eq!(warnings("BV", squares), ["the logic has no integers"]);
    assert_eq!(warnings("PBE_LIA", "(constraint (= #x1 #x1))"), ["the logic has no bit vectors"]);
    assert!(warnings("NIA", squares).is_empty());
    assert!(
        warnings("LIA", "(define-fun times ((a Int)) Int (* a x)) (constraint (> (times 3) (div x 2)))").is_empty()
    );
}

#[test]
fn reading_stops_with_its_budget() {
    let (mut sources, budget) = (Sources::default(), Budget::default());
    let file = sources.add("test.sl", "(check-synth)");
    budget.cancel();
    assert_eq!(Problem::read_within(&sources[file], &budget).unwrap_err(), ReadError::Stopped(StopReason::Cancelled));
}
