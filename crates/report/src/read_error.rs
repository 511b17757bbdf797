//! A located failure to read instances.

use crate::escape::printable;

/// Why a JSON or XML text could not be read as instances.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}")]
pub struct ReadError {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    pub message: String,
}

impl ReadError {
    pub(crate) fn at(text: &str, offset: usize, message: impl AsRef<str>) -> Self {
        let before = (0..=offset.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default();
        Self {
            line: before.matches('\n').count() + 1,
            column: before.chars().rev().take_while(|&c| c != '\n').count() + 1,
            message: printable(message.as_ref()),
        }
    }
}
