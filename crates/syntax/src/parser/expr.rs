//! Infix operators, by precedence climbing.

use super::state::{Parse, Parser};
use crate::ast::{BinaryOp, Builtin, Comparison, Expr, ExprKind, Multiplicity, NaryOp, UnaryOp};
use crate::lexer::Kind;

/// From the loosest binding to the tightest. Only `;` is looser still.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Or,
    Iff,
    Implies,
    And,
    Until,
    Not,
    Compare,
    Shift,
    Union,
    Multiply,
    Count,
    Override,
    Intersection,
    Arrow,
    Domain,
    Range,
    Join,
    Closure,
}

#[derive(Clone, Copy, PartialEq)]
enum Infix {
    Binary(BinaryOp),
    Nary(NaryOp),
    Implies,
    Arrow,
    Join,
    Apply,
}

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        let first = self.at;
        let left = self.binding(Level::Or)?;
        if !self.eat(Kind::Semicolon) {
            return Ok(left);
        }
        self.deepen()?;
        let right = self.nested(Self::expr)?;
        Ok(self.node(first, ExprKind::Binary(BinaryOp::Sequence, left.into(), right.into())))
    }

    pub(super) fn lone_expression(&mut self) -> Parse<Expr> {
        let expr = self.expr()?;
        self.expect(Kind::End, "an operator or the end of the expression")?;
        Ok(expr)
    }

    pub(super) fn node(&self, first: usize, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(first) }
    }

    /// An expression whose operators all bind at least as tightly as `loosest`.
    pub(super) fn binding(&mut self, loosest: Level) -> Parse<Expr> {
        self.nested(|parser| {
            let first = parser.at;
            let mut left = parser.operand(loosest)?;
            while let Some((infix, level, tighter)) = parser.infix()
                && level >= loosest
            {
                parser.forbid_binder_before()?;
                parser.deepen()?;
                let kind = parser.operation(left, infix, tighter)?;
                left = parser.node(first, kind);
            }
            Ok(left)
        })
    }

    /// The operator at the next token, its level, and the level of its right operand.
    fn infix(&self) -> Option<(Infix, Level, Level)> {
        use {BinaryOp as B, Infix::*, Level as L};
        let compare =
            |kind, negated| Some((Binary(B::Compare { op: comparison(kind)?, negated }), L::Compare, L::Shift));
        Some(match self.kind() {
            Kind::Or => (Nary(NaryOp::Or), L::Or, L::Iff),
            Kind::Iff => (Binary(B::Iff), L::Iff, L::Implies),
            Kind::Implies => (Implies, L::Implies, L::Implies),
            Kind::And => (Nary(NaryOp::And), L::And, L::Until),
            Kind::Until => (Binary(B::Until), L::Until, L::Not),
            Kind::Releases => (Binary(B::Releases), L::Until, L::Not),
            Kind::Since => (Binary(B::Since), L::Until, L::Not),
            Kind::Triggered => (Binary(B::Triggered), L::Until, L::Not),
            Kind::ShiftLeft => (Binary(B::ShiftLeft), L::Shift, L::Union),
            Kind::ShiftRightSigned => (Binary(B::ShiftRightSigned), L::Shift, L::Union),
            Kind::ShiftRightUnsigned => (Binary(B::ShiftRightUnsigned), L::Shift, L::Union),
            Kind::Plus => (Nary(NaryOp::Union), L::Union, L::Multiply),
            Kind::Minus => (Nary(NaryOp::Difference), L::Union, L::Multiply),
            Kind::FunAdd => (Binary(B::Add), L::Union, L::Multiply),
            Kind::FunSub => (Binary(B::Subtract), L::Union, L::Multiply),
            Kind::FunMul => (Binary(B::Multiply), L::Multiply, L::Count),
            Kind::FunDiv => (Binary(B::Divide), L::Multiply, L::Count),
            Kind::FunRem => (Binary(B::Remainder), L::Multiply, L::Count),
            Kind::PlusPlus => (Nary(NaryOp::Override), L::Override, L::Intersection),
            Kind::Ampersand => (Nary(NaryOp::Intersection), L::Intersection, L::Arrow),
            Kind::Arrow => (Arrow, L::Arrow, L::Arrow),
            Kind::One | Kind::Lone | Kind::Some | Kind::Set if self.ahead(1) == Kind::Arrow => {
                (Arrow, L::Arrow, L::Arrow)
            }
            Kind::DomainRestrict => (Binary(B::DomainRestrict), L::Domain, L::Range),
            Kind::RangeRestrict => (Binary(B::RangeRestrict), L::Range, L::Join),
            Kind::Dot => (Join, L::Join, L::Closure),
            Kind::LBracket => (Apply, L::Join, L::Closure),
            Kind::Not => return compare(self.ahead(1), true),
            kind => return compare(kind, false),
        })
    }

    /// Reads an infix operator and what follows it.
    fn operation(&mut self, left: Expr, infix: Infix, tighter: Level) -> Parse<ExprKind> {
        Ok(match infix {
            Infix::Nary(op) => {
                let (symbol, mut operands) = (self.kind(), vec![left]);
                while self.kind() == symbol {
                    self.forbid_binder_before()?;
                    self.bump();
                    operands.push(self.right_operand(tighter)?);
                }
                ExprKind::Nary(op, operands)
            }
            Infix::Binary(op @ BinaryOp::Compare { op: comparison, .. }) => {
                self.eat(Kind::Not);
                self.bump();
                let right = self.compared()?;
                let right = if comparison == Comparison::In { as_bound(right) } else { right };
                ExprKind::Binary(op, left.into(), right.into())
            }
            Infix::Binary(op) => {
                self.bump();
                ExprKind::Binary(op, left.into(), self.right_operand(tighter)?.into())
            }
            Infix::Implies => self.implication(left)?,
            Infix::Arrow => {
                let left_mult = self.arrow_multiplicity();
                self.bump();
                let right_mult = self.arrow_multiplicity();
                ExprKind::Arrow { left: left.into(), left_mult, right_mult, right: self.right_operand(tighter)?.into() }
            }
            Infix::Join => self.join(left)?,
            Infix::Apply => ExprKind::Apply { target: left.into(), args: self.bracketed(Self::expr)? },
        })
    }

    fn implication(&mut self, condition: Expr) -> Parse<ExprKind> {
        self.bump();
        let then = self.binding(Level::Implies)?.into();
        if self.kind() != Kind::Else {
            return Ok(ExprKind::Binary(BinaryOp::Implies, condition.into(), then));
        }
        self.forbid_binder_before()?;
        self.bump();
        Ok(ExprKind::IfElse { condition: condition.into(), then, otherwise: self.binding(Level::Implies)?.into() })
    }

    fn join(&mut self, left: Expr) -> Parse<ExprKind> {
        self.bump();
        let builtin = match self.kind() {
            Kind::IntCast | Kind::Sum if self.quantifier().is_none() => {
                self.bump();
                return Ok(ExprKind::Unary(UnaryOp::Sum, left.into()));
            }
            Kind::Disj => Builtin::Disjoint,
            Kind::TotalOrder => Builtin::TotalOrder,
            _ => return Ok(ExprKind::Binary(BinaryOp::Join, left.into(), self.right_operand(Level::Closure)?.into())),
        };
        let index = self.bump();
        Ok(ExprKind::Binary(BinaryOp::Join, left.into(), self.node(index, ExprKind::Builtin(builtin)).into()))
    }

    fn arrow_multiplicity(&mut self) -> Multiplicity {
        let multiplicity = multiplicity(self.kind());
        if multiplicity.is_some() {
            self.bump();
        }
        multiplicity.unwrap_or(Multiplicity::Set)
    }
}

