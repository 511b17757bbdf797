//! Formulas and their connectives.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use super::text::{Level, Text, listed};
use crate::Expr;

/// Something true or false. It displays as Alloy, and Alloy text and booleans convert to it.
///
/// `&`, `|` and `!` are `and`, `or` and `not`. Quantifiers are functions, such as [`all`](crate::all).
///
/// ```
/// use tombac::{Expr, Formula};
///
/// let (busy, done) = (Expr::from("Busy").some(), Formula::from("no Job"));
/// assert_eq!(busy.implies(done.eventually()).always().to_string(), "always (some Busy implies eventually (no Job))");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Formula {
    pub(super) text: Text,
}

macro_rules! prefixes {
    ($($(#[$doc:meta])* $method:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self) -> Self {
            self.prefix(stringify!($method))
        }
    )*};
}

macro_rules! infixes {
    ($($(#[$doc:meta])* $method:ident $level:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, other: impl Into<Formula>) -> Self {
            let (left, right) = (self.text.at(Level::$level), other.into().text.at(Level::$level));
            Self::new(Level::Loose, format!("{left} {} {right}", stringify!($method)))
        }
    )*};
}

impl Formula {
    /// Every one of the formulas holds.
    pub fn conjunction(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self::chain(Level::And, " and ", formulas).unwrap_or_else(|| true.into())
    }

    /// At least one of the formulas holds.
    pub fn disjunction(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self::chain(Level::Or, " or ", formulas).unwrap_or_else(|| false.into())
    }

    /// `self implies then else otherwise`, as an expression.
    pub fn then_else(&self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
        let [then, otherwise] = [then.into(), otherwise.into()].map(|expr| expr.text.at(Level::Operand));
        Expr::new(Level::Loose, format!("{} implies {then} else {otherwise}", self.text.at(Level::And)))
    }

    infixes! {
        /// If this holds, so does `other`.
        implies And
        /// Both hold or neither does.
        iff And
        /// `other` holds in some state to come, and this one in every state before that.
        until Call
        /// `other` held in some state, and this one in every state since.
        since Call
    }

    prefixes! {
        /// It holds in the next state.
        after
        /// It holds from now on.
        always
        /// It holds now or later.
        eventually
        /// It held in the previous state.
        before
        /// It has held up to now.
        historically
        /// It holds now or held earlier.
        once
    }

    pub(super) fn new(level: Level, text: String) -> Self {
        Self { text: Text::new(level, text) }
    }

    fn prefix(&self, operator: &str) -> Self {
        Self::new(Level::Comparison, format!("{operator} {}", self.text.at(Level::Call)))
    }

    fn chain(level: Level, operator: &str, formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Option<Self> {
        let text = listed(formulas.into_iter().map(|formula| formula.into().text.at(level)), operator);
        (!text.is_empty()).then(|| Self::new(level, text))
    }
}

macro_rules! operators {
    ($($operand:ty),*) => {$(
        impl<T: Into<Formula>> BitAnd<T> for $operand {
            type Output = Formula;

            fn bitand(self, other: T) -> Formula {
                Formula::conjunction([Into::<Formula>::into(self), other.into()])
            }
        }

        impl<T: Into<Formula>> BitOr<T> for $operand {
            type Output = Formula;

            fn bitor(self, other: T) -> Formula {
                Formula::disjunction([Into::<Formula>::into(self), other.into()])
            }
        }

        impl Not for $operand {
            type Output = Formula;

            fn not(self) -> Formula {
                self.prefix("not")
            }
        }
    )*};
}

operators!(Formula, &Formula);

impl From<&Formula> for Formula {
    fn from(formula: &Formula) -> Self {
        formula.clone()
    }
}

impl From<&str> for Formula {
    fn from(alloy: &str) -> Self {
        Self { text: Text::written(alloy) }
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        if value { Expr::none().no() } else { Expr::none().some() }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
