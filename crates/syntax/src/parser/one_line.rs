//! Two formulas of a block that share a line, and would group differently if an `and` stood between them.

use super::state::Parser;
use crate::ast::{BinaryOp, Expr, ExprKind, NaryOp};
use crate::lexer::Kind;
use crate::{Diagnostic, codes};

impl Parser<'_> {
    /// For a `right` that has just been read, from the token `first` on.
    pub(super) fn review_neighbours(&mut self, left: &Expr, right: &Expr, first: usize) {
        // A closing brace shows plainly where a formula ends.
        if self.tokens[first].starts_line || self.kind_of(first - 1) == Kind::RBrace {
            return;
        }
        // A span leaves out the formula's own parentheses.
        let left_operator = looser_than_and(left).filter(|_| left.span.end == self.tokens[first - 1].end);
        let right_operator = looser_than_and(right).filter(|_| right.span.start == self.tokens[first].start);
        let (operator, other) = match (left_operator, right_operator) {
            (Some(operator), None) => (operator, "second"),
            (None, Some(operator)) => (operator, "first"),
            // Two of a kind read as a list.
            _ => return,
        };
        let message = format!("these are two formulas, and the {other} is no part of the `{operator}`");
        let warning = Diagnostic::warning(codes::FORMULAS_ON_ONE_LINE, right.span, message)
            .with_label(left.span, "this formula stands alone")
            .with_help("join them with `and`, or give each a line of its own");
        self.warnings.push(warning);
    }
}

fn looser_than_and(formula: &Expr) -> Option<&'static str> {
    match formula.kind {
        ExprKind::Binary(BinaryOp::Implies, ..) | ExprKind::IfElse { .. } => Some("implies"),
        ExprKind::Binary(BinaryOp::Iff, ..) => Some("iff"),
        ExprKind::Nary(NaryOp::Or, _) => Some("or"),
        _ => None,
    }
}
