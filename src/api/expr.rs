//! Expressions, whose values are sets of tuples or integers.

use std::fmt;
use std::ops::{Add, BitAnd, Sub};
use std::sync::Arc;

use super::text::{Level, Text, listed};
use crate::{Domain, Formula, ToAtom};
use tombac_driver::given;

/// A relation or an integer. It displays as Alloy, and Alloy text and numbers convert to it.
///
/// As in Alloy, `+`, `-` and `&` are union, difference and intersection, and arithmetic has named methods. Arities and
/// types are checked when the expression reaches a model or a solver.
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
    pub(super) text: Text,
    /// For a declared relation: the name that bounds know it by, and its arity if that was stated.
    declared: Option<(Arc<str>, Option<usize>)>,
}

macro_rules! comparisons {
    ($($(#[$doc:meta])* $method:ident $operator:literal)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, other: impl Into<Expr>) -> Formula {
            let (left, right) = (self.text.at(Level::Operand), other.into().text.at(Level::Operand));
            Formula::new(Level::Comparison, format!("{left} {} {right}", $operator))
        }
    )*};
}

macro_rules! multiplicities {
    ($($(#[$doc:meta])* $method:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self) -> Formula {
            Formula::new(Level::Comparison, format!("{} {}", stringify!($method), self.text.at(Level::Union)))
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
        Self { text: Text::written(name), declared: Some((name.into(), Some(arity))) }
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
        self & given::name_for(&value.to_atom().into_label()).as_str()
    }

    /// `self.other`
    pub fn join(&self, other: impl Into<Expr>) -> Self {
        Self::new(Level::Join, format!("{}.{}", self.text.at(Level::Join), other.into().text.at(Level::Prefix)))
    }

    /// `self[argument]`, which is `argument.self`.
    pub fn at(&self, argument: impl Into<Expr>) -> Self {
        Self::call(&self.text.at(Level::Call), [argument.into()])
    }

    /// `self -> other`. For an arrow with multiplicities, see [`Domain::to`].
    pub fn product(&self, other: impl Into<Expr>) -> Self {
        self.infix(Level::Product, "->", other.into(), Level::Product, Level::Call)
    }

    /// `self ++ other`
    pub fn overridden_by(&self, other: impl Into<Expr>) -> Self {
        self.infix(Level::Operand, "++", other.into(), Level::Product, Level::Product)
    }

    /// `set <: self`
    pub fn restrict_domain(&self, set: impl Into<Expr>) -> Self {
        set.into().infix(Level::Operand, "<:", self.clone(), Level::Call, Level::Call)
    }

    /// `self :> set`
    pub fn restrict_range(&self, set: impl Into<Expr>) -> Self {
        self.infix(Level::Operand, ":>", set.into(), Level::Call, Level::Call)
    }

    /// `~self`
    pub fn transpose(&self) -> Self {
        self.prefix("~")
    }

    /// `^self`
    pub fn closure(&self) -> Self {
        self.prefix("^")
    }

    /// `*self`
    pub fn reflexive_closure(&self) -> Self {
        self.prefix("*")
    }

    /// `self'`: the value in the next state.
    pub fn prime(&self) -> Self {
        Self::new(Level::Operand, format!("({self})'"))
    }

    /// `#self`
    pub fn count(&self) -> Self {
        Self::new(Level::Operand, format!("#{}", self.text.at(Level::Call)))
    }

    /// `self in domain`, with the multiplicities of any arrows in it.
    pub fn is_in(&self, domain: impl Into<Domain>) -> Formula {
        Formula::new(Level::Comparison, format!("{} in {}", self.text.at(Level::Operand), domain.into()))
    }

    comparisons! {
        /// `self = other`
        equals "="
        /// `self != other`
        differs_from "!="
        /// `self < other`
        less_than "<"
        /// `self =< other`
        at_most "=<"
        /// `self > other`
        greater_than ">"
        /// `self >= other`
        at_least ">="
    }

    multiplicities! {
        /// It has no tuple.
        no
        /// It has at least one tuple.
        some
        /// It has at most one tuple.
        lone
        /// It has exactly one tuple.
        one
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

    pub(super) fn new(level: Level, text: String) -> Self {
        Self { text: Text::new(level, text), declared: None }
    }

    pub(super) fn declared_as(self, key: &str) -> Self {
        Self { declared: Some((key.into(), None)), ..self }
    }

    pub(super) fn is_declared(&self) -> bool {
        self.declared.is_some()
    }

    /// The name to bound it by, and any arity stated for it.
    pub(super) fn declaration(&self) -> (&str, Option<usize>) {
        self.declared.as_ref().map_or((self.text.as_str(), None), |(key, arity)| (key, *arity))
    }

    pub(super) fn call(callee: &str, arguments: impl IntoIterator<Item = Expr>) -> Self {
        match listed(arguments.into_iter().map(|argument| argument.text.at(Level::Operand)), ", ") {
            arguments if arguments.is_empty() => callee.into(),
            arguments => Self::new(Level::Call, format!("{callee}[{arguments}]")),
        }
    }

    fn prefix(&self, operator: &str) -> Self {
        Self::new(Level::Prefix, format!("{operator}{}", self.text.at(Level::Name)))
    }

    fn infix(&self, level: Level, operator: &str, other: Self, left: Level, right: Level) -> Self {
        Self::new(level, format!("{} {operator} {}", self.text.at(left), other.text.at(right)))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:literal $level:ident $right:ident)*) => {$(
        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.infix(Level::$level, $operator, other.into(), Level::$level, Level::$right)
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
    Add add "+" Union Intersection
    Sub sub "-" Union Intersection
    BitAnd bitand "&" Intersection Product
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl From<&str> for Expr {
    fn from(alloy: &str) -> Self {
        Self { text: Text::written(alloy), declared: None }
    }
}

impl From<i64> for Expr {
    fn from(number: i64) -> Self {
        Self::new(if number < 0 { Level::Operand } else { Level::Call }, number.to_string())
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
