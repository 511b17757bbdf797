//! A renaming changes no meaning, or is refused.

use serde_json::Value;

use crate::support::{CURSOR, Editor};

fn rename(editor: &mut Editor, name: &str, marked: &str, new: &str) -> Value {
    let mut cursor = editor.open(name, marked);
    cursor["newName"] = new.into();
    editor.request("textDocument/rename", cursor)
}

#[test]
fn only_the_uses_of_one_declaration_change() {
    // `@` marks each name that is to change, apart from the one at the cursor.
    let cases = [
        "sig A { ‸f: A } sig B { f: B } fact { some A.@f and some B.f and some (A <: @f) } -- f",
        "sig A {} pred ‸f[a: A] {} sig B {} pred f[b: B] {} fact { @f[A] and B.f and A.@f }",
        "sig A {} fact { all ‸f: A | some @f and (some f: @f | some f) }",
        "sig ‸f {} one sig B extends @f {} fun @f.me: this/@f { this } run {} for 2 @f",
        "open util/ordering[@f] sig ‸f { g: @f } fact { some @f$ and some @f$g }",
        "open util/ordering[A] as ‸f sig A {} fact { some @f/first }",
        "enum E { ‸f, g } fact { @f.next = g }",
        "sig A { ‸f: A } let image[x] = x.@f fact { some image[A] }",
        "assert ‸f {} check @f",
        "?dim ‸f { a, b } sig A {} ?(@f.a) fact { some ?@f[a: A, b: A] } run {} ?with (@f.b)",
        "?dim X ?(X) sig ‸f {} ?(!X) one sig @f {} fact { some @f }",
        "?dim X sig A { ?(X) @f: A, ?(!X) @f: set A } fact { some A.‸f }",
        "sig A { ‸f: A } fact { all a: A | a.@f = a.\npred p { some @f",
    ];
    let mut editor = Editor::new();
    for case in cases {
        let response = rename(&mut editor, "main.als", &case.replace('@', ""), "größe");
        let expected = case.replace(CURSOR, "@").replace("@f", "größe");
        assert_eq!(editor.changed("main.als", &response["result"]), expected, "{response}");
    }
}

#[test]
fn it_crosses_files_in_both_directions() {
    let mut editor = Editor::new();
    editor.save("lib/stack.als", "module lib/stack[T]\r\nsig Cell { value: T }\r\nfun values: T { Cell.value }");
    editor.save("other.als", "open lib/stack[B] as s sig B { value: B } fact { some s/Cell.value and some B.value }");
    let edit =
        &rename(&mut editor, "main.als", "open lib/stack[A] sig A {} fact { some Cell.‸value }", "item")["result"];
    assert_eq!(editor.changed("main.als", edit), "open lib/stack[A] sig A {} fact { some Cell.item }");
    assert_eq!(
        editor.changed("lib/stack.als", edit),
        "module lib/stack[T]\r\nsig Cell { item: T }\r\nfun values: T { Cell.item }"
    );
    assert!(editor.changed("other.als", edit).ends_with("{ value: B } fact { some s/Cell.item and some B.value }"));

    let edit = &rename(&mut editor, "main.als", "open lib/stack[T] sig ‸T {}", "U")["result"];
    assert_eq!(edit["changes"].as_object().unwrap().len(), 1);
    editor.save("clash.als", "open lib/stack[Box] sig Box {} fact { some Box }");
    let response = rename(&mut editor, "lib/stack.als", "module lib/stack[T] sig ‸Cell {}", "Box");
    assert!(response["error"]["message"].as_str().unwrap().contains("clash.als:1"), "{response}");
}

#[test]
fn each_refusal_says_why() {
    let cases = [
        ("sig ‸A {}", "some", "is a keyword"),
        ("sig ‸A {}", "always", "is a keyword"),
        ("sig ‸A {}", "a b", "is not a name"),
        ("sig ‸A {}", "", "is not a name"),
        ("sig ‸A {} sig B {}", "B", "already declared at main.als:1"),
        ("pred ‸p {} pred q {}", "q", "already declared"),
        ("sig A { ‸f, g: A }", "g", "already declared"),
        ("sig A { g: A } sig B extends A { ‸f: A }", "g", "would break the model"),
        ("sig A { g: A } sig B { ‸f: A } fact { some g }", "g", "would mean something else"),
        ("sig A {} fact { all x: A | all ‸y: A | x = y }", "x", "the `x` at main.als:1 would mean something else"),
        ("sig A, B {} fact { all ‸x: A | x in B }", "B", "would mean something else"),
        ("sig ‸A {} fact { all x: A | x in A }", "x", "would mean something else"),
        ("fact { ‸plus[1, 2] = 3 }", "add2", "belongs to the library"),
        ("pred ‸p {}", "plus", "is a name of the library"),
        ("sig A { ‸f: A } sig B { f: B } fact { some f }", "g", "may mean several declarations"),
        ("sig ‸A {}\nfoo A", "B", "a syntax error hides what `A` means at main.als:2"),
        ("sig A {} fact { some ‸B }", "C", "has no declaration"),
    ];
    let mut editor = Editor::new();
    for (text, new, reason) in cases {
        let response = rename(&mut editor, "main.als", text, new);
        assert!(response["error"]["message"].as_str().is_some_and(|it| it.contains(reason)), "{text}: {response}");
    }
}
