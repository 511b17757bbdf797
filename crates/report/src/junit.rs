//! JUnit XML, which CI systems display: a suite for each file and a case for each command.

use indexmap::IndexMap;

use crate::escape::{xml_attribute, xml_content};
use crate::text::{self, Style};
use crate::{CommandResult, Verdict};

/// One document for a whole run.
///
/// A command that goes against expectation is a failure. An undecided one is an error, so that it never looks green.
pub fn report(results: &[CommandResult]) -> String {
    let mut files: IndexMap<&str, Vec<&CommandResult>> = IndexMap::new();
    for result in results {
        files.entry(&result.file).or_default().push(result);
    }
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    out += &format!("<testsuites name=\"tombac\" {}>\n", totals(&results.iter().collect::<Vec<_>>()));
    for (file, results) in files {
        out += &format!("  <testsuite name=\"{}\" {}>\n", xml_attribute(file), totals(&results));
        out.extend(results.into_iter().map(case));
        out += "  </testsuite>\n";
    }
    out + "</testsuites>\n"
}

/// The element and its `type`, unless the command passed.
fn problem(result: &CommandResult) -> Option<(&'static str, &'static str)> {
    match result.verdict {
        Verdict::Unknown => Some(("error", "unknown")),
        Verdict::Error => Some(("error", "error")),
        _ if result.as_expected => None,
        Verdict::Sat => Some(("failure", "sat")),
        Verdict::Unsat => Some(("failure", "unsat")),
    }
}

fn seconds(result: &CommandResult) -> f64 {
    (result.translate_ms + result.solve_ms) / 1000.0
}

fn totals(results: &[&CommandResult]) -> String {
    let count = |wanted| results.iter().filter(|result| problem(result).is_some_and(|(tag, _)| tag == wanted)).count();
    let time = results.iter().fold(0.0, |total, result| total + seconds(result));
    format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{time:.3}\"",
        results.len(),
        count("failure"),
        count("error")
    )
}

fn case(result: &CommandResult) -> String {
    let mut body = String::new();
    if let Some((tag, kind)) = problem(result) {
        let message = xml_attribute(&text::outcome(result, result.instances.len()));
        let details = xml_content(&text::result(result, Style::default()));
        body += &format!("      <{tag} type=\"{kind}\" message=\"{message}\">{details}</{tag}>\n");
    }
    if !result.diagnostics.is_empty() {
        let lines = result.diagnostics.iter().map(|d| format!("{}:{}:{}: {}", d.file, d.line, d.column, d.message));
        body += &format!("      <system-err>{}</system-err>\n", xml_content(&lines.collect::<Vec<_>>().join("\n")));
    }
    // Commands can share a name, and CI systems merge cases that do.
    let name = xml_attribute(&format!("{}: {}", result.index, result.command()));
    let attributes =
        format!("name=\"{name}\" classname=\"{}\" time=\"{:.3}\"", xml_attribute(&result.file), seconds(result));
    if body.is_empty() {
        format!("    <testcase {attributes}/>\n")
    } else {
        format!("    <testcase {attributes}>\n{body}    </testcase>\n")
    }
}
