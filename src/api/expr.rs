//! Expressions, whose values are sets of tuples or integers.

use std::fmt;
use std::ops::{Add, BitAnd, Sub};
use std::sync::Arc;

use tombac_syntax::graph::{Operator, Term};

use super::internal::atom_term;
use crate::{Domain, Formula, ToAtom};

/// A relation or an integer. It displays as Alloy, and Alloy text and numbers convert to it.
///
/// As in Alloy, `+`, `-` and `&` are union, difference and intersection, and arithmetic has named methods. Arities and
/// types are checked when the expression reaches a model or a solver. An expression shares its operands and is cheap to
/// clone, and a part that is used many times is checked and translated once.
///
/// ```
/// use tombac::Expr;
///
/// let (root, child) = (Expr::from("Root"), Expr::from("child"));
/// let leaves = root.join(child.reflexive_closure()) - child.join(Expr::univ());
/// assert_eq!(leaves.count().at_most(3).to_string(), "#(Root.*child - child.univ) =< 3");
/// ```
#[derive(Clone, Debug)]
pub struct Expr {
    pub(super) term: Term,
    /// For a declared relation: the name that bounds know it by, and its arity if that was stated.
    declared: Option<(Arc<str>, Option<usize>)>,
}

macro_rules! comparisons {
    ($($(#[$doc:meta])* $method:ident $operator:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, other: impl Into<Expr>) -> Formula {
            Formula::from_term(self.binary(Operator::$operator, other).term)
        }
    )*};
}

macro_rules! multiplicities {
    ($($(#[$doc:meta])* $method:ident $operator:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self) -> Formula {
            Formula::from_term(self.unary(Operator::$operator).term)
        }
    )*};
}

macro_rules! arithmetic {
    ($($(#[$doc:meta])* $method:ident $function:literal)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, other: impl Into<Expr>) -> Self {
            Self::call($function, [self.clone(), other.into()])
        }
    )*};
}

impl Expr {
    /// A relation for [`Solver::solve`](crate::Solver::solve). Its name must be one that Alloy allows.
    pub fn relation(name: &str, arity: usize) -> Self {
        Self { term: Term::text(name), declared: Some((name.into(), Some(arity))) }
    }

    /// Every atom.
    pub fn univ() -> Self {
        "univ".into()
    }

    /// The empty set.
    pub fn none() -> Self {
        "none".into()
    }

    /// Every atom paired with itself.
    pub fn iden() -> Self {
        "iden".into()
    }

    /// The set `Int`.
    pub fn ints() -> Self {
        "Int".into()
    }

    /// The member of this set that the program knows by `value`, or nothing if it is not a member.
    ///
    /// Atoms exist only once there are bounds, so this is for formulas given to a solver, a search or an instance, and
    /// not for a model.
    pub fn atom(&self, value: impl ToAtom) -> Self {
        self & Self::from_term(atom_term(value.to_atom()))
    }

    /// `self.other`
    pub fn join(&self, other: impl Into<Expr>) -> Self {
        self.binary(Operator::Join, other)
    }

    /// `self[argument]`, which is `argument.self`.
    pub fn at(&self, argument: impl Into<Expr>) -> Self {
        self.binary(Operator::Apply, argument)
    }

    /// `self -> other`. For an arrow with multiplicities, see [`Domain::to`].
    pub fn product(&self, other: impl Into<Expr>) -> Self {
        self.binary(Operator::Product, other)
    }

    /// `self ++ other`
    pub fn overridden_by(&self, other: impl Into<Expr>) -> Self {
        self.binary(Operator::Override, other)
    }

    /// `set <: self`
    pub fn restrict_domain(&self, set: impl Into<Expr>) -> Self {
        set.into().binary(Operator::DomainRestriction, self)
    }

    /// `self :> set`
    pub fn restrict_range(&self, set: impl Into<Expr>) -> Self {
        self.binary(Operator::RangeRestriction, set)
    }

    /// `~self`
    pub fn transpose(&self) -> Self {
        self.unary(Operator::Transpose)
    }

    /// `^self`
    pub fn closure(&self) -> Self {
        self.unary(Operator::Closure)
    }

    /// `*self`
    pub fn reflexive_closure(&self) -> Self {
        self.unary(Operator::ReflexiveClosure)
    }

    /// `self'`: the value in the next state.
    pub fn prime(&self) -> Self {
        self.unary(Operator::Prime)
    }

    /// `#self`
    pub fn count(&self) -> Self {
        self.unary(Operator::Cardinality)
    }

    /// `self in domain`, with the multiplicities of any arrows in it.
    pub fn is_in(&self, domain: impl Into<Domain>) -> Formula {
        Formula::from_term(Term::operation(Operator::In, [self.term.clone(), domain.into().term]))
    }

    comparisons! {
        /// `self = other`
        equals Equal
        /// `self != other`
        differs_from NotEqual
        /// `self < other`
        less_than Less
        /// `self =< other`
        at_most LessOrEqual
        /// `self > other`
        greater_than Greater
        /// `self >= other`
        at_least GreaterOrEqual
    }

    multiplicities! {
        /// It has no tuple.
        no No
        /// It has at least one tuple.
        some Some
        /// It has at most one tuple.
        lone Lone
        /// It has exactly one tuple.
        one One
    }

    arithmetic! {
        /// The sum of two integers.
        plus "plus"
        /// The difference of two integers.
        minus "minus"
        /// The product of two integers.
        times "mul"
        /// The quotient, rounded towards zero.
        divided_by "div"
        /// The remainder, which has the sign of `self`.
        remainder "rem"
    }

    pub(super) fn from_term(term: Term) -> Self {
        Self { term, declared: None }
    }

    pub(super) fn declared_as(self, key: &str) -> Self {
        Self { declared: Some((key.into(), None)), ..self }
    }

    /// The name that bounds know it by, if it is a declared relation.
    pub(super) fn declared_name(&self) -> Option<&str> {
        self.declared.as_ref().map(|(name, _)| &**name)
    }

    /// The name to bound it by, and any arity stated for it.
    pub(super) fn declaration(&self) -> (String, Option<usize>) {
        self.declared.as_ref().map_or_else(|| (self.to_string(), None), |(name, arity)| (name.to_string(), *arity))
    }

    pub(super) fn call(callee: &str, arguments: impl IntoIterator<Item = Expr>) -> Self {
        Self::from_term(Term::call(Term::text(callee), arguments.into_iter().map(|argument| argument.term)))
    }

    fn unary(&self, operator: Operator) -> Self {
        Self::from_term(Term::operation(operator, [self.term.clone()]))
    }

    fn binary(&self, operator: Operator, other: impl Into<Expr>) -> Self {
        Self::from_term(Term::operation(operator, [self.term.clone(), other.into().term]))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident)*) => {$(
        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.binary(Operator::$operator, other)
            }
        }

        impl<T: Into<Expr>> $trait<T> for Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                $trait::$method(&self, other)
            }
        }
    )*};
}

operators! {
    Add add Union
    Sub sub Difference
    BitAnd bitand Intersection
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl From<&str> for Expr {
    fn from(alloy: &str) -> Self {
        Self::from_term(Term::text(alloy))
    }
}

impl From<i64> for Expr {
    fn from(number: i64) -> Self {
        Self::from_term(Term::number(number))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(f)
    }
}
