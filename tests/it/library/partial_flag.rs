//! `--partial` and its relatives.

use serde_json::json;

use crate::support::Folder;

const LIST: &str = "sig Node { link: lone Node } run {} for 2";

#[test]
fn saved_output_gives_back_the_same_instance() {
    let model = r#"open util/ordering[T] enum Colour { Red, Blue } abstract sig A { c: Colour, n: Int, t: T }
        sig T {} sig B extends A { s: String } one sig Root extends A { all_: set A, same = all_ } sig S in A {}
        run { #B = 2 and some S and "x" in B.s } for 4"#;
    let folder = Folder::with_model(model);
    let original = folder.tombac(&["run", "m.als", "-f", "json"]);
    folder.write("saved.json", &original.stdout);
    folder.write("saved.xml", folder.tombac(&["run", "m.als", "-f", "xml"]).stdout);
    for file in ["saved.json", "saved.xml"] {
        let again = folder.tombac(&["run", "m.als", "-f", "json", "-n", "all", "--partial", file]);
        assert_eq!(again.column("instances"), original.column("instances"), "{again:?}");
    }
}

#[test]
fn the_three_flags_give_the_three_bounds() {
    let folder = Folder::with_model(LIST);
    folder.write("nodes.json", json!({"signatures": {"Node": ["a", "b", "c"]}}).to_string());
    folder.write("link.json", json!({"fields": {"Node.link": [["a", "b"]]}}).to_string());
    let run = |flag| folder.tombac(&["run", "m.als", "-fjson", "-nall", "--partial", "nodes.json", flag, "link.json"]);
    let counts = ["--partial", "--partial-lower", "--partial-upper"].map(|flag| run(flag).instance_counts()[0]);
    assert_eq!(counts, [1, 16, 2]);
    assert_eq!(run("--partial").column("instances")[0][0]["states"][0]["fields"]["Node.link"], json!([["a", "b"]]));
}

#[test]
fn the_states_given_start_the_trace() {
    let folder = Folder::with_model("sig A {} var sig On in A {} run { eventually On = A }");
    let states = json!([{"signatures": {"A": ["p", "q"], "On": ["q"]}}, {"signatures": {"On": []}}]);
    folder.write("start.json", json!({"states": states}).to_string());
    let ran = folder.tombac(&["run", "m.als", "-f", "json", "--partial", "start.json"]);
    let states = ran.column("instances")[0][0]["states"].as_array().unwrap().clone();
    let on: Vec<_> = states.iter().map(|state| state["signatures"]["On"].clone()).collect();
    assert_eq!(on, [json!(["q"]), json!([]), json!(["p", "q"])]);
}

#[test]
fn a_file_that_does_not_fit_is_wrong_input() {
    let folder = Folder::with_model(LIST);
    for (text, words) in [
        (r#"{"signatures": {"Nod": []}}"#, "did you mean `Node`?"),
        (r#"{"fields": {"link": [["a", "b"]]}}"#, "`a`, which is not an atom given for `Node`"),
        ("{\n  \"signatures\": 3 }", "bad.json:2:"),
        ("{} {}", "the file holds 2"),
    ] {
        folder.write("bad.json", text);
        let ran = folder.tombac(&["run", "m.als", "--partial", "bad.json"]);
        assert!(ran.status == 2 && format!("{}{}", ran.stdout, ran.stderr).contains(words), "{ran:?}");
    }
}
