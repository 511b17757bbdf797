//! A lone expression or formula, before it is checked.

use rustc_hash::FxHashSet;
use tombac_syntax::graph::{Document, Term};

/// What is to be evaluated on an instance or added to a search. Text and a built term convert to it.
#[derive(Clone)]
pub struct QuerySource {
    document: Document,
    aliases: Vec<(String, String)>,
    /// A long text is asked about the name of every atom.
    words: FxHashSet<String>,
}

impl QuerySource {
    fn written(write: impl FnOnce(&mut Document)) -> Self {
        let mut document = Document::default();
        write(&mut document);
        let words: FxHashSet<&str> = document.text().split(|character| !is_in_word(character)).collect();
        Self { words: words.into_iter().map(str::to_owned).collect(), document, aliases: Vec::new() }
    }

    pub fn text(&self) -> &str {
        self.document.text()
    }

    /// It has the syntax of what was built, so that need not be parsed.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Names that the text uses, each with the name that it stands for.
    pub fn aliases(&self) -> &[(String, String)] {
        &self.aliases
    }

    /// Lets the text say `alias` for `name`, whatever the model means by `alias`. The first such call for it holds.
    pub fn alias(&mut self, alias: &str, name: &str) {
        if self.may_mention(alias) && self.aliases.iter().all(|(known, _)| known != alias) {
            self.aliases.push((alias.to_owned(), name.to_owned()));
        }
    }

    /// False only if the name is certainly not used.
    pub fn may_mention(&self, name: &str) -> bool {
        let mut words = name.split(|character| !is_in_word(character)).filter(|word| !word.is_empty());
        let is_written = words.all(|word| self.words.contains(word));
        is_written || self.aliases.iter().any(|(_, meant)| meant == name)
    }

    /// The unqualified names, keywords and numbers in the text, in no order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }
}

impl From<&str> for QuerySource {
    fn from(text: &str) -> Self {
        Self::written(|document| document.write_text(text))
    }
}

impl From<&Term> for QuerySource {
    fn from(term: &Term) -> Self {
        Self::written(|document| document.write_term(term))
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}
