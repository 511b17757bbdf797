//! `tombac exec`. The names, keys and statuses are those that Alloy 6.2.0 gives, unless a test says otherwise.

use serde_json::{Value, json};

use crate::support::Folder;

const KEYS: &str = "sig Key { fits: lone Key } assert safe { lone fits }
check safe for 2 but 5 Int, 1 seq expect 1
check safe for exactly 1 Key
run { some fits }";

fn receipt(folder: &Folder, output: &str) -> Value {
    serde_json::from_str(&folder.read(&format!("{output}/receipt.json"))).unwrap()
}

fn status(model: &str, flags: &[&str]) -> i32 {
    Folder::with_model(model).tombac(&[&["exec"], flags, &["m.als"]].concat()).status
}

#[test]
fn the_receipt_has_alloys_keys() {
    let folder = Folder::with_model(KEYS);
    let ran = folder.tombac(&["exec", "-c", "0", "m.als"]);
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "", "00. check safe                     1/1     SAT\n"));
    assert_eq!(folder.names("m"), ["receipt.json", "safe-solution-0.md"]);
    let mut receipt = receipt(&folder, "m");
    assert!(receipt["timestamp"].take().is_i64());
    let solution = receipt["commands"]["safe"]["solution"].take();
    let keys: Vec<&String> = solution[0].as_object().unwrap().keys().collect();
    assert_eq!(keys, ["duration", "incremental", "instances", "localtime", "timezone", "utctime"]);
    let builtin =
        |name: &str| json!({ "builtin": true, "cardinality": "set", "name": name, "type": format!("{{{name}}}") });
    let fits = json!({ "arity": 2, "name": "fits", "type": "{Key->Key}" });
    let expected = json!({
        "commands": { "safe": {
            "bitwidth": 5, "expects": 1, "maxprefix": -1, "maxseq": 1, "minprefix": -1, "name": "safe", "overall": 2,
            "solution": null, "source": "check safe for 2 but 5 Int, 1 seq", "type": "check",
        } },
        "coreMinimization": 2, "inferPartialInstance": true, "repeat": 1,
        "sigs": {
            "univ": builtin("univ"), "Int": builtin("Int"), "seq/Int": builtin("seq/Int"), "String": builtin("String"),
            "none": builtin("none"),
            "Key": { "cardinality": "set", "fields": { "fits": fits }, "name": "Key", "type": "{Key}" },
        },
        "solver": "sat4j", "symmetry": 20, "timestamp": null, "unrolls": -1,
    });
    assert_eq!(receipt, expected);
}

#[test]
fn the_receipt_gives_declarations_and_scopes_as_written() {
    let folder = Folder::with_model(
        "abstract sig A {} sig B, C extends A { var f: B + C, private g: A } private sig P {} enum E { X }
        sig U { u: E + A }
        run a {} for 2 but exactly 1 B, 4 steps  run b {} for 2 but 2..3 steps  run c {} for 1 but 1.. steps",
    );
    assert_eq!(folder.tombac(&["exec", "m.als"]).status, 0);
    let Value::Object(receipt) = receipt(&folder, "m") else { panic!("not an object") };
    let (sigs, commands) = (&receipt["sigs"], &receipt["commands"]);
    assert_eq!(sigs["B"]["fields"], json!({ "f": { "arity": 2, "name": "f", "type": "{B->A}", "var": true } }));
    assert_eq!(
        [&sigs["A"]["cardinality"], &sigs["X"]["type"], &sigs["P"]],
        [&json!("none"), &json!("{E}"), &Value::Null]
    );
    assert_eq!(sigs["U"]["fields"]["u"]["type"], "{U->E, U->A}");
    assert_eq!(commands["a"]["scopes"], json!(["exactly 1 B"]));
    let steps = ["a", "b", "c"].map(|name| [&commands[name]["minprefix"], &commands[name]["maxprefix"]]);
    assert_eq!(json!(steps), json!([[-1, 4], [2, 3], [1, i32::MAX]]));
}

#[test]
fn only_a_broken_expect_or_an_error_fails() {
    assert_eq!(status("sig A {} check { no A } run { some none }", &[]), 0);
    assert_eq!(status("sig A {} check { no A } expect 0", &[]), 1);
    assert_eq!(status("run { some none } expect 1", &[]), 1);
    assert_eq!(status("sig A {", &[]), 1);
    assert_eq!(status(KEYS, &["-c", "nothing"]), 0);
    for flags in
        [&["-c", "3"][..], &["-c", "["], &["-t", "svg"], &["-r", "x"], &["-s", "KK"], &["-z"], &["-o", "m.als"]]
    {
        assert_eq!(status(KEYS, flags), 1, "{flags:?}");
    }
    assert_eq!(status(KEYS, &["--help"]), 0);
}

