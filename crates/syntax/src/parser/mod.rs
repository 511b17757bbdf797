//! Tokens to syntax trees, by recursive descent. It accepts what Alloy's grammar accepts, and groups it the same way.

mod binder;
mod command;
mod cursor;
mod decl;
mod expr;
mod operand;
mod paragraph;
mod recovery;
mod variation;
mod wording;

use crate::ast::{Expr, Module};
use crate::codes;
use crate::lexer::{Kind, MAX_ERRORS, Token, lex};
use crate::{Code, DecodeError, Diagnostic, FileId, Label, MAX_FILE_BYTES, SourceFile, Span, markdown};

/// The deepest that an expression may nest.
pub const MAX_DEPTH: u32 = 4000;

/// Reads a model. A file that reads only under the rules from before Alloy 6 is read under them.
///
/// If neither reading works, the errors are those of the one that got further, in the order of the text.
pub fn parse(file: &SourceFile) -> Result<Module, Vec<Diagnostic>> {
    let code = code(file)?;
    let current = Parser::new(file.id(), &code, false);
    let may_be_older = current.first_temporal_token().is_some();
    let errors = match current.finish(Parser::module) {
        Ok(module) => return Ok(Module { warnings: markdown::warn_if_no_code(file).into_iter().collect(), ..module }),
        Err(errors) if may_be_older => errors,
        Err(errors) => return Err(errors),
    };
    match Parser::new(file.id(), &code, true).finish(Parser::module) {
        Ok(module) => Ok(Module { older: Some(older_note(errors[0].span)), ..module }),
        Err(older_errors) => Err(further(errors, older_errors)),
    }
}

/// The errors of the reading that got further. Errors that both readings have say nothing about that.
fn further(current: Vec<Diagnostic>, mut older: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let shared = current.iter().zip(&older).take_while(|(a, b)| a.span.start == b.span.start).count();
    let Some(cause) = current.get(shared).map(|error| error.span) else {
        return current;
    };
    if older.get(shared).is_some_and(|error| error.span.start <= cause.end) {
        return current;
    }
    let index = shared.min(older.len() - 1);
    let message = "this is not Alloy 6, so the file was read as an older model".to_owned();
    older[index].labels.push(Label { span: cause, message });
    older
}

/// Reads a model under the rules from before Alloy 6 alone.
///
/// This serves a file that parses as Alloy 6 but uses names such as `s'` that an older module declares.
/// [`Module::older`] is `None` if the rules make no difference to the file.
pub fn parse_older(file: &SourceFile) -> Result<Module, Vec<Diagnostic>> {
    let code = code(file)?;
    let older = Parser::new(file.id(), &code, false).first_temporal_token().map(older_note);
    Ok(Module { older, ..Parser::new(file.id(), &code, true).finish(Parser::module)? })
}

/// Reads a file that holds one expression. `older` chooses the rules from before Alloy 6.
pub fn parse_expression(file: &SourceFile, older: bool) -> Result<Expr, Vec<Diagnostic>> {
    Parser::new(file.id(), &code(file)?, older).finish(Parser::lone_expression)
}

fn code(file: &SourceFile) -> Result<std::borrow::Cow<'_, str>, Vec<Diagnostic>> {
    // Decoding can triple the size of a file.
    if file.text().len() > 3 * MAX_FILE_BYTES {
        return Err(vec![Diagnostic::error(
            Code::TOO_LARGE,
            Span::new(file.id(), 0..0),
            DecodeError::TooLarge.to_string(),
        )]);
    }
    Ok(markdown::code(file))
}

fn older_note(cause: Span) -> Diagnostic {
    Diagnostic::note(
        codes::OLDER_MODEL,
        cause,
        "read as a model from before Alloy 6, where primes and temporal words are parts of names",
    )
}

/// The error is already in [`Parser::errors`].
struct Reported;

type Parse<T> = Result<T, Reported>;

struct Parser<'a> {
    file: FileId,
    text: &'a str,
    tokens: Vec<Token>,
    /// The index of the next token. It never passes [`Kind::End`].
    at: usize,
    errors: Vec<Diagnostic>,
    /// The index of the first token of the current paragraph.
    paragraph_start: usize,
    /// How many expressions enclose the current one.
    depth: u32,
    /// An upper bound on the depth of any node of the current expression.
    deepest: u32,
    /// The keyword of the last `let` or quantifier, and the index of the token after its body.
    last_binder: Option<(Span, usize)>,
    /// Directly inside `?Name[...]`, where `, tag:` looks like a declaration.
    in_alternative: bool,
    /// Brackets are unbalanced, so nothing more can be read from this paragraph.
    lost: bool,
    uses_seq: Option<Span>,
}

impl<'a> Parser<'a> {
    fn new(file: FileId, text: &'a str, older: bool) -> Self {
        let (tokens, errors) = lex(file, text, older);
        Self {
            file,
            text,
            tokens,
            at: 0,
            errors,
            paragraph_start: 0,
            depth: 0,
            deepest: 0,
            last_binder: None,
            in_alternative: false,
            lost: false,
            uses_seq: None,
        }
    }

    fn finish<T>(mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Result<T, Vec<Diagnostic>> {
        match read(&mut self) {
            Ok(tree) if self.errors.is_empty() => Ok(tree),
            _ => {
                self.errors.sort_by_key(|error| error.span.start);
                self.errors.dedup_by_key(|error| error.span.start);
                self.errors.truncate(MAX_ERRORS);
                Err(self.errors)
            }
        }
    }

    fn first_temporal_token(&self) -> Option<Span> {
        self.tokens.iter().position(|token| token.kind.is_temporal()).map(|index| self.span_of(index))
    }

    fn lone_expression(&mut self) -> Parse<Expr> {
        let expr = self.expr()?;
        self.expect(Kind::End, "an operator or the end of the expression")?;
        Ok(expr)
    }
}
