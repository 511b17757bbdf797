//! Gives each atom one name, after its most specific signature.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use crate::{Atom, AtomKind, Instance, Signature};

/// What an atom is called whatever the instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AtomLabel {
    /// Its whole name, which no other atom has.
    Name(Atom),
    /// The number after its signature's name.
    Number(usize),
}

impl Instance {
    /// Renames every atom to `Signature$n` and sorts every relation. Returns the new name of each old one.
    ///
    /// The old names only have to be distinct, and must not read as integers or strings. Atoms are numbered in the
    /// order of `util/ordering` where that applies, and otherwise in the order their signature lists them.
    pub fn name_atoms(&mut self) -> IndexMap<Atom, Atom> {
        self.name_labelled_atoms(|_| None)
    }

    /// As [`Self::name_atoms`], but an atom keeps the label that `label_of` gives for its old name.
    ///
    /// Numbering afresh would make instances that differ only in which atoms they use look the same.
    pub fn name_labelled_atoms(&mut self, label_of: impl Fn(&str) -> Option<AtomLabel>) -> IndexMap<Atom, Atom> {
        let (names, ranks) = self.choose_names(label_of);
        let rename = |atom: &mut Atom| {
            if let Some(name) = names.get(atom.as_str()) {
                atom.clone_from(name);
            }
        };
        let rank = |atom: &Atom| match AtomKind::of(atom) {
            AtomKind::Named => (0, ranks.get(atom).map_or(0, |&rank| rank as i128), String::new()),
            AtomKind::Integer(value) => (1, value, String::new()),
            AtomKind::String(text) => (2, 0, text.to_owned()),
        };
        for state in &mut self.states {
            for atoms in state.signatures.values_mut() {
                atoms.iter_mut().for_each(rename);
                atoms.sort_by_cached_key(rank);
            }
            for tuples in state.fields.values_mut().chain(state.skolems.values_mut()) {
                tuples.iter_mut().flatten().for_each(rename);
                tuples.sort_by_cached_key(|tuple| tuple.iter().map(rank).collect::<Vec<_>>());
            }
        }
        names
    }

    /// The new name of each atom, and the place of each new name in sorted output.
    fn choose_names(
        &self,
        label_of: impl Fn(&str) -> Option<AtomLabel>,
    ) -> (IndexMap<Atom, Atom>, HashMap<Atom, usize>) {
        let homes = self.homes();
        let place_in_order: HashMap<&str, usize> =
            self.orderings().into_iter().flatten().enumerate().map(|(place, atom)| (atom, place)).collect();
        let mut atoms: Vec<(&str, usize)> = homes.iter().map(|(&atom, &home)| (atom, home)).collect();
        atoms.sort_by_key(|&(atom, home)| (home, place_in_order.get(atom).copied().unwrap_or(usize::MAX)));

        // A skolem can hold an atom that no signature has in any state.
        let mut seen = HashSet::new();
        let strays = self.states.iter().flat_map(|state| state.fields.values().chain(state.skolems.values()));
        let strays =
            strays.flatten().flatten().map(String::as_str).filter(|&atom| {
                !homes.contains_key(atom) && AtomKind::of(atom) == AtomKind::Named && seen.insert(atom)
            });
        atoms.extend(strays.map(|atom| (atom, usize::MAX)));

        let stem = |home: usize| self.signatures.get(home).map_or("unused", |signature| signature.name.as_str());
        let mut atoms: Vec<_> = atoms.into_iter().map(|(atom, home)| (atom, home, label_of(atom))).collect();
        atoms.sort_by_key(|(_, home, label)| {
            (*home, if let Some(AtomLabel::Number(number)) = label { *number } else { 0 })
        });
        let mut taken: HashSet<Atom> = (atoms.iter())
            .filter_map(|(.., label)| if let Some(AtomLabel::Name(name)) = label { Some(name.clone()) } else { None })
            .collect();
        let mut counts: HashMap<usize, usize> = HashMap::new();
        let mut names = IndexMap::with_capacity(atoms.len());
        for (atom, home, label) in atoms {
            let count = counts.entry(home).or_default();
            match label {
                Some(AtomLabel::Name(name)) => {
                    names.insert(atom.to_owned(), name);
                    continue;
                }
                Some(AtomLabel::Number(number)) => *count = number.max(*count),
                None => {}
            }
            while !names.contains_key(atom) {
                let name = format!("{}${count}", stem(home));
                *count += 1;
                if taken.insert(name.clone()) {
                    names.insert(atom.to_owned(), name);
                }
            }
        }
        let ranks = names.values().cloned().zip(0..).collect();
        (names, ranks)
    }

    /// For each named atom, the index of the deepest signature that holds it in every state where it exists.
    pub(crate) fn homes(&self) -> IndexMap<&str, usize> {
        let parents = self.parents();
        let lineage = |index: usize| std::iter::successors(Some(index), |&at| parents[at]).take(parents.len());
        let depths: Vec<usize> = (0..parents.len()).map(|index| lineage(index).count()).collect();
        let mut homes: IndexMap<&str, usize> = IndexMap::new();
        for state in &self.states {
            let mut deepest: IndexMap<&str, usize> = IndexMap::new();
            for (index, signature) in self.signatures.iter().enumerate().filter(|(_, s)| !s.is_subset()) {
                for atom in state.signatures.get(&signature.name).into_iter().flatten() {
                    if AtomKind::of(atom) == AtomKind::Named {
                        let home = deepest.entry(atom).or_insert(index);
                        if depths[index] > depths[*home] {
                            *home = index;
                        }
                    }
                }
            }
            for (atom, now) in deepest {
                let home = homes.entry(atom).or_insert(now);
                if *home != now {
                    *home = lineage(*home).find(|&above| lineage(now).any(|other| other == above)).unwrap_or(*home);
                }
            }
        }
        homes
    }

    /// For each signature, the index of the one it extends.
    pub(crate) fn parents(&self) -> Vec<Option<usize>> {
        let indexes: HashMap<&str, usize> = self.signatures.iter().map(|s| s.name.as_str()).zip(0..).collect();
        self.signatures.iter().map(|s| s.extends.as_deref().and_then(|name| indexes.get(name).copied())).collect()
    }

    /// The atoms of each `util/ordering`, first to last.
    pub(crate) fn orderings(&self) -> Vec<Vec<&str>> {
        let Some(state) = self.states.first() else { return Vec::new() };
        let chain = |signature: &Signature| {
            let first = state.fields.get(&format!("{}.First", signature.name))?.first()?.get(1)?.as_str();
            let steps = state.fields.get(&format!("{}.Next", signature.name))?;
            let next: HashMap<&str, &str> =
                steps.iter().filter_map(|step| Some((step.get(1)?.as_str(), step.get(2)?.as_str()))).collect();
            Some(std::iter::successors(Some(first), |at| next.get(at).copied()).take(steps.len() + 1).collect())
        };
        self.signatures.iter().filter(|signature| signature.name.ends_with("/Ord")).filter_map(chain).collect()
    }
}

impl Signature {
    pub fn is_subset(&self) -> bool {
        !self.subset_of.is_empty()
    }
}
