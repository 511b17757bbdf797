//! JUnit XML, which CI systems display: a suite for each file and a case for each command.

use std::collections::HashMap;
use std::path::{Component, Path};

use indexmap::IndexMap;

use crate::text::{self, Style, printable};
use crate::xml::Document;
use crate::{CommandResult, Diagnostic, Severity, Status, Verdict};

/// One document for a whole run. Each case follows its [`Status`].
///
/// The results need not keep their instances. Any that one does keep are shown in the text of its failure.
pub fn report(results: &[CommandResult]) -> String {
    let mut files: IndexMap<&str, Vec<&CommandResult>> = IndexMap::new();
    for result in results {
        files.entry(&result.file).or_default().push(result);
    }
    let mut uses: HashMap<String, usize> = HashMap::new();
    let mut document = Document::with_declaration();
    group(&mut document, "testsuites", "tombac", &results.iter().collect::<Vec<_>>(), |out| {
        for (file, results) in files {
            // CI systems merge the cases that share a class and a name.
            let mut class = class_name(file);
            let count = *uses.entry(class.clone()).and_modify(|count| *count += 1).or_insert(1);
            if count > 1 {
                class += &format!("_{count}");
            }
            group(out, "testsuite", file, &results, |out| results.iter().for_each(|result| case(out, result, &class)));
        }
    });
    document.finish()
}

/// Readers take the part after the last dot for a class, and the rest for its package. So `specs/list.als` becomes
/// `specs.list`.
fn class_name(file: &str) -> String {
    let path = Path::new(file).with_extension("");
    let names = path.components().filter(|part| matches!(part, Component::Normal(_)));
    let names: Vec<String> = names.map(|part| part.as_os_str().to_string_lossy().replace('.', "_")).collect();
    if names.is_empty() { "tombac".to_owned() } else { names.join(".") }
}

/// The element and its `type`, unless the command passed. An undecided one is an error, so it never looks green.
fn problem(result: &CommandResult) -> Option<(&'static str, &'static str)> {
    match result.status {
        Status::Pass => None,
        Status::Fail if result.as_expected => Some(("failure", "warning")),
        Status::Fail => Some(match result.verdict {
            Verdict::Sat => ("failure", "sat"),
            Verdict::Unsat => ("failure", "unsat"),
            Verdict::Unknown | Verdict::Error => ("failure", "unknown"),
        }),
        Status::Undecided if result.certified == Some(false) => Some(("error", "uncertified")),
        Status::Undecided => Some(("error", "unknown")),
        Status::Invalid => Some(("error", "error")),
        Status::Internal => Some(("error", "internal")),
    }
}

fn seconds(results: &[&CommandResult]) -> String {
    format!("{:.3}", results.iter().fold(0.0, |total, result| total + result.total_ms()) / 1000.0)
}

fn group(out: &mut Document, tag: &str, name: &str, results: &[&CommandResult], children: impl FnOnce(&mut Document)) {
    let count = |wanted| results.iter().filter(|result| problem(result).is_some_and(|(tag, _)| tag == wanted)).count();
    let [tests, failures, errors] = [results.len(), count("failure"), count("error")].map(|count| count.to_string());
    let time = seconds(results);
    let totals = [("name", name), ("tests", &tests), ("failures", &failures), ("errors", &errors), ("time", &time)];
    out.element(tag, &totals, children);
}

fn case(out: &mut Document, result: &CommandResult, class: &str) {
    // Commands can share a name. A result with none stands for a file or a request that was refused.
    let is_command = !result.name.is_empty();
    let name = if is_command { format!("{}: {}", result.index, result.command()) } else { "load".to_owned() };
    let first_in_file = result.diagnostics.iter().find(|each| each.file == result.file);
    let line = first_in_file.filter(|_| result.line == 0).map_or(result.line, |first| first.line);
    let (line_text, time) = (line.to_string(), seconds(&[result]));
    let mut attributes = vec![("name", &*name), ("classname", class), ("file", &*result.file)];
    attributes.extend((line > 0).then_some(("line", &*line_text)));
    attributes.push(("time", &time));
    out.element("testcase", &attributes, |out| {
        properties(out, result);
        if let Some((tag, kind)) = problem(result) {
            let details = if is_command { text::result(result, Style::default()) } else { diagnostics(result) };
            out.text(tag, &[("type", kind), ("message", &message(result))], &details);
        }
        let is_certified = result.certified == Some(true);
        let has_extent = result.unbounded || result.no_trace_up_to.is_some() || result.sweep.is_some();
        if is_certified || has_extent && result.status == Status::Pass {
            let mut lines = vec![message(result)];
            lines.extend(if is_certified { text::evidence(result) } else { Vec::new() });
            lines.extend(text::invariant(result, Style::default()).lines().map(str::to_owned));
            out.text("system-out", &[], &lines.join("\n"));
        }
        if !result.diagnostics.is_empty() {
            out.text("system-err", &[], &diagnostics(result));
        }
    });
}

fn properties(out: &mut Document, result: &CommandResult) {
    let (Some(certified), Some(certificate)) = (result.certified, &result.certificate) else { return };
    let trusted: Vec<&str> = certificate.trusted.iter().map(|each| each.name()).collect();
    out.element("properties", &[], |out| {
        out.empty("property", &[("name", "certified"), ("value", &certified.to_string())]);
        if certified {
            out.empty("property", &[("name", "trusted"), ("value", &trusted.join(" "))]);
        }
    });
}

/// Where the verdict itself was as expected, the diagnostic that kept the command from passing follows it.
fn message(result: &CommandResult) -> String {
    let outcome = text::outcome(result, result.instance_count.max(result.instances.len()));
    let first = |severity| result.diagnostics.iter().find(|each| each.severity == severity);
    match first(Severity::Error).or_else(|| first(Severity::Warning)).filter(|_| result.as_expected) {
        Some(cause) => format!("{outcome} But {}.", printable(&cause.message)),
        None => outcome,
    }
}

fn diagnostics(result: &CommandResult) -> String {
    let mut lines = Vec::new();
    for Diagnostic { file, line, column, message, notes, severity, code, .. } in &result.diagnostics {
        let place = if *line > 0 { format!(":{line}:{column}") } else { String::new() };
        let name =
            if *severity == Severity::Warning && !code.is_empty() { format!(" [{code}]") } else { String::new() };
        lines.push(printable(&format!("{file}{place}: {message}{name}")));
        lines.extend(notes.iter().map(|note| format!("  {}", printable(note))));
    }
    lines.join("\n")
}
