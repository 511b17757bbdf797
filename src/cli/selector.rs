//! What `--command` chooses: an index, a name, or the names that match a pattern.

use regex_lite::Regex;
use tombac_driver::Driver;

#[derive(Clone, Debug)]
pub struct Selector {
    text: String,
    pattern: Option<Regex>,
}

/// What `*`, `?` and `+` mean straight after a closing bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// The same as anywhere else.
    Shell,
    /// They repeat what the brackets hold, as in a regular expression.
    Alloy,
}

impl Selector {
    /// `*`, `?`, `[a-c]`, `[!a-c]` and `{a,b}`, as in a shell.
    pub fn with_wildcards(text: &str) -> Result<Self, &'static str> {
        Self::new(text, Dialect::Shell)
    }

    pub fn as_in_alloy(text: &str) -> Result<Self, &'static str> {
        Self::new(text, Dialect::Alloy)
    }

    fn new(text: &str, dialect: Dialect) -> Result<Self, &'static str> {
        let pattern = text.contains(['*', '?', '[', '{', '(', '|', '\\']).then(|| Regex::new(&regex(text, dialect)));
        let pattern = pattern.transpose().map_err(|_| "expected an index, a name, or a pattern such as 'safe*'")?;
        Ok(Self { text: text.to_owned(), pattern })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// In the model's order.
    pub fn commands(&self, driver: &Driver) -> Vec<usize> {
        let Some(pattern) = &self.pattern else { return driver.commands_named(&self.text) };
        let model = driver.model();
        (0..model.command_count()).filter(|&index| pattern.is_match(model.command(index).name)).collect()
    }
}

/// The regular expression for a pattern. A bracket that is not closed makes it invalid.
fn regex(pattern: &str, dialect: Dialect) -> String {
    let (mut out, mut characters) = (String::new(), pattern.chars());
    let (mut braces, mut in_class, mut previous) = (0, false, '\0');
    while let Some(character) = characters.next() {
        let repeats = dialect == Dialect::Alloy && matches!(previous, ')' | ']' | '}');
        let in_alloy_group = dialect == Dialect::Alloy && previous == '(';
        match character {
            '\\' => out.extend([character].into_iter().chain(characters.next())),
            '!' if in_class && previous == '[' && dialect == Dialect::Shell => out.push('^'),
            '[' | ']' => {
                in_class = character == '[';
                out.push(character);
            }
            _ if in_class => out.push(character),
            '*' | '?' | '+' if repeats => out.push(character),
            // The flags of a group, as in `(?i)`.
            '?' if in_alloy_group => out.push(character),
            '*' => out += ".*",
            '?' => out.push('.'),
            '{' => {
                braces += 1;
                out += "(?:";
            }
            '}' if braces > 0 => {
                braces -= 1;
                out.push(')');
            }
            ',' if braces > 0 => out.push('|'),
            '.' | '+' | '^' | '$' | '}' => out.extend(['\\', character]),
            _ => out.push(character),
        }
        previous = character;
    }
    format!("^(?:{out})$")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(pattern: &str, dialect: Dialect) -> String {
        let pattern = Selector::new(pattern, dialect).unwrap().pattern.unwrap();
        let names = ["a", "ab", "abb", "b", "a1", "run$3", "é"];
        names.into_iter().filter(|name| pattern.is_match(name)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn both_dialects_have_the_common_wildcards() {
        let cases = [
            ("a*", "a ab abb a1"),
            ("?", "a b é"),
            ("run$?", "run$3"),
            ("run.?", ""),
            ("{a?,b}", "ab b a1"),
            ("a|b", "a b"),
            ("a[0-9]", "a1"),
            ("[^a]", "b é"),
            ("a\\*", ""),
        ];
        for (pattern, names) in cases {
            assert_eq!([chosen(pattern, Dialect::Shell), chosen(pattern, Dialect::Alloy)], [names; 2], "{pattern}");
        }
    }

    #[test]
    fn only_in_alloy_a_wildcard_repeats_the_brackets_before_it() {
        assert_eq!(chosen("[ab]*", Dialect::Shell), "a ab abb b a1");
        assert_eq!(chosen("[ab]*", Dialect::Alloy), "a ab abb b");
        assert_eq!(chosen("a{b,1}?", Dialect::Shell), "abb");
        assert_eq!(chosen("a{b,1}?", Dialect::Alloy), "a ab a1");
        assert_eq!(chosen("[!a]*", Dialect::Shell), "b run$3 é");
        assert_eq!(chosen("(?i)A", Dialect::Alloy), "a");
    }

    #[test]
    fn an_open_bracket_is_refused() {
        for pattern in ["[", "a{1", "(a"] {
            assert!(Selector::with_wildcards(pattern).is_err(), "{pattern}");
        }
    }
}
