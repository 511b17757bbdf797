//! Cores, vacuous checks, and verdicts that the bit width decided.

use crate::support::run;

fn core(model: &str) -> Vec<String> {
    let ran = run(model, &["--core"]);
    let excerpts = ran.json()[0]["core"].as_array().unwrap_or_else(|| panic!("{ran:?}")).clone();
    excerpts.iter().map(|excerpt| excerpt["text"].as_str().unwrap().to_owned()).collect()
}

/// The line, message and notes of each warning about the first command.
fn warnings(model: &str, flags: &[&str]) -> Vec<String> {
    let ran = run(model, &[&["--strict"], flags].concat());
    let found = ran.json()[0]["diagnostics"].as_array().cloned().unwrap_or_default();
    assert!(found.is_empty() || ran.status == 1, "{ran:?}");
    found
        .iter()
        .map(|each| format!("{}: {} {}", each["line"], each["message"].as_str().unwrap(), each["notes"]))
        .collect()
}

#[test]
fn a_core_has_only_the_conjuncts_responsible() {
    let model = "sig A {} sig B {}
        fact { some B  some A implies no B }
        fact { lone B }
        run { lone A and some A }";
    assert_eq!(core(model), ["some B", "some A implies no B", "some A"]);
}

#[test]
fn a_core_blames_a_multiplicity() {
    let found = core("sig A { f: one A, g: set A } run { some a: A | not lone a.f }");
    assert!(found.len() == 2 && found[0].contains("f"), "{found:?}");
}

#[test]
fn cores_cover_higher_order_and_temporal_commands() {
    let higher_order = "sig A {} fact { some A } fact { all s: set A | lone s } run { not lone A }";
    assert_eq!(core(higher_order), ["all s: set A | lone s", "not lone A"]);
    let temporal = "var sig A {} fact { no A  always lone A  always A' = A } run { eventually some A }";
    assert_eq!(core(temporal), ["no A", "always A' = A", "eventually some A"]);
}

#[test]
fn a_vacuous_check_is_pointed_out() {
    let found = warnings("sig A { f: A } fact { some A  no f }\ncheck { lone A }", &[]);
    assert!(found.len() == 1 && found[0].starts_with("2: this check passes vacuously"), "{found:?}");
    assert_eq!(core("sig A {} fact { one A  no A } check { lone A }"), ["one A", "no A"]);
    assert_eq!(warnings("sig A {} fact { one A } check { lone A }", &[]), [""; 0]);
}

#[test]
fn a_count_that_hides_a_counterexample_is_pointed_out() {
    let found = warnings("sig A {} check {\n#A <= 7 } for 9", &[]);
    assert!(found.len() == 1 && found[0].starts_with("2: ") && found[0].contains("5 Int"), "{found:?}");
    assert_eq!(warnings("sig A {} check { #A <= 7 } for 7", &[]), [""; 0]);
    assert_eq!(warnings("sig A {} check { #A >= 0 } for 9", &[]), [""; 0]);
}

#[test]
fn a_result_that_needs_a_wider_int_is_pointed_out() {
    let found = warnings("run { some x: Int | x =\nmul[7, 5] } expect 0", &[]);
    assert!(found.len() == 1 && found[0].starts_with("2: ") && found[0].contains("7 Int"), "{found:?}");
}

#[test]
fn a_counterexample_made_by_wrapping_is_pointed_out() {
    let wrap = ["--overflow", "wrap"];
    let found = warnings("sig A {} check {\n#A >= 0 } for 9 expect 1", &wrap);
    assert!(found.len() == 1 && found[0].starts_with("2: ") && found[0].contains("5 Int"), "{found:?}");
    assert_eq!(warnings("sig A {} run { #A < 0 or some A } for exactly 9 A", &wrap), [""; 0]);
}

#[test]
fn an_overflow_under_a_higher_order_universal_is_pointed_out() {
    for (model, mode) in [("#s >= 0 } for exactly 9 A expect 0", "prevent"), ("#s <= 7 } for exactly 9 A", "wrap")] {
        let found = warnings(&format!("sig A {{}} run {{ all s: set A |\n{model}"), &["--overflow", mode]);
        assert!(found.len() == 1 && found[0].starts_with("2: ") && found[0].contains("5 Int"), "{mode}: {found:?}");
    }
}
