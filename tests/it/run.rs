//! Verdicts, exit statuses and the choice of commands.

use serde_json::json;

use crate::support::{Folder, run};

const FOUR: &str = "sig A {}
run one_ { one A }
check noneAtAll { no A } expect 1
run absurd { some A and no A } expect 0
check trivial { A in A }";

#[test]
fn results_come_in_the_models_order() {
    let ran = run(FOUR, &["--threads", "4"]);
    assert_eq!(ran.status, 0, "{ran:?}");
    assert_eq!(ran.column("index"), [0, 1, 2, 3]);
    assert_eq!(ran.column("kind"), ["run", "check", "run", "check"]);
    assert_eq!(ran.column("verdict"), ["sat", "sat", "unsat", "unsat"]);
    assert_eq!(ran.instance_counts(), [1, 1, 0, 0]);
    assert!(ran.column("translate_ms").iter().all(|time| time.as_f64().unwrap() > 0.0));
    assert_eq!(ran.json()[0]["instances"][0]["states"][0]["signatures"]["A"], json!(["A$0"]));
}

#[test]
fn the_exit_status_follows_expectations() {
    let cases = [
        ("run { some A }", 0),
        ("run { some A and no A }", 1),
        ("check { no A }", 1),
        ("run { some A } expect 0", 1),
        ("run { some B }", 2),
        ("", 0),
    ];
    for (command, status) in cases {
        assert_eq!(run(&format!("sig A {{}} {command}"), &[]).status, status, "{command}");
    }
}

#[test]
fn commands_are_chosen_by_name_index_and_shard() {
    assert_eq!(run(FOUR, &["--command", "trivial", "--command", "1", "--command", "3"]).column("index"), [1, 3]);
    assert_eq!(run(FOUR, &["--shard", "1/3"]).column("index"), [0, 3]);
    assert_eq!(run(FOUR, &["--shard", "3/3"]).column("index"), [2]);
    let ran = run(FOUR, &["--command", "trivail"]);
    assert_eq!(ran.status, 2);
    assert_eq!(ran.column("message"), ["there is no command `trivail`; did you mean `trivial`?"]);
}

#[test]
fn wrong_arguments_are_refused() {
    let wrong =
        [["--shard", "0/2"], ["--timeout", "nan"], ["--instances", "0"], ["--max-memory", "12"], ["--command", "4"]];
    for flags in wrong {
        assert_eq!(run(FOUR, &flags).status, 2, "{flags:?}");
    }
}

#[test]
fn an_error_shows_its_source_line_and_spares_the_other_files() {
    let folder = Folder::with_model("sig A {}\nrun { some Missing }");
    folder.write("good.als", "run fine {}");
    let ran = folder.tombac(&["run", "m.als", "absent.als", "good.als"]);
    assert_eq!(ran.status, 2);
    assert!(ran.stderr.contains("m.als:2:12") && ran.stderr.contains("2 | run { some Missing }"), "{ran:?}");
    assert!(ran.stderr.contains("cannot read absent.als"), "{ran:?}");
    assert!(ran.stdout.contains("Found an instance"), "{ran:?}");

    let lint = folder.tombac(&["lint", "m.als", "--format", "json"]);
    let error = &lint.json()[0];
    assert_eq!(
        (lint.status, &error["severity"], &error["line"], &error["column"]),
        (2, &json!("error"), &json!(2), &json!(12))
    );
}

#[test]
fn a_module_is_found_on_the_module_path() {
    let (model, library) = (Folder::with_model("open shapes run { some Circle }"), Folder::new());
    library.write("shapes.als", "module shapes sig Circle {}");
    let lost = model.tombac(&["run", "m.als"]);
    assert!(lost.status == 2 && lost.stderr.contains("--module-path"), "{lost:?}");
    assert_eq!(model.tombac(&["run", "m.als", "--module-path", library.path().to_str().unwrap()]).status, 0);
    assert!(model.command(&["lint", "m.als"]).env("TOMBAC_PATH", library.path()).status().unwrap().success());
}

#[test]
fn a_warning_fails_only_when_strict() {
    let folder = Folder::with_model("sig A {} sig B {} run { no A & B }");
    for action in ["lint", "run"] {
        let (lenient, strict) = (folder.tombac(&[action, "m.als"]), folder.tombac(&[action, "m.als", "--strict"]));
        assert_eq!((lenient.status, strict.status), (0, 1));
        assert!(lenient.stderr.starts_with("warning: "), "{lenient:?}");
        assert_eq!(folder.tombac(&[action, "m.als", "--quiet"]).stderr, "");
    }
}

