//! Any program that reads DIMACS and answers as in the SAT competition.

mod process;

use std::io::{self, BufWriter, Read, Seek, Write};
use std::process::{Command, ExitStatus, Stdio};

use tombac_budget::{Budget, StopReason};

use crate::engine::{Outcome, Query};

const CLAUSES_PER_POLL: usize = 4096;

/// How solvers say that they reached a limit of their own: Kissat as the competition's rules have it, CaDiCaL in a
/// comment, and MiniSat and its descendants in another word.
const GIVING_UP: [&str; 4] = ["s UNKNOWN", "c UNKNOWN", "INDETERMINATE", "s INDETERMINATE"];

#[derive(Debug, thiserror::Error)]
pub enum ExternalError {
    #[error("cannot run the solver `{0}`: {1}")]
    Io(String, io::Error),
    #[error("the solver `{0}` gave no answer ({1}){2}")]
    NoAnswer(String, ExitStatus, String),
    #[error("the solver `{0}` gave a garbled answer: {1}")]
    Garbled(String, String),
}

/// Writes the clauses, with the assumptions as unit clauses. A stop is an error that wraps its reason.
fn write_dimacs(query: &Query, budget: &Budget, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "p cnf {} {}", query.variables, query.clauses().count() + query.assumptions.len())?;
    for (count, clause) in query.clauses().chain(query.assumptions.chunks(1)).enumerate() {
        if count % CLAUSES_PER_POLL == CLAUSES_PER_POLL - 1 {
            budget.spend(CLAUSES_PER_POLL as u64).map_err(io::Error::other)?;
        }
        clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
        writeln!(out, "0")?;
    }
    Ok(())
}

/// Runs `words` on a DIMACS file, whose path replaces each `{}` or else comes last.
pub(crate) fn solve(words: &[String], query: &Query, budget: &Budget) -> Result<Outcome, ExternalError> {
    let name = words.join(" ");
    match run(words, query, budget).map_err(io::Error::downcast::<StopReason>) {
        Ok(run) => run.answer(name, query),
        Err(Ok(reason)) => Ok(Outcome::Unknown(reason)),
        Err(Err(error)) => Err(ExternalError::Io(name, error)),
    }
}

struct Run {
    status: ExitStatus,
    output: String,
    errors: String,
}

fn run(words: &[String], query: &Query, budget: &Budget) -> io::Result<Run> {
    let (program, arguments) = words.split_first().ok_or_else(|| io::Error::other("the command is empty"))?;
    let problem = tempfile::Builder::new().prefix("tombac-").suffix(".cnf").tempfile()?;
    let mut writer = BufWriter::new(problem.as_file());
    write_dimacs(query, budget, &mut writer)?;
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
    let status = process::run(command, budget)?;
    let read = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Run { status, output: read(output)?, errors: read(errors)? })
}

impl Run {
    fn answer(&self, name: String, query: &Query) -> Result<Outcome, ExternalError> {
        let mut verdicts = self.output.lines().filter_map(|line| line.strip_prefix("s ")).map(str::trim);
        let verdict = verdicts.next();
        let garbled = |why: String| ExternalError::Garbled(name.clone(), why);
        if verdicts.any(|other| Some(other) != verdict) {
            return Err(garbled("it printed two different verdicts".into()));
        }
        let gave_up = || self.output.lines().any(|line| GIVING_UP.contains(&line.trim_end()));
        // The competition's statuses are 10 and 20; wrappers such as job launchers give 0.
        match (verdict, self.status.code()) {
            (Some("SATISFIABLE"), Some(0 | 10)) => Ok(Outcome::Sat(read_model(&self.output, query).map_err(garbled)?)),
            (Some("UNSATISFIABLE"), Some(0 | 20)) => Ok(Outcome::Unsat(query.assumptions.to_vec())),
            (None | Some("UNKNOWN" | "INDETERMINATE"), _) if gave_up() => Ok(Outcome::Unknown(StopReason::GaveUp)),
            (Some(verdict), _) => Err(garbled(format!("`s {verdict}` with {}", self.status))),
            (None, _) => {
                let last_words = self.errors.lines().last().map(|line| format!(": {line}")).unwrap_or_default();
                Err(ExternalError::NoAnswer(name, self.status, last_words))
            }
        }
    }
}

fn read_model(output: &str, query: &Query) -> Result<Vec<bool>, String> {
    let mut model = vec![false; query.variables + 1];
    for word in output.lines().filter_map(|line| line.strip_prefix("v ")).flat_map(str::split_whitespace) {
        let literal = word.parse::<i32>().ok().filter(|literal| literal.unsigned_abs() as usize <= query.variables);
        let literal = literal.ok_or_else(|| format!("`{word}` is not a literal of the problem"))?;
        model[literal.unsigned_abs() as usize] = literal > 0;
    }
    let holds = |&literal: &i32| model[literal.unsigned_abs() as usize] == (literal > 0);
    if query.clauses().all(|clause| clause.iter().any(holds)) && query.assumptions.iter().all(holds) {
        Ok(model)
    } else {
        Err("its assignment does not satisfy the problem".into())
    }
}
