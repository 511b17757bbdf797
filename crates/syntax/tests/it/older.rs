//! Models from before Alloy 6.

use tombac_syntax::ast::ParagraphKind;
use tombac_syntax::{Severity, parse_expression, parse_older};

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
    assert!(parse_older(&file(text)).unwrap().older.is_some());
    assert_eq!(parse_older(&file("fact { some x }")).unwrap().older, None);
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
