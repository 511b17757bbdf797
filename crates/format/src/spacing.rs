//! The spaces between two pieces of one line.

use tombac_syntax::TokenKind as Kind;

use crate::indentation::Place;
use crate::lexed::{Lexed, Piece};
use crate::outline::Shape;

pub fn between(lexed: &Lexed, places: &[Place], left: &Piece, right: &Piece) -> &'static str {
    let (index, gap) = (right.token, right.range.start - left.range.end);
    let (previous, kind) = (lexed.kind_before(index, 1), lexed.tokens[index].kind);
    let within = places[index].within;
    let is_tight = match (left.is_comment, right.is_comment) {
        (false, false) => touches_previous(lexed, index, within, gap == 0),
        (true, false) => matches!(kind, Kind::RParen | Kind::RBracket | Kind::Comma),
        (_, true) => false,
    };
    // Nothing but space shows where one formula of a block ends and the next begins.
    let parts_formulas = within == Some(Shape::Block)
        && !(left.is_comment || right.is_comment || previous == Kind::LBrace || kind == Kind::RBrace);
    match is_tight {
        true => "",
        false if parts_formulas && gap > 1 => "  ",
        false => " ",
    }
}

fn touches_previous(lexed: &Lexed, index: usize, within: Option<Shape>, touched: bool) -> bool {
    use Option::{None, Some};

    use Kind::*;
    let earlier = lexed.kind_before(index, 2);
    let is_word = lexed.text_of(index).starts_with(|first: char| first.is_alphanumeric() || "_$\"".contains(first));
    match (lexed.kind_before(index, 1), lexed.tokens[index].kind) {
        (LParen | LBracket | At | Question | Tilde | Caret | Star | Hash | Slash, _) => true,
        (LBrace, _) | (_, RBrace) if within == Some(Shape::IntScope) => true,
        (LBrace, next) => next == RBrace,
        (_, RParen | RBracket | Comma | Semicolon | Prime | Colon) => true,
        (Not, _) => lexed.text_of(index - 1) == "!",
        // `open ../lib`
        (Open | Module, _) => false,
        (_, Dot | Slash) => true,
        // `1..4`, but `1.. steps`
        (Dot, next) => earlier != Dot || matches!(next, Number | Minus),
        // The step of `2..8:2`.
        (Colon, Number) => {
            matches!(earlier, Number | Dot) && matches!(within, None | Some(Shape::Paragraph | Shape::IntScope))
        }
        // A sign, in an expression or in a scope.
        (Minus, Number) => {
            within == Some(Shape::Number)
                || matches!(earlier, Dot | Comma | LBracket | Colon | For | But | Exactly | Expect)
        }
        (Colon | Comma | For | But | Exactly, LBracket) => false,
        (_, LBracket) => true,
        // `module m<p>`
        (Less, _) | (_, Less | Greater) => within == Some(Shape::Header),
        // `?with (A)`, but `pred p(a: A)`
        (Name, LParen) if earlier == Question => false,
        (Name, LParen) => within == Some(Shape::Paragraph) || touched && lexed.text_of(index - 1) != "when",
        // `a'b` is one name if a module that this file opens turns out to be from before Alloy 6.
        (Prime, _) => touched && is_word,
        _ => false,
    }
}
