//! What the parser keeps while it reads one text.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};

use crate::ast::Expr;
use crate::lexer::{Kind, MAX_ERRORS, Token, lex};
use crate::{Diagnostic, FileId, Span};

/// The deepest that an expression may nest.
pub const MAX_DEPTH: u32 = 4000;

/// How many expressions, list items and paragraphs are read between two polls of the budget.
const ITEMS_PER_POLL: u64 = 1024;

/// The error is already in [`Parser::errors`], or the budget has ended.
pub(super) struct Reported;

pub(super) type Parse<T> = Result<T, Reported>;

pub(super) struct Parser<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// The index of the next token. It never passes [`Kind::End`].
    pub at: usize,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// The index of the first token of the current paragraph.
    pub paragraph_start: usize,
    /// How many expressions enclose the current one.
    pub depth: u32,
    /// An upper bound on the depth of any node of the current expression.
    pub deepest: u32,
    /// The keyword of the last `let` or quantifier, and the index of the token after its body.
    pub last_binder: Option<(Span, usize)>,
    /// Directly inside `?Name[...]`, where `, tag:` looks like a declaration.
    pub in_alternative: bool,
    /// Brackets are unbalanced, so nothing more can be read from this paragraph.
    pub lost: bool,
    /// Takes what is missing to be there, without an error.
    pub is_lenient: bool,
    pub uses_seq: Option<Span>,
    /// The expressions that need no parsing, by the start of the token that stands for each.
    pub known: FxHashMap<u32, Expr>,
    /// The keywords that have been reported as names. Their later uses fail for the same reason.
    pub misused: Vec<Kind>,
    budget: &'a Budget,
    items: u64,
    stopped: Option<StopReason>,
}

impl<'a> Parser<'a> {
    pub fn new(file: FileId, text: &'a str, older: bool, budget: &'a Budget) -> Result<Self, StopReason> {
        let (tokens, errors) = lex(file, text, older, budget)?;
        Ok(Self {
            file,
            text,
            tokens,
            at: 0,
            errors,
            warnings: Vec::new(),
            paragraph_start: 0,
            depth: 0,
            deepest: 0,
            last_binder: None,
            in_alternative: false,
            lost: false,
            is_lenient: false,
            uses_seq: None,
            known: FxHashMap::default(),
            misused: Vec::new(),
            budget,
            items: 0,
            stopped: None,
        })
    }

    /// Counts one item against the budget. Once that has ended, nothing more is read.
    pub fn poll(&mut self) -> Parse<()> {
        self.items += 1;
        if self.items.is_multiple_of(ITEMS_PER_POLL) {
            self.stopped = self.budget.spend(4 * ITEMS_PER_POLL).err();
        }
        self.lost |= self.stopped.is_some();
        if self.stopped.is_some() { Err(Reported) } else { Ok(()) }
    }

    /// The first errors, in the order of the text.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, StopReason> {
        self.errors.sort_by_key(|error| error.span.start);
        self.errors.dedup_by_key(|error| error.span.start);
        self.errors.truncate(MAX_ERRORS);
        self.stopped.map_or(Ok(self.errors), Err)
    }

    /// Whether `var` stands before a signature or a field, as it can only in Alloy 6.
    pub fn declares_var(&self) -> bool {
        self.tokens.windows(3).any(|tokens| {
            matches!(
                [tokens[0].kind, tokens[1].kind, tokens[2].kind],
                [Kind::Var, Kind::Sig, _]
                    | [Kind::Var, Kind::One | Kind::Lone | Kind::Some | Kind::Abstract, Kind::Sig]
                    | [Kind::Var, Kind::Name, Kind::Colon | Kind::Comma]
            ) && !tokens[1].starts_line
        })
    }

    pub fn first_temporal_token(&self) -> Option<Span> {
        self.tokens.iter().position(|token| token.kind.is_temporal()).map(|index| self.span_of(index))
    }
}
