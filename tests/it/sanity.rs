//! Vacuous checks, given data that fits no instance, and verdicts that the bit width decided.

use serde_json::{Value, json};

use crate::support::{Folder, run};

/// The line, message and notes of each warning about the first command.
fn warnings(model: &str, flags: &[&str]) -> Vec<String> {
    let ran = run(model, &[&["--strict"], flags].concat());
    let found = ran.json()[0]["diagnostics"].as_array().cloned().unwrap_or_default();
    assert!(ran.json()[0]["verdict"].is_string() && (found.is_empty() || ran.status == 1), "{ran:?}");
    found
        .iter()
        .map(|each| format!("{}: {} {}", each["line"], each["message"].as_str().unwrap(), each["notes"]))
        .collect()
}

#[test]
fn a_vacuous_check_is_pointed_out() {
    let found = warnings("sig A { f: A } fact { some A  no f }\ncheck { lone A }", &[]);
    assert!(found.len() == 1 && found[0].starts_with("2: this check passes vacuously"), "{found:?}");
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
fn the_width_advised_is_that_of_the_literal_if_it_will_do() {
    let ran = run("sig A { n: Int } run { some a: A | a.n >= 20 }", &[]);
    assert_eq!(ran.json()[0]["diagnostics"][0]["notes"], json!(["a scope of `6 Int` is wide enough"]), "{ran:?}");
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

#[test]
fn exact_integers_warn_only_of_a_value_that_must_be_a_member_of_int() {
    let exact = ["--overflow", "exact"];
    let account = "one sig Account { var total: Int } fact { #Account < 100 }
        fact { Account.total = 4 and always (total' = total or Account.total' =
        plus[Account.total, 6]) }
        check { always Account.total <= 4 }";
    let found = warnings(account, &exact);
    assert!(found.len() == 1 && found[0].starts_with("3: an overflow hides a counterexample"), "{found:?}");
    assert_eq!(warnings("sig A { n: Int } check { all a: A | plus[a.n, 20] > a.n }", &exact), [""; 0]);
}

#[test]
fn an_optimum_lost_to_a_rivals_overflow_is_pointed_out() {
    let model = "abstract sig Box { size, offset: Int } one sig P, Q, R, S extends Box {}
        fact { size = P->11 + Q->19 + R->6 + S->23 }
        pred packs[at: Box -> Int, width: Int] {
          all b: Box | b.at >= 0 and plus[b.at, b.size] <= width
          all disj a, b: Box | plus[a.at, a.size] <= b.at or plus[b.at, b.size] <= a.at
        }
        run { some w: Int | packs[offset, w] and no at: Box -> one Int, v: Int | packs[at, v] and v < w } for 8 Int";
    let result = run(model, &[]).json().pop().unwrap();
    assert_eq!((&result["verdict"], &result["diagnostics"][0]["code"]), (&json!("unsat"), &json!("overflow")));
}

/// The facts are a hard pigeonhole problem over atoms that are told apart, and the assertion needs no search.
fn hard_to_show_vacuous() -> String {
    let names = |stem: &str, count| (0..count).map(|n| format!("{stem}{n}")).collect::<Vec<_>>().join(", ");
    format!(
        "abstract sig Guest {{ rooms: some Room }} abstract sig Room {{}}
        one sig {} extends Guest {{}} one sig {} extends Room {{}}
        fact {{ all disj a, b: Guest | no a.rooms & b.rooms }} check {{ Guest = Guest }}",
        names("G", 16),
        names("R", 15)
    )
}

#[test]
fn a_strict_pass_is_undecided_if_time_ends_a_check() {
    let ran = run(&hard_to_show_vacuous(), &["--strict", "--timeout", "1"]);
    assert_eq!(
        (ran.status, ran.column("verdict"), ran.column("stop")),
        (3, vec![json!("unsat")], vec![json!("timeout")])
    );
}

#[test]
fn a_check_that_runs_out_of_work_says_so() {
    let model = hard_to_show_vacuous();
    let ran = run(&model, &[]);
    assert_eq!((ran.status, &ran.json()[0]["diagnostics"][0]["code"]), (0, &json!("check-cut-short")), "{ran:?}");
    assert!(ran.stderr.contains("the check for vacuity was cut short"), "{ran:?}");
}

#[test]
fn one_commands_strings_do_not_vouch_for_anothers() {
    let model = r#"sig A { name: String } fact { some A  name = A -> "x"  #String = 2 implies no A }
        check { "x" = "x" } check { "y" = "y" } check { "x" = "x" }"#;
    let ran = run(model, &["--threads", "1"]);
    let is_vacuous = |result: &Value| result["diagnostics"][0]["code"] == "vacuous-check";
    assert_eq!(ran.json().iter().map(is_vacuous).collect::<Vec<_>>(), [false, true, false], "{ran:?}");
}

/// The code of the diagnostic, the text of each constraint in conflict, and each row.
fn conflict(model: &str, data: Value, flags: &[&str]) -> (Value, Vec<String>, Vec<String>) {
    let folder = Folder::with_model(model);
    folder.write("data.json", data.to_string());
    let ran = folder.tombac(&[&["run", "m.als", "--format", "json", "--partial", "data.json"], flags].concat());
    let result = ran.json().pop().unwrap();
    let list = |key: &str| result["conflict"][key].as_array().unwrap_or_else(|| panic!("{ran:?}")).iter();
    let constraints = list("constraints").map(|each| each["text"].as_str().unwrap().to_owned());
    let rows = list("rows").map(|row| format!("{} {}", row["relation"], row["tuple"]).replace('"', ""));
    (result["diagnostics"][0]["code"].clone(), constraints.collect(), rows.collect())
}

const STAFF: &str = "sig Person { boss: lone Person, desk: one Desk } sig Desk {} fact { no ^boss & iden }";

fn staff(fields: Value) -> Value {
    json!({ "signatures": { "Person": ["ada", "bo", "cy"], "Desk": ["d"] }, "fields": fields })
}

#[test]
fn data_that_breaks_a_declaration_is_named_row_by_row() {
    let data = staff(json!({ "Person.boss": [["ada", "bo"], ["bo", "cy"], ["ada", "cy"]] }));
    let (code, constraints, rows) = conflict(&format!("{STAFF} check {{ no Desk }}"), data, &[]);
    assert!(code == "vacuous-check" && constraints.iter().all(|text| text.contains("boss")), "{constraints:?}");
    assert!(rows.contains(&"Person.boss [ada,bo]".into()) && rows.contains(&"Person.boss [ada,cy]".into()), "{rows:?}");
    assert!(!rows.iter().any(|row| row.contains("[bo,")), "{rows:?}");
}

#[test]
fn a_missing_row_is_blamed_on_its_owner() {
    let data = staff(json!({ "Person.desk": [["ada", "d"], ["cy", "d"]] }));
    let (code, constraints, rows) = conflict(&format!("{STAFF} run {{}}"), data, &[]);
    assert!(code == "data-conflict" && constraints.len() == 1 && constraints[0].contains("desk"), "{constraints:?}");
    assert_eq!(rows, ["Person [bo]"]);
}

#[test]
fn a_core_names_the_rows_that_the_goal_conflicts_with() {
    let data = staff(json!({ "Person.boss": [["ada", "bo"], ["bo", "cy"]] }));
    let (_, constraints, rows) = conflict(&format!("{STAFF} run {{ no boss.boss }}"), data, &["--core"]);
    assert_eq!(constraints, ["no boss.boss"]);
    assert_eq!(rows, ["Person.boss [ada,bo]", "Person.boss [bo,cy]"]);
}
