//! An instance, whose atoms are labels.

use pyo3::prelude::*;
use tombac::{Atom, internal};

use crate::question::Label;
use crate::term::Term;
use crate::waiting::in_background;

#[pyclass(frozen, module = "tombac._native")]
pub struct Instance(pub tombac::Instance);

#[pymethods]
impl Instance {
    fn tuples(&self, py: Python, expr: Term, time: usize) -> PyResult<Vec<Vec<Label>>> {
        let instance = self.0.at(time);
        let tuples =
            in_background(py, move |monitor| instance.watched_by(monitor).set::<Vec<Atom>>(internal::expr(expr.0)))?;
        Ok(tuples.into_iter().map(|tuple| tuple.into_iter().map(Label::from).collect()).collect())
    }

    fn holds(&self, py: Python, formula: Term, time: usize) -> PyResult<bool> {
        let instance = self.0.at(time);
        in_background(py, move |monitor| instance.watched_by(monitor).holds(internal::formula(formula.0)))
    }

    fn states(&self) -> usize {
        self.0.states()
    }

    fn loop_state(&self) -> Option<usize> {
        self.0.loop_state()
    }

    fn to_text(&self) -> String {
        self.0.to_string()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_xml(&self) -> String {
        self.0.to_xml()
    }

    fn to_dot(&self) -> String {
        self.0.to_dot()
    }

    fn to_html(&self) -> String {
        self.0.to_html()
    }
}