#[test]
fn recursion_needs_unrolling() {
    let model = "sig N { next: lone N }
        pred ends[n: N] { no n.next or ends[n.next] }
        run { some n: N | some n.next and ends[n] }";
    assert_eq!(run(model, &[]).status, 2);
    assert_eq!(run(model, &["--unroll", "3"]).column("verdict"), ["sat"]);
}

#[test]
fn list_shows_the_scopes_really_used() {
    let ran =
        Folder::with_model("open util/ordering[B] sig A {} sig B {} run show {} for 5").tombac(&["list", "m.als"]);
    assert!(ran.stdout.starts_with(" 0  run show for 5\n"), "{ran:?}");
    assert!(ran.stdout.contains("5 A") && ran.stdout.contains("exactly 5 B"), "{ran:?}");
}

#[test]
fn every_format_is_wired() {
    let folder = Folder::with_model("one sig Only {} run show {}");
    let marks = [("text", "Only$0"), ("xml", "<alloy"), ("dot", "digraph"), ("html", "<html"), ("junit", "<testcase")];
    for (format, mark) in marks {
        let ran = folder.tombac(&["run", "m.als", "--format", format]);
        assert!(ran.status == 0 && ran.stdout.contains(mark), "{format}: {ran:?}");
    }
}

#[test]
fn completions_and_the_manual_name_the_flags() {
    assert!(Folder::new().tombac(&["completions", "bash"]).stdout.contains("--overflow"));
    assert!(Folder::new().tombac(&["man"]).stdout.contains(r"\-\-overflow"));
}

#[test]
fn a_billion_steps_are_refused_before_they_are_allocated() {
    let ran = run("var sig A {} run { some A } for 3 but exactly 1000000000 steps", &[]);
    assert_eq!(ran.column("verdict"), ["error"], "{ran:?}");
}

#[test]
fn only_the_first_hundred_warnings_are_shown() {
    let unused: String = (0..130).map(|n| format!("fact {{ all x{n}: A | some A }}\n")).collect();
    let ran = run(&format!("sig A {{}}\n{unused}"), &[]);
    assert!(ran.stderr.contains("30 more warnings are not shown"), "{ran:?}");
}

#[test]
fn a_var_child_of_a_one_sig_may_hold_its_atom() {
    // Alloy keeps the child empty, and so misses the counterexample.
    assert_eq!(run("one sig Door {} var sig Open extends Door {} check { no Open }", &[]).column("verdict"), ["sat"]);
}

#[test]
fn a_shared_union_is_not_walked_once_for_each_path_to_it() {
    let doublings: String = (0..60).map(|n| format!(", e{} = e{n} + (e{n} & univ)", n + 1)).collect();
    let goal = format!("{{ let e0 = A{doublings} | some e60 }}");
    let ran = run(&format!("sig A {{}} run {goal} run {goal} for 3 but 6 Int"), &[]);
    assert_eq!(ran.column("verdict"), ["sat", "sat"]);
}

#[test]
fn a_shared_set_of_all_integers_is_not_walked_once_for_each_path_to_it() {
    for step in ["(E - B) + (E - C)", "{ x: E | x !in B } + { y: E | y !in C }"] {
        let steps: String =
            (0..40).map(|n| format!(", e{} = {}", n + 1, step.replace('E', &format!("e{n}")))).collect();
        let check = |claim| format!("check {{ let e0 = univ{steps} | {claim} }} for 3 but 12 Int\n");
        let checks = ["A - (B & C) in e40", "no B & C & e40", "A in e40"].map(check).concat();
        let ran = run(&format!("sig A {{}} sig B, C in A {{}} {checks}"), &[]);
        assert_eq!(ran.column("verdict"), ["unsat", "unsat", "sat"], "{step}");
    }
}

#[test]
fn a_set_is_not_joined_with_a_shared_relation_once_for_each_path_to_it() {
    let cases = [
        ("iden + f", "E + ~E", "B.e40 = B + B.f + f.B"),
        ("iden", "(E + f) + (E + ~f)", "e40.B = B + B.f + f.B"),
        ("iden", "(E + f) + (E + f.f)", "B <: e40 = B <: (iden + f + f.f)"),
        ("f + (A <: iden)", "E.E", "B.e40 = B.*f"),
    ];
    for (first, step, claim) in cases {
        let steps: String =
            (0..40).map(|n| format!(", e{} = {}", n + 1, step.replace('E', &format!("e{n}")))).collect();
        let check = |claim| format!("check {{ let e0 = {first}{steps} | {claim} }} for 3 but 12 Int\n");
        let ran =
            run(&format!("sig A {{ f: set A }} sig B in A {{}} {}", [claim, "B.e40 = B"].map(check).concat()), &[]);
        assert_eq!(ran.column("verdict"), ["unsat", "sat"], "{step}");
    }
}
