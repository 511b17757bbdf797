//! Models from before Alloy 6.

use tombac_budget::Budget;
use tombac_syntax::ast::{Expr, ParagraphKind};
use tombac_syntax::{Severity, codes, parse_expression, parse_older};

use crate::show::{show, show_decls};
use crate::{errors, file, module};

#[test]
fn primes_and_temporal_words_become_names() {
    let text = "pred step[s, s': State, after, var: steps] { s’.once = after }";
    let module = module(text);
    let ParagraphKind::Func(func) = &module.paragraphs[0].kind else { panic!("not a predicate") };
    assert_eq!(show_decls(&func.params), "s, s': State, after, var: steps");
    assert_eq!(show(&func.body), "{((s' . once) = after)}");
    let note = module.older.unwrap();
    assert_eq!((note.severity, note.span.start), (Severity::Note, 14));
}

#[test]
fn alloy_6_comes_first_and_the_older_reading_can_be_forced() {
    let text = "fact { some x' }";
    assert_eq!(module(text).older, None);
    let forced = parse_older(&file(text), &Budget::default()).unwrap().module;
    assert!(matches!(&forced.paragraphs[0].kind, ParagraphKind::Fact(fact) if fact.body != body(text)));
    assert_eq!(show(&parse_expression(&file("x'.after"), true).unwrap()), "(x' . after)");
}

#[test]
fn the_reading_that_gets_further_is_reported() {
    let lines = |text| errors(text).iter().map(|error| file(text).position(error.span.start).line).collect::<Vec<_>>();
    assert_eq!(lines("pred p[s': S] {}\nfact { a + }"), [2]);
    assert_eq!(lines("var sig A {}\nfact { always (a + ) }"), [2]);
    assert_eq!(lines("fact { a + }\npred p[s': S] {}"), [1]);
    assert_eq!(lines("fact { a + }\nvar sig A {}"), [1]);
}

#[track_caller]
fn body(fact: &str) -> Expr {
    let ParagraphKind::Fact(fact) = module(fact).paragraphs.remove(0).kind else { panic!("not a fact") };
    fact.body
}

#[test]
fn disjoint_is_disj_in_a_declaration() {
    let texts = [
        "sig S { disjoint a, b: S, private disjoint c, d: disjoint set S, var disjoint e, f: disjoint S }",
        "pred p[disjoint s, s': S] { all disjoint a, b: S, disjoint c, d: S | some { disjoint x, y: S | no x } }",
        "fact { always no disjoint a, b: S | lone disjoint c, d: S | one c }",
    ];
    for text in texts {
        // Padding keeps the spans equal but for the keyword's own.
        let (older, current) = (module(text), module(&text.replace("disjoint", "disj    ")));
        assert_eq!(older.paragraphs, current.paragraphs, "{text}");
        assert_eq!(older.warnings.iter().map(|note| note.code).collect::<Vec<_>>(), [codes::OLDER_SPELLING]);
    }
}

#[test]
fn disjoint_is_a_name_elsewhere() {
    let texts = [
        "sig disjoint { f: disjoint one -> A, g: disjoint } fun h[x: disjoint]: disjoint { x }",
        "sig S { disjoint, other: S } fact { some disjoint other in S all disjoint: S | no disjoint }",
        "pred disjoint[s, s': S] {} disjoint: run disjoint",
        "let m = some disjoint label: run {}",
    ];
    for text in texts {
        assert_eq!(module(text).warnings, [], "{text}");
    }
}
