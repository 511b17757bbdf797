//! Reading text that is still being typed, for an editor: what is missing is taken to be there.
//!
//! A missing name or operand becomes an empty name, and a missing body an empty block. Ordinary recovery drops the
//! formula or paragraph instead, which is just the one that the cursor is in.

use super::state::{Parse, Parser, Reported};
use crate::Span;
use crate::ast::{Expr, ExprKind, Name};
use crate::lexer::Kind;

/// How many tokens are searched for a closing bracket.
const REACH: usize = 256;

impl Parser<'_> {
    /// The place just after the last token read.
    fn gap(&self) -> Span {
        self.span_of(self.at.saturating_sub(1)).after()
    }

    pub(super) fn missing_name(&self) -> Name {
        Name { text: String::new(), span: self.gap() }
    }

    pub(super) fn missing_operand(&self) -> Expr {
        Expr { kind: ExprKind::Name(String::new()), span: self.gap() }
    }

    pub(super) fn missing_body(&self) -> Expr {
        Expr { kind: ExprKind::Block(Vec::new()), span: self.gap() }
    }

    /// Whether the next line starts a field or a labelled command, and so does not go on with an expression.
    pub(super) fn at_next_declaration(&self) -> bool {
        self.tokens[self.at].starts_line && (self.kind(), self.ahead(1)) == (Kind::Name, Kind::Colon)
    }

    /// Moves past the bracket that matches the one at `opener`, if there is one nearby.
    pub(super) fn skip_to_closer(&mut self, opener: usize) {
        let (start, mut depth) = (self.at, 0);
        while self.at < start + REACH && !self.at_boundary() && depth >= 0 {
            let index = self.bump();
            let kind = self.kind_of(index);
            if depth == 0 && Some(kind) == self.kind_of(opener).closer() {
                return;
            }
            depth += i32::from(kind.closer().is_some()) - i32::from(kind.is_closer());
        }
        self.at = start;
    }

    /// The items up to the next `}` or paragraph. Tokens that start no item are passed over.
    pub(super) fn lenient_items<T>(
        &mut self,
        starts_item: fn(&Self) -> bool,
        item: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        while !self.at_boundary() && !self.eat(Kind::RBrace) {
            let first = self.at;
            if starts_item(self) {
                items.extend(self.inside(item).ok());
            }
            if self.lost {
                return Err(Reported);
            }
            if self.at == first {
                self.bump();
            }
        }
        Ok(items)
    }
}
