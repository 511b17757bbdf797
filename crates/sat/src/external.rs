//! Any program that reads DIMACS and answers as in the SAT competition.

use std::io::{BufWriter, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use tombac_budget::{Budget, StopReason};

use crate::SatError;
use crate::engine::{Answer, Query};

#[derive(Debug, thiserror::Error)]
pub enum ExternalError {
    #[error("cannot run the solver `{0}`: {1}")]
    Io(String, std::io::Error),
    #[error("the solver `{0}` gave no answer ({1}){2}")]
    NoAnswer(String, ExitStatus, String),
    #[error("the solver `{0}` gave a garbled answer: {1}")]
    Garbled(String, String),
}

/// Writes the clauses, with the assumptions as unit clauses.
pub(crate) fn write_dimacs(query: &Query, out: &mut dyn Write) -> std::io::Result<()> {
    let clauses = query.clauses.iter().filter(|&&literal| literal == 0).count() + query.assumptions.len();
    writeln!(out, "p cnf {} {clauses}", query.variables)?;
    for &literal in query.clauses {
        if literal == 0 { writeln!(out, "0")? } else { write!(out, "{literal} ")? }
    }
    query.assumptions.iter().try_for_each(|literal| writeln!(out, "{literal} 0"))
}

/// Runs `words` on a DIMACS file, whose path replaces each `{}` or else comes last.
pub(crate) fn solve(words: &[String], query: &Query, budget: &Budget) -> Result<Answer, SatError> {
    let name = words.join(" ");
    let Some(run) = run(words, query, budget).map_err(|error| ExternalError::Io(name.clone(), error))? else {
        return Err(budget.stop_reason().unwrap_or(StopReason::GaveUp).into());
    };
    let mut verdicts = run.output.lines().filter_map(|line| line.strip_prefix("s ")).map(str::trim);
    let verdict = verdicts.next();
    let garbled = |why: String| ExternalError::Garbled(name.clone(), why);
    if verdicts.any(|other| Some(other) != verdict) {
        return Err(garbled("it printed two different verdicts".into()).into());
    }
    // The competition's statuses are 10 and 20; wrappers such as job launchers give 0.
    match (verdict, run.status.code()) {
        (Some("SATISFIABLE"), Some(0 | 10)) => Ok(Answer::Sat(read_model(&run.output, query).map_err(garbled)?)),
        (Some("UNSATISFIABLE"), Some(0 | 20)) => Ok(Answer::Unsat(query.assumptions.to_vec())),
        (Some("UNKNOWN"), _) => Err(StopReason::GaveUp.into()),
        (Some(verdict), _) => Err(garbled(format!("`s {verdict}` with {}", run.status)).into()),
        (None, _) => {
            let last_words = run.errors.lines().last().map(|line| format!(": {line}")).unwrap_or_default();
            Err(ExternalError::NoAnswer(name, run.status, last_words).into())
        }
    }
}

struct Run {
    status: ExitStatus,
    output: String,
    errors: String,
}

/// `None` if the budget ended first.
fn run(words: &[String], query: &Query, budget: &Budget) -> std::io::Result<Option<Run>> {
    let (program, arguments) = words.split_first().ok_or_else(|| std::io::Error::other("the command is empty"))?;
    let problem = tempfile::Builder::new().prefix("tombac-").suffix(".cnf").tempfile()?;
    let mut writer = BufWriter::new(problem.as_file());
    write_dimacs(query, &mut writer)?;
    writer.flush()?;

    let path = problem.path().to_string_lossy();
    let mut command = Command::new(program);
    command.args(arguments.iter().map(|argument| argument.replace("{}", &path)));
    if !arguments.iter().any(|argument| argument.contains("{}")) {
        command.arg(problem.path());
    }
    // Files, unlike pipes, cannot fill up and block the child.
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if budget.is_spent() => return end(child).map(|_| None),
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    };
    let read = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Some(Run { status, output: read(output)?, errors: read(errors)? }))
}

/// Ends the child and whatever it started. A launcher gets a moment to cancel its remote job first.
fn end(mut child: Child) -> std::io::Result<ExitStatus> {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        let group = Pid::from_child(&child);
        // Either call fails only if the group is gone already.
        let _ = kill_process_group(group, Signal::TERM);
        for _ in 0..50 {
            if child.try_wait()?.is_some() {
                break;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let _ = kill_process_group(group, Signal::KILL);
    }
    child.kill()?;
    child.wait()
}

fn read_model(output: &str, query: &Query) -> Result<Vec<bool>, String> {
    let mut model = vec![false; query.variables + 1];
    for word in output.lines().filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_whitespace) {
        let literal = word.parse::<i32>().ok().filter(|literal| literal.unsigned_abs() as usize <= query.variables);
        let literal = literal.ok_or_else(|| format!("`{word}` is not a literal of the problem"))?;
        model[literal.unsigned_abs() as usize] = literal > 0;
    }
    let holds = |&literal: &i32| literal != 0 && model[literal.unsigned_abs() as usize] == (literal > 0);
    let mut clauses = query.clauses.split_inclusive(|&literal| literal == 0);
    if clauses.all(|clause| clause.iter().any(holds)) && query.assumptions.iter().all(holds) {
        Ok(model)
    } else {
        Err("its assignment does not satisfy the problem".into())
    }
}
