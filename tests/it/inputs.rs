//! Choosing models and commands, and writing instances into a folder.

use serde_json::json;

use crate::support::{Folder, run};

const KEYS: &str = "sig Key { fits: lone Key } assert safe { lone fits } assert safeToo { fits in fits } \
    check safe for 1 expect 0  check safe for 3 expect 1  run { some fits }  check safeToo";

#[test]
fn a_pattern_chooses_every_command_that_it_matches() {
    let cases =
        [("safe", json!([0, 1])), ("run$3", json!([2])), ("safe*", json!([0, 1, 3])), ("{run*,*Too}", json!([2, 3]))];
    for (selector, indexes) in cases {
        assert_eq!(json!(run(KEYS, &["-c", selector]).column("index")), indexes, "{selector}");
    }
    let unmatched = run(KEYS, &["-c", "x*"]);
    assert_eq!((unmatched.status, unmatched.column("code")), (2, vec![json!("unknown-command")]));
    assert!(run(KEYS, &["-c", "[a"]).stderr.contains("pattern"));
}

#[test]
fn a_folder_stands_for_the_models_below_it() {
    let folder = Folder::new();
    for name in ["specs/b.als", "specs/a/m.als", "specs/.old/c.als", "specs/notes.txt"] {
        folder.write(name, "sig  A {}\n");
    }
    folder.write("specs/README.md", "```alloy\nnot a model\n```\n");
    folder.write("specs/c.md", "---\ntitle: C\n---\n```alloy\nsig C {}\n```\n");
    let expected = [json!("specs/a/m.als"), json!("specs/b.als"), json!("specs/c.md")];
    for action in ["run", "list"] {
        let ran = folder.tombac(&[action, "specs", "-f", "json"]);
        assert_eq!((ran.status, ran.column("file")), (0, expected.to_vec()), "{action}");
    }
    assert_eq!(folder.tombac(&["lint", "specs"]).status, 0);
    assert_eq!(folder.tombac(&["fmt", "--check", "specs"]).stdout, "specs/a/m.als\nspecs/b.als\n");

    folder.write("empty/notes.txt", "");
    let ran = folder.tombac(&["run", "empty", "specs/b.als"]);
    assert!(ran.status == 2 && ran.stderr.contains("no model in it") && ran.stdout.contains("Found"), "{ran:?}");
}

#[test]
fn a_dash_stands_for_standard_input() {
    let folder = Folder::new();
    folder.write("lib.als", "module lib sig L {}");
    let model = "open  lib\nrun a { some L }\n";
    let ran = folder.with_input(&["run", "-", "-c", "a", "-f", "json"], model);
    assert_eq!((ran.status, ran.column("file")), (0, vec![json!("<stdin>")]));
    assert!(folder.with_input(&["list", "-"], model).stdout.contains("run a"));
    assert_eq!(folder.with_input(&["fmt", "-"], model).stdout, "open lib\nrun a { some L }\n");
    assert_eq!(folder.with_input(&["fmt", "--check", "-"], model).status, 1);
    let broken = folder.with_input(&["lint", "-"], "sig A {");
    assert!(broken.status == 2 && broken.stderr.contains("<stdin>:1:"), "{broken:?}");
}

#[test]
fn no_two_instances_share_a_file() {
    let folder = Folder::new();
    let model = "sig A {} pred p {} run this/p for 1 run this/p for 1 run nothing { some none } expect 0";
    for name in ["a/m.als", "b/m.als", "a.m.als"] {
        folder.write(name, model);
    }
    let ran = folder.tombac(&["run", ".", "-n", "all", "-f", "xml", "-o", "out/new"]);
    assert_eq!(ran.status, 0);
    let per_model = ["0-this%2Fp-0", "0-this%2Fp-1", "1-this%2Fp-0", "1-this%2Fp-1"];
    let expected = ["a.m", "a.m@1", "b.m"].map(|model| per_model.map(|rest| format!("{model}-{rest}.xml")));
    assert_eq!(folder.names("out/new"), expected.concat());
    assert!(ran.stdout.contains("Wrote out/new/b.m-1-this%2Fp-1.xml\nFound 2 instances"), "{}", ran.stdout);
}

#[test]
fn each_file_is_a_whole_document_of_its_format() {
    let folder = Folder::with_model("sig A {} run two { some A } for 2");
    for (format, extension, mark) in [
        ("text", "txt", "run two for 2"),
        ("json", "json", "\"instances\""),
        ("jsonl", "jsonl", "\"number\""),
        ("xml", "xml", "<alloy"),
        ("dot", "dot", "digraph"),
        ("svg", "svg", "</svg>"),
        ("html", "html", "</html>"),
    ] {
        assert_eq!(folder.tombac(&["run", "m.als", "-n", "2", "-f", format, "-o", format]).status, 0);
        let names = folder.names(format);
        assert_eq!(names, [0, 1].map(|number| format!("m-0-two-{number}.{extension}")));
        let paths: Vec<String> = names.iter().map(|name| format!("{format}/{name}")).collect();
        assert!(paths.iter().all(|path| folder.read(path).matches(mark).count() == 1), "{format}");
        if ["json", "jsonl", "xml"].contains(&format) {
            let mut sizes: Vec<_> =
                paths.iter().map(|path| folder.tombac(&["eval", "m.als", path, "#A"]).stdout).collect();
            sizes.sort();
            assert_eq!(sizes, ["1\n", "2\n"], "{format}");
        }
    }
    folder.write("broken.als", "sig");
    assert_eq!(folder.tombac(&["run", "m.als", "broken.als", "-f", "junit", "-o", "junit"]).status, 2);
    assert_eq!(folder.names("junit"), ["broken-@model.xml", "m-0-two.xml"]);
    assert_eq!(folder.tombac(&["run", "m.als", "-o", "m.als"]).status, 2);
}
