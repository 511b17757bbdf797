//! The warning about a reachable state with no successor.

use serde_json::{Value, json};
use tombac::{Bounds, Model, Solver};

use crate::support::{Folder, run};

const LAMP: &str = "enum Mode { Off, On, Broken }\none sig Lamp { var mode: one Mode }
pred flips { Lamp.mode = Off and Lamp.mode' = On or Lamp.mode = On and Lamp.mode' != On }\n";

fn lamp(rest: &str) -> String {
    format!("{LAMP}{rest}")
}

/// For each command, the lamp's modes on the way to a dead end.
fn ways(model: &str, flags: &[&str]) -> Vec<Vec<String>> {
    let way = |result: &Value| {
        let diagnostics = result["diagnostics"].as_array().cloned().unwrap_or_default();
        assert_eq!(diagnostics.iter().any(|each| each["code"] == "dead-end"), result["dead_end"].is_object());
        assert!(diagnostics.iter().all(|each| each["code"] != "check-cut-short"), "{result}");
        assert_eq!(result["dead_end"]["loop"], Value::Null);
        let states = result["dead_end"]["states"].as_array().cloned().unwrap_or_default();
        states.iter().map(|state| state["fields"]["Lamp.mode"][0][1].as_str().unwrap().replace("$0", "")).collect()
    };
    run(model, flags).json().iter().map(way).collect()
}

#[test]
fn the_shortest_way_to_a_dead_end_is_shown_for_each_command_that_can_reach_it() {
    let model = lamp(
        "fact { Lamp.mode = Off and always flips } check { always Lamp.mode != Broken } run {} run {} for 2 steps",
    );
    assert_eq!(ways(&model, &[]), [vec!["Off", "On", "Broken"], vec!["Off", "On", "Broken"], vec![]]);
    let folder = Folder::with_model(&model);
    let ran = folder.tombac(&["run", "m.als", "-c", "0"]);
    assert!(ran.status == 0 && ran.stdout.contains("State 2 has no successor"), "{ran:?}");
    assert!(ran.stderr.contains("in 2 steps") && ran.stderr.contains("this restricts the steps"), "{ran:?}");
    assert_eq!(folder.tombac(&["run", "m.als", "-c", "0", "--strict"]).status, 1);
}

#[test]
fn a_state_that_can_go_on_or_is_never_reached_is_no_dead_end() {
    for facts in [
        "Lamp.mode = Off and always (flips or mode' = mode)",
        "Lamp.mode = Off and always flips and always Lamp.mode != Broken",
        "Lamp.mode = Off and always (flips or Lamp.mode = Broken and Lamp.mode' = Off)",
        // Only what must happen eventually rules out the broken lamp.
        "Lamp.mode = Off and always (flips or mode' = mode) and always eventually Lamp.mode = On",
        "Lamp.mode = Off and always (flips or mode' = mode) and (flips until Lamp.mode = Broken)",
        "Lamp.mode = Off and always flips and always (Lamp.mode = Off implies always Lamp.mode != Broken)",
        "some m: Mode | always Lamp.mode' = m and always Lamp.mode != Broken",
    ] {
        assert_eq!(ways(&lamp(&format!("fact {{ {facts} }} run {{}}")), &[]), [[""; 0]], "{facts}");
    }
    assert_eq!(ways("sig A {} var sig B in A {} fact { always some a: A | B' = a } run {}", &[]), [[""; 0]]);
}

#[test]
fn the_past_and_the_start_can_make_a_dead_end() {
    let model = lamp(
        "fact { Lamp.mode = Off and always mode' != mode }
        fact { always (Lamp.mode' = Off implies historically Lamp.mode = Off) and always Lamp.mode != Broken } run {}",
    );
    assert_eq!(ways(&model, &[]), [["Off", "On"]]);
    assert_eq!(ways(&lamp("fact { Lamp.mode != On and always flips } run {}"), &[]), [["Broken"]]);
}

#[test]
fn the_library_has_the_way_to_a_dead_end() {
    let model = Model::parse(&lamp("fact { Lamp.mode = Off and always flips } run {}")).unwrap();
    let conclusion = Solver::new().run(&model, 0, &Bounds::new()).unwrap().conclude();
    let stored: Value = serde_json::from_str(&conclusion.dead_end().unwrap().to_json()).unwrap();
    assert_eq!(stored["instances"][0]["states"][2]["fields"]["Lamp.mode"], json!([["Lamp$0", "Broken$0"]]));
}
