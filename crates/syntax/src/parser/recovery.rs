//! Finding a safe place to go on after an error. It skips too much sooner than report an error that is not there.

use super::state::{Parse, Parser, Reported};
use crate::lexer::{Kind, MAX_ERRORS};

impl Parser<'_> {
    /// Whether the next token cannot belong to the current paragraph.
    pub(super) fn at_boundary(&self) -> bool {
        let qualifier =
            |&at: &usize| matches!(self.ahead(at), Kind::One | Kind::Lone | Kind::Some | Kind::Var | Kind::Private);
        let keyword = (0..4).take_while(qualifier).count();
        self.kind() == Kind::End || self.ahead(keyword).only_starts_paragraph() || self.at_label()
    }

    /// Moves to the next paragraph keyword that is not in the middle of a line.
    pub(super) fn skip_paragraph(&mut self) {
        if self.at == self.paragraph_start {
            self.bump();
        }
        while self.kind() != Kind::End {
            let leads = self.tokens[self.at].starts_line || self.previous() == Kind::RBrace;
            if leads && self.ahead(1) != Kind::Colon && self.at_boundary() {
                break;
            }
            self.bump();
        }
    }

    /// Moves past the formula or field that starts at `first`: to the enclosing `}`, or to a line where `starts_item`
    /// holds and that is not indented as a continuation. Fails if brackets do not balance on the way.
    pub(super) fn skip_item(&mut self, first: usize, starts_item: fn(&Self) -> bool) -> Parse<()> {
        let failed_at = self.at;
        let column = self.indentation(first);
        let mut open = Vec::new();
        self.at = first;
        // The lexer may have used up one allowance of errors.
        self.lost |= self.errors.len() >= 2 * MAX_ERRORS;
        while !self.lost {
            let kind = self.kind();
            if open.is_empty() && self.at >= failed_at {
                let aligned = self.indentation(self.at).is_some_and(|indent| Some(indent) <= column);
                if kind == Kind::RBrace || (self.at > failed_at && aligned && starts_item(self) && !self.at_boundary())
                {
                    return Ok(());
                }
            }
            open.extend(kind.closer());
            self.lost = self.at_boundary() || (kind.is_closer() && open.pop() != Some(kind));
            self.bump();
        }
        self.at = failed_at;
        Err(Reported)
    }

    /// The width of the white space before a token that starts its line.
    pub(super) fn indentation(&self, index: usize) -> Option<usize> {
        let token = self.tokens[index];
        let before = &self.text[..token.start as usize];
        let blanks = before.chars().rev().take_while(|&character| character != '\n' && character.is_whitespace());
        token.starts_line.then(|| blanks.map(|blank| if blank == '\t' { 4 } else { 1 }).sum())
    }

    /// The first `{` of this paragraph that got a `}` indented for an outer one. Its own is likely the missing one.
    pub(super) fn misaligned_brace(&self) -> Option<usize> {
        let mut open = Vec::new();
        let mut line_indent = 0;
        for index in self.paragraph_start..self.at {
            let indent = self.indentation(index);
            line_indent = indent.unwrap_or(line_indent);
            match self.kind_of(index) {
                Kind::LBrace => open.push((index, line_indent)),
                Kind::RBrace => {
                    let (opener, opener_indent) = open.pop()?;
                    if !open.is_empty() && indent.is_some_and(|indent| indent < opener_indent) {
                        return Some(opener);
                    }
                }
                _ => {}
            }
        }
        None
    }
}
