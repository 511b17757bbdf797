//! The edits that turn a habit from another language into Alloy.
//!
//! The parser and the type checker both meet such habits, and in text that has no sound tree, so these work on tokens.

use std::ops::Range;

use tombac_budget::Budget;

use crate::lexer::{Kind, Token, lex};
use crate::{Fix, Span};

/// How many bytes to each side of a slip are read.
const REACH: usize = 2000;
/// How many lines of blanks and comments are passed over.
const LINES_BACK: usize = 50;

/// What to do with the token at which a slip starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// Put this text in its place.
    Word(&'static str),
    Remove,
    Lowercase,
    /// `forall x in A` becomes `all x: A`, with this keyword.
    Quantifier(&'static str),
    /// `if c then a` becomes `c implies a`.
    Conditional,
    /// `a * b` becomes `mul[a, b]`, with this function.
    Call(&'static str),
    /// `Set<A>` becomes `set A`, and `Map<K, V>` becomes `K -> lone V`.
    TypeArguments,
    /// `{a, b}` becomes `(a + b)`.
    SetLiteral,
    /// `f(a, b)` becomes `f[a, b]`, from the parenthesis.
    Brackets,
}

impl Rewrite {
    /// `None` unless the text around the token that starts `at` has the form that this rewrites.
    pub fn fix(self, text: &str, at: Span) -> Option<Fix> {
        let near = Neighbourhood::new(text, at)?;
        let (index, word) = (near.index, near.text(near.index..near.index + 1));
        let own = near.span(index..index + 1);
        Some(match self {
            Self::Word(new) => Fix::replace(own, word, new),
            Self::Lowercase => Fix::replace(own, word, &word.to_lowercase()),
            Self::Remove => Fix::new(format!("Remove `{word}`"), [(near.with_blanks_after(index), "")]),
            Self::Quantifier(keyword) => near.quantifier(keyword),
            Self::Conditional => near.conditional()?,
            Self::Call(function) => near.call(function)?,
            Self::TypeArguments => near.type_arguments()?,
            Self::SetLiteral => near.set_literal()?,
            Self::Brackets => {
                let closer = near.closer(index).filter(|_| near.kind(index) == Kind::LParen)?;
                Fix::new("Put the arguments in square brackets", [(own, "["), (near.span(closer..closer + 1), "]")])
            }
        })
    }
}

/// The tokens from the start of a slip's line onwards.
struct Neighbourhood<'a> {
    text: &'a str,
    at: Span,
    tokens: Vec<Token>,
    /// Of the slip's own token.
    index: usize,
}

impl<'a> Neighbourhood<'a> {
    fn new(text: &'a str, at: Span) -> Option<Self> {
        let offset = at.start as usize;
        let before = text.get(..offset)?;
        let boundary = |from: usize| (from..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        let earliest = boundary(offset.saturating_sub(REACH));
        let start = before[earliest..].rfind('\n').map_or(earliest, |end| earliest + end + 1);
        let (mut tokens, _) = lex(at.file, &text[start..boundary(offset + REACH)], false, &Budget::default()).ok()?;
        for token in &mut tokens {
            (token.start, token.end) = (token.start + start as u32, token.end + start as u32);
        }
        let index = tokens.iter().position(|token| token.start == at.start && token.kind != Kind::End)?;
        Some(Self { text, at, tokens, index })
    }

    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::End, |token| token.kind)
    }

    /// Looks at earlier lines too.
    fn kind_before(&self, index: usize) -> Kind {
        if index > 0 {
            return self.kind(index - 1);
        }
        let last_of = |line: &str| {
            let (tokens, _) = lex(self.at.file, line, false, &Budget::default()).ok()?;
            tokens.iter().map(|token| token.kind).rfind(|&kind| kind != Kind::End)
        };
        let mut lines = self.text[..self.tokens[0].start as usize].lines().rev().take(LINES_BACK);
        lines.find_map(|line| if line.len() > REACH { Some(Kind::Invalid) } else { last_of(line) }).unwrap_or(Kind::End)
    }

    fn span(&self, tokens: Range<usize>) -> Span {
        Span { start: self.tokens[tokens.start].start, end: self.tokens[tokens.end - 1].end, ..self.at }
    }

    fn text(&self, tokens: Range<usize>) -> &'a str {
        &self.text[self.span(tokens).range()]
    }

    fn with_blanks_after(&self, index: usize) -> Span {
        let span = self.span(index..index + 1);
        let rest = &self.text[span.end as usize..];
        Span { end: span.end + (rest.len() - rest.trim_start_matches([' ', '\t']).len()) as u32, ..span }
    }

    /// The tokens from `first` on that are in no further brackets, up to one that closes an earlier bracket.
    fn level(&self, first: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        let depths = (first..self.tokens.len()).map(move |index| {
            let (outer, kind) = (depth, self.kind(index));
            depth += i32::from(kind.closer().is_some()) - i32::from(kind.is_closer());
            (index, outer.min(depth))
        });
        depths.take_while(|&(_, depth)| depth >= 0).filter(|&(_, depth)| depth == 0).map(|(index, _)| index)
    }

    fn closer(&self, opener: usize) -> Option<usize> {
        self.level(opener).nth(1).filter(|&index| Some(self.kind(index)) == self.kind(opener).closer())
    }

    fn quantifier(&self, keyword: &str) -> Fix {
        let mut edits = vec![(self.span(self.index..self.index + 1), keyword)];
        let is_variable = |&index: &usize| matches!(self.kind(index), Kind::Name | Kind::Comma | Kind::Disj);
        let after = self.index + 1 + (self.index + 1..).take_while(is_variable).count();
        if self.kind(after) == Kind::In {
            edits.push((Span { start: self.tokens[after - 1].end, ..self.span(after..after + 1) }, ":"));
        }
        Fix::new(format!("Write `{keyword} x: A`"), edits)
    }

    fn conditional(&self) -> Option<Fix> {
        // After any other operator, the condition would join that operator's operand.
        let may_follow = {
            use Kind::*;
            let before = self.kind_before(self.index);
            matches!(before, LBrace | LParen | LBracket | Comma | Bar | Implies | Else | Semicolon)
                || matches!(before, Name | Number | StringLiteral | Prime | This | None | Univ | Iden | Int | String)
                || before.is_closer()
        };
        may_follow.then_some(())?;
        let first = self.index + 1;
        let is_then = |index: usize| self.text(index..index + 1) == "then";
        let end = self.level(first).find(|&index| is_then(index) || self.kind(index) == Kind::LBrace)?;
        (!self.has_loose_branch(end)).then_some(())?;
        let mut condition = self.level(first).take_while(|&index| index < end);
        let is_loose = condition.any(|at| matches!(self.kind(at), Kind::Or | Kind::Iff | Kind::Implies | Kind::Bar));
        let (open, close) = if is_loose { ("(", ") implies") } else { ("", " implies") };
        let after = self.tokens[end - 1].end;
        let then = Span { start: after, end: if is_then(end) { self.tokens[end].end } else { after }, ..self.at };
        (end > first).then(|| Fix::new("Write `implies`", [(self.with_blanks_after(self.index), open), (then, close)]))
    }

    /// Whether the branches from `first` on have an operator that would take the whole `implies` for its operand.
    fn has_loose_branch(&self, first: usize) -> bool {
        let joins = |index: usize| {
            matches!(self.kind(index), Kind::And | Kind::Or | Kind::Iff | Kind::Implies | Kind::Else | Kind::RBrace)
                || self.text(index..index + 1) == "then"
        };
        let goes_on = |&index: &usize| {
            self.kind(index) != Kind::Bar && (!self.tokens[index].starts_line || joins(index) || joins(index - 1))
        };
        let has = |kind: Kind| self.level(first).take_while(goes_on).any(|index| self.kind(index) == kind);
        // With no `else`, `c implies a or b` means the same either way.
        has(Kind::Iff) || has(Kind::Or) && has(Kind::Else)
    }

    /// The end of the chain of joins that starts at `first`.
    fn operand_end(&self, first: usize) -> Option<usize> {
        let mut at = first + usize::from(self.kind(first) == Kind::Hash);
        loop {
            at = match self.kind(at) {
                Kind::LParen => self.closer(at)?,
                Kind::Name | Kind::Number | Kind::This => at,
                _ => return None,
            } + 1;
            while matches!(self.kind(at), Kind::LBracket | Kind::Prime) {
                at = if self.kind(at) == Kind::Prime { at } else { self.closer(at)? } + 1;
            }
            if self.kind(at) != Kind::Dot {
                return Some(at);
            }
            at += 1;
        }
    }

    fn call(&self, function: &str) -> Option<Fix> {
        let first = (0..self.index).find(|&first| self.operand_end(first) == Some(self.index))?;
        // The operator before would have to be applied first.
        let before = self.kind_before(first);
        (!matches!(before, Kind::Star | Kind::Slash | Kind::Dot | Kind::Caret | Kind::Tilde)).then_some(())?;
        let end = self.operand_end(self.index + 1)?;
        let call = format!("{function}[{}, {}]", self.text(first..self.index), self.text(self.index + 1..end));
        Some(Fix::new(format!("Write `{function}[a, b]`"), [(self.span(first..end), call)]))
    }

    fn type_arguments(&self) -> Option<Fix> {
        let word = |ahead: usize| self.text(self.index + ahead..self.index + ahead + 1);
        let (length, new) = match [1, 3, 5].map(|ahead| self.kind(self.index + ahead)) {
            [Kind::Less, Kind::Comma, Kind::Greater] if matches!(word(0), "Map" | "Dict") => {
                (6, format!("{} -> lone {}", word(2), word(4)))
            }
            [Kind::Less, Kind::Greater, _] => match word(0) {
                "Set" | "HashSet" => (4, format!("set {}", word(2))),
                "List" | "Array" | "Seq" | "Vec" => (4, format!("seq {}", word(2))),
                "Option" | "Optional" | "Maybe" => (4, format!("lone {}", word(2))),
                _ => return None,
            },
            _ => return None,
        };
        Some(Fix::new(format!("Write `{new}`"), [(self.span(self.index..self.index + length), new)]))
    }

    fn set_literal(&self) -> Option<Fix> {
        let closer = self.closer(self.index)?;
        let commas = self.level(self.index + 1).filter(|&index| self.kind(index) == Kind::Comma);
        let mut edits = vec![(self.span(self.index..self.index + 1), "(")];
        edits.extend(commas.map(|comma| (self.with_blanks_after(comma), " + ")));
        edits.push((self.span(closer..closer + 1), ")"));
        Some(Fix::new("Join the elements with `+`", edits))
    }
}
