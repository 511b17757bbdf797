//! The wording and the places of errors.

use std::fmt::Write;

use tombac_syntax::Span;

use crate::{errors, file};

/// Records each model, then its errors with the line and column of every span.
fn snapshot(name: &str, models: &[&str]) {
    let mut report = String::new();
    for text in models {
        let file = file(text);
        let place = |span: Span| {
            let position = file.position(span.start);
            format!("{}:{}", position.line, position.column)
        };
        writeln!(report, "{text}").unwrap();
        for error in errors(text) {
            writeln!(report, "  > {} {}", place(error.span), error.message).unwrap();
            for label in &error.labels {
                writeln!(report, "    {} {}", place(label.span), label.message).unwrap();
            }
            for remark in error.notes.iter().chain(&error.help) {
                writeln!(report, "    = {remark}").unwrap();
            }
        }
        report.push('\n');
    }
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(name, report) });
}

#[test]
fn brackets() {
    let models = [
        "fact { some (a + b }",
        "fact { f[a, b) }",
        "fact { some a // }\n",
        "sig A { f: A\nsig B {}",
        "sig A { f: A,\none sig B {}",
        "pred p {\n  all x: A {\n    some x\n  no B\n}\nrun p",
        "fact { some a } }",
        "fact { (some a\n  some b) }",
        "sig A {} /* sig B {}",
    ];
    snapshot("brackets", &models);
}

#[test]
fn formulas() {
    let models = [
        "fact { a == b }",
        "fact { a <> b }",
        "fact { a <-> b }",
        "fact { f(a, b) }",
        "fact { some a, some b }",
        "fact { some a; }",
        "fact { all x A | p }",
        "fact { all x: A some x }",
        "fact { some x in A | p }",
        "fact { forall x: A | p }",
        "fact { a else b }",
        "fact { a & not b }",
        "fact { x = -y }",
        "fact { a or b and all x: A | p }",
        "fact { n = sum x: A | x.n }",
        "fact { all x: A { p } or q }",
        "fact { one x: A when p | q }",
        "var sig A {} fact { f[a]' = b }",
        "fact { let x | p }",
    ];
    snapshot("formulas", &models);
}

#[test]
fn declarations() {
    let models = [
        "sgi A {}",
        "Sig A {}",
        "sig A extend B {}",
        "abstract A {}",
        "sig A",
        "sig A { f: A g: A }",
        "sig A { f A }",
        "sig A { open: set A }",
        "sig set {}",
        "sig A$ {}",
        "one lone sig A {}",
        "sig A { disj f = A }",
        "enum E {}",
        "pred p[x: A]: A { x }",
        "fun f[x: A] { x }",
        "pred p[x] {}",
        "all x: A | p",
        "some A",
        "sig A {}\nopen util/boolean",
        "sig A {}\nmodule m",
    ];
    snapshot("declarations", &models);
}

#[test]
fn commands() {
    let models = [
        "run",
        "run p[a]",
        "run p for",
        "run p for 3, 2 A",
        "run p for 3 A 2 B",
        "run p for exactly 3",
        "run p for -1",
        "run p for 9999999999",
        "run p for 3 univ",
        "run p for exactly 4 Int",
        "run p for 4 Int, 5 Int",
        "run p for 1..3 seq",
        "run p for 5..3 A",
        "var sig A {} run p for 0 steps",
        "var sig A {} run p for 2.. steps",
        "run p for {width: 3} Int",
        "run p expect true",
    ];
    snapshot("commands", &models);
}

#[test]
fn characters() {
    let models = [
        "fact { r = ∼r − iden }",
        "fact { r in A −> B and a.ˆr ≠ b }",
        "fact { x = “one” }",
        "fact { x = \"one” }",
        "— a comment\nsig A {}",
        "fact { ∀ x: A | p iﬀ q }",
        "fact { 5 % 2 = 1 }",
        "fact { x = \"open }",
        "fact { x = \"\" }",
        "fact { x = \"a\\tb\" }",
        "sig 2D {}",
        "fact { x = 99999999999999999999 }",
        "sig A {} \u{7}",
    ];
    snapshot("characters", &models);
}

#[test]
fn variation() {
    let models = [
        "?dimension A",
        "?dim A {}",
        "?require A",
        "?(A + B) sig S {}",
        "fact { ?(A) some S }",
        "fact { ?(A)[x] }",
        "fact { ?D[else: x, a: y] }",
        "run {} ?with (A) ?with (B)",
    ];
    snapshot("variation", &models);
}

#[test]
fn several_at_once() {
    let models = [
        "sig A {\n  f: set,\n  g: A\n  h: ->A\n}\nfact {\n  a == b\n    and c\n  some d\n  all x | p\n}\npred p( {}\nrun p for",
        "pred step[s, s': S] {\n  s'.f == s.f\n}",
    ];
    snapshot("several_at_once", &models);
}

#[test]
fn a_broken_file_keeps_what_could_be_read() {
    use tombac_syntax::ast::{ExprKind, ParagraphKind};

    let text = "sig A {\n  f: A ->,\n  g: A\n}\npred [\nfact {\n  some A + +\n  no g\n}";
    let parsed = tombac_syntax::parse(&crate::file(text));
    assert_eq!(parsed.errors.len(), 3);
    let kinds: Vec<_> = parsed.module.paragraphs.iter().map(|paragraph| &paragraph.kind).collect();
    let [ParagraphKind::Sig(sig), ParagraphKind::Fact(fact)] = kinds[..] else { panic!("{kinds:?}") };
    assert_eq!(crate::show::show_decls(&sig.fields), "g: A");
    assert!(matches!(&fact.body.kind, ExprKind::Block(items) if items.len() == 1));
}
