//! `--certify`, `--proof` and `tombac verify`.

use std::path::PathBuf;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tombac::{Bounds, ErrorKind, Model, Solver, Status, Translation, Trusted, Verdict};

use crate::support::{Folder, Ran, run};

const PIGEONS: &str = "sig P { h: one H } sig H {} check full { some disj a, b: P | a.h = b.h } for exactly 5 P, 4 H";
const TRACE: &str =
    "sig A {} var sig S in A {} fact { no S always S in S' } check { always (some S => always some S) } for 3";
const FAMILY: &str = "?dim Few ?dim Some ?dim Shape { ring, tree, star }
    sig A { r: set A } ?(Few) fact { lone A } ?(Some) fact { no r } ?(Shape.ring) fact { r in iden }
    run { some r - iden } for 3";

fn files(folder: &Folder, suffix: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = all.filter(|path| path.to_string_lossy().ends_with(suffix)).collect();
    files.sort();
    files
}

fn prove(folder: &Folder, flags: &[&str]) -> Ran {
    folder.tombac(&[&["run", "m.als", "--format", "json", "--proof", "out"], flags].concat())
}

fn proved(model: &str, flags: &[&str]) -> (Folder, Value) {
    let folder = Folder::with_model(model);
    let ran = prove(&folder, flags);
    assert_eq!(ran.column("certified"), [true], "{model}\n{ran:?}");
    (folder, ran.json().pop().unwrap())
}

fn verify(folder: &Folder, flags: &[&str]) -> Ran {
    folder.tombac(&[&["verify", "out", "m.als"], flags].concat())
}

#[track_caller]
fn assert_refused(folder: &Folder, status: i32, why: &str) {
    let ran = verify(folder, &[]);
    assert!(ran.status == status && ran.stdout.contains(why), "{why}\n{ran:?}");
}

/// Edits the one manifest as a forger would, with the name that fits its new text.
fn forge(folder: &Folder, edit: impl FnOnce(&mut Value)) {
    let path = files(folder, ".manifest.json").pop().unwrap();
    let (old, mut manifest) = (std::fs::read(&path).unwrap(), read_json(&path));
    edit(&mut manifest);
    let new = manifest.to_string().into_bytes();
    std::fs::write(&path, &new).unwrap();
    for file in files(folder, "") {
        std::fs::rename(&file, file.to_string_lossy().replace(&sha256(&old)[..16], &sha256(&new)[..16])).unwrap();
    }
}

fn read_json(path: &PathBuf) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

#[test]
fn every_kind_of_command_is_certified_and_verified() {
    let higher = "sig A { r: set A } run { some A and all s: set A | some t: set A | t = s.r and #t > #s } for 4";
    let climbing = "sig A {} run { some s: set A | all t: set A | #t < #s } for exactly 14 A, 6 Int";
    let witnessed = "run { some k: Int | all x: Int | some y: Int | y = x and y > k } for 32 Int";
    let cases: [(&str, &[&str], usize, &[&str]); 11] = [
        (PIGEONS, &[], 1, &[]),
        ("sig A {} check { A = A }", &[], 1, &[]),
        (TRACE, &[], 1, &["trace-unrolling"]),
        (TRACE, &["--steps", "exactly 4"], 1, &[]),
        (TRACE, &["--scope", "1..3"], 3, &["trace-unrolling"]),
        (
            "sig A {} pred p { some A } assert a { A in A } assert b { lone A or some A } check a => run p => check b",
            &[],
            2,
            &[],
        ),
        (higher, &[], 1, &["quantifier-instances"]),
        (climbing, &[], 1, &["quantifier-instances"]),
        (witnessed, &[], 1, &["quantifier-instances"]),
        (FAMILY, &[], 1, &["family-selection"]),
        (
            "?dim Big sig A {} ?(Big) one sig B extends A {} ?(!Big) lone sig B {} check { lone B }",
            &[],
            2,
            &["family-selection"],
        ),
    ];
    for (model, flags, proofs, also_trusted) in cases {
        let (folder, result) = proved(model, flags);
        let trusted = [&["front-end", "translation", "symmetry-breaking"], also_trusted].concat();
        assert_eq!(result["certificate"]["trusted"], json!(trusted), "{model}");
        assert_eq!(result["certificate"]["proofs"], proofs, "{model}");
        assert_eq!([".cnf", ".lrat"].map(|suffix| files(&folder, suffix).len()), [proofs; 2], "{model}");
        let ran = verify(&folder, &["--format", "json"]);
        assert_eq!(ran.status, 0, "{model}\n{ran:?}");
        assert_eq!(ran.json()[0]["certificates"][0]["certificate"]["trusted"], json!(trusted), "{model}");
    }
}

