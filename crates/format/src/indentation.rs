//! Gives each token its place, from the innermost bracket or construct that began before it.

use tombac_syntax::TokenKind as Kind;

use crate::lexed::Lexed;
use crate::outline::{Outline, Shape};

/// Beyond this, deeper nesting is indented no further, so that the output stays linear in the input.
const MAX_LEVEL: u8 = 40;

#[derive(Clone, Copy)]
pub struct Place {
    /// The indentation, if the token starts a line.
    pub level: u8,
    /// The indentation of a comment on a line above it.
    pub comment_level: u8,
    /// The construct that the token carries on. `None` at the top, and directly inside a bracket with no shape.
    pub within: Option<Shape>,
}

/// A bracket or a construct that has begun and not ended.
struct Open {
    /// `None` for a bracket that is neither a block's nor a scope's.
    shape: Option<Shape>,
    /// `None` for any bracket, which its partner ends.
    end: Option<u32>,
    /// The indentation of the line that it began on.
    level: u8,
    starts_line: bool,
    /// Whether its last `=>` started a line.
    has_leading_arrow: bool,
}

/// One for each token.
pub fn places(lexed: &Lexed, outline: &Outline) -> Vec<Place> {
    let mut constructs = outline.0.iter().peekable();
    let (mut open, mut places) = (Vec::<Open>::new(), Vec::with_capacity(lexed.tokens.len()));
    // The indentation that a construct which began here would count from.
    let mut current = 0;
    for (index, token) in lexed.tokens.iter().enumerate() {
        while open.pop_if(|inner| inner.end.is_some_and(|end| end <= token.start)).is_some() {}
        let (outer, mut is_block) = (open.len(), false);
        while let Some(construct) = constructs.next_if(|construct| construct.span.start <= token.start) {
            if construct.shape == Shape::Block {
                is_block = true;
            } else {
                open.push(Open::new(Some(construct.shape), Some(construct.span.end), token.starts_line));
            }
        }
        if token.kind.closer().is_some() {
            let is_scope = token.kind == Kind::LBrace
                && matches!(&open[..], [only] if only.shape == Some(Shape::Paragraph))
                && matches!(lexed.kind_before(index, 1), Kind::For | Kind::But | Kind::Comma | Kind::Exactly);
            let shape = if is_scope { Some(Shape::IntScope) } else { is_block.then_some(Shape::Block) };
            open.push(Open::new(shape, None, token.starts_line));
        }

        let (around, begun) = open.split_at_mut(outer);
        let mut place = Place { level: 0, comment_level: 0, within: None };
        if let Some(parent) = around.last_mut() {
            let is_body = token.kind == Kind::LBrace
                && begun.len() == 1
                && (is_block || parent.shape == Some(Shape::Paragraph) && begun[0].shape.is_none())
                && parent.end.is_some()
                && parent.shape != Some(Shape::Chain);
            let steps = if is_body { 0 } else { parent.steps(lexed, index) };
            place.level = (parent.level + steps).min(MAX_LEVEL);
            place.comment_level = (place.level + u8::from(token.kind.is_closer())).min(MAX_LEVEL);
            place.within = parent.shape;
            // A body counts from the start of its heading, however many lines that takes.
            let has_heading = matches!(parent.shape, Some(Shape::Paragraph | Shape::Quantifier | Shape::Let));
            if token.kind.is_closer() || is_body && has_heading {
                current = parent.level;
            }
            if token.kind == Kind::Implies {
                parent.has_leading_arrow = token.starts_line;
            }
        }
        if token.starts_line || outer == 0 {
            current = place.level;
        }
        begun.iter_mut().for_each(|inner| inner.level = current);
        if token.kind.is_closer() {
            open.pop();
        }
        places.push(place);
    }
    places
}

impl Open {
    fn new(shape: Option<Shape>, end: Option<u32>, starts_line: bool) -> Self {
        Self { shape, end, level: 0, starts_line, has_leading_arrow: false }
    }

    /// By how many levels a line that starts with this token is indented.
    fn steps(&self, lexed: &Lexed, index: usize) -> u8 {
        let (previous, kind) = (lexed.kind_before(index, 1), lexed.tokens[index].kind);
        let hanging = u8::from(!self.starts_line);
        match self.shape {
            _ if kind.is_closer() => 0,
            // What came before was a modifier, a label or a presence condition.
            Some(Shape::Paragraph) if kind.only_starts_paragraph() => 0,
            Some(Shape::Paragraph) if is_modifier(kind) && previous == Kind::RParen => 0,
            Some(Shape::Chain) => hanging,
            Some(Shape::Let) if kind == Kind::Let && previous == Kind::Bar => hanging,
            // Declarations are set apart from the body.
            Some(Shape::Variable) => 1 + hanging,
            Some(Shape::Quantifier | Shape::Let) if previous == Kind::Comma => 2,
            Some(Shape::IfElse) if kind == Kind::Else && previous == Kind::RBrace => u8::from(self.has_leading_arrow),
            Some(Shape::IfElse) if kind == Kind::Else => hanging.max(self.has_leading_arrow.into()),
            Some(Shape::IfElse) if previous == Kind::Else => {
                let ends_case = !lexed.tokens[index - 1].starts_line && lexed.kind_before(index, 2) != Kind::RBrace;
                if ends_case { hanging } else { 1 + u8::from(self.has_leading_arrow) }
            }
            _ => 1,
        }
    }
}

fn is_modifier(kind: Kind) -> bool {
    matches!(kind, Kind::Private | Kind::Var | Kind::One | Kind::Lone | Kind::Some | Kind::Let)
}
