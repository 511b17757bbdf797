//! An instance, whose atoms are labels.

use pyo3::prelude::*;
use tombac::{Atom, internal};

use crate::question::Label;
use crate::term::Term;
use crate::theme::Theme;
use crate::waiting::in_background;

#[pyclass(frozen, module = "tombac._native")]
pub struct Instance(pub tombac::Instance);

type Rows = Vec<Vec<Label>>;

fn rows(tuples: impl IntoIterator<Item = Vec<Atom>>) -> Rows {
    tuples.into_iter().map(|tuple| tuple.into_iter().map(Label::from).collect()).collect()
}

#[pymethods]
impl Instance {
    fn tuples(&self, py: Python, expr: Term, time: usize) -> PyResult<Rows> {
        let instance = self.0.at(time);
        let tuples =
            in_background(py, move |monitor| instance.watched_by(monitor).set::<Vec<Atom>>(internal::expr(expr.0)))?;
        Ok(rows(tuples))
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

    /// The text, predicate and arguments of each.
    fn actions(&self, time: usize) -> Vec<(String, String, Vec<Rows>)> {
        let actions = self.0.at(time).actions().into_iter();
        actions.map(|it| (it.to_string(), it.predicate, it.arguments.into_iter().map(rows).collect())).collect()
    }

    fn witnesses(&self) -> Vec<(String, usize, Rows)> {
        self.0.witnesses().into_iter().map(|it| (it.name, it.time, rows(it.tuples))).collect()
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

    fn to_dot(&self, py: Python) -> PyResult<String> {
        let instance = self.0.clone();
        in_background(py, move |monitor| instance.watched_by(monitor).try_to_dot())
    }

    fn to_svg(&self, py: Python) -> PyResult<String> {
        let instance = self.0.clone();
        in_background(py, move |monitor| instance.watched_by(monitor).to_svg())
    }

    fn with_theme(&self, theme: &Theme) -> Self {
        Self(self.0.with_theme(Some(theme.0.clone())))
    }

    fn to_html(&self) -> String {
        self.0.to_html()
    }
}
