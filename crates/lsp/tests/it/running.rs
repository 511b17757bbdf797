//! Lenses run commands on the text of the buffers.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::support::{Editor, each};

/// The pigeonhole principle, in a form with no symmetry to break. It is never solved.
fn endless() -> String {
    let names = |stem: &str, count: usize| (0..count).map(|it| format!("{stem}{it}")).collect::<Vec<_>>().join(", ");
    let (pigeons, holes) = (names("P", 21), names("H", 20));
    format!(
        "enum H {{ {holes} }} abstract sig P {{ h: H }} one sig {pigeons} extends P {{}}\nrun {{ all x: H | lone h.x }}"
    )
}

fn lenses(editor: &mut Editor) -> Value {
    editor.ask("textDocument/codeLens", json!({"textDocument": {"uri": editor.uri("main.als")}}))
}

fn click(editor: &mut Editor, lens: usize) {
    let command = lenses(editor)[lens]["command"].clone();
    editor.ask("workspace/executeCommand", command);
}

fn progress(editor: &mut Editor, kind: &str) -> Value {
    editor.wait(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind)["params"].clone()
}

#[test]
fn a_verdict_is_shown_in_place_until_the_text_changes() {
    let mut editor = Editor::new();
    editor.save("main.als", "not a model");
    editor.open("main.als", "sig A {}\nrun { some A } => run { no none }\ncheck Empty { no A }");
    assert_eq!(editor.problems("main.als"), [""; 0]);
    assert_eq!(each(&lenses(&mut editor), "/command/title"), ["Run", "View", "Check", "View"]);
    click(&mut editor, 2);
    assert_eq!(progress(&mut editor, "end")["value"]["message"], "Found a counterexample.");
    assert_eq!(editor.problems("main.als"), ["verdict check Empty { no A }"]);
    click(&mut editor, 0);
    assert_eq!(editor.problems("main.als").len(), 2);
    let titles = ["✓ Found an instance.", "View", "✗ Found a counterexample.", "View"];
    assert_eq!(each(&lenses(&mut editor), "/command/title"), titles);
    editor.replace("main.als", "sig A {}", "sig A {} run {}\nfact { no A }");
    assert_eq!(editor.problems("main.als"), [""; 0]);
    assert_eq!(
        each(&lenses(&mut editor), "/command/title")[4],
        "Check (before the last edit: Found a counterexample.)"
    );
}

#[test]
fn a_run_brings_its_warnings() {
    let mut editor = Editor::new();
    editor.open("main.als", "one sig A {}\nfact { no A }\ncheck { no A }");
    editor.diagnostics("main.als");
    click(&mut editor, 0);
    let diagnostics = Value::from(editor.diagnostics("main.als"));
    assert_eq!(each(&diagnostics, "/code")[0], "verdict");
    assert_eq!(diagnostics[1]["severity"], 2, "{diagnostics}");
}

#[test]
fn a_family_runs_in_every_configuration() {
    let mut editor = Editor::new();
    editor.open("main.als", "?dim Empty sig A {} ?(Empty) fact { no A }\n?(Empty) run Gone {}\nrun { some A }");
    click(&mut editor, 2);
    let message = progress(&mut editor, "end")["value"]["message"].clone();
    assert_eq!(message, "Found an instance in 1 of 2 configurations, when !Empty.");
}

#[test]
fn a_long_run_leaves_the_server_free_and_can_be_cancelled() {
    let mut editor = Editor::new();
    editor.open("main.als", &endless());
    for by_lens in [true, false] {
        click(&mut editor, 0);
        let token = progress(&mut editor, "begin")["token"].clone();
        editor.wait(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "report");
        assert_eq!(each(&lenses(&mut editor), "/command/title"), ["Cancel", "View"]);
        if by_lens {
            click(&mut editor, 0)
        } else {
            editor.notify("window/workDoneProgress/cancel", json!({"token": token}))
        }
        assert!(progress(&mut editor, "end")["value"]["message"].as_str().unwrap().starts_with("Undecided"));
    }
}

#[test]
fn a_broken_model_has_lenses_and_says_why_it_does_not_run() {
    let mut editor = Editor::new();
    let actions = editor.ask_at("codeAction", "sig A {} fact { A.\n‸run Some { some A }");
    assert!(each(&actions, "/title").ends_with(&["Run `Some`", "View `Some`"]), "{actions}");
    click(&mut editor, 0);
    let shown = editor.wait(|it| it["method"] == "window/showMessage");
    assert!(shown["params"]["message"].as_str().unwrap().starts_with("Not run: expected"), "{shown}");
}

#[test]
fn the_viewer_shows_the_buffer() {
    let mut editor = Editor::new();
    editor.open("main.als", "sig A {} run First {} run Unsaved {}");
    click(&mut editor, 3);
    let request = editor.wait(|it| it["method"] == "window/showDocument");
    let host = request["params"]["uri"].as_str().unwrap().trim_start_matches("http://").trim_end_matches('/');
    let (mut stream, mut page) = (TcpStream::connect(host).unwrap(), String::new());
    stream.write_all(format!("GET /api/session HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes()).unwrap();
    stream.read_to_string(&mut page).unwrap();
    assert!(page.contains("Unsaved") && page.contains(r#""selected":1"#), "{page}");
}
