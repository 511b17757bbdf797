//! What the server says of a model's names, whether or not the model is whole.

use serde_json::json;

use crate::support::{Editor, each};

const FILES: &str = "
abstract sig Node { parent: lone Dir, size: Int }
// Holds other nodes.
sig Dir extends Node { entries: set Node } -- not this
sig User { home: Dir, size: lone Node }
/** All that lies *above* it. */
fun ancestors[n: Node]: set Dir { n.^parent }
pred owns[u: User, n: Node] { u.home in n.ancestors }
";

#[test]
fn diagnostics_follow_the_buffer() {
    let mut editor = Editor::new();
    editor.save("main.als", "sig OnDisk {");
    editor.open("main.als", "sig A {}\nfact { some B }");
    assert_eq!(editor.problems("main.als"), ["unknown-name B"]);
    editor.replace("main.als", "some B", "all a: A | some A");
    assert_eq!(editor.problems("main.als"), ["unused-variable a"]);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri("main.als")}}));
    assert_eq!(editor.problems("main.als"), [""; 0]);
}

#[test]
fn diagnostics_cross_modules() {
    let mut editor = Editor::new();
    editor.save("lib.als", "sig Item { next: Iten }");
    editor.open("main.als", "open lib\nfact { some Item }");
    assert_eq!(editor.problems("lib.als"), ["unknown-name Iten"]);
    assert_eq!(editor.problems("main.als"), ["unknown-name open lib"]);
    editor.open("lib.als", "sig Thing {}");
    assert_eq!(editor.problems("lib.als"), [""; 0]);
    assert_eq!(editor.problems("main.als"), ["unknown-name Item"]);
}

#[test]
fn a_syntax_error_hides_no_unrelated_error_and_causes_none() {
    let mut editor = Editor::new();
    editor.open("main.als", "sig A { f: A }\nsig B { g A }\nfact { some g }\nfact { some Missing }");
    assert_eq!(editor.problems("main.als"), ["syntax A", "unknown-name Missing"]);
}

#[test]
fn markdown_is_a_model_only_in_its_fences() {
    let mut editor = Editor::new();
    let text = "# Größe\n\n```alloy\nsig A { f: A }\n```\n\nSome A.\n\n```alloy\nfact { some A.‸g }\n```\n";
    for name in ["notes.md", "untitled:Untitled-1"] {
        let cursor = editor.open(name, text);
        assert_eq!(editor.problems(name), ["unknown-name g"]);
        assert_eq!(each(&editor.ask("textDocument/completion", cursor), "/label")[0], "f");
    }
    let prose = editor.open("README.md", "No model. ‸");
    assert_eq!(editor.problems("README.md"), [""; 0]);
    assert_eq!(editor.ask("textDocument/completion", prose), json!([]));
}

#[test]
fn hover_shows_declaration_type_and_comment() {
    let mut editor = Editor::new();
    let mut hover = |rest: &str| {
        editor.ask_at("hover", &format!("{FILES}{rest}"))["contents"]["value"].as_str().unwrap().to_owned()
    };
    let function = "```alloy\nfun ancestors[n: Node]: set Dir\n```\n\nType: `Dir`.\n\nAll that lies \\*above\\* it.";
    assert_eq!(hover("fact { some Dir.anc‸estors }"), function);
    assert_eq!(
        hover("fact { some ‸Dir"),
        "```alloy\nsig Dir extends Node { entries: set Node }\n```\n\nType: `Dir`.\n\nHolds other nodes."
    );
    assert_eq!(
        hover("fact { some User.size‸ and }"),
        "```alloy\nsize: lone Node\n```\n\nField of `User`. Type: `User -> Node`."
    );
    assert_eq!(hover("fact { let h = User.home | ‸h. }"), "```alloy\nh = User.home\n```\n\nType: `Dir`.");
    let ordered = "open util/ordering[A] as a open util/ordering[B] as b sig A, B {} fact { some b/‸next }";
    let shown = editor.ask_at("hover", ordered)["contents"]["value"].to_string();
    assert!(shown.contains("Type: `B -> B`. In") && !shown.contains("A -> A"), "{shown}");
}

