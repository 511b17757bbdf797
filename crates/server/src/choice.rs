//! The chosen command, and finding it again after the model is edited.
//!
//! Neither its place nor its name identifies a command: an unnamed one is called after its place, and a name can be
//! changed or shared. So the old and the new commands are paired as in a diff, the surest pairs first.

use serde::{Deserialize, Serialize};
use tombac_driver::Driver;
use tombac_report::CommandKind;

/// Two texts with a lower Sørensen–Dice coefficient are not taken for versions of one command.
const MIN_SIMILARITY: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    kind: CommandKind,
    name: String,
    /// Its tokens without the keyword and the name, so that neither layout nor renaming changes it.
    body: String,
}

impl Identity {
    pub fn of_each(driver: &Driver) -> Vec<Self> {
        let model = driver.model();
        let identity = |index| {
            let command = model.command(index);
            Self::new(driver.heading(index).kind, command.name, model.sources()[command.span.file].slice(command.span))
        };
        (0..model.command_count()).map(identity).collect()
    }

    fn new(kind: CommandKind, name: &str, text: &str) -> Self {
        let is_in_word = |c: char| c.is_alphanumeric() || "_/".contains(c);
        let spaced: String = text
            .chars()
            .flat_map(|c| [(!is_in_word(c)).then_some(' '), Some(c), (!is_in_word(c)).then_some(' ')])
            .flatten()
            .collect();
        let tokens = spaced.split_whitespace().skip_while(|token| [name, ":", "run", "check"].contains(token));
        Self { kind, name: name.to_owned(), body: tokens.collect::<Vec<_>>().join(" ") }
    }

    /// `None` if it is called after its place, as `run$2` is.
    fn written_name(&self) -> Option<&str> {
        Some(self.name.as_str()).filter(|name| !name.contains('$'))
    }

    fn is_namesake(&self, other: &Self) -> bool {
        self.written_name().is_some_and(|name| Some(name) == other.written_name())
    }

    fn is_unchanged(&self, other: &Self) -> bool {
        (self.kind, self.written_name(), &self.body) == (other.kind, other.written_name(), &other.body)
    }

    fn similarity(&self, other: &Self) -> f64 {
        strsim::sorensen_dice(&self.body, &other.body)
    }
}

/// One command among those that the model had when it was last read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub commands: Vec<Identity>,
    pub index: usize,
}

impl Choice {
    pub fn name(&self) -> &str {
        &self.commands[self.index].name
    }

    /// Where the chosen command is among `new`, if it is still there.
    pub fn follow(&self, new: &[Identity]) -> Option<usize> {
        let mut pairing = self.certain_pairs(new);
        pairing.pair(|old, new| old.kind == new.kind && old.body == new.body);
        pairing.pair(|old, new| old.kind == new.kind && old.similarity(new) >= MIN_SIMILARITY);
        pairing.partners[self.index].or_else(|| pairing.rewritten_in_place(self.index))
    }

    /// As [`Self::follow`], but only if it has the same name or the same text.
    pub fn find_again(&self, new: &[Identity]) -> Option<usize> {
        self.certain_pairs(new).partners[self.index]
    }

    fn certain_pairs<'a>(&'a self, new: &'a [Identity]) -> Pairing<'a> {
        let old = &self.commands;
        let mut pairing = Pairing { old, new, partners: vec![None; old.len()], is_taken: vec![false; new.len()] };
        pairing.pair(Identity::is_unchanged);
        pairing.pair(|old, new| old.kind == new.kind && old.is_namesake(new));
        pairing.pair(Identity::is_namesake);
        pairing
    }
}

struct Pairing<'a> {
    old: &'a [Identity],
    new: &'a [Identity],
    /// For each old command, its index among the new.
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Pairing<'_> {
    /// Pairs the commands that are left and that `fit`, the most similar first and otherwise in order.
    fn pair(&mut self, fit: impl Fn(&Identity, &Identity) -> bool) {
        let mut candidates = Vec::new();
        for (from, old) in self.old.iter().enumerate().filter(|&(from, _)| self.partners[from].is_none()) {
            let fitting = self.new.iter().enumerate().filter(|&(to, new)| !self.is_taken[to] && fit(old, new));
            candidates.extend(fitting.map(|(to, new)| (old.similarity(new), from, to)));
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, from, to) in candidates {
            if self.partners[from].is_none() && !self.is_taken[to] {
                (self.partners[from], self.is_taken[to]) = (Some(to), true);
            }
        }
    }

    /// An unnamed command is the one unnamed command that now stands between its neighbours, whatever that says.
    fn rewritten_in_place(&self, from: usize) -> Option<usize> {
        let start = from.checked_sub(1).map_or(Some(0), |before| Some(self.partners[before]? + 1))?;
        let end = self.partners.get(from + 1).map_or(Some(self.new.len()), |after| *after)?;
        let (old, [new]) = (&self.old[from], self.new.get(start..end)?) else { return None };
        let are_unnamed = old.written_name().is_none() && new.written_name().is_none();
        (are_unnamed && old.kind == new.kind && !self.is_taken[start]).then_some(start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Commands are separated by `;`.
    fn commands(text: &str) -> Vec<Identity> {
        let identity = |(index, text): (usize, &str)| {
            let (first, second) = (text.split_whitespace().next().unwrap(), text.split_whitespace().nth(1).unwrap());
            let kind = if first == "check" { CommandKind::Check } else { CommandKind::Run };
            let name = match first.strip_suffix(':') {
                Some(label) => label.to_owned(),
                None if second.starts_with('{') => format!("{first}${}", index + 1),
                None => second.to_owned(),
            };
            Identity::new(kind, &name, text)
        };
        text.split(';').enumerate().map(identity).collect()
    }

    #[test]
    fn a_command_is_followed_through_edits() {
        for (old, index, new, expected) in [
            ("run {some A}; run {no A}", 1, "run {one A}; run {some A}; run {no A}", Some(2)),
            ("run {some A}", 0, "run {some B}; run { some A }", Some(1)),
            ("run {some A}; run {no A}", 0, "run {no A}; run {some A}", Some(1)),
            ("run a {no A}; run b {some A}", 1, "run a {no A}; run c {some A}", Some(1)),
            ("run a {no A}; run b {some A}", 1, "run c {some A}; run a {no A}", Some(0)),
            ("run {no A}; run {some A}", 1, "run {no A}; run {}; named: run {some A}", Some(2)),
            ("run a for 3; run b for 3", 1, "run a for 3; run c for 3", Some(1)),
            ("run p for 3; run p for 5", 1, "run p for 2; run p for 3; run p for 5", Some(2)),
            ("run p for 3; run p for 5 but 2 B", 1, "run p for 1; run p for 3; run p for 6 but 2 B", Some(2)),
            ("run p {}; check p {}", 1, "check p {no A}; run p {some A}", Some(0)),
            ("run {#A = 2 and some f}", 0, "run {no B}; run {#A = 3 and some f}", Some(1)),
            ("run a {}; run {some A}; run b {}", 1, "run a {}; run {#B > 2}; run b {}", Some(1)),
            ("run {some A}; run {some B}", 0, "run {some B}", None),
            ("run a for 3; run b for 3", 1, "run a for 3", None),
            ("run a {}; run b {some A}", 1, "run a {}; check c {some A}", None),
            ("run a {}; run b {some A}", 1, "run a {}; run c {#f > 2}", None),
        ] {
            let choice = Choice { commands: commands(old), index };
            assert_eq!(choice.follow(&commands(new)), expected, "{index} of `{old}` in `{new}`");
        }
    }
}
