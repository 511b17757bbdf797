//! Generated and damaged input, on the small stack of a test thread.

use tombac_budget::{Budget, StopReason};
use tombac_syntax::ast::{ExprKind, ParagraphKind};
use tombac_syntax::{MAX_DEPTH, MAX_TOKENS, parse, parse_expression, parse_within};

use crate::{errors, file, module};

#[test]
fn long_runs_of_one_operator_are_flat() {
    for operator in [" + ", " - ", " & ", " ++ ", " and ", " or "] {
        let expr = parse_expression(&file(&vec!["a -> b.c"; 100_000].join(operator)), false).unwrap();
        assert!(matches!(&expr.kind, ExprKind::Nary(_, operands) if operands.len() == 100_000));
    }
    let module = module(&format!("fact {{ {} }}", "some a.b\n".repeat(100_000)));
    let ParagraphKind::Fact(fact) = &module.paragraphs[0].kind else { panic!("not a fact") };
    assert!(matches!(&fact.body.kind, ExprKind::Block(items) if items.len() == 100_000));
}

/// Text to repeat before and after a name, for each way that a tree can grow deep.
const NESTINGS: [(&str, &str); 15] = [
    ("(", ")"),
    ("{", "}"),
    ("f[", "]"),
    ("not ", ""),
    ("~", ""),
    ("a => ", ""),
    ("a => b else ", ""),
    ("a ; ", ""),
    ("all x: A | ", ""),
    ("{ x: ", " }"),
    ("?D[a: ", "]"),
    ("", ".a"),
    ("", "[a]"),
    ("", " + a - a"),
    ("", " iff a"),
];

#[test]
fn deep_nesting_is_read_or_refused() {
    let fact =
        |before: &str, after: &str, depth| format!("fact {{ {}a{} }}", before.repeat(depth), after.repeat(depth));
    for (before, after) in NESTINGS {
        assert_eq!(module(&fact(before, after, MAX_DEPTH as usize / 2 - 10)).paragraphs.len(), 1);
        let errors = errors(&fact(before, after, 100_000));
        assert!(errors.len() == 1 && errors[0].message.contains("levels deep"), "{before}{after}: {errors:?}");
    }
    for (before, after) in [("(", ")"), ("!", ""), ("a => ", ""), ("a <=> ", "")] {
        let text = format!("?require ({}a{})", before.repeat(100_000), after.repeat(100_000));
        assert!(errors(&text)[0].message.contains("levels deep"), "{before}");
    }
}

#[test]
fn a_deep_tree_is_read_cloned_and_dropped_on_a_tiny_stack() {
    let depth = MAX_DEPTH as usize / 2 - 10;
    let nested = NESTINGS.map(|(before, after)| format!("fact {{ {}a{} }}", before.repeat(depth), after.repeat(depth)));
    let texts = nested.into_iter().chain([format!("?require ({}a)", "!".repeat(depth))]);
    let thread = std::thread::Builder::new().stack_size(64 << 10);
    let copies_are_equal = move || texts.map(|text| module(&text)).all(|module| module.clone() == module);
    assert!(thread.spawn(copies_are_equal).unwrap().join().unwrap());
}

#[test]
fn the_lexer_and_the_parser_each_obey_the_budget() {
    let file = file(&format!("fact {{ {} }}", "some a.b\n".repeat(10_000)));
    let unlimited = Budget::default();
    assert!(parse_within(&file, &unlimited).unwrap().errors.is_empty());
    for work in [1, unlimited.work_done() - 1] {
        let budget = Budget::default().with_work(work);
        assert_eq!(parse_within(&file, &budget).err(), Some(StopReason::Work));
        assert!(budget.work_done() < work + 10_000);
    }
}

#[test]
fn chains_inside_chains_add_up() {
    let text = format!("fact {{ {}a{} }}", "(".repeat(100), format!("{})", ".a".repeat(100)).repeat(100));
    assert!(errors(&text)[0].message.contains("levels deep"));
}

#[test]
fn too_many_tokens_are_refused() {
    let errors = errors(&format!("fact {{ {}a }}", "a+".repeat(MAX_TOKENS / 2)));
    assert!(errors.len() == 1 && errors[0].message.contains("limit"), "{errors:?}");
}

#[test]
fn the_number_of_errors_is_capped() {
    for line in ["∼\n", "fact { + }\n", "sig {\n"] {
        assert_eq!(errors(&line.repeat(10_000)).len(), 20, "{line}");
    }
}

#[test]
fn damaged_models_get_errors_that_lie_in_the_text() {
    let model = include_str!("../../../alloy/util/sequence.als");
    let insertions: Vec<_> =
        "{ } ( ) [ ] ' \" | : , . ? ; / - ∼ “ ” — é /* all sig run for 0x \\ \n".split(' ').collect();
    let mut random = fastrand::Rng::with_seed(7);
    let mut rejected = 0;
    for _ in 0..2000 {
        let mut characters: Vec<String> = model.chars().take(random.usize(200..1500)).map(String::from).collect();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..characters.len());
            characters[at] = insertions[random.usize(..insertions.len())].to_owned();
        }
        let file = file(&characters.concat());
        let Err(errors) = parse(&file).into_result() else { continue };
        rejected += 1;
        assert!(!errors.is_empty(), "{}", file.text());
        for error in errors {
            let mut spans = error.labels.iter().map(|label| label.span).chain([error.span]);
            assert!(spans.all(|span| file.text().get(span.range()).is_some()), "{}", file.text());
        }
    }
    assert!(rejected > 1000);
}
