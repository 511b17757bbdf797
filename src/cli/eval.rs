//! `tombac eval`.

use std::path::Path;

use tombac::analysis::{Analyser, Found, QueryError};
use tombac_report::{Evaluation, Value, text};
use tombac_solve::Budget;
use tombac_syntax::Severity;

use super::args::{Eval, Plain};
use super::console::Console;
use super::{Ended, Status, load};

pub fn eval(args: &Eval, console: &Console) -> Ended {
    let console = console.with_json(args.format == Plain::Json, Severity::Error);
    let analyser = Analyser::new(load::model(&args.file, &console)?, args.meaning.settings());
    let command = args.command.as_ref().map(|name| load::command(analyser.model(), name, &console)).transpose()?;
    let state = args.state as usize;
    let mut status = Status::AsExpected;
    for (instance, found) in import(&analyser, command, &args.instance, &console)?.iter().enumerate() {
        for expression in &args.expressions {
            match found.evaluate(expression, state, &Budget::default()) {
                Ok(value) if args.format == Plain::Text => console.print(text::value(&value) + "\n")?,
                Ok(value) => console.print(json_line(expression, instance, state, value))?,
                Err(error) => status = report(&error, &console),
            }
        }
    }
    Ok(status)
}

fn json_line(expression: &str, instance: usize, state: usize, value: Value) -> String {
    format!("{}\n", serde_json::json!(Evaluation { expression: expression.to_owned(), instance, state, value }))
}

/// The instances saved in a file. There is at least one.
pub fn import(
    analyser: &Analyser,
    command: Option<usize>,
    path: &Path,
    console: &Console,
) -> Result<Vec<Found>, Status> {
    let file = path.display().to_string();
    let misfit = |error| console.fail(&file, format!("{file} is not an instance of this model: {error}"));
    load::instances(path, console)?.iter().map(|saved| analyser.import(saved, command).map_err(misfit)).collect()
}

pub fn report(error: &QueryError, console: &Console) -> Status {
    match error {
        QueryError::Invalid(error) => load::report(error, console),
        other => console.fail("", other),
    }
}