#[test]
fn the_flags_choose_the_meaning() {
    let overflows = "run { some i: Int | i > 0 and plus[i, 1] < 0 } expect 1";
    assert_eq!([status(overflows, &[]), status(overflows, &["-n"])], [0, 1]);
    let recursive = "sig A { r: lone A } pred ends[a: A] { no a.r or ends[a.r] } run ends expect 1";
    assert_eq!([status(recursive, &["-u", "-1"]), status(recursive, &["-u", "2"])], [1, 0]);
    let folder = Folder::with_model("sig A {} run a { one A } for 3");
    for (symmetry, files) in [("20", 2), ("0", 4)] {
        folder.tombac(&["exec", "-r", "0", "-y", symmetry, "-o", symmetry, "m.als"]);
        assert_eq!(folder.names(symmetry).len(), files);
    }
}

#[test]
fn every_spelling_of_alloys_is_taken() {
    let folder = Folder::with_model(KEYS);
    let words = "exec -fqfqnt json - --OUTPUT -x --Command run* -d 1 -e -s MiniSat -r -1 -- m.als";
    let ran = folder.tombac(&words.split(' ').collect::<Vec<_>>());
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
    assert_eq!(folder.names("-x"), ["receipt.json", "run$3-solution-0.json"]);
    let receipt = receipt(&folder, "-x");
    let recorded = ["noOverflow", "skolemDepth", "solver", "repeat"].map(|key| &receipt[key]);
    assert_eq!(json!(recorded), json!([true, 1, "minisat", -1]));
}

#[test]
fn the_folder_is_named_after_the_model() {
    let folder = Folder::new();
    for name in ["specs/a.b.als", "specs/plain", "specs/.als"] {
        folder.write(name, "sig A {}");
        assert_eq!(folder.tombac(&["exec", name]).status, 0);
    }
    folder.tombac(&["exec", "-o", "+", "specs/a.b.als"]);
    let shapes: Vec<String> = folder.names(".").iter().map(|name| name.replace(char::is_numeric, "0")).collect();
    assert_eq!(shapes, [".als-output", "a.b", "a.b-00000000T00-00-00", "plain-output", "specs"]);
    assert_eq!(folder.names("a.b"), ["Default-solution-0.md", "receipt.json"]);
}

/// Alloy drops inherited fields, subsets and the loop.
#[test]
fn no_type_loses_a_tuple() {
    let folder = Folder::with_model(
        "abstract sig A { f: one B } one sig C extends A { g: one B } one sig B {} var sig On in B {}
        run t { no On and after always some On and some x: A | some x.f }",
    );
    let printed = |form| folder.tombac(&["exec", "-o", "-", "-t", form, "m.als"]).stdout;
    let solution: Value = serde_json::from_str(&printed("json")).unwrap();
    assert_eq!(solution["loopstate"], 1);
    let last = &solution["instances"][1];
    assert_eq!(last["values"]["C$0"], json!({ "f": [["B$0"]], "g": [["B$0"]] }));
    assert_eq!(last["subsets"], json!({ "On": ["B$0"] }));
    assert_eq!(last["skolems"], json!({ "$t_x": { "arity": 1, "data": [["C$0"]] } }));
    let lines = "this/C={C$0}\nthis/C<:g={C$0->B$0}\nthis/A={C$0}\nthis/A<:f={C$0->B$0}\nthis/B={B$0}\nthis/On={B$0}\n";
    assert!(printed("text").split_once("------State 1 (loop)-------").unwrap().1.contains(lines));
    assert_eq!(printed("table").matches("│A.f     │C$0->B$0│").count(), 2);
    folder.write("saved.xml", printed("xml"));
    assert_eq!(folder.tombac(&["eval", "m.als", "saved.xml", "f", "On'"]).stdout, "{C$0->B$0}\n{B$0}\n");
    assert_eq!((&*printed("none"), folder.names(".").len()), ("", 2));
}

/// Alloy overwrites the first of two, and cannot write a name with a slash.
#[test]
fn every_command_has_its_own_files_and_entry() {
    let long = "n".repeat(300);
    let model = format!("pred p {{}} run p for 1 run p for 2 run this/p run {long}a {{}} run {long}b {{}}");
    let folder = Folder::with_model(&model);
    for _ in 0..2 {
        let ran = folder.tombac(&["exec", "-f", "m.als"]);
        assert!(ran.status == 0 && !ran.stderr.contains("kept"), "{ran:?}");
        let stems = [&long[..200], &format!("{}@3", &long[..200]), "p", "p@0", "this%2Fp"];
        let mut expected: Vec<_> = stems.iter().map(|stem| format!("{stem}-solution-0.md")).collect();
        expected.insert(4, "receipt.json".into());
        assert_eq!(folder.names("m"), expected);
    }
    let commands = &receipt(&folder, "m")["commands"];
    assert_eq!(
        json!([commands["p@0"]["overall"], commands["p"]["overall"], commands["p@0"]["name"]]),
        json!([1, 2, "p"])
    );
}

