//! Quantifiers, whose bodies are closures.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use super::text::{Level, is_in_name, listed};
use crate::{Domains, Expr, Formula};

/// Declarations and the text that they bind, with every variable named.
pub(super) struct Binding {
    pub declarations: String,
    pub body: String,
}

/// A variable is a unique placeholder until its body is complete. It then takes a name that does not occur there, so
/// nothing is captured, however the program nests and reuses its formulas.
pub(super) fn bind<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> String) -> Binding {
    static PLACEHOLDERS: AtomicU64 = AtomicU64::new(0);
    let domains = domains.listed();
    let placeholder = |_| format!("unbound${}_", PLACEHOLDERS.fetch_add(1, Ordering::Relaxed));
    let placeholders: Vec<String> = domains.iter().map(placeholder).collect();
    let mut body = body(D::variables(placeholders.iter().map(|name| name.as_str().into()).collect()));

    let scope = format!("{body} {}", listed(&domains, " "));
    let mut taken: HashSet<String> = scope.split(|c| !is_in_name(c)).map(String::from).collect();
    let mut declarations = Vec::new();
    for (domain, placeholder) in domains.iter().zip(&placeholders) {
        let stems = domain.name.as_deref().map_or(vec!["x", "y", "z"], |name| vec![name]);
        let suffixes = std::iter::once(String::new()).chain((1..).map(|number| number.to_string()));
        let mut names = suffixes.flat_map(|suffix| stems.iter().map(move |stem| format!("{stem}{suffix}")));
        let name = names.find(|name| taken.insert(name.clone())).expect("names never run out");
        body = body.replace(placeholder, &name);
        declarations.push(format!("{name}: {domain}"));
    }
    Binding { declarations: declarations.join(", "), body }
}

macro_rules! quantifiers {
    ($($(#[$doc:meta])* $function:ident)*) => {$(
        $(#[$doc])*
        pub fn $function<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Formula) -> Formula {
            let Binding { declarations, body } = bind(domains, |variables| body(variables).to_string());
            Formula::new(Level::Loose, format!("{} {declarations} | {body}", stringify!($function)))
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
    all
    /// The body holds for at least one value.
    some
    /// The body holds for no value.
    no
    /// The body holds for at most one value.
    lone
    /// The body holds for exactly one value.
    one
}

/// The tuples of atoms for which the body holds: Alloy's `{ x: A | … }`.
pub fn select<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Formula) -> Expr {
    let Binding { declarations, body } = bind(domains, |variables| body(variables).to_string());
    Expr::new(Level::Name, format!("{{ {declarations} | {body} }}"))
}

/// The sum of an integer over every value.
pub fn sum<D: Domains>(domains: D, body: impl FnOnce(D::Variables) -> Expr) -> Expr {
    let Binding { declarations, body } = bind(domains, |variables| body(variables).to_string());
    Expr::new(Level::Loose, format!("sum {declarations} | {body}"))
}
