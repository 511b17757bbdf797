//! Limits on time and memory, and the reasons that a stop gives.

use serde_json::json;

use crate::support::{ENDLESS, Folder, run};

/// Evaluating this takes a hundred million steps for each few hundred atoms.
const SLOW_FORMULA: &str = "all a, b, c, d, e: A | a + b + c + d + e in A - (a & b & c & d & e) + a";

#[test]
fn a_time_out_is_undecided_unless_something_else_failed() {
    let ran = run(&format!("{ENDLESS} run {{}}"), &["--timeout", "1", "--threads", "1"]);
    assert_eq!((ran.status, ran.column("verdict")), (3, vec![json!("unknown"), json!("sat")]));
    assert_eq!((ran.column("reason"), ran.column("stop")), (vec![json!("the time ran out")], vec![json!("timeout")]));
    assert_eq!(run(&format!("{ENDLESS} check {{ no A }}"), &["--timeout", "1"]).status, 1);
}

#[test]
fn traces_of_any_length_that_reach_the_memory_limit_are_undecided() {
    let ran = run(ENDLESS, &["--max-memory", "1M", "--scope", "Int=8"]);
    assert_eq!((ran.status, ran.column("stop")), (3, vec![json!("memory")]), "{ran:?}");
    assert!(ran.stderr.contains("--max-memory"), "{ran:?}");
}

#[test]
fn a_problem_past_the_memory_limit_is_refused() {
    let ran = run("sig A { r: A -> A } run {} for 1000000 run {} for 2", &[]);
    assert_eq!((ran.status, ran.column("verdict")), (2, vec![json!("error"), json!("sat")]));
    assert_eq!(run("sig A { r: A -> A } run {} for 60", &["--max-memory", "1M"]).column("verdict"), ["error"]);
}

#[test]
fn many_files_leave_each_command_its_memory() {
    let (folder, names): (_, Vec<String>) = (Folder::new(), (0..1500).map(|n| format!("m{n}.als")).collect());
    names.iter().for_each(|name| folder.write(name, "sig A {} run {}"));
    let flags = ["run", "--format", "json", "--max-memory", "8M", "--threads", "2"];
    let ran = folder.tombac(&flags.into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>());
    assert_eq!((ran.status, ran.column("file")), (0, names.iter().map(|name| json!(name)).collect()));
}

#[test]
fn an_evaluation_that_runs_out_of_time_is_undecided() {
    let folder = Folder::with_model("sig A {} run {} for exactly 300 A");
    let ran = folder.tombac(&["run", "m.als", "--format", "json", "--timeout", "2", "--eval", SLOW_FORMULA]);
    assert_eq!(
        (ran.status, ran.column("verdict"), ran.column("stop")),
        (3, vec![json!("sat")], vec![json!("timeout")])
    );

    folder.write("saved.json", folder.tombac(&["run", "m.als", "--format", "json"]).stdout);
    let ran = folder.tombac(&["eval", "m.als", "saved.json", SLOW_FORMULA, "--timeout", "1"]);
    assert!(ran.status == 3 && ran.stderr.contains("the time ran out"), "{ran:?}");
}

#[test]
fn an_evaluation_obeys_the_memory_limit() {
    let ran = run("sig A {} run {} for exactly 300 A", &["--max-memory", "20M", "--eval", "A -> A -> A -> A"]);
    assert_eq!((ran.status, ran.column("stop")), (3, vec![json!("memory")]), "{ran:?}");
}

#[test]
fn a_trace_is_kept_when_time_ends_the_search_for_a_shorter_one() {
    // The short cut is open only if 14 guests fit into 13 rooms, which is hard to refute without symmetry breaking.
    let model = "enum Floor { F0, F1, F2, F3, F4, F5 }
        one sig Lift { var on: Floor }
        sig Guest { rooms: some Room } sig Room {}
        pred climb { Lift.on' = Lift.on.next or Lift.on + Lift.on' = F5 }
        pred shortCut { Lift.on = F3 and Lift.on' = F5 and all r: Room | lone rooms.r }
        fact { Lift.on = F0 and always (climb or shortCut) }
        check { always Lift.on != F5 } for exactly 14 Guest, exactly 13 Room, 10 steps";
    let ran = run(model, &["--symmetry", "off", "--timeout", "4"]);
    assert_eq!((ran.status, ran.instance_counts(), ran.column("shortest")), (1, vec![1], vec![json!(false)]));
    assert!(ran.stderr.contains("a shorter trace may exist"), "{ran:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_never_aborts() {
    let folder = Folder::with_model("sig Town { roads: set Town } run { some roads } for 3000 run {} for 2");
    let script = format!("ulimit -v 3000000; exec '{}' run m.als --format json", env!("CARGO_BIN_EXE_tombac"));
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.path()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(matches!(output.status.code(), Some(2 | 3)), "{:?}: {text}", output.status);
    assert!(text.lines().last().unwrap().contains(r#""verdict":"sat""#), "{text}");
}
