//! Reads a file in pieces, for a caller that already has the syntax of some of its expressions.

use std::ops::Range;

use tombac_budget::Budget;

use super::state::{Parse, Parser};
use crate::ast::{Expr, Module, Name};
use crate::lexer::Kind;
use crate::{SourceFile, Span};

/// Every method gives `None` for a piece that cannot be read by itself, or once the budget has ended. Parsing the whole
/// file then tells why.
pub(crate) struct Fragments<'a> {
    file: &'a SourceFile,
    budget: &'a Budget,
    uses_seq: Option<Span>,
    /// Whether a piece has a `?` or a `$`, which change how the whole model is read.
    affects_module: bool,
}

impl<'a> Fragments<'a> {
    pub fn new(file: &'a SourceFile, budget: &'a Budget) -> Self {
        Self { file, budget, uses_seq: None, affects_module: false }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file.id(), range)
    }

    pub fn note_seq(&mut self, span: Span) {
        self.uses_seq.get_or_insert(span);
    }

    pub fn expression(&mut self, range: Range<usize>) -> Option<Expr> {
        self.read(range, Parser::expr)
    }

    pub fn new_name(&mut self, range: Range<usize>) -> Option<Name> {
        self.read(range, |parser| parser.new_name("a name"))
    }

    fn read<T>(&mut self, range: Range<usize>, read: impl FnOnce(&mut Parser<'a>) -> Parse<T>) -> Option<T> {
        let (text, offset) = (self.file.text(), range.start as u32);
        self.budget.spend(1 + range.len() as u64).ok()?;
        let mut parser = Parser::new(self.file.id(), &text[range], false, self.budget).ok()?;
        parser.text = text;
        for token in &mut parser.tokens {
            (token.start, token.end) = (token.start + offset, token.end + offset);
        }
        let read = read(&mut parser).ok().filter(|_| parser.errors.is_empty() && parser.kind() == Kind::End)?;
        self.uses_seq = self.uses_seq.or(parser.uses_seq);
        self.affects_module |= (0..parser.tokens.len()).any(|index| match parser.kind_of(index) {
            Kind::Name => parser.text_of(index).contains('$'),
            kind => kind == Kind::Question,
        });
        Some(read)
    }

    /// The module, in which each range of `known` has that syntax.
    pub fn module_around(&self, known: Vec<(Range<usize>, Expr)>) -> Option<Module> {
        let mut module = self.around(known, |parser| Ok(parser.module())).filter(|module| !module.uses_variation)?;
        module.uses_seq = module.uses_seq.into_iter().chain(self.uses_seq).min();
        (!self.affects_module).then_some(module)
    }

    pub fn expression_around(&self, known: Vec<(Range<usize>, Expr)>) -> Option<Expr> {
        self.around(known, |parser| parser.lone_expression())
    }

    /// Each known expression is overwritten with one name of its length, where the parser then puts its syntax.
    fn around<T>(&self, known: Vec<(Range<usize>, Expr)>, read: impl FnOnce(&mut Parser) -> Parse<T>) -> Option<T> {
        let mut text = self.file.text().to_owned();
        for (range, _) in &known {
            text.replace_range(range.clone(), &"x".repeat(range.len()));
        }
        let mut parser = Parser::new(self.file.id(), &text, false, self.budget).ok()?;
        parser.known = known.into_iter().map(|(range, expr)| (range.start as u32, expr)).collect();
        let read = read(&mut parser).ok()?;
        parser.finish().ok()?.is_empty().then_some(read)
    }
}
