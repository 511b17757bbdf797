//! Kleene's three truth values, and the two ways for an expression to have no value.

use std::ops::Not;

/// `Unknown` stands for a part that was not evaluated. It has nothing to do with undefined integers, which are
/// handled by asking separately whether a formula holds and whether it fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    False,
    Unknown,
    True,
}

impl Truth {
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        if self == Truth::False { self } else { self.min(other()) }
    }

    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self == Truth::True { self } else { self.max(other()) }
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Truth::True } else { Truth::False }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Truth::False => Truth::True,
            Truth::Unknown => Truth::Unknown,
            Truth::True => Truth::False,
        }
    }
}

/// A running conjunction or disjunction.
pub(crate) struct Fold {
    every: bool,
    pub result: Truth,
}

impl Fold {
    pub fn new(every: bool) -> Self {
        Self { every, result: every.into() }
    }

    /// Returns whether that settles the result.
    pub fn add(&mut self, part: Truth) -> bool {
        self.result = if self.every { self.result.min(part) } else { self.result.max(part) };
        self.result == (!self.every).into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoValue {
    Undefined,
    Unknown,
}

pub(crate) type Valued<T> = Result<T, NoValue>;
