//! What an expression can start with: prefix operators, names, literals and brackets.

use super::expr::Level;
use super::state::{Parse, Parser};
use crate::ast::{Builtin, Expr, ExprKind, Multiplicity, UnaryOp};
use crate::lexer::Kind;
use crate::{Code, Diagnostic};

#[derive(Clone, Copy)]
enum Prefix {
    Unary(UnaryOp),
    Multiplicity(Multiplicity),
}

impl Parser<'_> {
    pub(super) fn operand(&mut self, loosest: Level) -> Parse<Expr> {
        let first = self.at;
        let mut expr = self.unprimed(loosest)?;
        while self.kind() == Kind::Prime && self.takes_prime(first) {
            self.bump();
            self.deepen()?;
            expr = self.node(first, ExprKind::Unary(UnaryOp::Prime, expr.into()));
        }
        Ok(expr)
    }

    fn unprimed(&mut self, loosest: Level) -> Parse<Expr> {
        if self.kind() == Kind::Let {
            return self.let_expr();
        }
        if let Some(quantifier) = self.quantifier() {
            return self.quantified(quantifier);
        }
        match self.prefix() {
            Some((_, level)) if level < loosest && self.is_lenient => Ok(self.missing_operand()),
            Some((_, level)) if level < loosest => Err(self.binds_too_loosely()),
            Some((prefix, level)) => self.prefixed(prefix, level),
            None => self.primary(),
        }
    }

    /// As in Alloy, a prime cannot follow the `]` of a box join or the `.sum` of a cast.
    fn takes_prime(&self, first: usize) -> bool {
        let is_closure = |&index: &usize| matches!(self.kind_of(index), Kind::Tilde | Kind::Caret | Kind::Star);
        let base = first + (first..).take_while(is_closure).count();
        match self.previous() {
            Kind::RBracket => self.kind_of(base) == Kind::Question,
            Kind::Sum | Kind::IntCast | Kind::Disj | Kind::TotalOrder => false,
            _ => self.trailing_binder().is_none(),
        }
    }

    fn prefix(&self) -> Option<(Prefix, Level)> {
        let (op, level) = match self.kind() {
            Kind::Not => (UnaryOp::Not, Level::Not),
            Kind::Always => (UnaryOp::Always, Level::Not),
            Kind::Eventually => (UnaryOp::Eventually, Level::Not),
            Kind::After => (UnaryOp::After, Level::Not),
            Kind::Historically => (UnaryOp::Historically, Level::Not),
            Kind::Once => (UnaryOp::Once, Level::Not),
            Kind::Before => (UnaryOp::Before, Level::Not),
            Kind::No => (UnaryOp::No, Level::Compare),
            Kind::Some => (UnaryOp::Some, Level::Compare),
            Kind::Lone => (UnaryOp::Lone, Level::Compare),
            Kind::One => (UnaryOp::One, Level::Compare),
            Kind::Set => return Some((Prefix::Multiplicity(Multiplicity::Set), Level::Compare)),
            Kind::Seq if !self.at_name() => return Some((Prefix::Multiplicity(Multiplicity::Seq), Level::Compare)),
            Kind::Hash => (UnaryOp::Cardinality, Level::Count),
            Kind::Sum | Kind::IntCast if self.ahead(1) != Kind::LBracket => (UnaryOp::Sum, Level::Count),
            Kind::Tilde => (UnaryOp::Transpose, Level::Closure),
            Kind::Caret => (UnaryOp::Closure, Level::Closure),
            Kind::Star => (UnaryOp::ReflexiveClosure, Level::Closure),
            _ => return None,
        };
        Some((Prefix::Unary(op), level))
    }

    fn prefixed(&mut self, prefix: Prefix, level: Level) -> Parse<Expr> {
        let first = self.bump();
        let inner = match level {
            Level::Compare => self.compared()?,
            // `*r'` is `(*r)'`, which differs from `*(r')` when `univ` changes.
            Level::Closure => self.nested(|parser| parser.unprimed(level))?,
            _ => self.binding(level)?,
        }
        .into();
        let kind = match prefix {
            Prefix::Unary(op) => ExprKind::Unary(op, inner),
            Prefix::Multiplicity(multiplicity) => {
                if multiplicity == Multiplicity::Seq && self.uses_seq.is_none() {
                    self.uses_seq = Some(self.span_of(first));
                }
                ExprKind::Multiplicity(multiplicity, inner)
            }
        };
        Ok(self.node(first, kind))
    }

    pub(super) fn starts_expression(&self) -> bool {
        use Kind::*;
        self.prefix().is_some()
            || constant(self.kind()).is_some()
            || matches!(self.kind(), Name | Number | StringLiteral | LParen | LBrace | At | Question | Minus | Invalid)
            || matches!(self.kind(), Let | All | Seq | Sum | IntCast | Disj | TotalOrder)
    }

    fn primary(&mut self) -> Parse<Expr> {
        if let Some(known) = self.known.remove(&self.tokens[self.at].start) {
            self.bump();
            return Ok(known);
        }
        let first = self.at;
        let kind = match self.kind() {
            _ if self.is_lenient && self.at_next_declaration() => return Ok(self.missing_operand()),
            Kind::Seq if self.ahead(2) == Kind::Int => {
                self.at += 3;
                ExprKind::Builtin(Builtin::SeqInt)
            }
            _ if self.at_name() => ExprKind::Name(self.path("a name")?.text),
            Kind::At => {
                self.bump();
                ExprKind::At(self.plain_path("a name after `@`")?.text)
            }
            Kind::Number => ExprKind::Number(self.number("a number")?),
            Kind::Minus if self.ahead(1) == Kind::Number => ExprKind::Number(self.number("a number")?),
            Kind::StringLiteral => ExprKind::String(self.string()?),
            Kind::LParen => {
                self.bump();
                let inner = self.inside(Self::expr)?;
                self.close(first, "an operator or ")?;
                return Ok(inner);
            }
            Kind::LBrace if self.at_comprehension() => self.inside(Self::comprehension)?,
            Kind::LBrace => return self.block("`{`"),
            Kind::Question => self.variation_expr()?,
            Kind::Sum | Kind::IntCast => self.boxed_sum()?,
            Kind::Disj | Kind::TotalOrder if self.ahead(1) == Kind::LBracket => {
                let builtin = if self.kind() == Kind::Disj { Builtin::Disjoint } else { Builtin::TotalOrder };
                self.bump();
                let target = self.node(first, ExprKind::Builtin(builtin)).into();
                ExprKind::Apply { target, args: self.bracketed(Self::expr)? }
            }
            kind if self.is_lenient && constant(kind).is_none() => return Ok(self.missing_operand()),
            kind => {
                let builtin = constant(kind).ok_or_else(|| self.expected_expression())?;
                self.bump();
                ExprKind::Builtin(builtin)
            }
        };
        Ok(self.node(first, kind))
    }

    /// `sum[e]` or `int[e]`. Further arguments join with the result, as they do after any call.
    fn boxed_sum(&mut self) -> Parse<ExprKind> {
        let first = self.bump();
        let mut args = self.bracketed(Self::expr)?;
        if args.is_empty() {
            let error = Diagnostic::error(
                Code::SYNTAX,
                self.since(first),
                format!("`{}` needs an argument", self.text_of(first)),
            );
            return Err(self.report(error));
        }
        let sum = ExprKind::Unary(UnaryOp::Sum, args.remove(0).into());
        if args.is_empty() {
            return Ok(sum);
        }
        self.deepen()?;
        Ok(ExprKind::Apply { target: self.node(first, sum).into(), args })
    }

    /// `{ formulas }`. After an error in one formula it goes on with the next.
    pub(super) fn block(&mut self, wanted: &str) -> Parse<Expr> {
        if self.is_lenient && self.kind() != Kind::LBrace {
            return Ok(self.missing_body());
        }
        let opener = self.expect(Kind::LBrace, wanted)?;
        if self.is_lenient {
            let items = self.nested(|parser| parser.lenient_items(Self::starts_expression, Self::expr))?;
            return Ok(self.node(opener, ExprKind::Block(items)));
        }
        let mut items = Vec::new();
        self.nested(|parser| {
            while !parser.eat(Kind::RBrace) {
                let first = parser.at;
                let item = if parser.starts_expression() {
                    parser.inside(Self::expr)
                } else {
                    Err(parser.not_closed(opener, "a formula or "))
                };
                match item {
                    Ok(item) => {
                        items.last().into_iter().for_each(|left| parser.review_neighbours(left, &item, first));
                        items.push(item);
                    }
                    Err(_) => parser.skip_item(first, Self::starts_expression)?,
                }
            }
            Ok(())
        })?;
        Ok(self.node(opener, ExprKind::Block(items)))
    }
}

fn constant(kind: Kind) -> Option<Builtin> {
    Some(match kind {
        Kind::Univ => Builtin::Univ,
        Kind::None => Builtin::None,
        Kind::Iden => Builtin::Iden,
        Kind::This => Builtin::This,
        Kind::Int => Builtin::Int,
        Kind::String => Builtin::String,
        Kind::Steps => Builtin::Steps,
        Kind::FunMin => Builtin::Min,
        Kind::FunMax => Builtin::Max,
        Kind::FunNext => Builtin::Next,
        _ => return None,
    })
}
