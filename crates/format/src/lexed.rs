//! A file as its tokens and comments.

use std::borrow::Cow;
use std::ops::Range;

use tombac_budget::Budget;
use tombac_syntax::{Diagnostic, SourceFile, Token, TokenKind, code_of, lex};

/// A token or a comment.
pub struct Piece {
    pub range: Range<usize>,
    /// The index of the token, or of the first one after the comment.
    pub token: usize,
    pub is_comment: bool,
}

pub struct Lexed<'a> {
    /// The text, with spaces for any Markdown.
    pub code: Cow<'a, str>,
    /// The last is [`TokenKind::End`], which has no piece.
    pub tokens: Vec<Token>,
    pub pieces: Vec<Piece>,
}

impl<'a> Lexed<'a> {
    pub fn new(file: &'a SourceFile, is_older: bool) -> Result<Self, Vec<Diagnostic>> {
        let code = code_of(file);
        let (tokens, errors) =
            lex(file.id(), &code, is_older, &Budget::default()).expect("the default budget never ends");
        if !errors.is_empty() {
            return Err(errors);
        }
        let (mut pieces, mut at) = (Vec::with_capacity(tokens.len()), 0);
        for (index, token) in tokens.iter().enumerate() {
            let is_end = token.kind == TokenKind::End;
            let start = if is_end { code.len() } else { token.start as usize };
            while let Some(range) = next_comment(&code[..start], at) {
                at = range.end;
                pieces.push(Piece { range, token: index, is_comment: true });
            }
            at = token.end as usize;
            pieces.extend((!is_end).then_some(Piece { range: start..at, token: index, is_comment: false }));
        }
        Ok(Self { code, tokens, pieces })
    }

    /// The kind of the token that is `back` places before `index`. There is `End` before the first too.
    pub fn kind_before(&self, index: usize, back: usize) -> TokenKind {
        index.checked_sub(back).map_or(TokenKind::End, |index| self.tokens[index].kind)
    }

    pub fn text_of(&self, index: usize) -> &str {
        &self.code[self.tokens[index].start as usize..self.tokens[index].end as usize]
    }

    /// Whether both have the same tokens and comments in the same order, but for blanks at the ends of their lines.
    pub fn reads_as(&self, other: &Lexed) -> bool {
        let is_same = |(ours, theirs): (&Piece, &Piece)| {
            ours.is_comment == theirs.is_comment && self.trimmed_lines(ours).eq(other.trimmed_lines(theirs))
        };
        self.tokens.iter().map(|token| token.kind).eq(other.tokens.iter().map(|token| token.kind))
            && self.pieces.len() == other.pieces.len()
            && self.pieces.iter().zip(&other.pieces).all(is_same)
    }

    fn trimmed_lines(&self, piece: &Piece) -> impl Iterator<Item = &str> {
        self.code[piece.range.clone()].split('\n').map(|line| line.trim_matches([' ', '\t']))
    }
}

/// From `at` on, `code` holds only blanks and whole comments.
fn next_comment(code: &str, at: usize) -> Option<Range<usize>> {
    let start = at + code[at..].find(['/', '-'])?;
    let rest = &code[start..];
    let length = match rest.strip_prefix("/*") {
        Some(body) => body.find("*/").map(|length| length + 4),
        None => rest.find('\n'),
    };
    Some(start..start + length.unwrap_or(rest.len()))
}

#[cfg(test)]
mod tests {
    use tombac_syntax::FileId;

    use super::*;

    #[test]
    fn only_blanks_may_differ() {
        let reads_as_original = |text: &str| {
            let [a, b] = ["a - -1 /* x\n y */ // z", text].map(|text| SourceFile::new(FileId(0), "m.als", text));
            Lexed::new(&a, false).unwrap().reads_as(&Lexed::new(&b, false).unwrap())
        };
        assert!(reads_as_original("a- -1/* x \ny */// z \n"));
        for changed in
            ["a --1 /* x\n y */ // z", "b - -1 /* x\n y */ // z", "a - -1 /* x\n y */", "a - -1 /* x y */ // z"]
        {
            assert!(!reads_as_original(changed), "{changed}");
        }
    }
}
