//! Formulas and their connectives.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use tombac_syntax::graph::{Operator, Term};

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
    pub(super) term: Term,
}

macro_rules! prefixes {
    ($($(#[$doc:meta])* $method:ident $operator:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self) -> Self {
            self.unary(Operator::$operator)
        }
    )*};
}

macro_rules! infixes {
    ($($(#[$doc:meta])* $method:ident $operator:ident)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, other: impl Into<Formula>) -> Self {
            Self::from_term(Term::operation(Operator::$operator, [self.term.clone(), other.into().term]))
        }
    )*};
}

impl Formula {
    /// Every one of the formulas holds.
    pub fn conjunction(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self::chain(Operator::And, formulas).unwrap_or_else(|| true.into())
    }

    /// At least one of the formulas holds.
    pub fn disjunction(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Self {
        Self::chain(Operator::Or, formulas).unwrap_or_else(|| false.into())
    }

    /// `self implies then else otherwise`, as an expression.
    pub fn then_else(&self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
        Expr::from_term(Term::operation(Operator::IfElse, [self.term.clone(), then.into().term, otherwise.into().term]))
    }

    infixes! {
        /// If this holds, so does `other`.
        implies Implies
        /// Both hold or neither does.
        iff Iff
        /// `other` holds in some state to come, and this one in every state before that.
        until Until
        /// `other` held in some state, and this one in every state since.
        since Since
    }

    prefixes! {
        /// It holds in the next state.
        after After
        /// It holds from now on.
        always Always
        /// It holds now or later.
        eventually Eventually
        /// It held in the previous state.
        before Before
        /// It has held up to now.
        historically Historically
        /// It holds now or held earlier.
        once Once
    }

    pub(super) fn from_term(term: Term) -> Self {
        Self { term }
    }

    fn unary(&self, operator: Operator) -> Self {
        Self::from_term(Term::operation(operator, [self.term.clone()]))
    }

    fn chain(operator: Operator, formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Option<Self> {
        let operands: Vec<Term> = formulas.into_iter().map(|formula| formula.into().term).collect();
        (!operands.is_empty()).then(|| Self::from_term(Term::operation(operator, operands)))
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
                self.unary(Operator::Not)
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
        Self::from_term(Term::text(alloy))
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        if value { Expr::none().no() } else { Expr::none().some() }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term.fmt(f)
    }
}
