//! A new name for each that Alloy 6 cannot spell.

use std::collections::{BTreeMap, BTreeSet};

use tombac_syntax::{TokenKind, is_prime};

/// Joins the names of a signature and of a field into that of a meta signature.
const META: &str = "$";

/// One to one, and onto names that are not in use.
pub(crate) struct Renaming(BTreeMap<String, String>);

impl Renaming {
    /// `names` are all those in the models' own files. No name of a built-in module looks like one that is made here.
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let names: BTreeSet<&str> = names.collect();
        let parts: BTreeSet<&str> = names.iter().flat_map(|name| name.split(META)).collect();
        let mut taken: BTreeSet<String> = parts.iter().map(|&part| part.to_owned()).collect();
        // The `var` of `var$` is a name only if it also stands alone.
        let is_outdated =
            |part: &&str| part.contains(is_prime) || TokenKind::of_word(part).is_temporal() && names.contains(part);
        let rename = |old: &str| {
            let new = candidates(old).find(|new| taken.insert(new.clone())).expect("names never run out");
            (old.to_owned(), new)
        };
        Self(parts.into_iter().filter(is_outdated).map(rename).collect())
    }

    pub fn apply(&self, name: &str) -> String {
        name.split(META).map(|part| self.0.get(part).map_or(part, String::as_str)).collect::<Vec<_>>().join(META)
    }

    pub fn into_pairs(self) -> BTreeMap<String, String> {
        self.0
    }
}

/// Alloy 6 allows `"` in a name. That takes the room of a prime, so columns stay aligned.
fn candidates(old: &str) -> impl Iterator<Item = String> {
    let quoted = old.contains(is_prime).then(|| old.replace(is_prime, "\""));
    let stem = if quoted.is_some() { old.replace(is_prime, "_") } else { format!("{old}_") };
    quoted.into_iter().chain([stem.clone()]).chain((2..).map(move |number| format!("{stem}{number}")))
}
