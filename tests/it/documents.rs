//! The commands in the manual are run, and must print what it shows.
//!
//! An `alloy` block whose first line is `// NAME.als` is saved under that name. In a `console` block, the lines after
//! each `$ tombac …` must come out in that order, apart from timings. `...` marks lines left out, and a line that
//! starts with `> ` is typed in.

use std::path::Path;

use crate::support::{Folder, ROOT};

fn follow(page: &str) {
    let text = std::fs::read_to_string(Path::new(ROOT).join("docs").join(page)).unwrap();
    let folder = Folder::new();
    let mut commands = 0;
    for (language, block) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        let name = block.lines().next().and_then(|line| line.strip_prefix("// "));
        match (language, name) {
            ("alloy", Some(name)) => folder.write(name, block),
            ("console", _) => {
                for session in block.split("$ tombac ").skip(1) {
                    replay(&folder, session);
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    assert!(commands > 0);
}

fn replay(folder: &Folder, session: &str) {
    let (command, shown) = session.split_once('\n').unwrap();
    let pieces = command.split('\'').enumerate();
    let words =
        pieces.flat_map(|(at, piece)| if at % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() });
    let (typed, printed): (Vec<&str>, Vec<&str>) = shown.lines().partition(|line| line.starts_with("> "));
    let input: Vec<&str> = typed.iter().map(|line| &line[2..]).collect();
    let ran = folder.with_input(&words.collect::<Vec<_>>(), &input.join("\n"));
    let output = ran.stdout + &ran.stderr;
    let mut lines = output.lines().map(without_timing);
    for expected in printed.into_iter().map(without_timing).filter(|line| !["", "..."].contains(&line.trim())) {
        assert!(lines.any(|line| line == expected), "`tombac {command}` did not print\n{expected}\nin\n{output}");
    }
}

fn without_timing(line: &str) -> &str {
    let timed = line.rsplit_once(". (").filter(|(_, effort)| effort.starts_with(|c: char| c.is_ascii_digit()));
    timed.map_or(line, |(verdict, _)| verdict).trim_end()
}

#[test]
fn the_tutorial_is_true() {
    follow("tutorial.md");
}

#[test]
fn the_page_on_warnings_is_true() {
    follow("warnings.md");
}

#[test]
fn the_page_on_certificates_is_true() {
    follow("certificates.md");
}

#[test]
fn the_page_on_coverage_is_true() {
    follow("coverage.md");
}

#[test]
fn the_page_on_traces_is_true() {
    follow("temporal.md");
}

#[test]
fn the_page_on_integers_is_true() {
    follow("integers.md");
}

#[test]
fn the_page_on_exec_is_true() {
    follow("exec.md");
}

#[test]
fn the_reference_has_every_flag_of_run() {
    let reference = std::fs::read_to_string(Path::new(ROOT).join("docs/cli.md")).unwrap();
    let help = Folder::new().tombac(&["run", "--help"]).stdout;
    let flags: Vec<&str> =
        help.split([' ', '\n', '[']).filter(|word| word.starts_with("--") && *word != "--help").collect();
    assert!(flags.len() > 10);
    for flag in flags {
        assert!(reference.contains(flag), "{flag} is not in the reference");
    }
}
