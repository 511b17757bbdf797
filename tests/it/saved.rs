//! Instances that are saved and read back, also those that the last release saved in tests/released/saved.

use serde_json::Value;

use crate::support::{Folder, ROOT, Ran, run};

const SAMPLES: &str = "tests/released/saved";

/// Saves the instance in each format, and checks that the expressions have the same values as when it was found, with
/// no guess. Returns those values as text.
fn round_trip(folder: &Folder, flags: &[&str], expressions: &[&str]) -> String {
    let solve = |more: &[&str]| folder.tombac(&[&["run", "m.als"], flags, more].concat());
    let asked: Vec<&str> = expressions.iter().flat_map(|&expression| ["-e", expression]).collect();
    let original = solve(&[&["-f", "json"], &asked[..]].concat()).column("evaluations").remove(0);
    let original: Vec<&Value> = original.as_array().unwrap().iter().filter(|each| each["state"] == 0).collect();
    for format in ["json", "jsonl", "xml"] {
        folder.write("saved", solve(&["-f", format]).stdout);
        let ran = folder.tombac(&[&["eval", "m.als", "saved", "-f", "json"], expressions].concat());
        assert_eq!((ran.json().iter().collect::<Vec<_>>(), &*ran.stderr), (original.clone(), ""), "{format} {flags:?}");
    }
    folder.tombac(&[&["eval", "m.als", "saved"], expressions].concat()).stdout.trim_end().replace('\n', " ")
}

