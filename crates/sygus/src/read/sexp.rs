//! Text to S-expressions.

use tombac_budget::Budget;
use tombac_syntax::{Code, MAX_DEPTH, SourceFile, Span};

use super::{Result, error};

const MAX_TOKENS: usize = 4_000_000;

#[derive(Clone, Debug)]
pub struct Sexp<'a> {
    pub span: Span,
    pub kind: Kind<'a>,
}

#[derive(Clone, Debug)]
pub enum Kind<'a> {
    /// A symbol, keyword or literal, as it is spelled.
    Atom(&'a str),
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    pub fn atom(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Atom(text) => Some(text),
            Kind::List(_) => None,
        }
    }

    /// The symbol that an atom spells: `|x|` and `x` are the same one.
    pub fn symbol(&self) -> Option<&'a str> {
        self.atom().map(|text| text.trim_matches('|'))
    }

    /// What follows the sign, if this is a negative literal of version 1.
    pub fn negative_digits(&self) -> Option<&'a str> {
        self.atom()?.strip_prefix('-').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// The items of a list. An atom has none.
    pub fn items(&self) -> &[Self] {
        match &self.kind {
            Kind::Atom(_) => &[],
            Kind::List(items) => items,
        }
    }

    /// The atom that a list starts with.
    pub fn head(&self) -> Option<&'a str> {
        self.items().first()?.atom()
    }

    pub fn expect_list(&self, what: &str) -> Result<&[Self]> {
        match &self.kind {
            Kind::Atom(text) => error(Code::SYNTAX, self.span, format!("expected {what} in brackets, found `{text}`")),
            Kind::List(items) => Ok(items),
        }
    }

    /// A symbol that may be declared.
    pub fn expect_name(&self) -> Result<&'a str> {
        let is_literal = |text: &str| {
            text.strip_prefix('-').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
                || text.starts_with(['#', '"', ':'])
                || matches!(text.trim_matches('|'), "true" | "false" | "let" | "_" | "!")
        };
        match self.atom() {
            // An answer repeats names, and may go to a terminal.
            Some(text) if text.contains(|c: char| c.is_control() && !matches!(c, '\t' | '\n')) => {
                error(Code::SYNTAX, self.span, "a name cannot hold a control character")
            }
            Some(text) if !is_literal(text) => Ok(text.trim_matches('|')),
            _ => error(Code::SYNTAX, self.span, "expected a name"),
        }
    }

    /// This expression and all within it, parents first.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.items().iter().rev());
            Some(next)
        })
    }
}

pub fn parse<'a>(source: &'a SourceFile, budget: &Budget) -> Result<Vec<Sexp<'a>>> {
    let text = source.text();
    let span = |start: usize, end: usize| Span::new(source.id(), start..end);
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    let mut items = Vec::new();
    let (mut at, mut tokens) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let (start, rest) = (at, &text[at..]);
        at += first.len_utf8();
        tokens += usize::from(!first.is_whitespace() && first != ';');
        if tokens > MAX_TOKENS {
            return error(Code::TOO_LARGE, span(start, at), format!("the file has more than {MAX_TOKENS} tokens"));
        }
        match first {
            _ if first.is_whitespace() => {}
            ';' => at = start + rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '(' if open.len() >= MAX_DEPTH as usize => {
                return error(
                    Code::TOO_LARGE,
                    span(start, at),
                    format!("brackets are nested more than {MAX_DEPTH} deep"),
                );
            }
            '(' => {
                budget.check()?;
                open.push((start, std::mem::take(&mut items)));
            }
            ')' => {
                let Some((opened, outer)) = open.pop() else {
                    return error(Code::SYNTAX, span(start, at), "this `)` closes nothing");
                };
                let list = std::mem::replace(&mut items, outer);
                items.push(Sexp { span: span(opened, at), kind: Kind::List(list) });
            }
            _ if first.is_control() => {
                return error(Code::SYNTAX, span(start, at), format!("unexpected character {first:?}"));
            }
            _ => {
                let length = if matches!(first, '|' | '"') {
                    let Some(inside) = rest[1..].find(first) else {
                        return error(Code::SYNTAX, span(start, at), format!("this `{first}` is never closed"));
                    };
                    inside + 2
                } else {
                    rest.find(|c: char| c.is_whitespace() || c.is_control() || "();|\"".contains(c))
                        .unwrap_or(rest.len())
                };
                at = start + length;
                items.push(Sexp { span: span(start, at), kind: Kind::Atom(&rest[..length]) });
            }
        }
    }
    match open.first() {
        Some(&(start, _)) => error(Code::SYNTAX, span(start, start + 1), "this `(` is never closed"),
        None => Ok(items),
    }
}
