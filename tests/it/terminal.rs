//! Nothing from a file's name or a model reaches a terminal as a control character.

use crate::support::Folder;

/// An escape sequence, a bell, DEL, a C1 control and two characters that turn text around.
const CONTROLS: &str = "\u{1b}[2J\u{7}\u{7f}\u{9b}\u{202e}\u{200f}";

#[test]
fn control_characters_are_spelt_out_in_every_output() {
    let (folder, name) = (Folder::new(), |stem: &str| format!("{stem}{CONTROLS}.als"));
    let (good, broken, missing, data) = (name("good"), name("broken"), name("missing"), name("data"));
    let model = format!(
        "sig A {{ s: String }} fact {{ A.s = \"{CONTROLS}\" }} run {{}} /* {CONTROLS} */
        check {{ some x: A | /* {CONTROLS} */ no none }} for 0"
    );
    folder.write(&good, model);
    folder.write(&broken, format!("/* {CONTROLS} */ sig A {{ f: Nothing }} {CONTROLS}"));
    folder.write(&data, serde_json::json!({"signatures": {"A": [format!("a{CONTROLS}")], CONTROLS: []}}).to_string());
    let mut commands: Vec<Vec<&str>> = vec![
        vec!["run", &good, "--core", "-e", "A.s"],
        vec!["run", &good, "-c", CONTROLS],
        vec!["run", &good, "-e", CONTROLS],
        vec!["run", &good, "--partial", &data],
        vec!["run", &good, "--partial", &missing],
        vec!["run", &good, "--config", CONTROLS],
        vec!["eval", &good, &data, "A"],
        vec!["export", &good, "-c", "0"],
        vec!["lint", &good, &broken, &missing],
        vec!["list", &good, "-f", "json"],
        vec!["synth", &broken],
        vec!["repl", &good],
    ];
    let formats = ["text", "json", "jsonl", "xml", "dot", "junit", "html"];
    commands.extend(formats.map(|format| vec!["run", &good, &broken, &missing, "-f", format]));
    for command in commands {
        let ran = folder.with_input(&command, "A.s\n:json\n");
        let output = ran.stdout + &ran.stderr;
        assert_eq!(
            output.chars().find(|&c| !c.is_ascii_graphic() && CONTROLS.contains(c)),
            None,
            "{command:?}: {output:?}"
        );
        assert!(output.contains("202e"), "{command:?} does not show the text at all: {output:?}");
    }
}
