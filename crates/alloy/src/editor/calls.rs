//! The call whose arguments are being written.

use std::ops::Range;

use tombac_syntax::{Span, TokenKind};

use super::analysis::Analysis;
use super::index::Symbol;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    /// One for each declaration that may be meant.
    pub signatures: Vec<Signature>,
    /// Counts from 0. The receiver in `a.f[b]` is the first.
    pub argument: usize,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// Such as `f[a: A, b: set B]: C`.
    pub label: String,
    /// Ranges of bytes in the label.
    pub parameters: Vec<Range<usize>>,
    pub comment: String,
}

impl Analysis {
    /// The innermost call whose brackets, closed or not, hold an offset. Brackets that only join are passed over.
    pub fn call_at(&self, offset: u32) -> Option<Call> {
        let (mut depth, mut commas) = (0_usize, 0);
        for index in (1..self.tokens_before(offset)).rev() {
            match self.tokens[index].kind {
                kind if kind.only_starts_paragraph() => break,
                kind if kind.is_closer() => depth += 1,
                TokenKind::Comma if depth == 0 => commas += 1,
                kind if kind.closer().is_some() && depth > 0 => depth -= 1,
                kind if kind.closer().is_some() => match self.call_opened_by(index, commas) {
                    Some(call) if kind == TokenKind::LBracket => return Some(call),
                    _ => commas = 0,
                },
                _ => {}
            }
        }
        None
    }

    fn call_opened_by(&self, bracket: usize, commas: usize) -> Option<Call> {
        let name = self.tokens[bracket - 1];
        let occurrence = self.occurrence_at(name.start).filter(|it| it.span.end == name.end && !it.is_declaration)?;
        let symbols = self.declarations(occurrence).into_iter().map(|id| &self.index[id]);
        let signatures: Vec<_> = symbols.filter(|it| !it.parameters.is_empty()).map(|it| self.signature(it)).collect();
        let mut first = bracket - 1;
        while first >= 2 && self.tokens[first - 1].kind == TokenKind::Slash {
            first -= 2;
        }
        let has_receiver = first > 0 && self.tokens[first - 1].kind == TokenKind::Dot;
        (!signatures.is_empty()).then_some(Call { signatures, argument: commas + usize::from(has_receiver) })
    }

    fn signature(&self, symbol: &Symbol) -> Signature {
        let (label, parameters) = self.label(symbol);
        Signature { label, parameters, comment: self.comment(symbol) }
    }

    pub(super) fn label(&self, symbol: &Symbol) -> (String, Vec<Range<usize>>) {
        let bound = |span: Span| format!(": {}", self.text(span).split_whitespace().collect::<Vec<_>>().join(" "));
        let (mut label, mut parameters) = (symbol.name.clone(), Vec::new());
        for (name, span) in &symbol.parameters {
            label += if parameters.is_empty() { "[" } else { ", " };
            let start = label.len();
            label += name;
            label.extend(span.map(bound));
            parameters.push(start..label.len());
        }
        label.extend((!parameters.is_empty()).then_some(']'));
        label.extend(symbol.result.map(bound));
        (label, parameters)
    }
}
