//! The library's graph of terms, with the program's own values as atoms.

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyType};
use tombac::ToAtom;
use tombac::internal::graph::{self, AtomValue, Binder, Declaration, Kind, Level, Nodes, Operator, Text, Variable};

use crate::question::Label;

/// The layout of a stored term: a list of nodes, each after its operands. A node is its kind, what that kind holds, and
/// the places of its operands. Being flat, it pickles without recursion.
const LAYOUT: u32 = 1;

type StoredTerm<'py> = (u32, Bound<'py, PyList>);
type StoredNode<'py> = (String, Bound<'py, PyAny>, Vec<usize>);

struct PythonAtom {
    name: String,
    value: AssertUnwindSafe<Py<PyAny>>,
}

impl AtomValue for PythonAtom {}

impl fmt::Display for PythonAtom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

fn atom(name: String, value: Py<PyAny>) -> Arc<dyn AtomValue> {
    Arc::new(PythonAtom { name, value: AssertUnwindSafe(value) })
}

fn value_of(atom: &dyn AtomValue) -> &Py<PyAny> {
    &(atom as &dyn Any).downcast_ref::<PythonAtom>().expect("the package makes no other atoms").value
}

pub fn malformed() -> PyErr {
    PyValueError::new_err("the stored form is malformed, or needs a newer tombac")
}

#[pyclass(frozen, from_py_object, module = "tombac._native")]
#[derive(Clone)]
pub struct Term(pub graph::Term);

impl Term {
    fn checked(kind: Kind, operands: impl IntoIterator<Item = Term>) -> PyResult<Self> {
        graph::Term::new(kind, operands.into_iter().map(|operand| operand.0).collect()).map(Self).ok_or_else(malformed)
    }
}

#[pymethods]
impl Term {
    /// Reads the stored form.
    #[new]
    fn new(layout: u32, nodes: Vec<StoredNode>) -> PyResult<Self> {
        let mut terms: Vec<Self> = Vec::with_capacity(nodes.len());
        for (kind, held, operands) in nodes {
            let operands: Option<Vec<_>> = operands.into_iter().map(|at| terms.get(at).cloned()).collect();
            let kind = restored_kind(&kind, &held)?.filter(|_| layout == LAYOUT);
            let (kind, operands) = kind.zip(operands).ok_or_else(malformed)?;
            terms.push(Self::checked(kind, operands)?);
        }
        terms.pop().ok_or_else(malformed)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, StoredTerm<'py>)> {
        let (nodes, stored) = (Nodes::of(&self.0), PyList::empty(py));
        for term in &nodes.terms {
            let operands: Vec<usize> = nodes.operands(term).collect();
            match term.kind() {
                Kind::Text(text) => stored.append(("text", (&text.pieces, text.level.name()), operands)),
                Kind::Variable(variable) => stored.append(("variable", variable.0, operands)),
                Kind::Atom(atom) => stored.append(("atom", (atom.to_string(), value_of(&**atom)), operands)),
                Kind::Operator(operator) => stored.append(("operator", operator.name(), operands)),
                Kind::Binder(binder, declared) => {
                    let declared: Vec<_> =
                        declared.iter().map(|each| (each.variable.0, each.name.as_deref())).collect();
                    stored.append(("binder", (binder.name(), declared), operands))
                }
            }?;
        }
        Ok((py.get_type::<Self>(), (LAYOUT, stored)))
    }

    #[staticmethod]
    fn text(alloy: &str) -> Self {
        Self(graph::Term::text(alloy))
    }

    /// Text that holds together at `level`, and in which each key of `atoms` stands for its value.
    #[staticmethod]
    fn verbatim(alloy: &str, level: &str, atoms: &Bound<PyDict>) -> PyResult<Self> {
        let named = |word: &str| Some(atom(word.to_owned(), atoms.get_item(word).ok()??.unbind()));
        Ok(Self(graph::Term::verbatim(alloy, Level::named(level).ok_or_else(malformed)?, named)))
    }

    #[staticmethod]
    fn number(digits: &str) -> Self {
        Self(graph::Term::number(digits))
    }

    /// `name` is what it prints as.
    #[staticmethod]
    fn atom(name: String, value: Py<PyAny>) -> Self {
        Self(graph::Term::atom(atom(name, value)))
    }

    #[staticmethod]
    fn variable() -> Self {
        Self(graph::Term::variable(Variable::fresh()))
    }

    #[staticmethod]
    fn field(owner: &str, name: &str) -> Self {
        Self(graph::Outline::field_term(owner, name))
    }

    #[staticmethod]
    fn operation(operator: &str, operands: Vec<Term>) -> PyResult<Self> {
        Self::checked(Kind::Operator(Operator::named(operator).ok_or_else(malformed)?), operands)
    }

    /// Each variable comes with the name to prefer for it.
    #[staticmethod]
    fn binder(binder: &str, variables: Vec<(Term, String)>, operands: Vec<Term>) -> PyResult<Self> {
        let declared = variables.into_iter().map(|(term, name)| match *term.0.kind() {
            Kind::Variable(variable) => Some(Declaration { variable, name: Some(name) }),
            _ => None,
        });
        let (binder, declared) = Binder::named(binder).zip(declared.collect()).ok_or_else(malformed)?;
        Self::checked(Kind::Binder(binder, declared), operands)
    }

    /// The value of one of its atoms, if it has any.
    fn some_atom(&self) -> Vec<&Py<PyAny>> {
        self.0.first_atom().map(value_of).into_iter().collect()
    }

    /// With each atom replaced by the library's name for `label` of its value.
    fn labelled(&self, label: &Bound<PyAny>) -> PyResult<Self> {
        let name = |atom: &dyn AtomValue| -> PyResult<_> {
            Ok(tombac::internal::atom_term(label.call1((value_of(atom),))?.extract::<Label>()?.to_atom()))
        };
        self.0.map_atoms(name).map(Self)
    }

    /// As the right side of a declaration.
    fn as_bound(&self) -> String {
        let mut document = graph::Document::default();
        document.write_bound(&self.0);
        document.text().to_owned()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

/// `None` for a name that this version does not have.
fn restored_kind(kind: &str, held: &Bound<PyAny>) -> PyResult<Option<Kind>> {
    Ok(match kind {
        "text" => {
            let (pieces, level): (_, String) = held.extract()?;
            Level::named(&level).map(|level| Kind::Text(Text { pieces, level }))
        }
        "variable" => Some(Kind::Variable(Variable(held.extract()?))),
        "atom" => {
            let (name, value) = held.extract()?;
            Some(Kind::Atom(atom(name, value)))
        }
        "operator" => Operator::named(held.extract()?).map(Kind::Operator),
        "binder" => {
            let (binder, declared): (String, Vec<(u64, Option<String>)>) = held.extract()?;
            let declared = declared.into_iter().map(|(number, name)| Declaration { variable: Variable(number), name });
            Binder::named(&binder).map(|binder| Kind::Binder(binder, declared.collect()))
        }
        _ => None,
    })
}
