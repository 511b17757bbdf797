//! The settings for solving, and what needs no model.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tombac::{Solver, Translation};

use crate::conclusion::Conclusion;
use crate::waiting::in_background;

/// Read from the attributes of a `tombac.Solver`.
#[derive(FromPyObject)]
pub struct Settings {
    overflow: String,
    symmetry: String,
    bit_width: Option<u32>,
    unroll: Option<u32>,
    max_memory: Option<u64>,
    timeout: Option<f64>,
    minimal: bool,
    inductive: bool,
    strict: bool,
    sanity_checks: bool,
    threads: usize,
    external_solver: Option<Vec<String>>,
    disable: Vec<String>,
    allow: Vec<String>,
    certify: Certify,
    proof_folder: Option<PathBuf>,
    scope: Option<Size>,
    steps: Option<Size>,
    unbounded: bool,
    invariants: bool,
    coverage: bool,
}

#[derive(FromPyObject)]
enum Size {
    Text(String),
    Number(i64),
}

impl Size {
    fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
        }
    }
}

#[derive(FromPyObject)]
enum Certify {
    Whether(bool),
    Translation(String),
}

impl Settings {
    pub fn solver(self) -> PyResult<Solver> {
        let wrong = |setting, why: &dyn std::fmt::Display| PyValueError::new_err(format!("{setting}: {why}"));
        let mut solver = Solver::new()
            .overflow(self.overflow.parse().map_err(|why| wrong("overflow", &why))?)
            .symmetry(self.symmetry.parse().map_err(|why| wrong("symmetry", &why))?)
            .minimal(self.minimal)
            .inductive(self.inductive)
            .strict(self.strict)
            .sanity_checks(self.sanity_checks)
            .invariants(self.invariants)
            .coverage(self.coverage)
            .threads(self.threads);
        solver = self.bit_width.into_iter().fold(solver, Solver::bit_width);
        solver = self.unroll.into_iter().fold(solver, Solver::unroll);
        solver = self.max_memory.into_iter().fold(solver, Solver::max_memory);
        solver = self.external_solver.into_iter().fold(solver, Solver::external_solver);
        solver = self.proof_folder.into_iter().fold(solver, Solver::proof_folder);
        solver = match self.certify {
            Certify::Whether(false) => solver,
            Certify::Whether(true) => solver.certify(Translation::Tuned),
            Certify::Translation(name) => solver.certify(match &*name {
                "tuned" => Translation::Tuned,
                "plain" => Translation::Plain,
                _ => return Err(wrong("certify", &format!("{name:?} is no translation: expected `tuned` or `plain`"))),
            }),
        };
        solver = self.disable.iter().fold(solver, |solver, technique| solver.disable(technique));
        solver = self.allow.iter().fold(solver, |solver, warning| solver.allow(warning));
        solver = self.scope.into_iter().fold(solver, |solver, scope| solver.scope(&scope.into_text()));
        if self.unbounded && self.steps.is_some() {
            return Err(wrong("steps", &"it cannot be given together with `unbounded`"));
        }
        solver = self.steps.map(Size::into_text).into_iter().fold(solver, Solver::steps);
        solver = if self.unbounded { solver.unbounded(true) } else { solver };
        Ok(self.timeout.map(duration).transpose()?.into_iter().fold(solver, Solver::timeout))
    }
}

pub fn duration(seconds: f64) -> PyResult<Duration> {
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err(PyValueError::new_err("a timeout must be a number of seconds from 0 up")),
    }
}

#[derive(FromPyObject)]
pub enum Problem {
    Text(String),
    File(PathBuf),
}

/// The conclusion, the definitions, whether they are proved, and the response.
#[pyfunction]
pub fn synthesize(py: Python, solver: Settings, problem: Problem) -> PyResult<(Conclusion, Vec<String>, bool, String)> {
    let solver = solver.solver()?;
    in_background(py, move |monitor| {
        let found = match problem {
            Problem::Text(text) => solver.watched_by(monitor).synthesize(&text),
            Problem::File(path) => solver.watched_by(monitor).synthesize_file(path),
        }?;
        Ok((found.conclusion().into(), found.definitions().to_vec(), found.is_proved(), found.to_string()))
    })
}
