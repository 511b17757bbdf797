//! What is asked of a model.

use pyo3::prelude::*;
use tombac::{Atom, Bounds, Command, Monitor, Solver, ToAtom};

use crate::instance::Instance;
use crate::model::Model;
use crate::solver::Settings;
use crate::waiting::in_background;

#[derive(FromPyObject, IntoPyObject, Clone)]
pub enum Label {
    Int(i64),
    Text(String),
}

impl ToAtom for Label {
    fn to_atom(&self) -> Atom {
        match self {
            Self::Int(value) => Atom::Int(*value),
            Self::Text(text) => Atom::Text(text.clone()),
        }
    }
}

impl From<Atom> for Label {
    fn from(atom: Atom) -> Self {
        match atom {
            Atom::Int(value) => Self::Int(value),
            Atom::Text(text) => Self::Text(text),
        }
    }
}

#[derive(FromPyObject, Clone)]
enum Selector {
    Index(usize),
    Name(String),
}

/// A command of a model, within bounds, for a solver.
#[pyclass(frozen, module = "tombac._native")]
#[derive(Clone)]
pub struct Question {
    solver: Solver,
    model: tombac::Model,
    command: Selector,
    bounds: Bounds,
}

impl Question {
    fn command(&self) -> Command<'_> {
        match &self.command {
            Selector::Index(index) => Command::Index(*index),
            Selector::Name(name) => Command::Name(name),
        }
    }

    fn solver(&self, monitor: &Monitor) -> Solver {
        self.solver.clone().watched_by(monitor)
    }

    pub fn run(&self, monitor: &Monitor) -> Result<tombac::Instances, tombac::Error> {
        self.solver(monitor).run(&self.model, self.command(), &self.bounds)
    }
}

#[pymethods]
impl Question {
    /// Each bound is a relation, whether it is a lower bound, whether it is an upper one, and the tuples.
    #[new]
    fn new(
        solver: Settings,
        model: &Model,
        command: Selector,
        bounds: Vec<(String, bool, bool, Vec<Vec<Label>>)>,
        allow_renaming: bool,
    ) -> PyResult<Self> {
        let none = if allow_renaming { Bounds::new().allow_renaming() } else { Bounds::new() };
        let bounds =
            bounds.into_iter().fold(none, |all, (relation, is_lower, is_upper, tuples)| match (is_lower, is_upper) {
                (true, true) => all.exact(&*relation, tuples),
                (true, false) => all.lower(&*relation, tuples),
                (false, _) => all.upper(&*relation, tuples),
            });
        Ok(Self { solver: solver.solver()?, model: model.0.clone(), command, bounds })
    }

    fn read_instance(&self, py: Python, json: String) -> PyResult<Instance> {
        let own = self.clone();
        in_background(py, move |monitor| {
            own.solver(monitor).read_instance(&own.model, own.command(), &own.bounds, &json)
        })
        .map(Instance)
    }

    /// The verification as JSON and as text.
    fn verify(&self, py: Python, folder: std::path::PathBuf) -> PyResult<(String, String)> {
        let own = self.clone();
        let verification =
            in_background(py, move |monitor| own.solver(monitor).verify(folder, &own.model, &own.bounds))?;
        Ok((verification.to_json(), verification.to_string()))
    }

    fn export_aiger(&self, py: Python, as_justice: bool) -> PyResult<Vec<u8>> {
        let own = self.clone();
        in_background(py, move |monitor| {
            own.solver(monitor).export_aiger(&own.model, own.command(), &own.bounds, as_justice)
        })
    }

    fn export(&self, py: Python) -> PyResult<String> {
        let own = self.clone();
        in_background(py, move |monitor| own.solver(monitor).export(&own.model, own.command(), &own.bounds))
    }
}
