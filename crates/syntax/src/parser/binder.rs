//! Quantifiers, `let` and comprehensions.
//!
//! The body of a binder runs as far to the right as it can. Alloy lets a binder without parentheses be the right
//! operand of one operator, but not of two that bind differently, so `a or b and all x: A | p` is an error.

use super::expr::Level;
use super::state::{Parse, Parser, Reported};
use crate::ast::{Expr, ExprKind, Quantifier};
use crate::codes;
use crate::lexer::Kind;
use crate::{Code, Diagnostic, Fix, Span};

impl Parser<'_> {
    /// The quantifier at the next token. Most of these words are also tests, and only what follows tells them apart.
    pub(super) fn quantifier(&self) -> Option<Quantifier> {
        let quantifier = quantifier(self.kind())?;
        let is_quantifier = match self.previous() {
            _ if quantifier == Quantifier::All => true,
            _ if self.in_alternative => self.declares(self.at + 1) && self.body_follows(),
            Kind::Colon | Kind::Disj => false,
            _ => self.declares(self.at + 1),
        };
        is_quantifier.then_some(quantifier)
    }

    /// Whether `[private] [disj] name, ... :` starts at `index`.
    fn declares(&self, mut index: usize) -> bool {
        for modifier in [Kind::Private, Kind::Disj] {
            index += usize::from(self.kind_of(index) == modifier);
        }
        while self.kind_of(index) == Kind::Name {
            match self.kind_of(index + 1) {
                Kind::Comma => index += 2,
                kind => return kind == Kind::Colon,
            }
        }
        false
    }

    /// Tells the test in `?D[a: some x, b: y]` from a quantifier over `x` and `b`: a quantifier has a body of its own.
    fn body_follows(&self) -> bool {
        let (mut depth, mut awaited) = (0, 0);
        for index in self.at..self.tokens.len() {
            let kind = self.kind_of(index);
            if depth == 0 {
                let after_operand = || {
                    let before = self.kind_of(index - 1);
                    before.is_closer()
                        || matches!(before, Kind::Name | Kind::Univ | Kind::Int | Kind::String | Kind::Prime)
                };
                if kind == Kind::Let || (quantifier(kind).is_some() && self.declares(index + 1)) {
                    awaited += 1;
                } else if kind == Kind::Bar || (kind == Kind::LBrace && after_operand()) {
                    awaited -= 1;
                }
                if awaited == 0 || kind.is_closer() {
                    break;
                }
            }
            depth += i32::from(kind.closer().is_some()) - i32::from(kind.is_closer());
        }
        awaited == 0
    }

    pub(super) fn quantified(&mut self, quantifier: Quantifier) -> Parse<Expr> {
        let first = self.bump();
        let decls = self.inside(|parser| parser.separated(Kind::Comma, |parser| parser.decl("a variable")))?;
        let domain = if self.eat_word("when") {
            if !matches!(quantifier, Quantifier::All | Quantifier::Some | Quantifier::No) {
                self.error(Code::SYNTAX, self.span_of(self.at - 1), "`when` goes only with `all`, `some` and `no`");
            }
            Some(self.expr()?.into())
        } else {
            None
        };
        let body = self.body(first)?.into();
        Ok(self.binder(first, ExprKind::Quantified { quantifier, decls, domain, body }))
    }

    pub(super) fn let_expr(&mut self) -> Parse<Expr> {
        let (first, known_errors) = (self.bump(), self.errors.len());
        let bindings = self.separated(Kind::Comma, |parser| {
            let name = parser.new_name("the name of a variable")?;
            parser.expect(Kind::Equal, &format!("`=` and the value of `{}`", name.text))?;
            Ok((name, parser.expr()?))
        });
        let has_body = match bindings {
            Ok(_) => matches!(self.kind(), Kind::Bar | Kind::LBrace),
            Err(_) => self.previous() != Kind::In,
        };
        if !has_body
            && !self.lost
            && !self.is_lenient
            && let Some(slip) = self.let_in(first)
        {
            self.errors.truncate(known_errors);
            return Err(self.report(slip));
        }
        let (bindings, body) = (bindings?, self.body(first)?.into());
        Ok(self.binder(first, ExprKind::Let { bindings, body }))
    }

    fn binder(&mut self, first: usize, kind: ExprKind) -> Expr {
        self.last_binder = Some((self.since(first), self.at));
        self.node(first, kind)
    }

    fn body(&mut self, keyword: usize) -> Parse<Expr> {
        if self.eat(Kind::Bar) {
            self.binding(Level::Or)
        } else if self.kind() == Kind::LBrace || self.is_lenient {
            self.block("`{`")
        } else {
            Err(self.expected(&format!("`|` or `{{` to start the body of `{}`", self.text_of(keyword))))
        }
    }

    pub(super) fn at_comprehension(&self) -> bool {
        match self.ahead(1) {
            Kind::Var | Kind::Private => true,
            Kind::Disj => self.ahead(2) != Kind::LBracket,
            Kind::Name => matches!(self.ahead(2), Kind::Comma | Kind::Colon),
            _ => false,
        }
    }

    pub(super) fn comprehension(&mut self) -> Parse<ExprKind> {
        let opener = self.bump();
        let decls = self.separated(Kind::Comma, |parser| parser.decl("a variable"))?;
        if let Some(defined) = decls.iter().find(|decl| decl.defined) {
            self.error(Code::SYNTAX, defined.span, "a variable of a comprehension is declared with `:`, not `=`");
        }
        let (body, wanted) = match self.kind() {
            Kind::Bar => {
                self.bump();
                (self.expr()?, "an operator or ")
            }
            Kind::LBrace => (self.block("`{`")?, ""),
            _ => (Expr { kind: ExprKind::Block(Vec::new()), span: self.span() }, "`,`, `|` or "),
        };
        self.close(opener, wanted)?;
        Ok(ExprKind::Comprehension { decls, body: body.into() })
    }

    /// The binder without parentheses that ends at the last token read.
    pub(super) fn trailing_binder(&self) -> Option<Span> {
        self.last_binder.filter(|&(_, end)| end == self.at).map(|(span, _)| span)
    }

    /// The right operand of most operators: it may be a binder, but not merely end in one.
    pub(super) fn right_operand(&mut self, loosest: Level) -> Parse<Expr> {
        let operand = self.binding(loosest)?;
        if let Some(binder) = self.trailing_binder().filter(|&binder| binder != operand.span) {
            self.needs_parentheses(binder, "it stands to the right of two operators");
        }
        Ok(operand)
    }

    /// The operand of a comparison or a test: it may end in a binder, but not be one.
    pub(super) fn compared(&mut self) -> Parse<Expr> {
        let operator = self.text_of(self.at - 1);
        let operand = self.binding(Level::Shift)?;
        if self.trailing_binder() == Some(operand.span) {
            self.needs_parentheses(operand.span, &format!("it is the operand of `{operator}`"));
        }
        Ok(operand)
    }

    /// No operator may follow a binder, even one whose body is in braces.
    pub(super) fn forbid_binder_before(&mut self) -> Parse<()> {
        match self.trailing_binder() {
            Some(binder) if !self.is_lenient => {
                Err(self.needs_parentheses(binder, &format!("`{}` follows it", self.text_of(self.at))))
            }
            _ => Ok(()),
        }
    }

    fn needs_parentheses(&mut self, binder: Span, reason: &str) -> Reported {
        let length = self.text[binder.range()].bytes().take_while(u8::is_ascii_lowercase).count().max(1);
        let keyword = self.text.get(binder.start as usize..binder.start as usize + length).unwrap_or("quantifier");
        self.last_binder = None;
        let message = format!("this `{keyword}` needs parentheses around it, because {reason}");
        let fix = Fix::new("Add the parentheses", [(binder.before(), "("), (binder.after(), ")")]);
        self.report(Diagnostic::error(codes::NEEDS_PARENTHESES, binder, message).with_fix(fix))
    }
}

fn quantifier(kind: Kind) -> Option<Quantifier> {
    Some(match kind {
        Kind::All => Quantifier::All,
        Kind::No => Quantifier::No,
        Kind::Some => Quantifier::Some,
        Kind::Lone => Quantifier::Lone,
        Kind::One => Quantifier::One,
        Kind::Sum => Quantifier::Sum,
        _ => return None,
    })
}