#[test]
fn a_definition_is_the_reading_that_the_types_choose() {
    let cases = [
        ("fact { all u: User | some u.‸size }", "sig User { home: Dir, «size»: lone Node }"),
        ("fact { all d: Dir | d.‸size > 1 }", "abstract sig Node { parent: lone Dir, «size»: Int }"),
        ("fact { all u: User | u.‸size }", "sig User { home: Dir, «size»: lone Node }"),
        ("fact { all u: User | some ‸size.Dir + unknown }", "sig User { home: Dir, «size»: lone Node }"),
        ("fact { all u: User { some u.‸size\n u.\n", "sig User { home: Dir, «size»: lone Node }"),
        ("sig Link extends Node {} { ‸size > 0 }", "abstract sig Node { parent: lone Dir, «size»: Int }"),
        ("fact { all u: User when some ‸u.home | no u }", "fact { all «u»: User when some u.home | no u }"),
        ("fact { some n: Dir | all n: n.entries | some ‸n }", "fact { some n: Dir | all «n»: n.entries | some n }"),
        ("let big[x] = some x.‸entries", "sig Dir extends Node { «entries»: set Node } -- not this"),
        ("run ‸owns for 2 User", "pred «owns»[u: User, n: Node] { u.home in n.ancestors }"),
        ("run {} for 2 but 1 ‸User", "sig «User» { home: Dir, size: lone Node }"),
        ("?dim Kind { a, b }\nfact { ?(Kind.‸b) { no User } }", "?dim Kind { a, «b» }"),
    ];
    let mut editor = Editor::new();
    for (rest, expected) in cases {
        let found = editor.ask_at("definition", &format!("{FILES}{rest}"));
        assert_eq!(editor.lines_at(&found), [expected], "{rest}");
    }
}

#[test]
fn a_definition_in_the_library_is_a_file_that_can_be_read_but_not_renamed() {
    let mut editor = Editor::new();
    let found = editor.ask_at("definition", "open util/ordering[A] sig A {} fact { some ‸first }");
    assert!(editor.lines_at(&found)[0].starts_with("fun «first»"));
    let uri = found[0]["uri"].as_str().unwrap();
    let text = std::fs::read_to_string(&uri["file://".len()..]).unwrap();
    let mut cursor = editor.open(uri, &text.replacen("Ord.First", "Ord.‸First", 1));
    assert_eq!(editor.problems(uri), [""; 0]);
    let found = editor.ask("textDocument/definition", cursor.clone());
    assert_eq!(editor.lines_at(&found), ["  «First»: set elem,"]);
    cursor["newName"] = "Head".into();
    assert!(editor.request("textDocument/rename", cursor)["error"].is_object());
}

#[test]
fn references_reach_files_that_are_not_open() {
    let mut editor = Editor::new();
    editor.save("models/first.als", "open lib\nfact { some Item }");
    editor.save("models/two.md", "```alloy\nopen first\nsig Box { holds: Item }\n```\n");
    editor.save("models/unrelated.als", "open util/boolean -- not lib\nsig Item {}");
    let mut cursor = editor.open("models/lib.als", "sig ‸Item {}");
    cursor["context"] = json!({"includeDeclaration": false});
    let found = editor.ask("textDocument/references", cursor);
    assert_eq!(editor.lines_at(&found), ["fact { some «Item» }", "sig Box { holds: «Item» }"]);
}

#[test]
fn the_outline_survives_errors() {
    let text = "?dim Big\nsig A { f: , g: A\nenum E { X }\npred p[a: A] { a.\nfact {}\ncheck Safe {} run p";
    let outline = Editor::new().ask_at("documentSymbol", text);
    assert_eq!(each(&outline, "/name"), ["Big", "A", "E", "p", "fact", "Safe", "p"]);
    assert_eq!(each(&outline[1]["children"], "/name"), ["f", "g"]);
}

#[test]
fn a_dot_offers_what_can_be_joined() {
    let cases = [
        ("fact { all u: User | u.‸ }", "home size owns"),
        ("fact { all u: User | some u.ho‸", "home size owns"),
        ("fact { all u: User {\n u.home.‸\n no u\n} }", "parent size entries ancestors"),
        ("pred p[d: Dir] { (d.entries - d).‸\npred q {}", "parent size entries ancestors p"),
        ("fact { all d: Dir | d.^‸ }", "parent size entries"),
        ("fact { all d: Dir | d.~‸ }", "parent entries home size"),
        ("fact { all u: User when u.‸ | no u }", "home size owns"),
        ("fact { no ancestors[Dir] - { u: User | owns[u.‸", "home size owns"),
        ("?dim X\n?(X) sig S { a: S }\n?(!X) sig S { b: S }\nfact { S.‸ }", "a b"),
    ];
    let mut editor = Editor::new();
    for (rest, expected) in cases {
        let items = editor.ask_at("completion", &format!("{FILES}{rest}"));
        let own = each(&items, "/label").into_iter().filter(|name| !name.contains('2'));
        assert_eq!(own.collect::<Vec<_>>().join(" "), expected, "{rest}");
    }
}

