//! Tokens to syntax trees, by recursive descent. It accepts what Alloy's grammar accepts, and groups it the same way.

mod binder;
mod command;
mod cursor;
mod decl;
mod expr;
mod fragments;
mod lenient;
mod one_line;
mod operand;
mod paragraph;
mod recovery;
mod slips;
mod state;
mod variation;
mod wording;

use tombac_budget::{Budget, StopReason};

pub(crate) use self::expr::as_bound;
pub(crate) use self::fragments::Fragments;
pub use self::state::MAX_DEPTH;
use self::state::Parser;
use crate::ast::{Expr, Module};
use crate::{Code, DecodeError, Diagnostic, Label, MAX_FILE_BYTES, SourceFile, Span, codes, markdown};

/// A file's tree and its errors. The tree lacks the paragraphs, fields and formulas that could not be read.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub module: Module,
    /// In the order of the text.
    pub errors: Vec<Diagnostic>,
}

impl Parsed {
    /// The tree if it is whole, and otherwise the errors.
    pub fn into_result(self) -> Result<Module, Vec<Diagnostic>> {
        if self.errors.is_empty() { Ok(self.module) } else { Err(self.errors) }
    }
}

/// Reads a model. A file that reads only under the rules from before Alloy 6 is read under them.
///
/// If neither reading works, the result is that of the one that got further, or of Alloy 6 if the file declares a
/// `var`.
pub fn parse(file: &SourceFile) -> Parsed {
    parse_within(file, &Budget::default()).expect("the default budget never ends")
}

/// As [`parse`], unless the budget ends first.
pub fn parse_within(file: &SourceFile, budget: &Budget) -> Result<Parsed, StopReason> {
    with_code(file, |code| {
        let parser = Parser::new(file.id(), code, false, budget)?;
        let may_be_older = parser.first_temporal_token().is_some();
        let declares_var = may_be_older && parser.declares_var();
        let current = read_module(parser)?;
        if current.errors.is_empty() || !may_be_older {
            return Ok(current);
        }
        let mut older = read_module(Parser::new(file.id(), code, true, budget)?)?;
        older.module.older = Some(older_note(current.errors[0].span));
        Ok(match (older.errors.is_empty(), declares_var) {
            (true, _) => older,
            (false, true) => current,
            (false, false) => further(current, older),
        })
    })
}

/// As [`parse_within`], with the same errors, but the tree keeps what it can of the formulas and paragraphs that have
/// them. It may then hold empty names, and is no model to solve.
pub fn parse_leniently(file: &SourceFile, budget: &Budget) -> Result<Parsed, StopReason> {
    let Parsed { module: strict, errors } = parse_within(file, budget)?;
    if errors.is_empty() {
        return Ok(Parsed { module: strict, errors });
    }
    let lenient = with_code(file, |code| {
        let mut parser = Parser::new(file.id(), code, strict.older.is_some(), budget)?;
        parser.is_lenient = true;
        read_module(parser)
    })?;
    Ok(Parsed { module: Module { older: strict.older, ..lenient.module }, errors })
}

/// The reading that got further. Errors that both readings have say nothing about that.
fn further(current: Parsed, mut older: Parsed) -> Parsed {
    let shared = current.errors.iter().zip(&older.errors).take_while(|(a, b)| a.span.start == b.span.start).count();
    let Some(cause) = current.errors.get(shared).map(|error| error.span) else {
        return current;
    };
    if older.errors.get(shared).is_some_and(|error| error.span.start <= cause.end) {
        return current;
    }
    let index = shared.min(older.errors.len() - 1);
    let message = "this is not Alloy 6, so the file was read as an older model".to_owned();
    older.errors[index].labels.push(Label { span: cause, message });
    older
}

/// Reads a model under the rules from before Alloy 6 alone. [`Module::older`] is left `None`.
///
/// This serves a file that parses as Alloy 6 but uses names such as `s'` that an older module declares.
pub fn parse_older(file: &SourceFile, budget: &Budget) -> Result<Parsed, StopReason> {
    with_code(file, |code| read_module(Parser::new(file.id(), code, true, budget)?))
}

/// Reads a file that holds one expression. `older` chooses the rules from before Alloy 6.
pub fn parse_expression(file: &SourceFile, older: bool) -> Result<Expr, Vec<Diagnostic>> {
    if let Some(error) = too_large(file) {
        return Err(vec![error]);
    }
    let budget = Budget::default();
    let read = || {
        let mut parser = Parser::new(file.id(), file.text(), older, &budget)?;
        Ok::<_, StopReason>((parser.lone_expression(), parser.finish()?))
    };
    match read().expect("the default budget never ends") {
        (Ok(expr), errors) if errors.is_empty() => Ok(expr),
        (_, errors) => Err(errors),
    }
}

fn read_module(mut parser: Parser) -> Result<Parsed, StopReason> {
    Ok(Parsed { module: parser.module(), errors: parser.finish()? })
}

/// Gives `read` the Alloy in a file, which in Markdown is only a part of it.
fn with_code(file: &SourceFile, read: impl FnOnce(&str) -> Result<Parsed, StopReason>) -> Result<Parsed, StopReason> {
    if let Some(error) = too_large(file) {
        return Ok(Parsed { module: Module::default(), errors: vec![error] });
    }
    let (code, warnings) = markdown::code(file);
    let mut parsed = read(&code)?;
    parsed.module.warnings.extend(warnings);
    Ok(parsed)
}

fn too_large(file: &SourceFile) -> Option<Diagnostic> {
    // Decoding can triple the size of a file.
    (file.text().len() > 3 * MAX_FILE_BYTES)
        .then(|| Diagnostic::error(Code::TOO_LARGE, Span::new(file.id(), 0..0), DecodeError::TooLarge.to_string()))
}

fn older_note(cause: Span) -> Diagnostic {
    Diagnostic::note(
        codes::OLDER_MODEL,
        cause,
        "read as a model from before Alloy 6, where primes and temporal words are parts of names",
    )
}
