//! Alloy text in which some stretches are printed terms.

use rustc_hash::FxHashSet;

use super::layout::{Shape, Tree};
use super::{Binder, Kind, Level, Operator, Term, deeper};

/// Starts the text of a field that is qualified by its owner.
pub(super) const QUALIFIED: &str = "(this/";

/// A model or an expression, written from left to right as plain text and terms.
#[derive(Clone, Default)]
pub struct Document {
    text: String,
    pub(super) tree: Tree,
    /// The parts that stand directly in the plain text, in order.
    pub(super) roots: Vec<usize>,
    /// The qualified fields, as `(this/Owner <: name)`, for which the name alone is written.
    pub(super) unique_fields: FxHashSet<String>,
}

impl Document {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn write_text(&mut self, mut text: &str) {
        while let Some(start) = text.find(QUALIFIED).filter(|_| !self.unique_fields.is_empty()) {
            let field = text[start..].split_inclusive(')').next().filter(|&field| self.unique_fields.contains(field));
            let name = field.and_then(|field| field.trim_end_matches(')').rsplit(' ').next());
            self.text.extend([&text[..start], name.unwrap_or(QUALIFIED)]);
            text = &text[start + field.unwrap_or(QUALIFIED).len()..];
        }
        self.text.push_str(text);
    }

    pub fn write_term(&mut self, term: &Term) {
        self.write_at(term, Level::Loose);
    }

    /// Writes a term as the right side of a declaration.
    pub fn write_bound(&mut self, term: &Term) {
        self.write_at(term, Level::Union);
    }

    fn write_at(&mut self, term: &Term, level: Level) {
        let root = self.tree.add(term);
        self.print(root, level);
        let part = &self.tree.parts[root];
        let roots = match part.shape {
            Shape::Binder(binder) if binder.is_definition() => &part.children[..],
            _ => &[root],
        };
        // What is only text is best read where it stands, where it may be several formulas of a block.
        let is_built = |&&root: &&usize| !matches!(self.tree.parts[root].shape, Shape::Text(_) | Shape::Name(_));
        self.roots.extend(roots.iter().filter(is_built));
    }

    fn level(&self, part: usize) -> Level {
        match &self.tree.parts[part].shape {
            Shape::Text(term) => text_of(term).level,
            Shape::Name(_) | Shape::Binder(Binder::Comprehension) => Level::Name,
            Shape::Operator(operator) => operator.notation().level,
            Shape::Binder(_) | Shape::Let => Level::Loose,
        }
    }

    /// In parentheses unless it binds at least as tightly as `level`.
    fn print(&mut self, part: usize, level: Level) {
        let [open, close] = if self.level(part) < level { ["(", ")"] } else { ["", ""] };
        self.text.push_str(open);
        let (start, children) = (self.text.len(), std::mem::take(&mut self.tree.parts[part].children));
        deeper(|| match self.tree.parts[part].shape.clone() {
            Shape::Text(term) => {
                for (position, piece) in text_of(&term).pieces.iter().enumerate() {
                    self.write_text(piece);
                    children.get(position).into_iter().for_each(|&mention| self.print(mention, Level::Name));
                }
            }
            Shape::Name(name) => self.text.push_str(&self.tree.names[name]),
            Shape::Operator(Operator::Arrow) => self.print_arrow(children[0], children[1]),
            Shape::Operator(operator) => self.print_operation(operator, &children),
            Shape::Binder(binder) => self.print_binder(binder, &children),
            Shape::Let => {
                let (&body, bindings) = children.split_last().expect("a `let` has a body");
                self.text.push_str("let ");
                self.print_pairs(bindings, " = ", Level::Or);
                self.text.push_str(" | ");
                self.print_body(body);
            }
        });
        (self.tree.parts[part].children, self.tree.parts[part].range) = (children, start..self.text.len());
        self.text.push_str(close);
    }

    fn print_operation(&mut self, operator: Operator, operands: &[usize]) {
        let notation = operator.notation();
        self.text.push_str(notation.before);
        self.print(operands[0], notation.operands[0]);
        for (position, &operand) in operands[1..].iter().enumerate() {
            self.text.push_str(notation.between[position.min(1)]);
            self.print(operand, notation.operands[1]);
        }
        self.text.push_str(notation.after);
    }

    /// An operand of an arrow, as the multiplicity that it puts on the arrow and the rest.
    pub(super) fn arrow_side(&self, operand: usize) -> (Option<Operator>, usize) {
        let part = &self.tree.parts[operand];
        match part.shape {
            Shape::Operator(operator) if operator.multiplicity().is_some() => (Some(operator), part.children[0]),
            _ => (None, operand),
        }
    }

    fn print_arrow(&mut self, left: usize, right: usize) {
        let ((towards_left, left), (towards_right, right)) = (self.arrow_side(left), self.arrow_side(right));
        let word = |multiplicity: Option<Operator>| multiplicity.map_or("", |each| each.notation().before);
        let levels = Operator::Arrow.notation().operands;
        self.print(left, levels[0]);
        self.text.extend([" ", word(towards_left), "-> ", word(towards_right)]);
        self.print(right, levels[1]);
    }

    fn print_binder(&mut self, binder: Binder, children: &[usize]) {
        let [before, between, after] = binder.punctuation();
        let (declarations, rest) = children.split_at(children.len() - binder.operands_after_bounds());
        self.text.push_str(before);
        self.print_pairs(declarations, ": ", Level::Union);
        if let [result, _] = *rest {
            self.text.push_str("]: ");
            self.print(result, Level::Union);
        }
        self.text.push_str(between);
        match after {
            "" => self.print_body(rest[rest.len() - 1]),
            _ => self.print(rest[rest.len() - 1], Level::Loose),
        }
        self.text.push_str(after);
    }

    fn print_pairs(&mut self, pairs: &[usize], separator: &str, level: Level) {
        for (position, pair) in pairs.chunks(2).enumerate() {
            self.text.push_str(if position == 0 { "" } else { ", " });
            self.print(pair[0], Level::Name);
            self.text.push_str(separator);
            self.print(pair[1], level);
        }
    }

    /// A body runs on past every operator but `;`.
    fn print_body(&mut self, body: usize) {
        let has_sequence = matches!(&self.tree.parts[body].shape, Shape::Text(term)
            if text_of(term).pieces.iter().any(|piece| piece.contains(';')));
        self.print(body, if has_sequence { Level::Or } else { Level::Loose });
    }
}

fn text_of(term: &Term) -> &super::Text {
    let Kind::Text(text) = term.kind() else { unreachable!("only a text has the shape of one") };
    text
}
