//! Bounds given in place of a command's own, and how far a verdict says that it reaches.

use serde_json::{Value, json};

use crate::support::{Folder, run};

/// It reaches 12 in its thirteenth state.
const COUNTER: &str = "one sig Counter { var value: Int }
    fact { Counter.value = 0 and always Counter.value' in Counter.value + plus[Counter.value, 1] }
    check { always Counter.value < 12 } for 5 Int";
const CROWD: &str = "sig Guest {} sig Room {} check { no disj a, b, c, d: Guest | some Room }";

fn one(model: &str, flags: &[&str]) -> Value {
    run(model, flags).json().remove(0)
}

fn codes(result: &Value) -> Vec<&str> {
    result["diagnostics"].as_array().into_iter().flatten().map(|each| each["code"].as_str().unwrap()).collect()
}

#[test]
fn a_scope_replaces_only_what_it_names() {
    let declarations = "sig A {} sig B extends A {} sig C {} var sig D {}";
    for (written, given, shown, used) in [
        ("", "5", "for 5", "5 A, 5 B, 5 C, 5 D, 4 Int, 5 seq, 1..10 steps"),
        ("", "C=1", "for 3 but 1 C", "3 A, 3 B, 1 C, 3 D, 4 Int, 4 seq, 1..10 steps"),
        ("for 2 but 1 C, 5 Int", "4", "for 4 but 5 Int", "4 A, 4 B, 4 C, 4 D, 5 Int, 4 seq, 1..10 steps"),
        (
            "for 2 but exactly 1 B, exactly 2 C, 3 steps",
            "4",
            "for 4 but exactly 1 B, exactly 4 C, 3 steps",
            "4 A, exactly 1 B, exactly 4 C, 4 D, 4 Int, 4 seq, 1..3 steps",
        ),
        (
            "for 2 but exactly 2 C",
            "C=4",
            "for 2 but exactly 4 C",
            "2 A, 2 B, exactly 4 C, 2 D, 4 Int, 2 seq, 1..10 steps",
        ),
        ("for 2 but exactly 2 C", "4 C", "for 2 but 4 C", "2 A, 2 B, 4 C, 2 D, 4 Int, 2 seq, 1..10 steps"),
        (
            "for 2 but 1.. C",
            "C=4, Int=6, 7 steps",
            "for 2 but 4 C, 6 Int, 7 steps",
            "2 A, 2 B, 4 C, 2 D, 6 Int, 2 seq, 1..7 steps",
        ),
    ] {
        let folder = Folder::with_model(&format!("{declarations} run it {{}} {written}"));
        let listed = folder.tombac(&["list", "m.als", "--scope", given]).stdout;
        assert_eq!(listed, format!(" 0  run it {shown}\n    {used}\n"));
    }
}

#[test]
fn a_wrong_bound_is_refused_with_its_place() {
    let model = "sig Node {} var sig Lit {} one sig Root {}\nrun {}";
    for (scope, code) in [("Nod=2", "unknown-name"), ("exactly 2 Lit", "invalid-scope"), ("Root=2", "invalid-scope")] {
        let ran = run(model, &["--scope", scope]);
        assert_eq!(
            (ran.status, &ran.json()[0]["code"], &ran.json()[0]["line"]),
            (2, &json!(code), &json!(2)),
            "{scope}"
        );
    }
    for flags in [&["--scope", "4..2"][..], &["--scope", "Node"], &["--steps", "0"], &["--steps", "3", "--unbounded"]] {
        let ran = run(model, flags);
        assert!(ran.status == 2 && ran.stderr.contains(flags[0]), "{ran:?}");
    }
}

#[test]
fn the_warning_of_a_wide_literal_follows_the_width_in_use() {
    let warns = |width| run("run { 9 > 0 }", &["--scope", width]).stderr.contains("does not fit in the");
    assert_eq!([warns("Int=4"), warns("Int=5")], [true, false]);
}

#[test]
fn a_sweep_ends_at_the_first_counterexample() {
    let result = one(CROWD, &["--scope", "2.."]);
    assert_eq!((&result["verdict"], &result["scope"]), (&json!("sat"), &json!("for 4")));
    assert_eq!(result["sweep"], json!({ "range": "for 2..", "covered": ["for 2", "for 3"] }));

    let result = one(CROWD, &["--scope", "Guest=2..3, Room=0..1"]);
    assert_eq!((&result["status"], &result["scope"]), (&json!("pass"), &json!("for 3 but 2..3 Guest, 0..1 Room")));
    assert_eq!(result["sweep"]["covered"].as_array().unwrap().len(), 4);
}

#[test]
fn a_sweep_that_is_stopped_is_no_pass() {
    let ran = run("sig A { r: set A } check { r in A -> A }", &["--scope", "1..", "--max-memory", "1M"]);
    let result = &ran.json()[0];
    assert_eq!((ran.status, &result["verdict"], &result["stop"]), (3, &json!("unknown"), &json!("memory")), "{ran:?}");
    assert_eq!(result["sweep"]["covered"][0], "for 1");
}

#[test]
fn a_sweep_ends_once_the_scopes_no_longer_grow() {
    assert_eq!(one("one sig A {} check { one A }", &["--scope", "1.."])["status"], "pass");
}

#[test]
fn a_family_is_swept_and_may_lack_a_signature() {
    let family = "?dim Spare\nsig A {}\n?(Spare) one sig Owner {}\n?(Spare) sig B {}\ncheck { lone A }";
    let result = one(family, &["--scope", "A=0..5, B=1"]);
    assert_eq!((&result["verdict"], &result["configurations"]["count"]), (&json!("sat"), &json!("2")), "{result}");
    assert_eq!(result["sweep"]["covered"].as_array().unwrap().len(), 2);
}

#[test]
fn a_sweep_is_no_pass_for_configurations_that_it_left_behind() {
    let family = "?dim Small\nsig A {}\ncheck { ?(Small)[#A < 2, #A < 4] } ?expect (Small)";
    assert_eq!(["1..2", "1..5", "5"].map(|scope| run(family, &["--scope", scope]).status), [0, 3, 1]);
}

#[test]
fn a_range_of_scopes_is_not_exported() {
    let ran = Folder::with_model(CROWD).tombac(&["export", "m.als", "--scope", "2..4"]);
    assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains("several problems"), "{ran:?}");
}

