use serde_json::json;
use tombac_report::AtomLabel;

use crate::samples::instance;

#[test]
fn an_atom_takes_the_name_of_its_most_specific_signature_everywhere() {
    let mut found = instance(json!({
        "signatures": [{"name": "Marked", "subset_of": ["A"]}, {"name": "B", "extends": "A"}, {"name": "A"}],
        "states": [{
            "signatures": {"Marked": ["q", "3"], "A": ["p", "q", "r"], "B": ["q"]},
            "fields": {"A.f": [["r", "10"], ["r", "9"], ["q", "\"p\""]]},
            "skolems": {"$x": [["q"], ["stray"]]},
        }],
    }));
    assert_eq!(json!(found.name_atoms()), json!({"q": "B$0", "p": "A$0", "r": "A$1", "stray": "unused$0"}));
    let expected = json!({
        "signatures": {"Marked": ["B$0", "3"], "A": ["B$0", "A$0", "A$1"], "B": ["B$0"]},
        "fields": {"A.f": [["B$0", "\"p\""], ["A$1", "9"], ["A$1", "10"]]},
        "skolems": {"$x": [["B$0"], ["unused$0"]]},
    });
    assert_eq!(json!(found.states[0]), expected);
}

#[test]
fn labels_are_kept_and_other_names_avoid_them() {
    let mut found = instance(json!({
        "signatures": [{"name": "A"}, {"name": "B"}],
        "states": [{"signatures": {"A": ["five", "two"], "B": ["free", "given"]}}],
    }));
    let names = found.name_labelled_atoms(|atom| match atom {
        "five" => Some(AtomLabel::Number(5)),
        "two" => Some(AtomLabel::Number(2)),
        "given" => Some(AtomLabel::Name("B$0".into())),
        _ => None,
    });
    assert_eq!(json!(names), json!({"five": "A$5", "two": "A$2", "free": "B$1", "given": "B$0"}));
    assert_eq!(found.states[0].signatures["A"], ["A$2", "A$5"]);
}

#[test]
fn numbers_follow_an_ordering() {
    let mut found = instance(json!({
        "signatures": [{"name": "T"}, {"name": "o/Ord"}],
        "states": [{
            "signatures": {"T": ["a", "b", "c"], "o/Ord": ["o"]},
            "fields": {"o/Ord.First": [["o", "c"]], "o/Ord.Next": [["o", "a", "b"], ["o", "c", "a"]]},
        }],
    }));
    assert_eq!(json!(found.name_atoms()), json!({"c": "T$0", "a": "T$1", "b": "T$2", "o": "o/Ord$0"}));
}

#[test]
fn an_atom_that_moves_between_signatures_is_named_after_one_that_always_holds_it() {
    let mut found = instance(json!({
        "signatures": [{"name": "A"}, {"name": "B", "extends": "A", "var": true}],
        "states": [
            {"signatures": {"A": ["moves"], "B": ["moves"]}},
            {"signatures": {"A": ["moves", "late"], "B": ["late"]}},
        ],
    }));
    assert_eq!(json!(found.name_atoms()), json!({"moves": "A$0", "late": "B$0"}));
}
