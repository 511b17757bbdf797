//! Unsatisfiable cores.

use crate::support::run;

fn core(model: &str) -> Vec<String> {
    let ran = run(model, &["--core"]);
    let excerpts = ran.json()[0]["core"].as_array().unwrap_or_else(|| panic!("{ran:?}")).clone();
    excerpts.iter().map(|excerpt| excerpt["text"].as_str().unwrap().to_owned()).collect()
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
fn the_core_of_a_vacuous_check_is_among_the_facts() {
    assert_eq!(core("sig A {} fact { one A  no A } check { lone A }"), ["one A", "no A"]);
}
