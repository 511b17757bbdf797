//! What a variable, a parameter or a field ranges over.

use std::fmt;

use tombac_syntax::graph::{Document, Operator, Term};

use crate::Expr;

/// The right side of a declaration: an expression with multiplicities.
///
/// An expression converts to one with Alloy's meaning, which is one atom of a set, or any subset of a wider relation.
///
/// ```
/// use tombac::{Domain, lone_of, one_of, set_of};
///
/// assert_eq!(set_of("Node").to_string(), "set Node");
/// assert_eq!(Domain::from("Key").to(lone_of("Value")).to_string(), "Key -> lone Value");
/// assert_eq!(one_of("Guest").to(one_of("Seat")).to_string(), "Guest one -> one Seat");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Domain {
    pub(super) term: Term,
    pub(super) name: Option<String>,
}

macro_rules! multiplicities {
    ($($(#[$doc:meta])* $function:ident $operator:ident)*) => {$(
        $(#[$doc])*
        pub fn $function(expr: impl Into<Expr>) -> Domain {
            Domain { term: Term::operation(Operator::$operator, [expr.into().term]), name: None }
        }
    )*};
}

multiplicities! {
    /// Exactly one member.
    one_of OneOf
    /// At most one member.
    lone_of LoneOf
    /// At least one member.
    some_of SomeOf
    /// Any subset. A quantifier over it is higher-order.
    set_of SetOf
    /// A sequence of members, as a relation from the positions 0, 1, … to them.
    seq_of SeqOf
}

impl Domain {
    /// The relations from this domain to another, with the multiplicity of each on its side of the arrow.
    pub fn to(self, range: impl Into<Domain>) -> Self {
        Self { term: Term::operation(Operator::Arrow, [self.term, range.into().term]), name: self.name }
    }

    /// Names the variable that ranges over it, so that an [`Instance`](crate::Instance) can be asked for its witness.
    /// If the name already occurs in the variable's scope, a number is added to it.
    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }
}

impl<T: Into<Expr>> From<T> for Domain {
    fn from(expr: T) -> Self {
        Self { term: expr.into().term, name: None }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut document = Document::default();
        document.write_bound(&self.term);
        f.write_str(document.text())
    }
}

/// What a quantifier ranges over: one [`Domain`] for one variable, or an array of them for an array of variables.
///
/// It cannot be implemented outside this crate.
pub trait Domains: sealed::Listed {
    /// What the body is given.
    type Variables;

    #[doc(hidden)]
    fn variables(each: Vec<Expr>) -> Self::Variables;
}

pub(super) mod sealed {
    pub trait Listed {
        fn listed(self) -> Vec<super::Domain>;
    }
}

macro_rules! single {
    ($($domain:ty),*) => {$(
        impl sealed::Listed for $domain {
            fn listed(self) -> Vec<Domain> {
                vec![self.into()]
            }
        }

        impl Domains for $domain {
            type Variables = Expr;

            fn variables(mut each: Vec<Expr>) -> Expr {
                each.remove(0)
            }
        }
    )*};
}

single!(Domain, Expr, &Expr, &str);

impl<T: Into<Domain>, const N: usize> sealed::Listed for [T; N] {
    fn listed(self) -> Vec<Domain> {
        self.map(T::into).into()
    }
}

impl<T: Into<Domain>, const N: usize> Domains for [T; N] {
    type Variables = [Expr; N];

    fn variables(each: Vec<Expr>) -> [Expr; N] {
        std::array::from_fn(|index| each[index].clone())
    }
}
