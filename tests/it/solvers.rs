//! Other solvers, exported problems, traces of a search, and synthesis.

use crate::support::{Folder, run};

const BOTH: &str = "sig A { f: one A } run { some a: A | a.f != a } for 3 check { lone A or some f } for 3";
const LARGEST: &str = "sig A {} run { some s: set A | all t: set A | t in s } for exactly 30 A";

#[test]
#[ignore = "needs cadical"]
fn an_external_solver_gives_both_verdicts() {
    let ran = run(BOTH, &["--solver", "cadical -q"]);
    assert_eq!((ran.status, ran.instance_counts()), (0, vec![1, 0]), "{ran:?}");
}

#[test]
#[ignore = "needs cadical"]
fn an_exported_problem_has_the_commands_verdict() {
    let folder = Folder::with_model(BOTH);
    for (command, status) in [("0", 10), ("1", 20)] {
        folder.write("m.cnf", folder.tombac(&["export", "m.als", "--command", command]).stdout);
        let solved = std::process::Command::new("cadical").arg(folder.path().join("m.cnf")).output().unwrap();
        assert_eq!(solved.status.code(), Some(status));
    }
}

#[test]
#[ignore = "needs depqbf"]
fn an_export_that_reads_through_quantified_functions_has_the_commands_verdict() {
    let cases = [
        ("one S and all f: A -> one A | all x: A | x.f.f in S iff x.f.f not in A - S", true),
        ("one S and all f: A -> one A | some x: A | x.f.f in S", false),
        ("all f: A -> lone A | some g: A -> lone A | all x: A | x.g.g = x.f.f", true),
        ("all f: A -> one A | some g: A -> one A | all x: A | x.f.g = x", false),
        ("all s: lone A | all f: A -> A -> one A | s.(s.f) in S iff no s.(s.f) - S", true),
        ("all f: A -> one Int | all x: A | x.f > 0 iff not x.f <= 0", true),
    ];
    for (formula, holds) in cases {
        let folder =
            Folder::with_model(&format!("sig A {{}} sig S in A {{}} run {{ {formula} }} for exactly 2 A, 2 Int"));
        assert_eq!(folder.tombac(&["run", "m.als", "--format", "json"]).instance_counts(), [usize::from(holds)]);
        folder.write("m.qdimacs", folder.tombac(&["export", "m.als"]).stdout);
        let solved = std::process::Command::new("depqbf").arg(folder.path().join("m.qdimacs")).output().unwrap();
        assert_eq!(solved.status.code(), Some(if holds { 10 } else { 20 }), "{formula}");
    }
}

/// At 5 bits the integers are listed, and at 32 the successor relation is replaced by comparisons.
#[test]
fn an_undefined_operand_stays_undefined_when_integers_are_wide() {
    let cases = [
        ("K.n in nexts[OVER]", "unsat"),
        ("K.n not in nexts[OVER]", "unsat"),
        ("K.n in prevs[OVER]", "unsat"),
        ("no K.n & nexts[OVER]", "unsat"),
        ("no K.n - prevs[OVER]", "unsat"),
        ("no OVER.next", "unsat"),
        ("K.n != OVER.prev", "unsat"),
        ("no K.n and K.n = integer/max[K.n & OVER]", "unsat"),
        ("no K.n and K.n = integer/min[K.n & OVER]", "unsat"),
        ("no K.n and K.n in nexts[fun/max]", "sat"),
        ("no K.n and all i: Int | K.n in nexts[plus[i, 1]]", "sat"),
    ];
    for (formula, verdict) in cases {
        let goal = formula.replace("OVER", "(plus[fun/max, 1])");
        let model = format!("one sig K {{ n: lone Int }} run {{ {goal} }} for 5 Int run {{ {goal} }} for 32 Int");
        assert_eq!(run(&model, &[]).column("verdict"), [verdict; 2], "{formula}");
    }
}

#[cfg(unix)]
#[test]
fn a_solver_that_misbehaves_never_gives_a_verdict() {
    let cases = [
        ("./no-such-program", "error", "cannot run the solver"),
        ("sh -c 'echo broken >&2; exit 1'", "error", "broken"),
        ("sh -c 'echo s SATISFIABLE; echo v one two'", "error", "garbled"),
        ("sh -c 'echo s SATISFIABLE; echo v 0'", "error", "does not satisfy the problem"),
        ("sh -c 'echo s UNKNOWN'", "unknown", "gave up"),
        ("sh -c 'exec sleep 600'", "unknown", "the time ran out"),
    ];
    for (solver, verdict, reason) in cases {
        let timeout = if solver.contains("sleep") { "0.2" } else { "60" };
        let result = run(BOTH, &["--command", "0", "--timeout", timeout, "--solver", solver]).json().pop().unwrap();
        assert!(
            result["verdict"] == verdict && result["reason"].as_str().unwrap().contains(reason),
            "{solver}: {result}"
        );
    }
}

#[test]
fn an_export_names_its_variables_and_quantifies_when_it_must() {
    let folder = Folder::with_model(BOTH);
    assert_eq!(folder.tombac(&["export", "m.als"]).status, 2);
    let dimacs = folder.tombac(&["export", "m.als", "--command", "0"]).stdout;
    assert!(dimacs.contains(" A.f A$0->A$1\n") && dimacs.contains("\np cnf ") && !dimacs.contains("\na "), "{dimacs}");
    assert!(Folder::with_model(LARGEST).tombac(&["export", "m.als"]).stdout.contains("\na "));
}

#[test]
fn a_trace_shows_candidates_and_what_refutes_them() {
    let model = "sig A {} run widest { some s: set A | all t: set A | #t <= #s } for exactly 30 A, 6 Int";
    let text = run(model, &["--trace"]).stderr;
    assert!(text.starts_with("candidate 1  $widest_s = {") && text.contains("  refuted by  widest_t = {"), "{text}");
    let lines = run(model, &["--trace=json"]).stderr;
    let steps: Vec<serde_json::Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(steps[0]["candidate"] == 1 && steps[1]["counterexample"]["widest_t"].is_array(), "{lines}");
}

#[test]
fn techniques_can_be_switched_off_by_name() {
    assert_eq!(run(BOTH, &["--disable", "tighten,words"]).column("verdict"), ["sat", "unsat"]);
    assert_eq!(run(BOTH, &["--disable", "images,full-increments"]).column("verdict"), ["sat", "unsat"]);
    assert_eq!(run(BOTH, &["--disable", "nothing-of-the-kind"]).status, 2);
}

#[test]
fn synthesis_has_the_statuses_of_run() {
    let folder = Folder::new();
    let cases = [
        ("(= (f p) (not p))", 0, "(\n(define-fun f ((x Bool)) Bool (not x))\n)\n"),
        ("(= (f p) (not (f p)))", 1, "infeasible\n"),
        ("(g p)", 2, ""),
    ];
    for (constraint, status, response) in cases {
        folder.write(
            "p.sl",
            format!("(synth-fun f ((x Bool)) Bool) (declare-var p Bool) (constraint {constraint}) (check-synth)"),
        );
        let ran = folder.tombac(&["synth", "p.sl"]);
        assert_eq!((ran.status, ran.stdout.as_str()), (status, response), "{constraint}: {ran:?}");
        assert_eq!(ran.stderr.contains("`g`"), status == 2, "{constraint}: {ran:?}");
    }
}
