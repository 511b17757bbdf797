//! A lone expression or formula, before it is checked.

use rustc_hash::FxHashSet;

/// What is to be evaluated on an instance or added to a search. Text converts to it.
#[derive(Clone)]
pub struct QuerySource {
    text: String,
    aliases: Vec<(String, String)>,
    /// A long text is asked about the name of every atom.
    words: FxHashSet<String>,
}

impl QuerySource {
    pub fn text(&self) -> &str {
        &self.text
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
        let is_written =
            if name.chars().all(is_in_word) { self.words.contains(name) } else { self.text.contains(name) };
        is_written || self.aliases.iter().any(|(_, meant)| meant == name)
    }

    /// The unqualified names, keywords and numbers in the text, in no order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }
}

impl From<&str> for QuerySource {
    fn from(text: &str) -> Self {
        let words: FxHashSet<&str> = text.split(|character| !is_in_word(character)).collect();
        Self { text: text.to_owned(), aliases: Vec::new(), words: words.into_iter().map(str::to_owned).collect() }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}
