//! A run that fails never gives a green report.

use crate::support::{Folder, Ran};

fn junit(model: &str, flags: &[&str]) -> Ran {
    Folder::with_model(model).tombac(&[&["run", "m.als", "--format", "junit"], flags].concat())
}

#[test]
fn a_case_has_its_file_line_and_class() {
    let report = junit("sig A {}\n\nrun show {}", &[]).stdout;
    assert!(report.contains(r#"classname="m" file="m.als" line="3""#), "{report}");
}

#[test]
fn a_wrong_expression_is_an_error_with_or_without_an_instance() {
    for command in ["run { some A }", "check { A in A }"] {
        for expression in ["Missing", "A +", "A$0 +"] {
            let ran = junit(&format!("sig A {{}} {command}"), &["--eval", expression]);
            assert!(ran.status == 2 && ran.stdout.contains(r#"tests="1" failures="0" errors="1""#), "{ran:?}");
            assert!(ran.stdout.contains("cannot be evaluated"), "{ran:?}");
        }
    }
    assert_eq!(junit("sig A {} check { A in A }", &["--eval", "A$0", "--eval", "#A"]).status, 0);
}

#[test]
fn an_unknown_command_is_an_error() {
    let ran = junit("sig A {} run show {}", &["--command", "shwo"]);
    assert!(ran.status == 2 && ran.stdout.contains(r#"errors="1""#) && ran.stdout.contains("`shwo`"), "{ran:?}");
}

#[test]
fn a_strict_warning_fails_also_where_none_of_its_files_commands_is_chosen() {
    let ran = junit("sig A {} sig B {} run { no A & B }", &["--strict", "--shard", "2/2"]);
    assert!(ran.status == 1 && ran.stdout.contains(r#"failures="1""#), "{ran:?}");
}
