//! Models, and what is asked of them.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tombac::{Atom, Bounds, Command, Expr, Overflow, Solver, Symmetry, ToAtom};

use crate::instance::Instance;
use crate::waiting::aside;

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

/// Alloy text for every atom with this label.
#[pyfunction]
pub fn atom_name(label: Label) -> String {
    format!("({})", Expr::univ().atom(label))
}

#[pyclass(frozen, module = "tombac._native")]
pub struct Model(tombac::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn from_files(py: Python, files: Vec<(String, String)>) -> PyResult<Self> {
        aside(py, || tombac::Model::from_files(files)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        aside(py, || tombac::Model::load(path)).map(Self)
    }

    fn extended(&self, py: Python, paragraphs: String) -> PyResult<Self> {
        let model = self.0.clone();
        aside(py, move || model.with(&paragraphs)).map(Self)
    }

    fn files(&self) -> Vec<(String, &str)> {
        self.0.files().map(|(path, text)| (path.display().to_string(), text)).collect()
    }

    fn commands(&self) -> Vec<&str> {
        self.0.commands().collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn arity(&self, relation: &str) -> Option<usize> {
        self.0.arity(relation)
    }
}

#[derive(FromPyObject, Clone)]
enum Selector {
    Index(usize),
    Name(String),
}

/// Read from the attributes of a `tombac.Solver`.
#[derive(FromPyObject)]
struct Settings {
    overflow: String,
    symmetry: String,
    bit_width: Option<u32>,
    unroll: Option<u32>,
    max_memory: Option<u64>,
    timeout: Option<f64>,
}

impl Settings {
    fn solver(self) -> PyResult<Solver> {
        let unknown = |what, allowed| Err(PyValueError::new_err(format!("{what} must be {allowed}")));
        let overflow = match &*self.overflow {
            "prevent" => Overflow::Prevent,
            "wrap" => Overflow::Wrap,
            "exact" => Overflow::Exact,
            _ => return unknown("overflow", "'prevent', 'wrap' or 'exact'"),
        };
        let symmetry = match &*self.symmetry {
            "off" => Symmetry::Off,
            "break" => Symmetry::Break,
            "unique" => Symmetry::Unique,
            _ => return unknown("symmetry", "'off', 'break' or 'unique'"),
        };
        let mut solver = Solver::new().overflow(overflow).symmetry(symmetry);
        solver = self.bit_width.into_iter().fold(solver, Solver::bit_width);
        solver = self.unroll.into_iter().fold(solver, Solver::unroll);
        solver = self.max_memory.into_iter().fold(solver, Solver::max_memory);
        Ok(self.timeout.map(duration).transpose()?.into_iter().fold(solver, Solver::timeout))
    }
}

pub fn duration(seconds: f64) -> PyResult<Duration> {
    match seconds >= 0.0 {
        true => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        false => Err(PyValueError::new_err("a timeout must be a number of seconds from 0 up")),
    }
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

    pub fn run(&self) -> Result<tombac::Instances, tombac::Error> {
        self.solver.run(&self.model, self.command(), &self.bounds)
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
        aside(py, move || own.solver.read_instance(&own.model, own.command(), &own.bounds, &json)).map(Instance)
    }
}