#[test]
fn the_plain_translation_is_certified_or_says_why_not() {
    for model in [PIGEONS, TRACE, FAMILY] {
        let (folder, result) = proved(model, &["--certify=plain"]);
        assert_eq!(result["certificate"]["trusted"][1], "plain-translation");
        assert_eq!(verify(&folder, &[]).status, 0);
    }
    let folder = Folder::with_model("check { all x: Int | x <= x } for 32 Int");
    let ran = prove(&folder, &["--certify=plain"]);
    assert_eq!(
        (ran.status, ran.column("verdict"), ran.column("certified")),
        (3, vec![json!("unsat")], vec![json!(false)])
    );
    assert!(ran.json()[0]["certificate"]["reason"].as_str().unwrap().contains("too wide"));
    assert!(files(&folder, "").is_empty());
}

#[test]
fn an_instance_needs_no_certificate_and_nor_does_the_end_of_an_enumeration() {
    let folder = Folder::with_model("sig A {} run {} for 2");
    let ran = prove(&folder, &["-n", "all"]);
    assert_eq!((ran.status, ran.instance_counts(), ran.column("certified")), (0, vec![3], vec![]));
    assert!(files(&folder, "").is_empty());
    assert_refused(&folder, 1, "holds no certificate");
    assert_eq!(folder.tombac(&["run", "m.als", "--proof", "m.als/out"]).status, 2);
}

#[test]
fn with_symmetry_off_no_order_is_fixed() {
    // Only a fixed order lets the translation see that this holds.
    let model = "open util/ordering[S] sig S {} check { S in first.*next } for 4";
    let variables = |flags| {
        let (folder, result) = proved(model, flags);
        let formula = std::fs::read_to_string(&files(&folder, ".cnf")[0]).unwrap();
        (formula.split_whitespace().nth(2).unwrap().parse::<usize>().unwrap(), result["certificate"]["trusted"].clone())
    };
    assert_eq!(variables(&[]).0, 1);
    let (count, trusted) = variables(&["--symmetry", "off"]);
    assert!(count >= 16 && trusted == json!(["front-end", "translation"]), "{count} {trusted}");
}

#[test]
fn names_are_safe_and_nothing_is_overwritten() {
    let folder =
        Folder::with_model("sig A {} check same { A in A } check same { no A - A } check é { some none => no A }");
    std::fs::create_dir_all(folder.path().join("out")).unwrap();
    std::fs::create_dir(folder.path().join("other")).unwrap();
    folder.write("other/m.als", PIGEONS);
    folder.write("out/m.cnf", "mine");
    assert_eq!(prove(&folder, &["other/m.als", "--threads", "4"]).status, 0);
    let first = files(&folder, "");
    assert_eq!(first.len(), 1 + 3 * 4, "{first:?}");
    assert!(first.iter().all(|path| path.file_name().unwrap().to_str().unwrap().is_ascii()));

    assert_eq!((prove(&folder, &[]).status, files(&folder, "")), (0, first));
    assert_eq!((prove(&folder, &["--overflow", "wrap"]).status, files(&folder, ".lrat").len()), (0, 7));
    assert_eq!(std::fs::read_to_string(folder.path().join("out/m.cnf")).unwrap(), "mine");
    let verified = &verify(&folder, &["--format", "json"]).json()[0];
    let count = |key: &str| verified[key].as_array().unwrap().len();
    assert_eq!((&verified["status"], count("certificates"), count("skipped")), (&json!("pass"), 6, 1));

    let ran = folder.tombac(&["run", "m.als", "--format", "json", "--proof", "m.als"]);
    assert_eq!((ran.status, &ran.column("code")[0]), (2, &json!("proof-file")), "{ran:?}");
}