#[test]
fn the_scopes_are_those_of_the_file() {
    let folder = Folder::with_model(
        "one sig U { q: seq U, s: lone String }
        run short { U.s = \"x\" } for 2 seq
        run long { #U.q = 2 and U.s != \"y\" and U.s != \"z\" } for 5 seq, 5 Int
        run twin {} for 1 seq
        run twin {} for {bitwidth: 6, atoms: [0..2, 20]} Int",
    );
    let expressions = ["#U.q.add[U] = 3", "#seq/Int", "String", "max"];
    assert_eq!(round_trip(&folder, &["-c", "long"], &expressions), "true 5 {\"y\", \"z\"} 15");
    assert_eq!(round_trip(&folder, &["-c", "3"], &["Int"]), "{0, 1, 2, 20}");

    // What the file says also outlasts a change to the command.
    round_trip(&folder, &["-c", "long"], &expressions);
    folder.write("m.als", "one sig U { q: seq U, s: lone String } run long {} for 1 seq");
    assert_eq!(
        folder.tombac(&[&["eval", "m.als", "saved"], &expressions[..]].concat()).stdout,
        "true\n5\n{\"y\", \"z\"}\n15\n"
    );
}

#[test]
fn values_list_their_atoms_in_the_same_order() {
    let folder = Folder::with_model("sig A {} sig B extends A {} one sig C extends A {} run { one B and #A = 3 }");
    assert_eq!(round_trip(&folder, &[], &["A"]), "{A$0, B$0, C$0}");
}

#[test]
fn the_overflow_mode_and_the_unrolling_are_recorded_and_can_be_overridden() {
    let folder = Folder::with_model(
        "pred grows { all i: Int | plus[i, 1] > i }
        fun down[n: Int]: Int { n > 0 implies plus[down[minus[n, 1]], 1] else 0 }
        run { down[1] = 1 }",
    );
    assert_eq!(round_trip(&folder, &["--overflow", "exact", "--unroll", "2"], &["plus[7, 7]", "down[5]"]), "14 3");
    assert_eq!(round_trip(&folder, &["--overflow", "wrap", "--unroll", "2"], &["grows"]), "false");
    assert_eq!(folder.tombac(&["eval", "m.als", "saved", "grows", "--overflow", "prevent"]).stdout, "true\n");
    assert!(folder.with_input(&["repl", "m.als", "--instance", "saved"], "grows\n:next\n").stdout.contains("false\n"));
}

#[test]
fn atoms_beyond_the_scope_are_read() {
    let folder = Folder::with_model(
        "abstract sig Place { road: set Place, near: Place -> Place } sig Town extends Place {} one sig Port extends Place {}
        var sig Visited in Place {} var sig Guest {}
        run { no Visited and no Guest and after (one Visited and some Guest) } for 2 but 0 Int",
    );
    folder.write("few.json", r#"{"signatures": {"Town": ["a", "b", "c", "d"]}, "fields": {"road": [["a", "b"]]}}"#);
    let expressions = ["Town", "a.road", "#(Place->Place)", "after one Visited", "some Guest'"];
    assert_eq!(
        round_trip(&folder, &["--partial", "few.json", "--overflow", "wrap"], &expressions),
        "{a, b, c, d} {b} -7 true true"
    );

    // Without the given fields, these atoms would make a problem too large to state.
    let towns: Vec<String> = (0..400).map(|number| format!("t{number}")).collect();
    let data = serde_json::json!({"signatures": {"Town": towns}, "fields": {"road": [["t1", "t399"]], "near": []}});
    folder.write("many.json", data.to_string());
    assert_eq!(round_trip(&folder, &["--partial", "many.json"], &["t1.road"]), "{t399}");
}

#[test]
fn the_stage_the_form_of_integers_and_the_configuration_are_recorded() {
    let growing = Folder::with_model("sig A {} check { lone A } for 1..4 A, 0 Int");
    assert_eq!(round_trip(&growing, &["--overflow", "wrap"], &["#(A->A)"]), "-4");
    let listed = Folder::with_model("one sig U { s: set Int } run { U.s = { i: Int | i = 1 or i = 2 } } for 13 Int");
    assert_eq!(round_trip(&listed, &[], &["U.s", "{ i: Int | i > 4094 }"]), "{1, 2} {4095}");
    let family = Folder::with_model("?dim A sig S {} fun size: Int { ?(A)[1, 2] } run { #S = size }");
    assert_eq!(
        round_trip(&family, &[], &["size"]).split(' ').collect::<std::collections::BTreeSet<_>>(),
        ["1", "2"].into()
    );
}

#[test]
fn a_saved_trace_forks_within_its_own_command() {
    let folder = Folder::with_model("sig A {} var sig B in A {} run empty { no A } for 1 run single { one A } for 2");
    folder.write("saved", folder.tombac(&["run", "m.als", "-c", "1", "-f", "xml"]).stdout);
    let ran = folder.with_input(&["repl", "m.als", "--instance", "saved"], ":init\n#A\n:next\n#A\n");
    assert_eq!((ran.stdout.matches("\n1\n").count(), ran.status), (2, 0), "{ran:?}");
}

#[test]
fn each_guess_is_told() {
    let folder = Folder::with_model("sig A {} run few { lone A } for 2 seq run many { #A = 2 } for 5 seq");
    folder.write("state.json", r#"{"signatures": {"A": ["x", "y"]}}"#);
    let ran = folder.tombac(&["eval", "m.als", "state.json", "#seq/Int"]);
    assert_eq!(ran.stdout, "5\n");
    assert!(ran.stderr.contains("names no command, so `many` is assumed"), "{ran:?}");
    assert!(ran.stderr.contains("does not record the overflow mode, so `prevent` is assumed"), "{ran:?}");
    let ran = folder.tombac(&["eval", "m.als", "state.json", "#seq/Int", "-c", "few", "--overflow", "wrap"]);
    assert_eq!((&*ran.stdout, &*ran.stderr), ("2\n", ""));

    folder.write("saved", run("sig A {} run gone { some A }", &[]).stdout);
    assert!(folder.tombac(&["eval", "m.als", "saved", "A"]).stderr.contains("the model has no command `gone`"));
}

#[test]
fn what_is_no_instance_of_the_model_is_refused() {
    let folder = Folder::with_model("sig A { f: lone A } one sig B {}");
    for (state, complaint) in [
        (r#"{"signatures": {"C": []}}"#, "no signature or field `C`"),
        (r#"{"signatures": {"A": ["a"]}, "fields": {"A.f": [["a", "z"]]}}"#, "z is in no signature"),
        (r#"{"signatures": {"A": ["a"]}, "fields": {"A.f": [["a"]]}}"#, "wrong number of atoms"),
        (r#"{"signatures": {"B": ["b", "c"]}}"#, "at most one atom"),
        (r#"{"bitwidth": 99, "states": [{}]}"#, "at most 64 bits"),
        (r#"{"counting_width": 99, "states": [{}]}"#, "no room for counts of 99 bits"),
        (r#"{"bitwidth": 40, "max_seq": 4000000000, "states": [{}]}"#, "too large"),
    ] {
        folder.write("saved", state);
        let ran = folder.tombac(&["eval", "m.als", "saved", "A"]);
        assert!(ran.status == 2 && ran.stderr.contains(complaint), "{state}: {ran:?}");
    }
}

fn with_samples(arguments: &[&str]) -> Ran {
    let is_file = |argument: &str| [".als", ".json", ".xml"].iter().any(|extension| argument.ends_with(extension));
    let path =
        |&argument: &&str| if is_file(argument) { format!("{ROOT}/{SAMPLES}/{argument}") } else { argument.to_owned() };
    let arguments: Vec<String> = arguments.iter().map(path).collect();
    Folder::new().tombac(&arguments.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn the_files_of_the_last_release_evaluate_as_they_were_found() {
    let cases: [(&str, &str, &[&str], &str); 5] = [
        (
            "shelf.als",
            "shelf",
            &["#seq/Int", "$stocked_b.pages", "$stocked_s", "String", "Red.next"],
            "3 {13} {Atlas$0} {\"a <b> & c\", \"maps\"} {Blue$0}",
        ),
        ("relay.als", "relay", &["holds", "holds'", "holds'''"], "{} {Runner$0->Baton$0} {Runner$0->Baton$0}"),
        ("wide.als", "large", &["plus[Meter.reading, 1]"], "300000000001"),
        ("wide.als", "wrapped", &["plus[Meter.reading, 1]"], "-8"),
        ("roads.als", "roads", &["ayr.^road", "ayr.name"], "{bath, cork, Town$4} {\"Ayr\"}"),
    ];
    for (model, stem, expressions, values) in cases {
        for file in [format!("{stem}.json"), format!("{stem}.xml")] {
            let ran = with_samples(&[&["eval", model, &file], expressions].concat());
            assert_eq!(ran.stdout.trim_end().replace('\n', " "), values, "{file}: {ran:?}");
            let mode = if stem == "wrapped" { "`wrap` is assumed" } else { "`prevent` is assumed" };
            assert!(ran.stderr.contains(mode), "{file}: {ran:?}");
        }
    }
    assert_eq!(with_samples(&["eval", "depot.als", "depot.json", "#Crate"]).stdout, "1\n1\n2\n2\n");
    let tagged = with_samples(&["eval", "depot.als", "depot.xml", "#Tag", "--config", "Tagged, Full"]);
    assert_eq!(tagged.stdout, "0\n1\n0\n2\n");
}

#[test]
fn the_files_of_the_last_release_open_whole() {
    let text = |file: &str| std::fs::read_to_string(format!("{ROOT}/{SAMPLES}/{file}")).unwrap();
    for stem in ["shelf", "relay", "large", "wrapped", "roads", "depot"] {
        let (json, xml) = (text(&format!("{stem}.json")), text(&format!("{stem}.xml")));
        let (stored, read): (Value, _) =
            (serde_json::from_str(&json).unwrap(), tombac_report::json::read(&json).unwrap());
        assert_eq!(serde_json::to_value(&read).unwrap(), stored["instances"], "{stem}");
        assert_eq!(tombac_report::xml::read(&xml).unwrap(), read, "{stem}");
    }
}

#[test]
fn the_partial_instances_of_the_last_release_give_the_same_instances() {
    let state = |ran: &Ran| ran.column("instances")[0][0]["states"][0].clone();
    let stored = |file: &str| {
        state(&Ran {
            status: 0,
            stdout: std::fs::read_to_string(format!("{ROOT}/{SAMPLES}/{file}")).unwrap(),
            stderr: String::new(),
        })
    };
    for partial in ["roads.partial.json", "roads.json", "roads.xml"] {
        let ran = with_samples(&["run", "roads.als", "--partial", partial, "-f", "json"]);
        assert_eq!(state(&ran), stored("roads.json"), "{partial}");
    }
    let ran = with_samples(&["run", "shelf.als", "-c", "stocked", "--partial", "shelf.xml", "-f", "json"]);
    assert_eq!(state(&ran)["fields"], stored("shelf.json")["fields"]);
}

/// Alloy 6.2.0 wrote these two for the same models.
#[test]
fn the_xml_of_alloy_is_read_under_its_own_command() {
    let ran = with_samples(&[
        "eval",
        "shelf.als",
        "shelf.alloy.xml",
        "#seq/Int",
        "$stocked_b.pages",
        "#String",
        "#first.row",
    ]);
    assert_eq!((&*ran.stdout, ran.stderr.matches("note").count()), ("3\n{13}\n2\n2\n", 1), "{ran:?}");
    let ran = with_samples(&["eval", "relay.als", "relay.alloy.xml", "no Baton", "after always holds != holds'"]);
    assert_eq!(ran.stdout, "true\ntrue\n", "{ran:?}");
}

#[test]
fn an_instance_of_one_chosen_configuration_records_it() {
    let folder = Folder::with_model("?dim Large sig A {} fun size: Int { ?(Large)[5, 2] } run { some A }");
    assert_eq!(round_trip(&folder, &["--config", "Large"], &["size"]), "5");
    assert_eq!(round_trip(&folder, &["--config", "!Large"], &["size"]), "2");
}
