//! `tombac eval`.

use std::path::Path;

use tombac_driver::{Budget, Driver, Found, QueryError, codes};
use tombac_report::{Evaluation, Value, json, text};
use tombac_syntax::Severity;

use super::args::{Eval, Plain};
use super::console::Console;
use super::{Ended, Status, load, signals};

pub fn eval(args: &Eval, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Error);
    let config = args.meaning.config(&args.limits);
    let budget = || config.budget(signals::catch());
    let driver = load::reported(&args.file, &config, &budget(), &console)?;
    let command = args.command.as_ref().map(|name| load::command(&driver, name, &console)).transpose()?;
    let state = args.state as usize;
    let mut status = Status::Pass;
    for (instance, found) in import(&driver, command, &args.instance, &budget(), &console)?.iter().enumerate() {
        for expression in &args.expressions {
            match found.evaluate(expression, state, &budget()) {
                Ok(value) if args.format == Plain::Text => console.print(text::value(&value) + "\n")?,
                Ok(value) => console.print(json_line(expression, instance, state, value))?,
                Err(error) => status = status.max(report(&error, &console)),
            }
        }
    }
    Ok(status)
}

fn json_line(expression: &str, instance: usize, state: usize, value: Value) -> String {
    json::compact(&Evaluation { expression: expression.to_owned(), instance, state, value }) + "\n"
}

/// The instances saved in a file. There is at least one.
pub fn import(
    driver: &Driver,
    command: Option<usize>,
    path: &Path,
    budget: &Budget,
    console: &Console,
) -> Result<Vec<Found>, Status> {
    let file = path.display().to_string();
    let misfit = |error| console.fail(&file, format!("{file} is not an instance of this model: {error}"));
    load::instances(path, console)?.iter().map(|saved| driver.import(saved, command, budget).map_err(misfit)).collect()
}

pub fn report(error: &QueryError, console: &Console) -> Status {
    match error {
        QueryError::Invalid(error) => console.reject_load(error),
        other => console.fail_with(codes::BAD_EXPRESSION, "", other),
    };
    error.status()
}