#[test]
fn verifying_needs_the_same_text_but_not_the_same_place() {
    let folder = Folder::with_model("open lib check { some A.r => some A }");
    folder.write("lib.als", "sig A { r: set A }");
    assert_eq!(prove(&folder, &[]).status, 0);
    let elsewhere = Folder::new();
    for (from, to) in [("m.als", "renamed.als"), ("lib.als", "lib.als"), ("out", "proofs")] {
        std::fs::rename(folder.path().join(from), elsewhere.path().join(to)).unwrap();
    }
    let verify = || elsewhere.tombac(&["verify", "proofs", "renamed.als"]);
    assert_eq!(verify().status, 0, "{:?}", verify());
    elsewhere.write("lib.als", "sig A { r: lone A }");
    assert!(verify().status == 1 && verify().stdout.contains("`lib.als` is not the text"), "{:?}", verify());
    assert_eq!(elsewhere.tombac(&["verify", ".", "renamed.als"]).status, 1);
    assert_eq!(elsewhere.tombac(&["verify", "absent", "renamed.als"]).status, 2);
}

#[test]
fn a_certificate_of_a_narrower_or_an_earlier_question_does_not_stand_for_the_command() {
    let model = "sig A {} check few { #A < 4 } for 5 check same { A = A }";
    let folder = Folder::with_model(model);
    assert_eq!(prove(&folder, &["--scope", "3"]).status, 0);
    assert_eq!(verify(&folder, &["--format", "json"]).column("uncovered"), [json!(["check few for 5", "check same"])]);

    folder.write("m.als", model.replace("< 4", "< 6"));
    assert_eq!(prove(&folder, &["--command", "same"]).status, 0);
    assert_refused(&folder, 1, "since `few` was certified");
    assert_eq!(prove(&folder, &["--command", "few"]).status, 0);
    let ran = verify(&folder, &["--format", "json"]);
    assert_eq!((ran.status, ran.column("uncovered")), (0, vec![json!([])]));
}

#[test]
fn the_invariant_of_an_unbounded_proof_is_certified() {
    let system = "sig A {} var sig S, T in A {} pred step { some a: A - T | S' = S + a and T' = T + (a & S) }
        fact { no S + T always (step or (T = A and S' = S and T' = T)) }";
    let safety = format!("{system} check {{ always T in S }} for 3 but 1.. steps");
    let liveness = format!("{system} check {{ eventually T = A }} for 3 but 1.. steps");
    let family = format!("?dim Few {system} ?(Few) fact {{ lone A }} check {{ always T in S }} for 3 but 1.. steps");
    for (model, flags) in [(&safety, &[][..]), (&safety, &["--symmetry", "off"]), (&liveness, &[]), (&family, &[])] {
        let (folder, result) = proved(model, flags);
        assert!(result["certificate"]["trusted"].as_array().unwrap().contains(&json!("induction")), "{result}");
        assert_eq!(verify(&folder, &[]).status, 0, "{model}");
        forge(&folder, |it| it["claims"][0]["stages"][0]["invariant"]["clauses"] = json!([[]]));
        assert_refused(&folder, 1, "another formula");
        forge(&folder, |it| it["claims"][0]["stages"][0]["invariant"]["clauses"] = json!([[4_000_000]]));
        assert_refused(&folder, 1, "do not fit");
    }
}

