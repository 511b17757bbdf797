//! Models made in code.

use std::fmt;

use tombac_syntax::graph::{Binder, Entry, Outline};

use super::quantifier::bind;
use crate::{Domain, Error, Expr, Formula, LoadOptions, Model};

/// Declares a model piece by piece. It displays as Alloy.
///
/// ```
/// use tombac::{Bounds, Builder, Scope, Sig, Solver, all, lone_of};
///
/// let mut model = Builder::new();
/// let node = model.sig("Node");
/// let root = model.sig(Sig::new("Root").one().extends(&node));
/// let parent = model.field(&node, "parent", lone_of(&node));
/// let rooted = model.pred("rooted", [&node], |[n]| root.is_in(n.join(parent.reflexive_closure())));
/// model.fact(all(&node, |n| rooted.call([n])) & root.join(&parent).no());
/// model.check("acyclic", (parent.closure() & "iden").no(), Scope::new(5));
///
/// assert!(model.to_string().contains("pred rooted[x: Node] { Root in x.*parent }"));
/// assert!(Solver::new().run(&model.build()?, "acyclic", &Bounds::new())?.try_next()?.is_none());
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    outline: Outline,
    /// The first mistake that the text cannot show.
    mistake: Option<String>,
}

impl Builder {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Opens a built-in module, written as in Alloy: `"util/ordering[Time] as times"`.
    pub fn open(&mut self, module: &str) {
        self.outline.push(Entry::Open(module.to_owned()));
    }

    /// Declares a signature, from a name or a [`Sig`].
    pub fn sig(&mut self, sig: impl Into<Sig>) -> Expr {
        let Sig { name, is_var, is_abstract, multiplicity, parents } = sig.into();
        let (var, abstraction) = (if is_var { "var " } else { "" }, if is_abstract { "abstract " } else { "" });
        let head = format!("{var}{abstraction}{multiplicity}sig {name}{parents}");
        self.outline.push(Entry::Sig { name: name.clone(), head });
        Expr::from(name.as_str())
    }

    /// Declares a field of a signature from [`Self::sig`]. As a relation, it has the owner's column first.
    pub fn field(&mut self, owner: &Expr, name: &str, domain: impl Into<Domain>) -> Expr {
        self.declare_field(owner, name, false, domain.into())
    }

    /// Declares a field that may change from state to state.
    pub fn var_field(&mut self, owner: &Expr, name: &str, domain: impl Into<Domain>) -> Expr {
        self.declare_field(owner, name, true, domain.into())
    }

    fn declare_field(&mut self, owner: &Expr, name: &str, is_var: bool, domain: Domain) -> Expr {
        let owner = owner.to_string();
        if !self.outline.push(Entry::Field { owner: owner.clone(), name: name.to_owned(), is_var, bound: domain.term })
        {
            self.mistake.get_or_insert(format!("`{owner}`, the owner of `{name}`, is not a signature"));
        }
        Expr::from_term(Outline::field_term(&owner, name)).declared_as(&format!("{owner}.{name}"))
    }

    /// States what holds in every instance.
    pub fn fact(&mut self, formula: impl Into<Formula>) {
        self.outline.push(Entry::Fact(formula.into().term));
    }

    /// Declares a predicate with one parameter for each domain.
    pub fn pred<const N: usize>(
        &mut self,
        name: &str,
        parameters: [impl Into<Domain>; N],
        body: impl FnOnce([Expr; N]) -> Formula,
    ) -> Predicate<N> {
        let definition = bind(Binder::Predicate, parameters, |variables| vec![body(variables).term]);
        self.outline.push(Entry::Definition { name: name.to_owned(), definition });
        Predicate { name: name.to_owned() }
    }

    /// Declares a function with one parameter for each domain.
    pub fn fun<const N: usize>(
        &mut self,
        name: &str,
        parameters: [impl Into<Domain>; N],
        result: impl Into<Domain>,
        body: impl FnOnce([Expr; N]) -> Expr,
    ) -> Function<N> {
        let rest = |variables| vec![result.into().term, body(variables).term];
        let definition = bind(Binder::Function, parameters, rest);
        self.outline.push(Entry::Definition { name: name.to_owned(), definition });
        Function { name: name.to_owned() }
    }

    /// Declares a command that looks for instances in which the formula holds.
    pub fn run(&mut self, name: &str, formula: impl Into<Formula>, scope: Scope) {
        self.command(false, name, formula.into(), &scope);
    }

    /// Declares a command that looks for counterexamples to the formula.
    pub fn check(&mut self, name: &str, formula: impl Into<Formula>, scope: Scope) {
        self.command(true, name, formula.into(), &scope);
    }

    fn command(&mut self, is_check: bool, name: &str, formula: Formula, scope: &Scope) {
        let (name, scope) = (name.to_owned(), scope.to_string());
        self.outline.push(Entry::Command { is_check, name, formula: formula.term, scope });
    }

