//! What an instance shows beyond its relations.

mod functions;
mod sources;
mod steps;
mod witnesses;

use serde_json::Value;

use crate::support::run;

/// The first instance of the model's first command.
fn instance(model: &str, flags: &[&str]) -> Value {
    let ran = run(model, flags);
    let found = ran.column("instances")[0][0].clone();
    assert!(found.is_object(), "{}{}", ran.stdout, ran.stderr);
    found
}

/// One key of each item of a list that may be absent.
fn texts(list: &Value, key: &str) -> Vec<String> {
    list.as_array().into_iter().flatten().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}
