//! Ctrl-C, SIGTERM and SIGHUP.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{ENDLESS, Folder, Served, wait_for};

/// Leaves its process number in a file, and never answers.
const SILENT_SOLVER: &str = "--solver=sh -c 'echo $$ > solver.tmp; mv solver.tmp solver.pid; exec sleep 600'";

/// Whether there was such a process.
fn signal(name: &str, process: impl std::fmt::Display) -> bool {
    Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).output().unwrap().status.success()
}

fn lines(child: &mut Child) -> impl Iterator<Item = String> + use<> {
    BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap)
}

fn solver_process(folder: &Folder) -> String {
    wait_for(|| std::fs::read_to_string(folder.path().join("solver.pid")).ok()).trim().to_owned()
}

#[test]
fn each_signal_keeps_finished_results_and_lists_the_rest() {
    for name in ["INT", "TERM", "HUP"] {
        let folder = Folder::with_model(&format!("run first {{}} {ENDLESS} run last {{}}"));
        let mut run = folder.command(&["run", "m.als", "--format", "json", "--threads", "1"]);
        let mut child = run.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = lines(&mut child);
        assert!(lines.next().unwrap().contains(r#""verdict":"sat""#));
        assert!(signal(name, child.id()));
        let rest: Vec<String> = lines.collect();
        let is_cancelled = |line: &String| line.contains(r#""reason":"interrupted""#) && line.contains("cancelled");
        assert!(rest.len() == 2 && rest.iter().all(is_cancelled), "{name}: {rest:?}");
        assert_eq!(child.wait().unwrap().code(), Some(3), "{name}");
    }
}

#[test]
fn a_signal_ends_the_wait_for_standard_input() {
    for (subcommand, status) in [("run", 3), ("exec", 130)] {
        let folder = Folder::new();
        let mut command = folder.command(&[subcommand, "-c", "0", "-"]);
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        // More than a pipe holds, so it is being read by the time that this returns.
        child.stdin.as_mut().unwrap().write_all(&vec![b' '; 1 << 18]).unwrap();
        assert!(signal("INT", child.id()));
        assert_eq!(wait_for(|| child.try_wait().unwrap()).code(), Some(status), "{subcommand}");
        assert!(folder.names(".").is_empty());
    }
}

#[test]
fn a_signal_or_a_time_out_ends_the_drawing_too() {
    let folder = Folder::with_model("sig A { f: set A } run many { #f > 20 } for exactly 8 A, 8 Int");
    let flags = ["run", "m.als", "--symmetry", "off", "-n", "1000", "--format", "svg"];
    let timed = folder.tombac(&[&flags[..], &["--timeout", "2"]].concat());
    let drawn = timed.stdout.matches("</svg>").count();
    assert!(timed.stderr.contains(&format!("Drew {drawn} of ")), "{}", timed.stderr);
    assert_eq!(timed.status, if drawn == 0 { 3 } else { 0 });

    let mut child = folder.command(&flags).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut pictures = lines(&mut child).filter(|line| line.contains("</svg>"));
    pictures.nth(3).unwrap();
    assert!(signal("INT", child.id()));
    assert!(pictures.count() < 500);
    assert!(matches!(child.wait().unwrap().code(), Some(0 | 3)));
}

#[test]
fn termination_writes_the_whole_report_and_ends_an_outside_solver() {
    let folder = Folder::with_model("sig A { f: one A } run { some a: A | a.f != a }");
    let mut run = folder.command(&["run", "m.als", "--format", "junit", SILENT_SOLVER]);
    let child = run.stdout(Stdio::piped()).spawn().unwrap();
    let solver = solver_process(&folder);
    // As `timeout` does: once to the process, and once to its group.
    assert!(signal("TERM", format!("{0} {0}", child.id())));
    let output = child.wait_with_output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert!(report.contains("interrupted") && report.ends_with("</testsuites>\n"), "{report}");
    assert_eq!(output.status.code(), Some(3));
    assert!(!signal("0", solver));
}

#[test]
fn termination_ends_the_servers_outside_solver() {
    let folder = Folder::with_model("sig A { f: one A } run { some a: A | a.f != a }");
    let mut served = Served::start(&folder, &["m.als", SILENT_SOLVER]);
    let solver = solver_process(&folder);
    assert!(signal("TERM", served.process.id()));
    assert!(served.process.wait().unwrap().success());
    assert!(!signal("0", solver));
}

#[test]
fn a_hang_up_stays_ignored_under_nohup() {
    let folder = Folder::with_model(&format!("run first {{}} {ENDLESS}"));
    let mut nohup = Command::new("nohup");
    nohup.args([env!("CARGO_BIN_EXE_tombac"), "run", "m.als", "--format", "json", "--timeout", "2"]);
    let mut child = nohup.current_dir(folder.path()).stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = lines(&mut child);
    lines.next().unwrap();
    assert!(signal("HUP", child.id()));
    assert!(lines.next().unwrap().contains("the time ran out"));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn the_repl_outlives_ctrl_c_but_not_termination() {
    let folder = Folder::with_model(&format!("{ENDLESS} run quick {{}}"));
    let mut child = folder.command(&["repl", "m.als"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut lines, mut input) = (lines(&mut child), child.stdin.take().unwrap());
    assert!(lines.next().unwrap().starts_with("run endless"));
    assert!(signal("INT", child.id()));
    // How many lengths it has ruled out by then varies.
    assert!(lines.next().unwrap().starts_with("Undecided: interrupted."));
    writeln!(input, ":run quick").unwrap();
    assert!(lines.any(|line| line == "Instance 1"));
    assert!(signal("TERM", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}
