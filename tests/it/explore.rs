//! Evaluating on instances: `--eval`, the repl, and saved instances.

use serde_json::json;

use crate::support::{Folder, run};

const CHAIN: &str = "sig Node { succ: lone Node }
one sig Head extends Node { size: Int }
pred show[last: Node] { Node = Head.*succ and no last.succ and Head.size = #Node }
run show for exactly 3 Node";

/// The lamp goes on at some time, and then stays on.
const LAMP: &str = "lone sig Spare {} one sig Lamp {} var sig On in Lamp {}
run { no On and eventually some On and always On in On' } for 3 steps";

/// What a script of lines prints after the first instance.
fn answers(model: &str, script: &[&str]) -> Vec<String> {
    let ran = Folder::with_model(model).with_input(&["repl", "m.als"], &script.join("\n"));
    assert_eq!(ran.status, 0, "{ran:?}");
    let is_answer = |line: &&str| line.starts_with(['{', 't', 'f', 'T']) || line.parse::<i64>().is_ok();
    ran.stdout.lines().filter(is_answer).map(str::to_owned).collect()
}

#[test]
fn eval_gives_sets_integers_and_truths() {
    let ran = run(CHAIN, &["-e", "Head", "-e", "#succ", "-e", "Head$0.succ.succ = $show_last"]);
    let values = &ran.json()[0]["evaluations"];
    assert_eq!(values[0]["tuples"], json!([["Head$0"]]), "{ran:?}");
    assert_eq!((&values[1]["integer"], &values[2]["boolean"]), (&json!("2"), &json!(true)));
    assert_eq!(run(CHAIN, &["-e", "Haed"]).status, 2);
}

#[test]
fn higher_order_queries_go_to_the_solver() {
    let script = [
        "all s: set Node | Head in s and s.succ in s implies s = Node",
        "some r: Node -> Node | r.r = succ and some r and r in succ",
        "{ n: Node | all s: set Node | n in s and s.succ in s implies s = Node }",
        "#{ n: Node | some s: set Node | s.succ = n }",
    ];
    assert_eq!(answers(CHAIN, &script), ["true", "false", "{Head$0}", "2"]);
}

#[test]
fn wide_integers_are_evaluated() {
    let model = "one sig A { n: Int } run { A.n = 5000000000 } for 64 Int";
    assert_eq!(
        answers(model, &["A.n", "mul[A.n, 3]", "all i: Int | i > A.n implies i > 0"]),
        ["{5000000000}", "15000000000", "true"]
    );
}

#[test]
fn the_repl_moves_along_a_trace() {
    let script = ["some On", ":forward", "some On", "all s: set On | once no On", ":state 7", "before some On"];
    assert_eq!(answers(LAMP, &script), ["false", "true", "true", "true"]);
}

#[test]
fn forks_keep_the_past_and_never_repeat() {
    let script = [":init", ":state 1", ":fork", "some On", "after some On", ":fork", ":config", ":config"];
    let none = "There is no other.";
    assert_eq!(answers(LAMP, &script), [none, "false", "true", none, none]);
}

/// What the repl prints under each heading `Instance N`.
fn traces(model: &str, script: &str) -> Vec<String> {
    let printed = Folder::with_model(model).with_input(&["repl", "m.als"], script).stdout;
    let body = |text: &str| text.lines().skip(1).filter(|line| line.starts_with(' ')).collect::<Vec<_>>().join("\n");
    printed.split("\nInstance ").skip(1).map(body).collect()
}

#[test]
fn next_does_not_give_back_a_forked_trace() {
    // Of at most two states there are six traces.
    let shown = traces("var lone sig Fog {} run {} for 1 but 2 steps", &format!(":init\n{}", ":next\n".repeat(7)));
    assert_eq!((shown.len(), std::collections::BTreeSet::from_iter(&shown).len()), (6, 6), "{shown:#?}");
}

#[test]
fn a_new_initial_state_does_not_just_rename_atoms() {
    let shown = traces("var sig File {} run { always File' = File } for 3", &":init\n".repeat(7));
    let mut sizes: Vec<usize> = shown.iter().map(|trace| trace.matches("File$").count()).collect();
    sizes.sort_unstable();
    assert_eq!(sizes, [0, 1, 2, 3], "{shown:#?}");
}

#[test]
fn the_repl_steps_through_instances_and_survives_mistakes() {
    assert_eq!(answers("lone sig A {} run {}", &[":next", ":next"]), ["There is no other."]);
    let ran = Folder::with_model(CHAIN).with_input(&["repl", "m.als"], "Haed\n:nonsense\n:back\n#Node\n");
    assert_eq!((ran.status, ran.stdout.lines().last(), ran.stderr.matches("error").count()), (2, Some("3"), 3));
}

#[test]
fn saved_instances_are_read_back() {
    for format in ["xml", "json"] {
        let folder = Folder::with_model(CHAIN);
        folder.write("saved", folder.tombac(&["run", "m.als", "--format", format]).stdout);
        let ran = folder.tombac(&["eval", "m.als", "saved", "show[$show_last]", "Head$0.size", "#Node"]);
        assert_eq!(ran.stdout, "true\n{3}\n3\n", "{ran:?}");

        folder.write("m.als", LAMP);
        assert_eq!(folder.tombac(&["eval", "m.als", "saved", "Lamp"]).status, 2);
        folder.write("saved", folder.tombac(&["run", "m.als", "--format", format]).stdout);
        let ran = folder.tombac(&["eval", "m.als", "saved", "On", "once no On", "--state", "1"]);
        assert_eq!(ran.stdout, "{Lamp$0}\ntrue\n", "{ran:?}");
    }
}