#[test]
fn given_data_is_part_of_what_is_certified() {
    let folder = Folder::with_model("sig A {} check { lone A }");
    folder.write("one.json", r#"{"signatures": {"A": ["a"]}}"#);
    folder.write("two.json", r#"{"signatures": {"A": ["a", "b"]}}"#);
    assert_eq!(prove(&folder, &["--partial", "one.json"]).status, 0);
    assert!(verify(&folder, &[]).stdout.contains("the given data"));
    let statuses =
        [&[][..], &["--partial", "one.json"], &["--partial", "two.json"]].map(|flags| verify(&folder, flags).status);
    assert_eq!(statuses, [0, 0, 1]);
}

#[test]
fn a_missing_or_damaged_file_fails() {
    let (folder, _) = proved(PIGEONS, &[]);
    for path in files(&folder, "") {
        let (whole, name) = (std::fs::read(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        std::fs::remove_file(&path).unwrap();
        assert_refused(&folder, 1, &format!("`{name}` is missing"));
        for damaged in [&whole[..whole.len() / 2], &[&whole[..], b"\n"].concat()] {
            std::fs::write(&path, damaged).unwrap();
            assert_refused(&folder, 1, name);
        }
        std::fs::write(&path, whole).unwrap();
    }
    assert_eq!(verify(&folder, &[]).status, 0);
}

#[test]
fn a_sound_proof_of_another_formula_is_no_certificate() {
    let (folder, _) = proved(PIGEONS, &[]);
    let false_claim = PIGEONS.replace("4 H", "5 H");
    folder.write("m.als", &false_claim);
    forge(&folder, |manifest| {
        let (files, hash) = (&mut manifest["model"]["files"], sha256(false_claim.as_bytes()));
        files[0]["sha256"] = json!(hash);
        let all: String = files.as_array().unwrap().iter().map(|file| file["sha256"].as_str().unwrap()).collect();
        manifest["model"]["sha256"] = json!(sha256(all.as_bytes()));
        manifest["command"]["text"] = json!("check full for exactly 5 P, 5 H");
    });
    assert_refused(&folder, 1, "translates to another formula");
    forge(&folder, |manifest| manifest["tombac"] = json!("0.0.1"));
    assert_refused(&folder, 3, "verify them with tombac 0.0.1");
    forge(&folder, |manifest| manifest["schema"] = json!(2));
    assert_refused(&folder, 3, "has format 2");
}

#[test]
fn a_manifest_cannot_claim_more_than_its_proofs_show() {
    type Edit = fn(&mut Value);
    let higher = "sig A {} run { some s: set A | all t: set A | #t < #s } for exactly 14 A, 6 Int";
    let chain = "sig A {} assert a { A in A } assert b { lone A or some A } check a => check b";
    let cases: [(&str, Edit, &str); 7] = [
        (PIGEONS, |it| it["claims"][0]["stages"][0]["proofs"] = json!([]), "has no proof"),
        (PIGEONS, |it| it["claims"][0]["stages"] = json!([]), "do not decide"),
        (chain, |it| it["claims"][0]["stages"][0]["stage"] = json!(1), "do not decide"),
        (FAMILY, |it| it["configurations"] = json!("true"), "configurations have no proof"),
        (FAMILY, |it| it["claims"][0]["member"]["cores"] = json!([[]]), "another formula"),
        (FAMILY, |it| it["claims"][0]["member"]["cores"] = json!([[[99, 0, true]]]), "does not have"),
        (higher, |it| it["claims"][0]["stages"][0]["lemmas"] = json!([{"skolem": {"gate": 1}}]), "do not fit"),
    ];
    for (model, edit, why) in cases {
        let (folder, _) = proved(model, &[]);
        forge(&folder, edit);
        assert_refused(&folder, 1, why);
    }
}

/// A solver that says `unsat` of anything, and writes what a shell command prints as its proof.
#[cfg(unix)]
fn solver_that_writes(proof: &str) -> Folder {
    let folder = Folder::with_model("check { no none }");
    folder.write("solver.sh", format!("if [ -n \"$2\" ]; then {proof} > \"$2\"; fi; echo 's UNSATISFIABLE'; exit 20"));
    folder
}

#[test]
#[cfg(unix)]
fn an_outside_solvers_proof_is_checked_like_any_other() {
    let cases = [
        ("echo 3 0 1 2 0", 0, "\"certified\":true"),
        (r"printf 'a\006\000\002\004\000'", 0, "\"certified\":true"),
        ("echo 3 0 1 0", 4, "fails its check"),
        ("echo 3 1 0 1 0", 4, "without the empty clause"),
        ("echo 0", 2, "such as DRAT"),
        ("true", 2, "wrote no LRAT proof"),
    ];
    for (proof, status, said) in cases {
        for solver in ["sh solver.sh", "sh solver.sh {} {proof}"] {
            let folder = solver_that_writes(proof);
            let ran = prove(&folder, &["--solver", solver]);
            assert!(ran.status == status && ran.stdout.contains(said), "{proof}\n{ran:?}");
            assert_eq!(files(&folder, "").len(), if status == 0 { 3 } else { 0 });
            assert_eq!(verify(&folder, &[]).status, i32::from(status != 0));
        }
    }
}

#[test]
#[cfg(unix)]
fn a_proof_that_runs_out_of_time_leaves_the_command_undecided() {
    let folder = solver_that_writes("sleep 600");
    let flags = ["--solver", "sh solver.sh", "--timeout", "2"];
    let ran = prove(&folder, &flags);
    let result = &ran.json()[0];
    assert_eq!((ran.status, &result["verdict"], &result["certified"]), (3, &json!("unsat"), &json!(false)));
    assert_eq!([&result["stop"], &result["certificate"]["stop"]], ["timeout"; 2]);
    assert!(files(&folder, "").is_empty());
}

#[test]
fn text_and_junit_say_what_is_trusted() {
    let folder = Folder::with_model(PIGEONS);
    let text = folder.tombac(&["run", "m.als", "--certify"]).stdout;
    assert!(text.contains("Still trusted: the front end, the translation, symmetry breaking.\n"), "{text}");
    assert!(text.contains("No counterexample in this scope. Certified."), "{text}");
    let junit = folder.tombac(&["run", "m.als", "--certify", "--format", "junit"]).stdout;
    assert!(junit.contains(r#"name="trusted" value="front-end translation symmetry-breaking""#), "{junit}");
    assert!(run(PIGEONS, &["--certify"]).column("certify_ms")[0].as_f64().unwrap() > 0.0);
    assert!(run(PIGEONS, &[]).column("certified").is_empty());
}

#[test]
fn the_library_certifies_added_formulas_and_given_atoms() {
    let (folder, model) = (Folder::new(), Model::parse("sig A { r: set A } run { some r }").unwrap());
    let (solver, bounds) = (Solver::new().proof_folder(folder.path()), Bounds::new().exact("A", [1, 2]));
    let mut instances = solver.run(&model, 0, &bounds).unwrap();
    instances.add("no A.r").unwrap();
    let conclusion = instances.conclude();
    assert_eq!((conclusion.verdict(), conclusion.certified()), (Verdict::Unsat, Some(true)));
    assert!(conclusion.certificate().unwrap().trusted.contains(&Trusted::Translation));

    let verification = Solver::new().verify(folder.path(), &model, &bounds).unwrap();
    assert_eq!(verification.status, Status::Pass, "{verification}");
    assert!(verification.to_string().contains("the added formula `no A.r`"), "{verification}");
    let unreadable = Solver::new().verify(folder.path().join("absent"), &model, &bounds).unwrap_err();
    assert_eq!(unreadable.kind(), ErrorKind::Unreadable);

    let bare =
        Solver::new().certify(Translation::Plain).solve("some r and no r.r + r", &Bounds::new().upper("r", [(1, 2)]));
    assert_eq!(bare.unwrap().conclude().certified(), Some(true));
}

#[test]
#[cfg(unix)]
fn a_certificate_that_was_stopped_is_taken_up_again() {
    let folder = solver_that_writes(r#"{ [ -e "$0.began" ] || { touch "$0.began"; sleep 600; }; echo 3 0 1 2 0; }"#);
    let script = folder.path().join("solver.sh");
    let solver = Solver::new().certify(Translation::Tuned).external_solver(["sh", script.to_str().unwrap()]);
    let mut instances = solver.run(&Model::load(folder.path().join("m.als")).unwrap(), 0, &Bounds::new()).unwrap();
    let (monitor, began) = (instances.monitor(), folder.path().join("solver.sh.began"));
    std::thread::spawn(move || crate::support::wait_for(|| began.exists().then(|| monitor.cancel())));
    assert_eq!(instances.try_next().unwrap_err().kind(), ErrorKind::Stopped);
    let stopped = instances.conclusion();
    assert_eq!(
        (stopped.verdict(), stopped.certified(), stopped.status()),
        (Verdict::Unsat, Some(false), Status::Undecided)
    );
    let finished = instances.conclude();
    assert_eq!((finished.certified(), finished.status()), (Some(true), Status::Pass));
}
