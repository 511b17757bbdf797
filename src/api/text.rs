//! Alloy text that knows when it needs parentheses.

use std::fmt;
use std::sync::Arc;

/// How tightly a text holds together. Operators that people rarely mix share a level, and so get parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Loose,
    Or,
    And,
    Comparison,
    Operand,
    Union,
    Intersection,
    Product,
    Call,
    Join,
    Prefix,
    Name,
}

#[derive(Clone, Debug)]
pub struct Text {
    text: Arc<str>,
    level: Level,
}

impl Text {
    pub fn new(level: Level, text: impl Into<Arc<str>>) -> Self {
        Self { text: text.into(), level }
    }

    /// Text that the program wrote.
    pub fn written(text: &str) -> Self {
        let text = text.trim();
        match text.lines().next_back() {
            // What follows must not become part of a comment.
            Some(last) if last.contains("//") || last.contains("--") => Self::new(Level::Loose, format!("{text}\n")),
            _ => Self::new(if text.chars().all(is_in_name) { Level::Name } else { Level::Loose }, text),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// In parentheses unless it binds at least as tightly as `level`.
    pub fn at(&self, level: Level) -> String {
        if self.level >= level { self.text.to_string() } else { format!("({})", self.text) }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '/' | '$')
}

pub fn listed(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
