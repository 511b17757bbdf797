//! `tombac upgrade`.

use std::fs;

use tombac::{ErrorKind, upgrade_source, upgrade_sources};

use crate::support::{Folder, run};

fn upgraded(text: &str) -> String {
    let result = upgrade_source("m.als", text).unwrap();
    assert_eq!(upgrade_source("m.als", &result).unwrap(), result);
    result
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn only_names_change_and_the_verdicts_stay() {
    let old = "sig S { after:lone S, steps : set S }  -- s' comes after s
        pred move[s, s': S]{ s.after = s' and \"it's\" in String /* once */ }
        assert once { all s,s',s'':S | move[s,s'] and move[s,s''] => s'=s'' }
        check once  run until { some steps }  check { no after }";
    let new = "sig S { after_:lone S, steps_ : set S }  -- s' comes after s
        pred move[s, s\": S]{ s.after_ = s\" and \"it's\" in String /* once */ }
        assert once_ { all s,s\",s\"\":S | move[s,s\"] and move[s,s\"\"] => s\"=s\"\" }
        check once_  run until_ { some steps_ }  check { no after_ }";
    assert_eq!(upgraded(old), new);
    for model in [old, new] {
        assert_eq!(run(model, &[]).column("verdict"), ["unsat", "sat", "sat"]);
    }
    assert_eq!(Folder::with_model(new).tombac(&["lint", "m.als"]).stderr, "");
}

#[test]
fn a_new_name_is_one_that_is_not_in_use() {
    let old = "sig S { var, var_: S } run { some disj s\", s', s_, s’: S | some s'.var + s’.var_ + s\" + s_ }";
    let new = "sig S { var_2, var_: S } run { some disj s\", s_2, s_, s_3: S | some s_2.var_2 + s_3.var_ + s\" + s_ }";
    assert_eq!(upgraded(old), new);
}

#[test]
fn meta_signatures_follow_their_names() {
    assert_eq!(
        upgraded("sig A' { once: A' } run { A'$once in A'$.fields }"),
        "sig A\" { once_: A\" } run { A\"$once_ in A\"$.fields }"
    );
}

#[test]
fn disjoint_becomes_disj_unless_it_is_a_name() {
    assert_eq!(
        upgraded(
            "sig A { disjoint f, g: disjoint A } run { some disjoint a, b: A | disjoint[a, b] and a.disjoint[b] }"
        ),
        "sig A { disj f, g: disj A } run { some disj a, b: A | disj[a, b] and a.disj[b] }"
    );
    let own = "sig A {} pred disjoint[a, b: A] { a = b } run { some a: A | disjoint[a, a] }";
    assert_eq!(upgraded(own), own);
    let operand = "sig A { disjoint: A } run { disj[A.disjoint, A] }";
    assert_eq!(upgraded(operand), operand);
}

#[test]
fn alloy_6_is_not_touched() {
    let current = "var sig A{}\r\nfact{always A'=A  ;  after some A}";
    let folder = Folder::with_model(current);
    for args in [&["upgrade", "m.als"][..], &["upgrade", "--check", "m.als"]] {
        let ran = folder.tombac(args);
        assert_eq!((ran.status, ran.stdout + &ran.stderr, read(&folder, "m.als")), (0, String::new(), current.into()));
    }
}

#[test]
fn models_that_share_a_module_agree_on_its_names() {
    let folder = Folder::new();
    folder.write("lib.als", "sig A { f': set A }");
    // The first parses as Alloy 6, and the second has a use for the obvious new name.
    folder.write("a.als", "open lib run { some f' }");
    folder.write("b.als", "open lib sig B { f\": A } run { some f' and no f\" }");
    folder.write("c.als", "open lib var sig C {} run { some C' and some A }");
    let ran = folder.tombac(&["upgrade", "--check", "a.als"]);
    assert_eq!((ran.status, &*ran.stdout), (1, "a.als\nlib.als\n"));
    assert_eq!(read(&folder, "lib.als"), "sig A { f': set A }");

    let ran = folder.tombac(&["upgrade", "."]);
    assert!(ran.status == 0 && ran.stderr.contains("renaming `f'` to `f_`"), "{ran:?}");
    assert_eq!(
        ["lib.als", "a.als", "b.als", "c.als"].map(|name| read(&folder, name)),
        [
            "sig A { f_: set A }",
            "open lib run { some f_ }",
            "open lib sig B { f\": A } run { some f_ and no f\" }",
            "open lib var sig C {} run { some C' and some A }"
        ]
    );
    assert_eq!(folder.tombac(&["run", "a.als", "b.als", "c.als"]).status, 0);
}

#[test]
fn no_file_of_a_model_changes_unless_all_can() {
    let folder = Folder::with_model("open lib run { some s': A | some s'.after }");
    folder.write("lib.als", "sig A { after: A }");
    let mut permissions = fs::metadata(folder.path().join("lib.als")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path().join("lib.als"), permissions).unwrap();
    let ran = folder.tombac(&["upgrade", "m.als"]);
    assert!(ran.status == 2 && ran.stderr.contains("cannot write lib.als"), "{ran:?}");
    assert_eq!(read(&folder, "m.als"), "open lib run { some s': A | some s'.after }");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_model_with_an_error_is_left_alone_and_others_go_on() {
    let folder = Folder::with_model("sig A { after: Missing }");
    folder.write("fine.als", "sig A { after: A }");
    let ran = folder.tombac(&["upgrade", "m.als", "fine.als"]);
    assert!(ran.status == 2 && ran.stderr.contains("m.als:1:16"), "{ran:?}");
    assert_eq!(
        [read(&folder, "m.als"), read(&folder, "fine.als")],
        ["sig A { after: Missing }", "sig A { after_: A }"]
    );
}

#[test]
fn a_module_whose_file_has_a_reserved_name_is_refused() {
    let error = upgrade_sources([("m.als", "open steps run { some A }"), ("steps.als", "sig A {}")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert!(error.to_string().contains("m.als:1:6: Alloy 6 cannot open a module with `steps`"), "{error}");
    assert_eq!(
        upgraded("module steps open util/ordering[A] as once sig A {} run { some once/first }"),
        "module steps_ open util/ordering[A] as once_ sig A {} run { some once_/first }"
    );
}

#[test]
fn prose_encodings_and_line_ends_stay() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let cases = [
        (
            "m.als",
            b"// caf\xe9\r\nsig A { after: A } -- \xe9\rsig B\x92 {}\n\n".to_vec(),
            b"// caf\xe9\r\nsig A { after_: A } -- \xe9\rsig B\" {}\n\n".to_vec(),
        ),
        ("m.als", utf16("\u{feff}sig É' {}\r\n"), utf16("\u{feff}sig É\" {}\r\n")),
        (
            "m.md",
            b"A' after\n> ```alloy\n> sig A' {}\n> ```\n`A'`".to_vec(),
            b"A' after\n> ```alloy\n> sig A\" {}\n> ```\n`A'`".to_vec(),
        ),
    ];
    for (name, old, new) in cases {
        let folder = Folder::new();
        folder.write(name, old);
        assert_eq!(folder.tombac(&["upgrade", name]).status, 0);
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), new);
    }
}

#[test]
fn standard_input_goes_to_standard_output() {
    for (old, new) in [("sig A' {}", "sig A\" {}"), ("sig A{}", "sig A{}")] {
        assert_eq!(Folder::new().with_input(&["upgrade", "-"], old).stdout, new);
    }
}

#[test]
fn electrum_is_respelt() {
    let old = "var sig A { release: A } fact { always (some A implies previous no A) always previous some release }
        run {} for 3 but 5 Time  check { (previous no A) or (previous some A) } for 4 Time";
    assert_eq!(upgraded(old), old.replace("previous", "before").replace("Time", "steps"));

    let folder = Folder::with_model("open lib run {} for 2 Time");
    folder.write("lib.als", "var sig A {}\r\nfact { some A release no A }");
    assert_eq!(folder.tombac(&["upgrade", "m.als"]).status, 0);
    assert_eq!(read(&folder, "m.als"), "open lib run {} for 2 steps");
    assert_eq!(read(&folder, "lib.als"), "var sig A {}\r\nfact { some A releases no A }");

    for broken in ["sig A {} run {} for 3 but 5 Time", "var sig A {} run { previous no B }"] {
        let folder = Folder::with_model(broken);
        assert_eq!((folder.tombac(&["upgrade", "m.als"]).status, read(&folder, "m.als")), (2, broken.into()));
    }
}