    /// Adds paragraphs written in Alloy.
    pub fn text(&mut self, paragraphs: &str) {
        self.outline.push(Entry::Text(paragraphs.to_owned()));
    }

    /// Checks the model. The places in an error are those in this builder's text.
    pub fn build(&self) -> Result<Model, Error> {
        match &self.mistake {
            Some(mistake) => Err(Error::new(crate::ErrorKind::Invalid, mistake)),
            None => LoadOptions::new().build(self.outline.clone()),
        }
    }
}

impl fmt::Display for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.outline.document().text())
    }
}

/// The head of a signature's declaration. A name converts to a plain one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Sig {
    name: String,
    is_var: bool,
    is_abstract: bool,
    multiplicity: &'static str,
    parents: String,
}

impl Sig {
    /// A top-level signature.
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), is_var: false, is_abstract: false, multiplicity: "", parents: String::new() }
    }

    /// It is part of `parent`, and apart from the others that extend it.
    pub fn extends(self, parent: impl Into<Expr>) -> Self {
        Self { parents: format!(" extends {}", parent.into()), ..self }
    }

    /// It is any subset of a signature, or of a union of them.
    pub fn subset_of(self, parents: impl Into<Expr>) -> Self {
        Self { parents: format!(" in {}", parents.into()), ..self }
    }

    /// It is `abstract`: it has only the atoms of the signatures that extend it.
    pub fn abstracted(self) -> Self {
        Self { is_abstract: true, ..self }
    }

    /// It may change from state to state.
    pub fn var(self) -> Self {
        Self { is_var: true, ..self }
    }

    /// It has exactly one atom.
    pub fn one(self) -> Self {
        Self { multiplicity: "one ", ..self }
    }

    /// It has at most one atom.
    pub fn lone(self) -> Self {
        Self { multiplicity: "lone ", ..self }
    }

    /// It has at least one atom.
    pub fn some(self) -> Self {
        Self { multiplicity: "some ", ..self }
    }
}

impl From<&str> for Sig {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

/// A predicate with `N` parameters, from [`Builder::pred`].
#[derive(Clone, Debug)]
pub struct Predicate<const N: usize> {
    name: String,
}

impl<const N: usize> Predicate<N> {
    /// That it holds of these arguments.
    pub fn call(&self, arguments: [impl Into<Expr>; N]) -> Formula {
        Formula::from_term(Expr::call(&self.name, arguments.map(Into::into)).term)
    }
}

/// A function with `N` parameters, from [`Builder::fun`].
#[derive(Clone, Debug)]
pub struct Function<const N: usize> {
    name: String,
}

impl<const N: usize> Function<N> {
    /// Its value for these arguments.
    pub fn call(&self, arguments: [impl Into<Expr>; N]) -> Expr {
        Expr::call(&self.name, arguments.map(Into::into))
    }
}

/// The sizes that a command searches within. It displays as Alloy's `for` clause.
///
/// ```
/// let scope = tombac::Scope::new(3).exactly("Node", 5).bit_width(6);
/// assert_eq!(scope.to_string(), "for 3 but exactly 5 Node, 6 Int");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Scope {
    overall: usize,
    exceptions: Vec<String>,
}

impl Scope {
    /// At most this many atoms in each top-level signature that is not given a size or bounds.
    pub fn new(overall: usize) -> Self {
        Self { overall, exceptions: Vec::new() }
    }

    /// At most this many atoms in a signature.
    pub fn at_most(self, sig: impl Into<Expr>, atoms: usize) -> Self {
        self.but(format!("{atoms} {}", sig.into()))
    }

    /// Exactly this many atoms in a signature.
    pub fn exactly(self, sig: impl Into<Expr>, atoms: usize) -> Self {
        self.but(format!("exactly {atoms} {}", sig.into()))
    }

    /// Integers of this many bits, in place of 4.
    pub fn bit_width(self, bits: u32) -> Self {
        self.but(format!("{bits} Int"))
    }

    /// Sequences of at most this length, which must fit the bit width.
    pub fn seq(self, length: usize) -> Self {
        self.but(format!("{length} seq"))
    }

    /// Traces of at most this many steps, in place of 10.
    pub fn steps(self, steps: usize) -> Self {
        self.but(format!("{steps} steps"))
    }

    fn but(mut self, exception: String) -> Self {
        self.exceptions.push(exception);
        self
    }
}

/// Alloy's default: three atoms in each top-level signature.
impl Default for Scope {
    fn default() -> Self {
        Self::new(3)
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "for {}{}", self.overall, if self.exceptions.is_empty() { "" } else { " but " })?;
        f.write_str(&self.exceptions.join(", "))
    }
}
