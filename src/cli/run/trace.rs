//! The steps of a higher-order search, one line each.

use serde_json::json;
use tombac_driver::Step;
use tombac_report::{CommandResult, Instance, Tuple, Value, json, text};

use crate::cli::args::Plain;

pub fn line(command: &CommandResult, step: &Step, format: Plain) -> String {
    let (Step::Candidate { depth, .. } | Step::Counterexample { depth, .. }) = *step;
    if format == Plain::Json {
        let mut line = json!({ "file": command.file, "index": command.index, "depth": depth });
        match step {
            Step::Candidate { number, instance, .. } => {
                (line["candidate"], line["instance"]) = (json!(number), json!(instance));
            }
            Step::Counterexample { values, .. } => {
                line["counterexample"] = values.iter().map(|(name, tuples)| (name.clone(), json!(tuples))).collect();
            }
        }
        return json::compact(&line) + "\n";
    }
    let (title, values) = match step {
        Step::Candidate { number, instance, .. } => {
            (format!("candidate {number}"), instance.as_deref().into_iter().flat_map(choices).collect())
        }
        Step::Counterexample { values, .. } => ("  refuted by".to_owned(), values.clone()),
    };
    let values = values.into_iter().map(|(name, tuples)| format!("  {name} = {}", text::value(&Value::Tuples(tuples))));
    format!("{}{title}{}\n", "    ".repeat(depth), values.collect::<String>())
}

/// What tells one candidate from the next: its skolems, or else its fields.
fn choices(instance: &Instance) -> Vec<(String, Vec<Tuple>)> {
    let first = &instance.states[0];
    let relations = if first.skolems.is_empty() { &first.fields } else { &first.skolems };
    relations.clone().into_iter().collect()
}
