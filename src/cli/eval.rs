//! `tombac eval`.

use std::path::Path;

use tombac_driver::{Driver, Failure, Guess, ImportError, Imported, Overrides, QueryError, codes};
use tombac_report::{Evaluation, Value, json, text};
use tombac_syntax::{Code, Severity};

use super::args::{Eval, Plain, as_flag};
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
    let overrides = Overrides { command, overflow: args.meaning.overflow };
    for (instance, imported) in import(&driver, overrides, &args.instance, &console)?.enumerate() {
        let found = imported?.found;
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

/// The instances saved in a file, each read when it is needed. There is at least one. Each guess is told once.
pub fn import<'a>(
    driver: &'a Driver,
    overrides: Overrides,
    path: &'a Path,
    console: &'a Console,
) -> Result<impl Iterator<Item = Result<Imported, Status>> + 'a, Status> {
    let mut told = Vec::new();
    Ok(load::instances(path, console)?.into_iter().map(move |saved| {
        let imported = driver.import(&saved, overrides, &driver.config().budget(signals::catch()));
        let imported = imported.map_err(|error| refuse(&error, path, console))?;
        for guess in &imported.guesses {
            if !told.contains(guess) {
                let flag = match guess {
                    Guess::Command { .. } => "--command",
                    Guess::Overflow { .. } => "--overflow",
                    Guess::Configuration(_) => "--config",
                };
                console.note(format!("{}: {guess}; `{flag}` chooses another", path.display()));
                told.push(guess.clone());
            }
        }
        Ok(imported)
    }))
}

fn refuse(error: &ImportError, path: &Path, console: &Console) -> Status {
    let file = path.display().to_string();
    if let Some(reason) = error.stop_reason() {
        console.fail_with(codes::STOPPED, &file, format!("{file} was not read to its end: {reason}"));
        return Status::Undecided;
    }
    let (remedy, status) = match error {
        ImportError::Lowering(Failure::Refused(refusal)) => (refusal.remedy.and_then(as_flag), Status::Invalid),
        ImportError::Lowering(failure) => (None, failure.status()),
        _ => (None, Status::Invalid),
    };
    let advice = remedy.map(|advice| format!("; {advice}")).unwrap_or_default();
    console.fail_with(codes::BAD_INSTANCE, &file, format!("{file} is not an instance of this model: {error}{advice}"));
    status
}

pub fn report(error: &QueryError, console: &Console) -> Status {
    match error {
        QueryError::Invalid(error) => console.reject_load(error),
        other if other.stop_reason().is_some() => console.fail_with(codes::STOPPED, "", other),
        other if other.status() == Status::Internal => console.fail_with(Code::INTERNAL, "", other),
        other => console.fail_with(codes::BAD_EXPRESSION, "", other),
    };
    error.status()
}