#[test]
fn force_removes_only_what_exec_wrote() {
    let folder = Folder::with_model("sig A {} run a {}");
    folder.tombac(&["exec", "-r", "3", "m.als"]);
    assert_eq!(folder.tombac(&["exec", "m.als"]).status, 1);
    assert_eq!(folder.names("m").len(), 4);

    folder.write("m/best-solution-0.md", folder.read("m/a-solution-0.md"));
    for name in ["m/a-solution-0.txt", "m/a.cnf", "m/lib/a-solution-0.md"] {
        folder.write(name, "mine");
    }
    assert_eq!(folder.tombac(&["exec", "-f", "-t", "xml", "m.als"]).status, 0);
    let expected = ["a-solution-0.txt", "a-solution-0.xml", "a.cnf", "best-solution-0.md", "lib", "receipt.json"];
    assert_eq!(folder.names("m"), expected);

    for flags in [["-t", "text"], ["-s", "CNF"]] {
        assert_eq!(folder.tombac(&["exec", "-f", flags[0], flags[1], "m.als"]).status, 1);
    }
    folder.write("m/receipt.json", "{\"total\": 12}");
    assert_eq!(folder.tombac(&["exec", "-f", "m.als"]).status, 1);
    let contents = ["a-solution-0.txt", "a.cnf", "receipt.json"].map(|name| folder.read(&format!("m/{name}")));
    assert_eq!(contents, ["mine", "mine", "{\"total\": 12}"]);
}

#[test]
fn force_leaves_no_counterexample_of_a_run_that_was_killed() {
    let folder = Folder::with_model("sig A {} check few { lone A }");
    folder.tombac(&["exec", "-r", "2", "m.als"]);
    std::fs::remove_file(folder.path().join("m/receipt.json")).unwrap();
    assert_eq!(folder.names("m").len(), 2);
    folder.write("m.als", "lone sig A {} check few { lone A }");
    assert_eq!(folder.tombac(&["exec", "-f", "m.als"]).status, 0);
    assert_eq!(folder.names("m"), ["receipt.json"]);
}

#[test]
fn a_command_with_no_verdict_does_not_read_as_unsatisfiable() {
    let folder = Folder::with_model("sig A {} sig B {} run a {} for 2 A run b {} for 2");
    assert_eq!(folder.tombac(&["exec", "m.als"]).status, 1);
    let commands = &receipt(&folder, "m")["commands"];
    assert!(commands["a"]["error"].is_string() && commands["b"]["solution"].is_array(), "{commands}");
}

#[test]
fn a_vacuous_check_gets_its_warning() {
    let ran = Folder::with_model("sig A {} fact { some A and no A } check { no A }").tombac(&["exec", "m.als"]);
    assert!(ran.status == 0 && ran.stderr.contains("UNSAT") && ran.stderr.contains("warning"), "{ran:?}");
}

#[test]
fn the_cnf_solver_writes_dimacs() {
    let folder = Folder::with_model(KEYS);
    assert_eq!(folder.tombac(&["exec", "-s", "cnf", "m.als"]).status, 0);
    assert_eq!(folder.names("m"), ["receipt.json", "run$3.cnf", "safe.cnf", "safe@0.cnf"]);
    assert_eq!(receipt(&folder, "m")["commands"]["run$3"]["transformPath"], "run$3.cnf");
    assert!(folder.read("m/run$3.cnf").contains("p cnf "));
    folder.tombac(&["exec", "-f", "-t", "none", "m.als"]);
    assert_eq!(folder.names("m"), ["receipt.json"]);
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_a_whole_receipt_and_the_status_of_a_jvm() {
    use crate::support::{ENDLESS, wait_for};

    let folder = Folder::with_model(&format!("run quick {{}} {ENDLESS}"));
    let mut child = folder.command(&["exec", "-q", "m.als"]).stderr(std::process::Stdio::null()).spawn().unwrap();
    wait_for(|| folder.path().join("m/receipt.json").exists().then_some(()));
    std::process::Command::new("kill").args(["-TERM", &child.id().to_string()]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(143));
    let commands = &receipt(&folder, "m")["commands"];
    assert!(commands["quick"]["solution"].is_array() && commands["endless"]["error"].is_string(), "{commands}");
}
