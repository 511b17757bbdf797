//! Expressions and formulas that a program builds, as a graph of shared terms.
//!
//! A [`Term`] is immutable and reference-counted, so using it twice costs nothing. A [`Document`] prints terms as Alloy
//! and hands the type checker their syntax, whose spans point into that text. Only the leaves that the program wrote as
//! text are parsed. Every step takes time linear in the size of the graph, and none needs a deep stack.
//!
//! ```
//! use tombac_syntax::graph::{Operator, Term};
//!
//! let step = |set: Term| {
//!     let next = Term::operation(Operator::Join, [set.clone(), Term::text("edge")]);
//!     Term::operation(Operator::Union, [set, next])
//! };
//! assert_eq!(step(step(Term::text("A"))).to_string(), "A + A.edge + (A + A.edge).edge");
//! assert!((0..40).fold(Term::text("A"), |set, _| step(set)).to_string().len() < 2000);
//! ```

mod document;
mod layout;
mod leaf;
mod operator;
mod outline;
mod sharing;
mod syntax;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::document::Document;
pub use self::leaf::{AtomValue, Text, Variable};
pub use self::operator::{Binder, Level, Operator};
pub use self::outline::{Entry, Outline};

/// An expression, a formula, or the bound of a declaration. It displays as Alloy.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    operands: Vec<Term>,
    has_atoms: bool,
}

#[derive(Clone)]
pub enum Kind {
    /// The operands are the leaves, such as variables, that stand between its pieces.
    Text(Text),
    Variable(Variable),
    /// An atom that the program knows by a value of its own.
    Atom(Arc<dyn AtomValue>),
    Operator(Operator),
    /// The operands are a bound for each variable, then the result's bound if it is a function, then the body.
    Binder(Binder, Vec<Declaration>),
}

/// A variable of a [`Binder`]. It is named when it is printed, so that it captures nothing.
#[derive(Clone)]
pub struct Declaration {
    pub variable: Variable,
    /// The name to prefer.
    pub name: Option<String>,
}

impl Term {
    /// `None` if `kind` does not take that number or sort of operands.
    pub fn new(kind: Kind, operands: Vec<Term>) -> Option<Self> {
        let fits = match &kind {
            Kind::Text(text) => {
                text.pieces.len() == operands.len() + 1 && operands.iter().all(|operand| operand.operands().is_empty())
            }
            Kind::Variable(_) | Kind::Atom(_) => operands.is_empty(),
            Kind::Operator(operator) => operator.takes(operands.len()),
            Kind::Binder(binder, variables) => operands.len() == variables.len() + binder.operands_after_bounds(),
        };
        fits.then(|| Self::unchecked(kind, operands))
    }

    fn unchecked(kind: Kind, operands: Vec<Term>) -> Self {
        let has_atoms = matches!(kind, Kind::Atom(_)) || operands.iter().any(Self::has_atoms);
        Self(Arc::new(Node { kind, operands, has_atoms }))
    }

    /// # Panics
    /// If the operator does not take that many operands.
    pub fn operation(operator: Operator, operands: impl IntoIterator<Item = Term>) -> Self {
        Self::new(Kind::Operator(operator), operands.into_iter().collect()).expect("the operands suit the operator")
    }

    /// `callee[arguments]`, or the callee alone if there are none.
    pub fn call(callee: Term, arguments: impl IntoIterator<Item = Term>) -> Self {
        let mut operands: Vec<Term> = std::iter::once(callee).chain(arguments).collect();
        if operands.len() == 1 { operands.remove(0) } else { Self::operation(Operator::Apply, operands) }
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn operands(&self) -> &[Term] {
        &self.0.operands
    }

    fn has_atoms(&self) -> bool {
        self.0.has_atoms
    }

    pub fn first_atom(&self) -> Option<&dyn AtomValue> {
        let path = std::iter::successors(Some(self), |term| term.operands().iter().find(|each| each.has_atoms()));
        if let Kind::Atom(value) = path.last()?.kind() { Some(&**value) } else { None }
    }

    /// The same term with each atom replaced by a leaf. What was shared stays shared.
    pub fn map_atoms<E>(&self, mut replace: impl FnMut(&dyn AtomValue) -> Result<Self, E>) -> Result<Self, E> {
        if !self.has_atoms() {
            return Ok(self.clone());
        }
        let (nodes, mut mapped) = (Nodes::of(self), Vec::<Term>::new());
        for term in &nodes.terms {
            mapped.push(match term.kind() {
                _ if !term.has_atoms() => (*term).clone(),
                Kind::Atom(value) => replace(&**value)?,
                kind => Self::unchecked(kind.clone(), nodes.operands(term).map(|at| mapped[at].clone()).collect()),
            });
        }
        Ok(mapped.pop().expect("the root is last"))
    }
}

/// Dropping a node would otherwise recurse as deep as the term is.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(Term(node)) = pending.pop() {
            if let Some(mut last_use) = Arc::into_inner(node) {
                pending.append(&mut last_use.operands);
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut document = Document::default();
        document.write_term(self);
        f.write_str(document.text())
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_string().fmt(f)
    }
}

/// The distinct nodes of a term.
pub struct Nodes<'a> {
    /// Each comes after its operands, so the root is last.
    pub terms: Vec<&'a Term>,
    positions: FxHashMap<*const Node, usize>,
}

impl<'a> Nodes<'a> {
    pub fn of(root: &'a Term) -> Self {
        let mut nodes = Self { terms: Vec::new(), positions: FxHashMap::default() };
        let mut path = vec![(root, root.operands().iter())];
        while let Some((term, operands)) = path.last_mut() {
            match operands.find(|operand| !nodes.positions.contains_key(&Arc::as_ptr(&operand.0))) {
                Some(operand) => path.push((operand, operand.operands().iter())),
                None => {
                    nodes.positions.insert(Arc::as_ptr(&term.0), nodes.terms.len());
                    nodes.terms.push(term);
                    path.pop();
                }
            }
        }
        nodes
    }

    /// The place in [`Self::terms`] of one of the nodes.
    pub fn position(&self, term: &Term) -> usize {
        self.positions[&Arc::as_ptr(&term.0)]
    }

    /// The places in [`Self::terms`] of a node's operands.
    pub fn operands(&self, term: &'a Term) -> impl Iterator<Item = usize> {
        term.operands().iter().map(|operand| self.position(operand))
    }
}

/// Runs one level of a recursion whose depth the program decides.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 2 << 20, step)
}
