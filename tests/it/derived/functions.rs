use serde_json::json;

use super::{instance, texts};
use crate::support::{Folder, run};

const LAMP: &str = "one sig A {} var sig On in A {}
    fun off: set A { A - On }
    private fun count: Int { #On }
    fun with[a: A]: set A { a }
    fun nothing: none { none }
    pred lit { some On }
    run { no On and after always some On }";

#[test]
fn a_function_without_parameters_has_a_value_in_each_state() {
    let found = instance(LAMP, &[]);
    let off = json!({"name": "$this/off", "types": [["A"]], "values": [[["A$0"]], []]});
    let count = json!({"name": "$this/count", "types": [["Int"]], "private": true, "values": [[["0"]], [["1"]]]});
    assert_eq!(found["functions"], json!([off, count]));
    assert_eq!(found["skolems"], json!([]));
    assert_eq!(found["states"][0], json!({"signatures": {"A": ["A$0"], "On": []}, "fields": {}, "skolems": {}}));
}

#[test]
fn functions_come_from_every_module_but_that_of_integers() {
    let folder = Folder::with_model("open lib[T] as l open util/ordering[T] sig T {} run {} for 2");
    folder.write("lib.als", "module lib[E] fun every: set E { E }");
    let found = &folder.tombac(&["run", "m.als", "--format", "json"]).column("instances")[0][0];
    let mut names = texts(&found["functions"], "name");
    names.sort();
    assert_eq!(names, ["$l/every", "$ordering/first", "$ordering/last", "$ordering/next", "$ordering/prev"]);
    let last = found["functions"].as_array().unwrap().iter().find(|it| it["name"] == "$ordering/last").unwrap();
    assert_eq!((&last["values"], &last["library"]), (&json!([[["T$1"]]]), &json!(true)));
}

#[test]
fn a_function_that_cannot_be_shown_is_noted_and_spares_the_others() {
    let model = r#"sig A {}
        fun endless: set A { endless }
        fun large: univ -> univ -> univ -> univ { univ -> univ -> univ -> univ }
        fun slow: set A { { x: A | all a, b, c, d, e, f: univ | a + b + c + d + e + f + x in univ } }
        fun overflowing: Int { plus[7, #A] }
        fun text: String { "unused" }
        fun plain: set A { A }
        run { some A } for 2"#;
    let ran = run(model, &["-n", "2"]);
    assert_eq!((ran.status, ran.instance_counts()), (0, vec![2]));
    for found in ran.column("instances")[0].as_array().unwrap() {
        assert_eq!(texts(&found["functions"], "name"), ["$this/plain"]);
        let reasons = texts(&found["omitted"], "reason");
        let expected = ["calls itself", "too much work", "too much work", "overflows", "not among"];
        assert!(reasons.len() == 5 && reasons.iter().zip(expected).all(|(it, part)| it.contains(part)), "{reasons:?}");
    }
}

#[test]
fn what_was_derived_does_not_count_when_a_file_is_read_back() {
    let folder = Folder::with_model(LAMP);
    for format in ["json", "xml"] {
        let saved = folder.tombac(&["run", "m.als", "--format", format]).stdout;
        assert!(saved.contains("$this/off"), "{saved}");
        folder.write("saved", &saved);
        folder.write("edited.als", LAMP.replace("A - On", "On"));
        assert_eq!(folder.tombac(&["eval", "edited.als", "saved", "some off"]).stdout, "false\n");
        let again = folder.tombac(&["run", "m.als", "--partial", "saved", "--format", "json"]);
        assert_eq!(again.column("instances")[0][0]["skolems"], json!([]), "{}", again.stderr);
    }
}
