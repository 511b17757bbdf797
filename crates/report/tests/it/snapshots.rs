use insta::assert_snapshot;
use tombac_report::text::{self, Style};
use tombac_report::{Instance, dot, json, junit, xml};

use crate::samples::{assorted, failed_check, files, instance, trace};

#[test]
fn static_text() {
    assert_snapshot!(text::result(&failed_check(files()), Style::default()));
}

#[test]
fn trace_text() {
    assert_snapshot!(text::instance(&trace(), Style::default()));
}

#[test]
fn verdicts_text() {
    assert_snapshot!(assorted().iter().map(|result| text::result(result, Style::default())).collect::<String>());
}

#[test]
fn a_last_state_that_loops_to_itself_says_so() {
    let stuttering = Instance { loop_state: Some(3), ..trace() };
    assert!(text::instance(&stuttering, Style::default()).ends_with("State 3 repeats for ever\n"));
}

#[test]
fn long_rows_wrap_and_lose_nothing() {
    let atoms: Vec<String> = (0..60).map(|number| format!("Node${number}")).collect();
    let wide =
        instance(serde_json::json!({"signatures": [{"name": "Node"}], "states": [{"signatures": {"Node": atoms}}]}));
    let printed = text::instance(&wide, Style::default());
    assert!(printed.lines().all(|line| line.len() <= 100));
    assert_eq!(printed.replace(',', "").split_whitespace().skip(1).collect::<Vec<_>>(), atoms);
}

#[test]
fn columns_line_up_after_wide_characters() {
    let wide = instance(serde_json::json!({
        "signatures": [{"name": "節点"}, {"name": "Edge"}],
        "states": [{"signatures": {"節点": ["節点$0"], "Edge": ["Edge$0"]}}],
    }));
    assert_eq!(text::instance(&wide, Style::default()), "  節点  節点$0\n  Edge  Edge$0\n");
}

#[test]
fn colour_adds_nothing_but_escape_codes() {
    let result = failed_check(trace());
    let coloured = text::result(&result, Style { colour: true });
    let stripped: String = coloured.split('\x1b').skip(1).map(|part| part.split_once('m').unwrap().1).collect();
    assert_eq!(stripped, text::result(&result, Style::default()));
}

#[test]
fn static_json() {
    assert_snapshot!(json::result(&failed_check(files())));
}

#[test]
fn verdicts_json() {
    assert_snapshot!(assorted().iter().map(json::result).collect::<String>());
}

#[test]
fn static_xml() {
    assert_snapshot!(xml::instance(&files(), &failed_check(files())));
}

#[test]
fn trace_xml() {
    assert_snapshot!(xml::instance(&trace(), &failed_check(trace())));
}

#[test]
fn static_dot() {
    assert_snapshot!(dot::instance(&files(), None, "check Safe", None).unwrap());
}

#[test]
fn trace_dot() {
    assert_snapshot!(dot::instance(&trace(), None, "check Safe", None).unwrap());
}

#[test]
fn junit_report() {
    assert_snapshot!(junit::report(&assorted()));
}
