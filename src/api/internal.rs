//! What the Python package is built on. It is no part of the library's stable interface.

use tombac_driver::given;
pub use tombac_syntax::graph;
use tombac_syntax::graph::{Outline, Term};

use crate::{Atom, Error, Expr, Formula, LoadOptions, Model, Monitor};

/// The term must have no atom of the program's own. [`atom_term`] replaces one.
pub fn expr(term: Term) -> Expr {
    Expr::from_term(term)
}

/// As [`expr`].
pub fn formula(term: Term) -> Formula {
    Formula::from_term(term)
}

/// The leaf for every atom that the program knows by this value.
pub fn atom_term(atom: Atom) -> Term {
    Term::text(&given::name_for(&atom.into_label()))
}

/// Checks a model that was declared piece by piece.
pub fn build(outline: Outline, monitor: &Monitor) -> Result<Model, Error> {
    LoadOptions::new().watched_by(monitor).build(outline)
}

/// What a model was built from, if it was not read from text.
pub fn outline(model: &Model) -> Option<&Outline> {
    model.outline.as_deref()
}

/// [`Coverage::overall`](crate::Coverage::overall), from and to JSON.
pub fn overall_coverage(commands: &[String]) -> Result<Option<String>, tombac_report::ReadError> {
    let commands =
        commands.iter().map(|text| tombac_report::json::read_coverage(text)).collect::<Result<Vec<_>, _>>()?;
    Ok(crate::Coverage::overall(&commands).map(|overall| tombac_report::json::compact(&overall)))
}
