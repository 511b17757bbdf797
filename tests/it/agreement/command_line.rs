use serde_json::{Value, json};

use super::{Case, for_each_case};
use crate::support::{Folder, Ran};

fn tombac(case: &Case, words: &[&str], input: &str) -> Ran {
    let arguments = case.arguments();
    let words: Vec<&str> = words.iter().copied().chain(arguments.iter().map(String::as_str)).collect();
    Folder::new().with_input(&words, input)
}

fn run(case: &Case, format: &str) -> Ran {
    let ran = tombac(case, &["run", "--format", format], "");
    assert_eq!(ran.status, case.exit_status(), "{format}: {}\n{ran:?}", case.0);
    assert_warned(case, &ran);
    ran
}

/// Standard error has each warning once.
#[track_caller]
fn assert_warned(case: &Case, ran: &Ran) {
    let count = ran.stderr.lines().filter(|line| line.starts_with("warning: ")).count();
    assert_eq!(count, case.warnings().len(), "{}\n{ran:?}", case.0);
}

/// What the text says of the verdict.
fn sentence(case: &Case) -> String {
    match case.text("verdict").unwrap() {
        "sat" => "Found a counterexample".to_owned(),
        "unsat" => "No counterexample in this scope".to_owned(),
        "unknown" => format!("Undecided: {}.", case.text("reason").unwrap()),
        _ => "Error: ".to_owned(),
    }
}

#[test]
fn json_and_json_lines_agree_with_the_table() {
    for_each_case(|case| {
        for format in ["json", "jsonl"] {
            let last = run(case, format).json().pop().unwrap();
            if case.is_unloadable() { case.assert_refusal(&json!([last])) } else { case.assert_result(&last) }
        }
    });
}

#[test]
fn text_xml_and_dot_agree_with_the_table() {
    for_each_case(|case| {
        for (format, instance) in [("text", "Counterexample 1"), ("xml", "<instance"), ("dot", "digraph")] {
            let ran = run(case, format);
            let verdict = if format == "text" { &ran.stdout } else { &ran.stderr };
            assert_eq!(verdict.contains(&sentence(case)), !case.is_unloadable(), "{format}: {}\n{ran:?}", case.0);
            assert_eq!(ran.stdout.contains(instance), case.0["verdict"] == "sat", "{format}: {}\n{ran:?}", case.0);
        }
    });
}

#[test]
fn the_page_agrees_with_the_table() {
    for_each_case(|case| {
        let page = run(case, "html").stdout;
        let (_, results) = page.split_once(r#"<script id="results" type="application/json">"#).unwrap();
        let results: Value = serde_json::from_str(results.split_once("</script>").unwrap().0).unwrap();
        case.assert_result(&results[0]);
    });
}

#[test]
fn junit_agrees_with_the_table() {
    for_each_case(|case| {
        let report = run(case, "junit").stdout;
        let status = case.text("status").unwrap();
        let (failures, errors) = (status == "fail", !["pass", "fail"].contains(&status));
        let totals = format!(r#"tests="1" failures="{}" errors="{}""#, u8::from(failures), u8::from(errors));
        assert!(report.contains(&totals), "{}\n{report}", case.0);
        assert!(status == "pass" || report.contains(&sentence(case)), "{}\n{report}", case.0);
        let certified = format!(r#"name="certified" value="{}""#, case.0["certified"]);
        assert_eq!(report.contains(&certified), case.0["certified"].is_boolean(), "{}\n{report}", case.0);
        assert!(case.warnings().is_empty() || report.contains("<system-err>"), "{}\n{report}", case.0);
    });
}

#[test]
fn the_repl_agrees_with_the_table() {
    for_each_case(|case| {
        let ran = tombac(case, &["repl"], ":json\n");
        // To explore a counterexample is no failure.
        let is_explored = case.0["status"] == "fail" && !case.is_strict();
        assert_eq!(ran.status, if is_explored { 0 } else { case.exit_status() }, "{}\n{ran:?}", case.0);
        assert_warned(case, &ran);
        if !case.is_unloadable() {
            case.assert_result(&serde_json::from_str(ran.stdout.lines().last().unwrap()).unwrap());
        }
    });
}
