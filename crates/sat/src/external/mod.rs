//! Any program that reads DIMACS and answers as in the SAT competition.

mod process;

use std::io::{self, BufWriter, Read, Seek, Write};
use std::process::{Command, ExitStatus, Stdio};

use tempfile::NamedTempFile;
use tombac_budget::{Budget, StopReason};

use crate::Cnf;
use crate::engine::{Outcome, Query};

const PROOF_PLACEHOLDER: &str = "{proof}";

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
    #[error("the solver `{0}` wrote no LRAT proof: {1}")]
    NoProof(String, String),
}

/// Runs `words` on a DIMACS file, whose path replaces each `{}` or else comes last.
pub(crate) fn solve(words: &[String], query: &Query, budget: &Budget) -> Result<Outcome, ExternalError> {
    conclude(words, query, run(words, query, false, budget)).map(|(outcome, _)| outcome)
}

/// Runs `words` on a DIMACS file, and returns with an answer the file that was meant for its proof. That file's path
/// replaces each `{proof}`, or else comes after all other arguments.
pub fn solve_with_proof_file(
    words: &[String],
    cnf: &Cnf,
    budget: &Budget,
) -> Result<(Outcome, Option<NamedTempFile>), ExternalError> {
    let query = cnf.query();
    conclude(words, &query, run(words, &query, true, budget))
}

fn conclude(
    words: &[String],
    query: &Query,
    run: io::Result<Run>,
) -> Result<(Outcome, Option<NamedTempFile>), ExternalError> {
    let name = words.join(" ");
    match run.map_err(io::Error::downcast::<StopReason>) {
        Ok(run) => Ok((run.answer(name, query)?, run.proof)),
        Err(Ok(reason)) => Ok((Outcome::Unknown(reason), None)),
        Err(Err(error)) => Err(ExternalError::Io(name, error)),
    }
}

struct Run {
    status: ExitStatus,
    output: String,
    errors: String,
    proof: Option<NamedTempFile>,
}

fn run(words: &[String], query: &Query, wants_proof: bool, budget: &Budget) -> io::Result<Run> {
    let (program, arguments) = words.split_first().ok_or_else(|| io::Error::other("the command is empty"))?;
    let temporary = |suffix| tempfile::Builder::new().prefix("tombac-").suffix(suffix).tempfile();
    let problem = temporary(".cnf")?;
    let mut writer = BufWriter::new(problem.as_file());
    query.write_dimacs(budget, &mut writer)?;
    writer.flush()?;

    let path = problem.path().to_string_lossy();
    let mut command = Command::new(program);
    let places_proof = arguments.iter().any(|argument| argument.contains(PROOF_PLACEHOLDER));
    let proof = (wants_proof || places_proof).then(|| temporary(".lrat")).transpose()?;
    let proof_path = proof.as_ref().map(|proof| proof.path().to_string_lossy()).unwrap_or_default();
    command
        .args(arguments.iter().map(|argument| argument.replace("{}", &path).replace(PROOF_PLACEHOLDER, &proof_path)));
    if !arguments.iter().any(|argument| argument.contains("{}")) {
        command.arg(problem.path());
    }
    command.args(proof.iter().filter(|_| !places_proof).map(NamedTempFile::path));
    // Files, unlike pipes, cannot fill up and block the child.
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let status = process::run(command, budget)?;
    let read = |mut file: std::fs::File| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Run { status, output: read(output)?, errors: read(errors)?, proof })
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
