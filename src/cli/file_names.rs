//! The names of files that hold results.

use std::collections::HashSet;
use std::fmt::Write as _;

use tombac_report::text::printable;

/// `text` as part of a file's name, in at most `max_bytes`. What could leave the folder, act on a terminal or be refused
/// by the system is written as in a URL.
pub fn name_part(text: &str, max_bytes: usize) -> String {
    let mut name = String::new();
    for character in text.chars() {
        let (plain, before) = (character.to_string(), name.len());
        let is_reserved = "/\\%".contains(character) || cfg!(windows) && "\"<>:|?*".contains(character);
        if is_reserved || printable(&plain) != plain {
            plain.bytes().for_each(|byte| _ = write!(name, "%{byte:02X}"));
        } else {
            name.push(character);
        }
        if name.len() > max_bytes {
            name.truncate(before);
            break;
        }
    }
    name
}

/// The names given out so far.
pub struct DistinctNames {
    ignores_case: bool,
    taken: HashSet<String>,
}

impl DistinctNames {
    pub fn new(ignores_case: bool) -> Self {
        Self { ignores_case, taken: HashSet::new() }
    }

    /// `name`, or if that is taken, `name@number`. No two calls may have the same number.
    pub fn take(&mut self, mut name: String, number: usize) -> String {
        while !self.taken.insert(if self.ignores_case { name.to_lowercase() } else { name.clone() }) {
            name += &format!("@{number}");
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_in_its_folder_and_is_cut_between_characters() {
        assert_eq!(name_part("../a\u{1b}%é$1", 100), "..%2Fa%1B%25é$1");
        assert_eq!(name_part("aéé", 4), "aé");
        assert_eq!(name_part("ab/", 4), "ab");
    }

    #[test]
    fn a_number_never_leads_to_a_name_that_is_taken() {
        let mut names = DistinctNames::new(true);
        let given: Vec<_> = ["m@2", "m", "M"].iter().zip(0..).map(|(&name, at)| names.take(name.into(), at)).collect();
        assert_eq!(given, ["m@2", "m", "M@2@2"]);
    }
}
