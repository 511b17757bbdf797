//! Completion of names at the prompt.

use std::collections::BTreeSet;

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};
use tombac_driver::{Driver, Found};

use super::load;
use super::repl::WORDS;

pub struct Names {
    in_expressions: BTreeSet<String>,
    commands: BTreeSet<String>,
}

impl Names {
    pub fn new(driver: &Driver, found: Option<&Found>) -> Self {
        let mut in_expressions: BTreeSet<String> = driver.model().names().into_iter().map(str::to_owned).collect();
        in_expressions.extend(found.into_iter().flat_map(Found::names).map(tombac_report::text::printable));
        Self { in_expressions, commands: load::command_names(driver).map(str::to_owned).collect() }
    }

    /// Where the word before the cursor starts, and what it could become.
    fn candidates(&self, typed: &str) -> (usize, Vec<String>) {
        let is_word = typed.starts_with(':') && !typed.contains(' ');
        let rest = typed.trim_end_matches(|c: char| is_word || c.is_alphanumeric() || "_$/".contains(c));
        let names: Vec<&str> = match typed.starts_with(':') {
            true if is_word => WORDS.iter().map(|&(word, ..)| word).collect(),
            true => self.commands.iter().map(String::as_str).collect(),
            false => self.in_expressions.iter().map(String::as_str).collect(),
        };
        (rest.len(), names.into_iter().filter(|name| name.starts_with(&typed[rest.len()..])).map(Into::into).collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(&line[..cursor]))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}
impl Validator for Names {}
impl Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_place_decides_what_is_offered() {
        let set = |names: &[&str]| names.iter().map(ToString::to_string).collect();
        let names = Names { in_expressions: set(&["Node", "Node$0", "next"]), commands: set(&["NoCycle"]) };
        assert_eq!(names.candidates("some No"), (5, vec!["Node".into(), "Node$0".into()]));
        assert_eq!(names.candidates("Node$0.n"), (7, vec!["next".into()]));
        assert_eq!(names.candidates(":run No"), (5, vec!["NoCycle".into()]));
        assert_eq!(names.candidates(":n"), (0, vec![":next".into()]));
    }
}