fn comparison(kind: Kind) -> Option<Comparison> {
    Some(match kind {
        Kind::In => Comparison::In,
        Kind::Equal => Comparison::Equal,
        Kind::Less => Comparison::Less,
        Kind::LessOrEqual => Comparison::LessOrEqual,
        Kind::Greater => Comparison::Greater,
        Kind::GreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

pub(super) fn multiplicity(kind: Kind) -> Option<Multiplicity> {
    Some(match kind {
        Kind::One => Multiplicity::One,
        Kind::Lone => Multiplicity::Lone,
        Kind::Some => Multiplicity::Some,
        Kind::Set => Multiplicity::Set,
        _ => return None,
    })
}

/// Where a bound is wanted, `one e` is a multiplicity and not a formula.
pub(crate) fn as_bound(mut expr: Expr) -> Expr {
    let kind = match expr.take_kind() {
        ExprKind::Unary(UnaryOp::One, inner) => ExprKind::Multiplicity(Multiplicity::One, inner),
        ExprKind::Unary(UnaryOp::Lone, inner) => ExprKind::Multiplicity(Multiplicity::Lone, inner),
        ExprKind::Unary(UnaryOp::Some, inner) => ExprKind::Multiplicity(Multiplicity::Some, inner),
        kind => kind,
    };
    Expr { kind, span: expr.span }
}
