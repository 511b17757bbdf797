//! The operators and binders of the graph: what each means, and how it is written.

use crate::ast::{BinaryOp, Comparison, Multiplicity, NaryOp, Quantifier, UnaryOp};

/// An enum whose variants have names. Stored terms hold those names, so they must not change.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$own:meta])* $variant:ident)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $type {
            $($(#[$own])* $variant,)*
        }

        impl $type {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => stringify!($variant),)*
                }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($variant) => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

named! {
    /// How tightly a text holds together. Operators that people rarely mix share a level, and so get parentheses.
    Level { Loose Or And Comparison Operand Union Intersection Product Call Join Prefix Name }
}

named! {
    Operator {
        Union Difference Intersection Override Join Product DomainRestriction RangeRestriction
        Transpose Closure ReflexiveClosure Prime Cardinality
        /// A call or a box join: the target, then the arguments.
        Apply
        IfElse
        In Equal NotEqual Less LessOrEqual Greater GreaterOrEqual No Some Lone One
        And Or Not Implies Iff Until Since After Always Eventually Before Historically Once
        /// A product in a declaration. An operand that is a multiplicity puts it on that side of the arrow.
        Arrow
        OneOf LoneOf SomeOf SetOf SeqOf
    }
}

named! {
    Binder {
        All Some No Lone One Sum Comprehension
        /// What follows the name of a predicate: `[parameters] { body }`.
        Predicate
        /// What follows the name of a function: `[parameters]: result { body }`.
        Function
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Nary(NaryOp),
    Multiplicity(Multiplicity),
    Arrow,
    Apply,
    IfElse,
}

pub(super) struct Notation {
    pub meaning: Meaning,
    pub level: Level,
    pub before: &'static str,
    /// After the first operand, and after each later one but the last.
    pub between: [&'static str; 2],
    pub after: &'static str,
    /// What the first operand and the later ones must reach to go without parentheses.
    pub operands: [Level; 2],
}

impl Operator {
    pub(super) fn notation(self) -> Notation {
        use {Level as L, Meaning as M};
        let infix = |meaning, level, symbol, operands| Notation {
            meaning,
            level,
            before: "",
            between: [symbol; 2],
            after: "",
            operands,
        };
        let prefix = |meaning, level, before, operand| Notation { before, ..infix(meaning, level, "", [operand; 2]) };
        let union = |op, symbol| infix(M::Nary(op), L::Union, symbol, [L::Union, L::Intersection]);
        let restriction = |op, symbol| infix(M::Binary(op), L::Operand, symbol, [L::Call; 2]);
        let closure = |op, symbol| prefix(M::Unary(op), L::Prefix, symbol, L::Name);
        let compare = |op, negated, symbol| {
            infix(M::Binary(BinaryOp::Compare { op, negated }), L::Comparison, symbol, [L::Operand; 2])
        };
        let test = |op, word| prefix(M::Unary(op), L::Comparison, word, L::Union);
        let unary = |op, word| prefix(M::Unary(op), L::Comparison, word, L::Call);
        let binary = |op, word, operands| infix(M::Binary(op), L::Loose, word, [operands; 2]);
        // A multiplicity stands only where a bound is wanted, and never needs parentheses there.
        let bound = |multiplicity, word| prefix(M::Multiplicity(multiplicity), L::Name, word, L::Call);
        match self {
            Self::Union => union(NaryOp::Union, " + "),
            Self::Difference => union(NaryOp::Difference, " - "),
            Self::Intersection => {
                infix(M::Nary(NaryOp::Intersection), L::Intersection, " & ", [L::Intersection, L::Product])
            }
            Self::Override => infix(M::Nary(NaryOp::Override), L::Operand, " ++ ", [L::Product; 2]),
            Self::Join => infix(M::Binary(BinaryOp::Join), L::Join, ".", [L::Join, L::Prefix]),
            Self::Product => infix(M::Arrow, L::Product, " -> ", [L::Product, L::Call]),
            Self::Arrow => infix(M::Arrow, L::Product, " -> ", [L::Call, L::Product]),
            Self::DomainRestriction => restriction(BinaryOp::DomainRestrict, " <: "),
            Self::RangeRestriction => restriction(BinaryOp::RangeRestrict, " :> "),
            Self::Transpose => closure(UnaryOp::Transpose, "~"),
            Self::Closure => closure(UnaryOp::Closure, "^"),
            Self::ReflexiveClosure => closure(UnaryOp::ReflexiveClosure, "*"),
            Self::Prime => Notation { after: ")'", ..prefix(M::Unary(UnaryOp::Prime), L::Operand, "(", L::Loose) },
            Self::Cardinality => prefix(M::Unary(UnaryOp::Cardinality), L::Operand, "#", L::Call),
            Self::Apply => {
                Notation { between: ["[", ", "], after: "]", ..infix(M::Apply, L::Call, "", [L::Call, L::Operand]) }
            }
            Self::IfElse => {
                Notation { between: [" implies ", " else "], ..infix(M::IfElse, L::Loose, "", [L::And, L::Operand]) }
            }
            Self::In => Notation { operands: [L::Operand, L::Union], ..compare(Comparison::In, false, " in ") },
            Self::Equal => compare(Comparison::Equal, false, " = "),
            Self::NotEqual => compare(Comparison::Equal, true, " != "),
            Self::Less => compare(Comparison::Less, false, " < "),
            Self::LessOrEqual => compare(Comparison::LessOrEqual, false, " =< "),
            Self::Greater => compare(Comparison::Greater, false, " > "),
            Self::GreaterOrEqual => compare(Comparison::GreaterOrEqual, false, " >= "),
            Self::No => test(UnaryOp::No, "no "),
            Self::Some => test(UnaryOp::Some, "some "),
            Self::Lone => test(UnaryOp::Lone, "lone "),
            Self::One => test(UnaryOp::One, "one "),
            Self::And => infix(M::Nary(NaryOp::And), L::And, " and ", [L::And; 2]),
            Self::Or => infix(M::Nary(NaryOp::Or), L::Or, " or ", [L::Or; 2]),
            Self::Implies => binary(BinaryOp::Implies, " implies ", L::And),
            Self::Iff => binary(BinaryOp::Iff, " iff ", L::And),
            Self::Until => binary(BinaryOp::Until, " until ", L::Call),
            Self::Since => binary(BinaryOp::Since, " since ", L::Call),
            Self::Not => unary(UnaryOp::Not, "not "),
            Self::After => unary(UnaryOp::After, "after "),
            Self::Always => unary(UnaryOp::Always, "always "),
            Self::Eventually => unary(UnaryOp::Eventually, "eventually "),
            Self::Before => unary(UnaryOp::Before, "before "),
            Self::Historically => unary(UnaryOp::Historically, "historically "),
            Self::Once => unary(UnaryOp::Once, "once "),
            Self::OneOf => bound(Multiplicity::One, "one "),
            Self::LoneOf => bound(Multiplicity::Lone, "lone "),
            Self::SomeOf => bound(Multiplicity::Some, "some "),
            Self::SetOf => bound(Multiplicity::Set, "set "),
            Self::SeqOf => bound(Multiplicity::Seq, "seq "),
        }
    }

    pub(super) fn takes(self, operands: usize) -> bool {
        match self.notation().meaning {
            Meaning::Unary(_) | Meaning::Multiplicity(_) => operands == 1,
            Meaning::Binary(_) | Meaning::Arrow => operands == 2,
            Meaning::Nary(NaryOp::And | NaryOp::Or) => operands >= 1,
            Meaning::Nary(_) | Meaning::Apply => operands >= 2,
            Meaning::IfElse => operands == 3,
        }
    }

    pub(super) fn multiplicity(self) -> Option<Multiplicity> {
        if let Meaning::Multiplicity(multiplicity) = self.notation().meaning { Some(multiplicity) } else { None }
    }

    /// Whether an operand at this position that has the same operator continues one flat run, as in `a + b + c`.
    pub(super) fn continues_at(self, position: usize) -> bool {
        match self {
            Self::And | Self::Or => true,
            Self::Union | Self::Difference | Self::Intersection => position == 0,
            _ => false,
        }
    }
}

impl Binder {
    pub(super) fn operands_after_bounds(self) -> usize {
        if self == Self::Function { 2 } else { 1 }
    }

    /// Whether it is a part of a paragraph, and not an expression.
    pub(super) fn is_definition(self) -> bool {
        matches!(self, Self::Predicate | Self::Function)
    }

    pub(super) fn quantifier(self) -> Option<Quantifier> {
        Some(match self {
            Self::All => Quantifier::All,
            Self::Some => Quantifier::Some,
            Self::No => Quantifier::No,
            Self::Lone => Quantifier::Lone,
            Self::One => Quantifier::One,
            Self::Sum => Quantifier::Sum,
            Self::Comprehension | Self::Predicate | Self::Function => return None,
        })
    }

    /// What stands before the declarations, before the body, and after it.
    pub(super) fn punctuation(self) -> [&'static str; 3] {
        match self {
            Self::All => ["all ", " | ", ""],
            Self::Some => ["some ", " | ", ""],
            Self::No => ["no ", " | ", ""],
            Self::Lone => ["lone ", " | ", ""],
            Self::One => ["one ", " | ", ""],
            Self::Sum => ["sum ", " | ", ""],
            Self::Comprehension => ["{ ", " | ", " }"],
            Self::Predicate => ["[", "] { ", " }"],
            Self::Function => ["[", " { ", " }"],
        }
    }
}