#[test]
fn completion_suits_its_place() {
    let cases = [
        ("pred p[d: Dir] { all x: Dir | ‸ }", &["x", "d", "User", "some"][..], &["u", "sig"][..]),
        ("pred p { (all x: Dir | no x) and ‸", &["Dir"], &["x"]),
        ("assert Safe {} check ‸", &["Safe"], &["owns"]),
        ("run o‸", &["owns"], &["Dir"]),
        ("‸", &["sig"], &["n"]),
        ("fact { integer/‸ }", &["plus"], &["owns"]),
        ("?dim Kind { a, b } fact { ?(Kind.‸", &["a", "b"], &["size"]),
        ("?dim Kind { a, b } ?(‸) fact {}", &["Kind"], &["Dir"]),
        ("// User.‸", &[], &["home", "sig"]),
    ];
    let mut editor = Editor::new();
    for (rest, present, absent) in cases {
        let items = editor.ask_at("completion", &format!("{FILES}{rest}"));
        let names = each(&items, "/label");
        assert!(
            present.iter().all(|it| names.contains(it)) && !absent.iter().any(|it| names.contains(it)),
            "{rest}: {names:?}"
        );
    }
    assert!(each(&editor.ask_at("completion", "open util/‸"), "/label").contains(&"ordering"));
}

#[test]
fn signature_help_counts_the_receiver() {
    let cases = [
        ("fact { owns[‸", "owns[u: User, n: Node]", 0),
        ("fact { owns[User, entries[‸] }", "owns[u: User, n: Node]", 1),
        ("fact { User.owns[‸] }", "owns[u: User, n: Node]", 1),
        ("fact { owns[User, ancestors[‸Dir]] }", "ancestors[n: Node]: set Dir", 0),
    ];
    let mut editor = Editor::new();
    for (rest, label, active) in cases {
        let help = editor.ask_at("signatureHelp", &format!("{FILES}{rest}"));
        assert_eq!(
            (each(&help["signatures"], "/label"), &help["activeParameter"]),
            (vec![label], &json!(active)),
            "{rest}"
        );
    }
    assert!(editor.ask_at("signatureHelp", &format!("{FILES}fact {{ owns[User, Dir] ‸}}")).is_null());
}

#[test]
fn semantic_tokens_tell_names_apart() {
    let tokens = Editor::new().ask_at("semanticTokens/full", "sig É { var f: É } /* a\n b */ fact { all x: É | x.f.");
    let expected = [
        [0, 0, 3, 0, 0],
        [0, 4, 1, 6, 1],
        [0, 4, 3, 0, 0],
        [0, 4, 1, 9, 5],
        [0, 3, 1, 6, 0],
        [0, 4, 4, 3, 0],
        [1, 1, 4, 3, 0],
        [0, 5, 4, 0, 0],
        [0, 7, 3, 0, 0],
        [0, 4, 1, 14, 1],
        [0, 3, 1, 6, 0],
        [0, 4, 1, 14, 0],
        [0, 2, 1, 9, 4],
    ];
    assert_eq!(tokens["data"], json!(expected.concat()));
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_broken_file() {
    let mut editor = Editor::new();
    let edits = editor.ask_at("formatting", "\u{feff}sig Größe{\r\nf:Größe\r\n\r\n\r\n,g:Größe}");
    let formatted = editor.edited("main.als", &edits);
    assert!(
        formatted.starts_with("\u{feff}sig Größe {\r\n  f: Größe\r\n") && formatted.ends_with("}\r\n"),
        "{formatted:?}"
    );
    assert_eq!(editor.ask_at("formatting", &formatted), json!([]));
    assert!(editor.ask_at("formatting", "sig A{").is_null());
}

#[test]
fn quick_fixes_mend_and_silence() {
    let cases = [
        ("sig A { b: ‸Bool }\r\n", "open util/boolean\r\nsig A { b: Bool }\r\n"),
        ("sig A {} fact { ‸forall a: A | some a }", "sig A {} fact { all a: A | some a }"),
        (
            "sig A {}\nfact { all ‸a: A | some A }",
            "sig A {}\n-- tombac: allow unused-variable\nfact { all a: A | some A }",
        ),
    ];
    let mut editor = Editor::new();
    for (text, expected) in cases {
        let actions = editor.ask_at("codeAction", text);
        assert_eq!(editor.diagnostics("main.als").len(), 1);
        assert_eq!(editor.changed("main.als", &actions[0]["edit"]), expected);
        editor.open("main.als", expected);
        assert_eq!(editor.problems("main.als"), [""; 0]);
    }
}
