//! Quantifiers, whose bodies are closures.

use tombac_syntax::graph::{Binder, Declaration, Kind, Term, Variable};

use crate::{Domains, Expr, Formula};

/// `rest` makes the operands that follow the bounds, from a fresh variable for each domain.
pub(super) fn bind<D: Domains>(binder: Binder, domains: D, rest: impl FnOnce(D::Variables) -> Vec<Term>) -> Term {
    let declare = |domain: crate::Domain| (Declaration { variable: Variable::fresh(), name: domain.name }, domain.term);
    let (declarations, mut operands): (Vec<_>, Vec<_>) = domains.listed().into_iter().map(declare).unzip();
    let variables = declarations.iter().map(|each| Expr::from_term(Term::variable(each.variable)));
    operands.extend(rest(D::variables(variables.collect())));
    Term::new(Kind::Binder(binder, declarations), operands).expect("the operands suit the binder")
}

macro_rules! quantifiers {
    ($($(#[$doc:meta])* $function:ident $binder:ident)*) => {$(
        $(#[$doc])*
        pub fn $function<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Formula) -> Formula {
            Formula::from_term(bind(Binder::$binder, domains, |variables| vec![body(variables).term]))
        }
    )*};
}

quantifiers! {
    /// The body holds for every value. Over sets or relations, any quantifier is higher-order.
    ///
    /// ```
    /// use tombac::{all, set_of, some};
    ///
    /// let symmetric = all(["Node", "Node"], |[a, b]| a.is_in(b.join("edge")).implies(b.is_in(a.join("edge"))));
    /// assert_eq!(symmetric.to_string(), "all x: Node, y: Node | x in y.edge implies y in x.edge");
    ///
    /// let covered = all(set_of("Node"), |part| some("Team", |team| team.join("members").equals(part)));
    /// assert_eq!(covered.to_string(), "all y: set Node | some x: Team | x.members = y");
    /// ```
    all All
    /// The body holds for at least one value.
    some Some
    /// The body holds for no value.
    no No
    /// The body holds for at most one value.
    lone Lone
    /// The body holds for exactly one value.
    one One
}

/// The tuples of atoms for which the body holds: Alloy's `{ x: A | … }`.
pub fn select<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Formula) -> Expr {
    Expr::from_term(bind(Binder::Comprehension, domains, |variables| vec![body(variables).term]))
}

/// The sum of an integer over every value.
pub fn sum<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Expr) -> Expr {
    Expr::from_term(bind(Binder::Sum, domains, |variables| vec![body(variables).term]))
}
