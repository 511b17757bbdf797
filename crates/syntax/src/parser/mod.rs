//! Tokens to syntax trees.

use crate::ast::{Expr, Module};
use crate::{Diagnostic, SourceFile, Span};

/// The deepest that an expression may nest.
pub const MAX_DEPTH: u32 = 4000;

/// Reads a model. A file that reads only under the rules from before Alloy 6 is read under them.
pub fn parse(file: &SourceFile) -> Result<Module, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error(Span::new(file.id(), 0..0), "parsing is not supported yet")])
}

/// Reads a model under the rules from before Alloy 6 alone.
pub fn parse_older(file: &SourceFile) -> Result<Module, Vec<Diagnostic>> {
    parse(file)
}

/// Reads a file that holds one expression. `older` chooses the rules from before Alloy 6.
pub fn parse_expression(file: &SourceFile, _older: bool) -> Result<Expr, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error(Span::new(file.id(), 0..0), "parsing is not supported yet")])
}
