//! The leaves of the graph: text that the program wrote, variables and atoms.

use std::any::Any;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Kind, Level, Term};

/// A value of the program's own that stands for an atom until the bounds give it a name. It displays as one word.
pub trait AtomValue: Any + fmt::Display + Send + Sync + RefUnwindSafe {}

/// A bound variable. Outside its binder it displays as a name that [`Term::text`] reads back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u64);

impl Variable {
    pub fn fresh() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        // A pickle can carry a variable into another process, whose own must differ from it.
        let serial = (std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        Self(RandomState::new().hash_one(serial))
    }

    fn spelt(word: &str) -> Option<Self> {
        word.strip_prefix("unbound$")?.strip_suffix('_')?.parse().ok().map(Self)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unbound${}_", self.0)
    }
}

/// Alloy text, cut where it mentions a variable or an atom.
#[derive(Clone)]
pub struct Text {
    pub pieces: Vec<String>,
    pub level: Level,
}

impl Term {
    /// Text that the program wrote. It may have formatted variables into it.
    pub fn text(alloy: &str) -> Self {
        let atom = |_: &str| None;
        let alloy = alloy.trim();
        match alloy.lines().next_back() {
            // What follows must not become part of a comment.
            Some(last) if last.contains("//") || last.contains("--") => {
                Self::verbatim(&format!("{alloy}\n"), Level::Loose, atom)
            }
            _ => Self::verbatim(alloy, if alloy.chars().all(is_in_name) { Level::Name } else { Level::Loose }, atom),
        }
    }

    /// Text that is known to hold together at `level`. `atom` tells which words with a `$` are the names of atoms.
    pub fn verbatim(alloy: &str, level: Level, mut atom: impl FnMut(&str) -> Option<Arc<dyn AtomValue>>) -> Self {
        let (mut pieces, mut mentions, mut start) = (Vec::new(), Vec::new(), 0);
        for word in words(alloy).filter(|word| word.contains('$')) {
            if let Some(mention) = Variable::spelt(word).map(Self::variable).or_else(|| atom(word).map(Self::atom)) {
                let at = word.as_ptr().addr() - alloy.as_ptr().addr();
                pieces.push(alloy[start..at].to_owned());
                mentions.push(mention);
                start = at + word.len();
            }
        }
        pieces.push(alloy[start..].to_owned());
        Self::unchecked(Kind::Text(Text { pieces, level }), mentions)
    }

    /// An integer, from its decimal digits and sign.
    pub fn number(number: impl fmt::Display) -> Self {
        let digits = number.to_string();
        Self::verbatim(&digits, if digits.starts_with('-') { Level::Operand } else { Level::Call }, |_| None)
    }

    /// The whole of a leaf that is nothing but text.
    pub fn as_text(&self) -> Option<&str> {
        if let (Kind::Text(text), []) = (self.kind(), self.operands()) { Some(&text.pieces[0]) } else { None }
    }

    pub fn variable(variable: Variable) -> Self {
        Self::unchecked(Kind::Variable(variable), Vec::new())
    }

    pub fn atom(value: Arc<dyn AtomValue>) -> Self {
        Self::unchecked(Kind::Atom(value), Vec::new())
    }
}

/// The names, keywords and numbers in a text.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_name(character)).filter(|word| !word.is_empty())
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '/' | '$')
}
