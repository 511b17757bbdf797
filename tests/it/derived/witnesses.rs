use serde_json::{Value, json};
use tombac::{Bounds, Model, Solver};

use super::instance;
use crate::support::Folder;

const JOBS: &str = "abstract sig Job {} one sig A, B extends Job {} var sig Busy in Job {}
    fact { no Busy; Busy = B; always Busy = A }";

/// Each as `name=atom@state`.
fn witnesses(command: &str) -> Vec<String> {
    let found = instance(&format!("{JOBS} {command}"), &[]);
    let text = |it: &Value| format!("{}={}@{}", it["name"], it["tuples"][0][0], it["state"]).replace('"', "");
    found["witnesses"].as_array().into_iter().flatten().map(text).collect()
}

#[test]
fn a_witness_is_shown_in_the_state_where_it_decides() {
    assert_eq!(witnesses("run a { eventually some j: Job | j in Busy }"), ["$a_j=B$0@1"]);
    assert_eq!(witnesses("check b { always all j: Job | j not in Busy }"), ["$b_j=B$0@1"]);
    assert_eq!(witnesses("check b { always no j: Busy | j = A }"), ["$b_j=A$0@2"]);
    assert_eq!(witnesses("run u { A not in Busy until some j: Busy | j != B }"), ["$u_j=A$0@2"]);
    assert_eq!(witnesses("run s { after some s: set Job | s = Busy }"), ["$s_s=B$0@1"]);
    let past = "run p { eventually some j: Busy | before once some k: Busy | k != j }";
    assert_eq!(witnesses(past), ["$p_j=A$0@2", "$p_k=B$0@1"]);
}

#[test]
fn a_witness_agrees_with_the_skolems_around_it() {
    assert_eq!(witnesses("run r { some j: Job | j = A and eventually (some k: Busy | k = j) }"), ["$r_k=A$0@2"]);
    let hidden = "run r { some Busy or some j: Job | j = A and eventually (some k: Busy | k = j) }";
    assert_eq!(witnesses(hidden), ["$r_j=A$0@0", "$r_k=A$0@2"]);
}

#[test]
fn a_quantifier_with_no_single_value_has_no_witness() {
    for command in [
        "run { after always some j: Job | j in Busy }",
        "run { all k: Job | eventually some j: Busy | j = k }",
        "run { eventually all j: Job | j not in Busy }",
        "check { all j: Job | always j not in Busy }",
    ] {
        assert!(witnesses(command).is_empty(), "{command}");
    }
}

#[test]
fn a_witness_in_a_later_turn_of_the_loop_has_its_time() {
    let found = instance(&format!("{JOBS} run {{ after after after after some j: Job | j in Busy }}"), &[]);
    assert_eq!((&found["witnesses"][0]["state"], &found["witnesses"][0]["time"]), (&json!(2), &json!(4)));
}

#[test]
fn a_witness_is_printed_and_can_be_named_in_an_expression() {
    let text = format!("{JOBS} run a {{ eventually some j: Job | j in Busy }}");
    let out = Folder::with_model(&text).tombac(&["run", "m.als"]).stdout;
    assert!(out.contains("  State 1\n    with $a_j = B$0\n"), "{out}");
    let model = Model::parse(&text).unwrap();
    let found = Solver::new().run(&model, "a", &Bounds::new()).unwrap().try_next().unwrap().unwrap();
    let witness = &found.witnesses()[0];
    assert_eq!((&*witness.name, witness.time, witness.tuples[0][0].to_string()), ("$a_j", 1, "B".to_owned()));
    assert!(found.at(witness.time).holds("$a_j = Busy").unwrap());
}
