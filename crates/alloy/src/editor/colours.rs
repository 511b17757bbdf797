//! What each piece of the root file is, for highlighting.

use tombac_syntax::{FileId, Span, TokenKind};

use super::analysis::Analysis;
use super::index::SymbolKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Number,
    String,
    Comment,
    Name(SymbolKind),
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Colour {
    /// Within one line.
    pub span: Span,
    pub class: Class,
    pub is_declaration: bool,
    pub is_var: bool,
    pub is_library: bool,
}

impl Analysis {
    /// In the order of the text, with no overlap.
    pub fn colours(&self) -> Vec<Colour> {
        let plain = |span, class| Colour { span, class, is_declaration: false, is_var: false, is_library: false };
        let names = self.index.occurrences.iter().take_while(|each| each.span.file == FileId(0));
        let mut colours: Vec<Colour> = names
            .filter_map(|each| {
                let symbol = &self.index[*each.symbols.first()?];
                let (is_declaration, is_library) = (each.is_declaration, self.is_library(symbol.span));
                let name = plain(each.span, Class::Name(symbol.kind));
                Some(Colour { is_declaration, is_library, is_var: symbol.is_var, ..name })
            })
            .collect();
        let (mut end, mut previous) = (0, TokenKind::End);
        for token in &self.tokens {
            colours.extend(self.comments(end, token.start as usize).map(|span| plain(span, Class::Comment)));
            let span = Span { file: FileId(0), start: token.start, end: token.end };
            let word = &self.code[span.range()];
            let is_directive = previous == TokenKind::Question && matches!(word, "dim" | "require" | "with");
            let class = match token.kind {
                TokenKind::Number => Some(Class::Number),
                TokenKind::StringLiteral => Some(Class::String),
                TokenKind::Name if is_directive || word == "when" => Some(Class::Keyword),
                TokenKind::Name | TokenKind::Invalid => None,
                TokenKind::Int | TokenKind::String => Some(Class::Name(SymbolKind::Signature)),
                _ => word.starts_with(|first: char| first.is_ascii_alphabetic()).then_some(Class::Keyword),
            };
            colours.extend(class.map(|class| plain(span, class)));
            (end, previous) = (token.end as usize, token.kind);
        }
        // After too many errors the lexer stops, and what is left is no comment.
        if previous != TokenKind::Invalid {
            colours.extend(self.comments(end, self.code.len()).map(|span| plain(span, Class::Comment)));
        }
        colours.retain(|colour| !self.code[colour.span.range()].contains('\n'));
        colours.sort_by_key(|colour| colour.span.start);
        colours.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        colours
    }

    /// What is not blank on each line between two tokens.
    fn comments(&self, mut start: usize, end: usize) -> impl Iterator<Item = Span> {
        self.code[start..end].split_inclusive('\n').filter_map(move |line| {
            let (first, text) = (start + line.len() - line.trim_start().len(), line.trim());
            start += line.len();
            (!text.is_empty()).then(|| Span::new(FileId(0), first..first + text.len()))
        })
    }
}
