//! Declarations, commands and scopes.

use tombac_syntax::ast::*;

use crate::show::{show, show_condition, show_decls};
use crate::{file, module};

fn kinds(text: &str) -> Vec<ParagraphKind> {
    module(text).paragraphs.into_iter().map(|paragraph| paragraph.kind).collect()
}

fn commands(text: &str) -> Vec<Command> {
    let command = |kind| if let ParagraphKind::Command(command) = kind { command } else { panic!("{kind:?}") };
    kinds(text).into_iter().map(command).collect()
}

fn scope(text: &str) -> ScopeKind {
    commands(&format!("run {{}} for 3 but {text}")).remove(0).scopes.remove(0).kind
}

fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| name.text.as_str()).collect()
}

#[test]
fn header_may_follow_opens() {
    let module = module("private open ../../lib/graph[A, seq/Int] as g module a/b[exactly X, Y]<p, f>");
    let header = module.header.unwrap();
    let params: Vec<_> = header.sig_params.iter().map(|param| (param.exactly, param.name.text.as_str())).collect();
    assert_eq!((header.name.text.as_str(), params), ("a/b", vec![(true, "X"), (false, "Y")]));
    assert_eq!(texts(&header.func_params), ["p", "f"]);
    let ParagraphKind::Open(open) = &module.paragraphs[0].kind else { panic!("not an open") };
    assert_eq!((open.private, open.path.text.as_str()), (true, "../../lib/graph"));
    assert_eq!((texts(&open.args), texts(open.alias.as_slice())), (vec!["A", "seq/Int"], vec!["g"]));
}

#[test]
fn signature() {
    let kinds =
        kinds("var private lone sig A, B in C + Int { , var disj f, g: disj lone C,, private h = f, } { no f }");
    let [ParagraphKind::Sig(sig)] = &kinds[..] else { panic!("{kinds:?}") };
    assert_eq!(
        (sig.var, sig.private, sig.is_abstract, sig.multiplicity),
        (true, true, false, Some(Multiplicity::Lone))
    );
    assert!(matches!(&sig.parent, SigParent::In(parents) if texts(parents) == ["C", "Int"]));
    assert_eq!(show_decls(&sig.fields), "var disj f, g: disj lone C, private h = f");
    assert_eq!(show(sig.fact.as_ref().unwrap()), "{(no f)}");
}

#[test]
fn function_and_macro() {
    let kinds = kinds("fun m/A.f(x: B): one C { x } let twice[p] = p and p one sig D {}");
    let [ParagraphKind::Func(func), ParagraphKind::Macro(twice), ParagraphKind::Sig(_)] = &kinds[..] else {
        panic!("{kinds:?}")
    };
    assert_eq!((texts(func.receiver.as_slice()), func.name.text.as_str()), (vec!["m/A"], "f"));
    assert_eq!((show_decls(&func.params), show(func.returns.as_ref().unwrap())), ("x: B".into(), "one C".into()));
    assert_eq!((texts(&twice.params), show(&twice.body)), (vec!["p"], "(p and p)".into()));
}

#[test]
fn a_label_is_not_taken_for_the_end_of_the_command_before() {
    let commands = commands("run p a: run q for 3 b: check {} expect 0 run c {} => run d r");
    let labels: Vec<_> = commands.iter().map(|command| texts(command.label.as_slice()).concat()).collect();
    assert_eq!(labels, ["", "a", "b", "c", "d"]);
    assert_eq!((commands[1].overall, commands[1].scopes.len(), commands[2].expect), (Some(3), 0, Some(0)));
    assert_eq!(commands.iter().position(|command| command.chained), Some(4));
}

#[test]
fn signature_scopes() {
    let cases = [
        ("2 A", false, 2, Some(2), 1),
        ("exactly 2 A", true, 2, Some(2), 1),
        ("2..2 A", true, 2, Some(2), 1),
        ("2..8:3 String", false, 2, Some(8), 3),
        ("2.. A", false, 2, None, 1),
        ("2:3 A", false, 2, None, 3),
    ];
    for (text, exact, start, end, step) in cases {
        let ScopeKind::Sig { exactly, range, .. } = scope(text) else { panic!("{text}") };
        assert_eq!((exactly, range), (exact, ScopeRange { start, end, step }), "{text}");
    }
}

#[test]
fn step_scopes() {
    assert_eq!(scope("5 steps"), ScopeKind::Steps { min: 1, max: Some(5) });
    assert_eq!(scope("exactly 5 steps"), ScopeKind::Steps { min: 5, max: Some(5) });
    assert_eq!(scope("3..5 steps"), ScopeKind::Steps { min: 3, max: Some(5) });
    assert_eq!(scope("1.. steps"), ScopeKind::Steps { min: 1, max: None });
}

#[test]
fn integer_scopes() {
    let int = |bitwidth, atoms: &[IntAtoms]| IntScope { bitwidth, overflow_bitwidth: None, atoms: atoms.to_vec() };
    let range = |start, end| IntAtoms::Range { start, end, step: 1 };
    assert_eq!(scope("5 int"), ScopeKind::Int(int(Some(5), &[])));
    assert_eq!(scope("-3..-1 Int"), ScopeKind::Int(int(None, &[range(-3, -1)])));
    assert_eq!(
        scope("{bitwidth: 32, atoms: [literals, bw(7), 0xAA]} Int"),
        ScopeKind::Int(int(Some(32), &[IntAtoms::Literals, range(-64, 63), range(170, 170)]))
    );
    assert!(
        matches!(scope("{atoms: bitwidth} Byte"), ScopeKind::IntSubset { scope, .. } if scope.atoms == [IntAtoms::All])
    );
}

#[test]
fn variation() {
    let text = "?dim D { a, b } ?require (!D.a) ?(D.b) sig S { ?(E) f: S } run {} ?with (E) ?expect (D.b) ?(E) run {}";
    let (file, module) = (file(text), module(text));
    let [dimension, require, sig, run, last] = &module.paragraphs[..] else { panic!("{module:?}") };
    assert!(matches!(&dimension.kind, ParagraphKind::Dimension(dimension) if texts(&dimension.tags) == ["a", "b"]));
    assert!(matches!(&require.kind, ParagraphKind::Require(condition) if show_condition(condition) == "!D.a"));
    let (ParagraphKind::Sig(Sig { fields, .. }), ParagraphKind::Command(run)) = (&sig.kind, &run.kind) else {
        panic!("{module:?}")
    };
    let markers = [&sig.presence, &fields[0].presence, &run.with, &run.expect_when, &last.presence];
    let markers = markers.map(|marker| file.slice(marker.as_ref().unwrap().span));
    assert_eq!(markers, ["?(D.b)", "?(E)", "?with (E)", "?expect (D.b)", "?(E)"]);
    assert_eq!([file.slice(sig.span), file.slice(fields[0].span)], ["?(D.b) sig S { ?(E) f: S }", "?(E) f: S"]);
}

#[test]
fn flags_ignore_comments_and_strings() {
    let flags = |text| {
        let module = module(text);
        (module.uses_seq.is_some(), module.uses_meta, module.uses_variation)
    };
    assert_eq!(flags("fact { some seq/Int + \"$?\" } -- seq A$ ?"), (false, false, false));
    assert_eq!(flags("?dim D sig A { f: seq A } fact { some A$ }"), (true, true, true));
}
