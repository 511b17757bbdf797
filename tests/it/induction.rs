//! `--inductive`.

use serde_json::{Value, json};
use tombac::{Bounds, Model, Solver, Verdict};

use crate::support::{Folder, run};

const TOKEN: &str = "sig Node {} var sig Has, Busy in Node {}
pred init { one Has and no Busy }
pred step { some n: Has | Has' = Has and Busy' = Busy + n or Busy' = Busy - n and (some m: Node | Has' = Has - n + m) }
";
const FACTS: &str = "fact { init and always step }\n";

/// The verdict, and the number of states shown.
fn outcome(rest: &str) -> (Value, usize) {
    let result = run(&format!("{TOKEN}{rest}"), &["--inductive"]).json().swap_remove(0);
    assert_eq!((&result["inductive"], &result["instances"][0]["loop"]), (&json!(true), &Value::Null), "{result}");
    assert!(result["unbounded"].is_null() && result["no_trace_up_to"].is_null(), "{result}");
    (result["verdict"].clone(), result["instances"][0]["states"].as_array().map_or(0, Vec::len))
}

#[test]
fn an_invariant_is_tested_at_the_start_and_over_a_step_from_any_state() {
    for (claim, verdict, states) in [
        ("always lone Busy", "sat", 2),
        ("always (lone Has and Busy in Has)", "unsat", 0),
        ("always lone Has and always Busy in Has", "unsat", 0),
        ("all n: Node | always (n in Busy implies n in Has)", "unsat", 0),
        ("all disj a, b: Node | always not a + b in Busy", "sat", 2),
        ("not eventually some Busy - Has", "unsat", 0),
        ("always some Busy", "sat", 1),
        ("lone Node implies always lone Busy", "unsat", 0),
        ("(eventually some Busy) implies always Busy in Has", "unsat", 0),
        ("(always Busy in Has) or not eventually some Busy", "unsat", 0),
    ] {
        assert_eq!(outcome(&format!("{FACTS}check {{ {claim} }}")), (json!(verdict), states), "{claim}");
    }
    assert_eq!(outcome("check { init and always step implies always Busy in Has }"), (json!("unsat"), 0));
    assert_eq!(outcome("check { always step implies always Busy in Has }"), (json!("sat"), 1));
    assert_eq!(
        outcome(&format!("{FACTS}fact {{ always (lone Has and Busy in Has) }} check {{ always lone Busy }}")).0,
        "unsat"
    );
}

#[test]
fn a_step_into_a_dead_end_counts() {
    let model = "var sig A {} fact { no A and always (no A and some A' or no A + A') } check { always no A }";
    assert_eq!(run(model, &["--inductive"]).column("verdict"), ["sat"]);
}

#[test]
fn each_step_comes_once() {
    let model = "one sig X {} var sig A, B in X {} fact { no A and always A' = B } check { always no A }";
    assert_eq!(run(model, &["--inductive", "-n", "all"]).instance_counts(), [2]);
}

#[test]
fn facts_that_one_step_cannot_use_are_named() {
    let model = format!("{TOKEN}{FACTS}fact {{ always eventually no Busy }} check {{ always lone Busy }}");
    let note = &run(&model, &["--inductive"]).json()[0]["diagnostics"][0];
    assert_eq!((&note["code"], &note["line"]), (&json!("facts-not-used"), &json!(5)));
}

#[test]
fn a_command_of_another_shape_is_refused_at_its_place() {
    let claims = ["eventually some Busy", "always Has' = Has", "no Busy", "(always no Busy) or always one Has"];
    for command in claims.map(|claim| format!("check {{ {claim} }}")).into_iter().chain(["run {}".into()]) {
        let ran = run(&format!("{TOKEN}{FACTS}{command}"), &["--inductive"]);
        let error = &ran.json()[0];
        assert_eq!((ran.status, &error["code"], &error["line"]), (2, &json!("unsupported"), &json!(5)), "{command}");
    }
}

#[test]
fn every_format_says_that_it_is_no_trace() {
    let model = format!("{TOKEN}{FACTS}check {{ always lone Busy }} expect 0");
    let folder = Folder::with_model(&model);
    for (format, mark) in [
        ("text", "State 0 may be unreachable"),
        ("junit", "State 0 may be unreachable"),
        ("jsonl", "\"inductive\":true,\"number\":0"),
        ("html", "\"inductive\":true"),
        ("xml", "inductive=\"yes\""),
        ("dot", "test of induction"),
    ] {
        let ran = folder.tombac(&["run", "m.als", "--inductive", "--format", format]);
        assert!(ran.status == 1 && ran.stdout.contains(mark), "{ran:?}");
    }
    let conclusion =
        Solver::new().inductive(true).run(&Model::parse(&model).unwrap(), 0, &Bounds::new()).unwrap().conclude();
    assert!(conclusion.tests_induction() && conclusion.verdict() == Verdict::Sat);
}