#[test]
fn a_bounded_pass_states_its_bound_and_looks_past_it() {
    let result = one(COUNTER, &[]);
    assert_eq!((&result["no_trace_up_to"], &result["unbounded"]), (&json!(10), &Value::Null));
    assert_eq!(codes(&result), ["longer-trace"]);
    assert!(result["diagnostics"][0]["message"].as_str().unwrap().contains("13 steps"));
    assert_eq!(run(COUNTER, &["--strict"]).status, 1);

    let result = one(COUNTER, &["--steps", "2"]);
    assert_eq!((&result["no_trace_up_to"], codes(&result)), (&json!(2), vec![]));
    for flags in [&["--steps", "10..40"][..], &["--unbounded"]] {
        assert_eq!(one(COUNTER, flags)["instances"][0]["states"].as_array().unwrap().len(), 13);
    }
}

#[test]
fn a_family_looks_past_its_bound() {
    let family = format!("?dim Capped\n?(Capped) fact {{ always Counter.value < 3 }}\n{COUNTER}");
    let result = one(&family, &[]);
    assert_eq!((&result["no_trace_up_to"], codes(&result)), (&json!(10), vec!["longer-trace"]));
    assert!(result["diagnostics"][0]["notes"].to_string().contains("`!Capped`"), "{result}");
}

#[test]
fn a_command_in_which_nothing_changes_has_no_lengths() {
    let result = one(CROWD, &["--unbounded"]);
    assert_eq!(result["verdict"], "unsat");
    assert!(["unbounded", "no_trace_up_to", "scope"].iter().all(|key| result.get(key).is_none()), "{result}");
}

/// No transition system can hold a quantifier over 2^25 relations.
const WITHOUT_SYSTEM: &str = "sig Node { var edges: set Node }
fact { no edges and always lone edges' - edges }
run { always some wider: Node -> Node | edges in wider and wider = ~wider }";

#[test]
fn a_command_with_no_system_still_finds_a_trace() {
    let model = WITHOUT_SYSTEM.replace("run {", "run { eventually #edges = 4");
    let result = one(&model, &["--unbounded", "--scope", "exactly 5 Node"]);
    assert_eq!(result["instances"][0]["states"].as_array().unwrap().len(), 5, "{result}");
}

#[test]
fn a_command_with_no_system_says_that_no_proof_can_come() {
    let model = WITHOUT_SYSTEM.replace("run", "check");
    let result = one(&model, &["--unbounded", "--scope", "exactly 5 Node", "--timeout", "2"]);
    assert_eq!((&result["verdict"], codes(&result)), (&json!("unknown"), vec!["unsupported"]), "{result}");
    assert_eq!(result["diagnostics"][0]["line"], 3);
    assert!(result["no_trace_up_to"].as_u64() > Some(0), "{result}");
}

#[test]
fn without_a_time_limit_a_command_with_no_system_is_refused() {
    let model =
        "sig A {} var sig B in A {} fact { always no B }\ncheck { always all r: A -> A | no B.r } for exactly 4 A";
    let ran = run(model, &["--unbounded"]);
    let result = ran.json().pop().unwrap();
    assert_eq!(
        (ran.status, codes(&result), &result["diagnostics"][0]["line"]),
        (2, vec!["unsupported"], &json!(2)),
        "{ran:?}"
    );
    assert!(result["no_trace_up_to"].as_u64() > Some(10), "{result}");
}

#[test]
fn a_family_is_decided_for_traces_of_any_length() {
    let family = format!("?dim Capped\n?(Capped) fact {{ always Counter.value < 3 }}\n{COUNTER}");
    let result = one(&family, &["--unbounded"]);
    assert_eq!((&result["configurations"]["condition"], &result["unbounded"]), (&json!("!Capped"), &json!(true)));
}

#[test]
fn junit_and_the_repl_state_the_bound_of_a_pass() {
    let folder = Folder::with_model(COUNTER);
    let junit = folder.tombac(&["run", "m.als", "--format", "junit", "--steps", "2"]).stdout;
    assert!(junit.contains("<system-out>No counterexample in this scope, up to 2 steps."), "{junit}");
    let repl = folder.tombac(&["repl", "m.als", "--steps", "2"]).stdout;
    assert!(repl.contains("There is none in this scope, up to 2 steps."), "{repl}");
}
