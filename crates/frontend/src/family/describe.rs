//! A short condition for a set of configurations.
//!
//! Dimensions that do not matter are dropped, and literals that stand alone in a conjunction or disjunction are split
//! off. What is left is covered by prime cubes, or its complement is, and common literals are factored out. Or an
//! option is split off an equivalence. The shortest of the three wins.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::space::{Cube, Dimension, Literal, Set, Setting, Space};

/// Only so many cubes of a cover are searched for redundancy, and for the best literal to factor out.
const MAX_MINIMIZED: usize = 256;

enum Condition {
    Literal(Literal),
    /// A conjunction if true, and otherwise a disjunction.
    Junction(bool, Vec<Condition>),
    Iff(usize, Box<Condition>),
}

impl Condition {
    fn junction(is_and: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Junction(kind, inner) if kind == is_and => flat.extend(inner),
                Self::Junction(_, ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        flat.sort_by_key(Self::first_dimension);
        if flat.len() == 1 { flat.remove(0) } else { Self::Junction(is_and, flat) }
    }

    fn first_dimension(&self) -> Option<usize> {
        match self {
            Self::Literal(Literal { dimension, .. }) | Self::Iff(dimension, _) => Some(*dimension),
            Self::Junction(_, parts) => parts.first()?.first_dimension(),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Literal(Literal { allowed, .. }) => {
                let count = allowed.iter().filter(|&&is_allowed| is_allowed).count();
                count.min(allowed.len() - count)
            }
            Self::Junction(_, parts) => parts.iter().map(Self::size).sum(),
            Self::Iff(_, rest) => 1 + rest.size(),
        }
    }
}

impl Space {
    /// A condition that, among the configurations of `domain`, holds in just those of `set`.
    pub fn describe(&mut self, set: Set, domain: Set) -> String {
        let (on, off) = (self.and(domain, set), self.minus(domain, set));
        let condition = self.separate(on, off);
        self.words(&condition).0
    }

    /// One configuration, with every dimension named.
    pub fn spell(&self, values: &[usize]) -> String {
        let words = self.dimensions().iter().zip(values).map(|(dimension, &value)| match dimension.tags.get(value) {
            Some(tag) => format!("{}.{tag}", dimension.name),
            None => format!("{}{}", if value == 0 { "!" } else { "" }, dimension.name),
        });
        words.collect::<Vec<_>>().join(" && ")
    }

    /// A condition that holds in all of `on` and none of `off`, which are disjoint.
    fn separate(&mut self, on: Set, off: Set) -> Condition {
        if on.is_empty() || off.is_empty() || self.check().is_err() {
            return Condition::Junction(!on.is_empty(), Vec::new());
        }
        let needed = self.needed_dimensions(on, off);
        let (on, off) = (self.project(on, &needed), self.project(off, &needed));
        if let Some(condition) = self.split_off_literals(on, off) {
            return condition;
        }
        let needed: Vec<usize> = (0..needed.len()).filter(|&dimension| needed[dimension]).collect();
        let mut equivalence = needed.iter().find_map(|&dimension| self.split_off_equivalence(dimension, on, off));
        // Nothing is shorter than naming each needed dimension once.
        if let Some(shortest) = equivalence.take_if(|condition| condition.size() <= needed.len()) {
            return shortest;
        }
        // Either cover can be exponentially longer than the other, so they grow side by side.
        let mut limit = 16;
        loop {
            let covers = [(self.cover(on, off, limit), true), (self.cover(off, on, limit), false)];
            let conditions = covers.into_iter().filter_map(|(cubes, positive)| Some(self.factored(cubes?, positive)));
            if let Some(shortest) = equivalence.take().into_iter().chain(conditions).min_by_key(Condition::size) {
                return shortest;
            }
            limit *= 4;
        }
    }

    /// By dimension: whether it is needed to tell the sets apart, once those after it that are not have been dropped.
    fn needed_dimensions(&mut self, on: Set, off: Set) -> Vec<bool> {
        // By the dimension that they test next: the pairs of nodes that one path reaches in both diagrams.
        let mut levels: BTreeMap<usize, Vec<[Set; 2]>> = BTreeMap::new();
        let (mut pending, mut seen) = (vec![[on, off]], FxHashSet::default());
        while let Some(pair) = pending.pop().filter(|_| self.step()) {
            if !pair.contains(&Set::EMPTY) && seen.insert(pair) {
                let top = self.top(pair[0]).min(self.top(pair[1]));
                levels.entry(top).or_default().push(pair);
                let values = 0..self.dimensions()[top].size();
                pending.extend(values.map(|value| pair.map(|set| self.branch(set, top, value))));
            }
        }
        let (mut needed, mut projected) = (vec![false; self.dimensions().len()], FxHashMap::default());
        for (dimension, pairs) in levels.into_iter().rev() {
            needed[dimension] = pairs.into_iter().any(|pair| {
                let [on, off] = pair.map(|set| {
                    (0..self.dimensions()[dimension].size()).fold(Set::EMPTY, |all, value| {
                        let branch = self.project_cached(self.branch(set, dimension, value), &needed, &mut projected);
                        self.or(all, branch)
                    })
                });
                self.have_common_path(on, off)
            });
        }
        needed
    }

    /// A conjunction with literals that all of `on` meets, or a disjunction with literals that none of `off` does.
    fn split_off_literals(&mut self, on: Set, off: Set) -> Option<Condition> {
        let (in_on, in_off) = (self.values_in(on).to_vec(), self.values_in(off).to_vec());
        let implied = |ours: &[Literal], theirs: &[Literal]| -> Cube {
            let excludes = |(ours, theirs): &(&Literal, &Literal)| {
                ours.allowed.iter().zip(&theirs.allowed).any(|(&is_ours, &is_theirs)| is_theirs && !is_ours)
            };
            let mut literals: Cube = ours.iter().zip(theirs).filter(excludes).map(|(ours, _)| ours.clone()).collect();
            // A literal with one value stays needed whichever others are split off. One with several may not.
            let mut is_first = true;
            literals.retain(|literal| std::mem::take(&mut is_first) || literal.only_value().is_some());
            literals
        };
        let candidates = [(true, implied(&in_on, &in_off)), (false, implied(&in_off, &in_on))];
        let candidates = candidates.into_iter().filter(|(_, literals)| !literals.is_empty());
        let (is_and, literals) = candidates.min_by_key(|(_, literals)| literals[0].dimension)?;
        let within = self.cube(&literals);
        let (on, off) = (self.and(on, within), self.and(off, within));
        let literals = literals.into_iter().map(|literal| if is_and { literal } else { literal.negated() });
        Some(Condition::junction(is_and, literals.map(Condition::Literal).chain([self.separate(on, off)])))
    }

    fn split_off_equivalence(&mut self, dimension: usize, on: Set, off: Set) -> Option<Condition> {
        if !self.dimensions()[dimension].tags.is_empty() {
            return None;
        }
        let [on, off] = [on, off].map(|set| [0, 1].map(|value| self.cofactor(set, Setting { dimension, value })));
        if self.have_common_path(on[0], on[1]) || self.have_common_path(off[0], off[1]) {
            return None;
        }
        let (same, different) = (self.or(on[1], off[0]), self.or(off[1], on[0]));
        Some(Condition::Iff(dimension, self.separate(same, different).into()))
    }

    /// Cubes that hold all of `on` and none of `off`, if `limit` of them are enough.
    fn cover(&mut self, on: Set, off: Set, limit: usize) -> Option<Vec<Cube>> {
        let (room, mut left) = (self.not(off), on);
        // Each cube, its set, and what the cubes before it leave uncovered.
        let mut cubes: Vec<(Cube, Set, Set)> = Vec::new();
        while !left.is_empty() && self.check().is_ok() {
            if cubes.len() == limit {
                return None;
            }
            let cube = self.prime_cube(left, room);
            let set = self.cube(&cube);
            cubes.push((cube, set, left));
            left = self.minus(left, set);
        }
        if cubes.len() <= MAX_MINIMIZED {
            let mut later = Set::EMPTY;
            for index in (0..cubes.len()).rev() {
                let (_, set, left) = cubes[index];
                let own = self.and(left, set);
                match self.is_subset(own, later) {
                    true => drop(cubes.remove(index)),
                    false => later = self.or(later, set),
                }
            }
        }
        Some(cubes.into_iter().map(|(cube, ..)| cube).collect())
    }

    /// The disjunction of the cubes, or without `positive` its negation.
    fn factored(&mut self, mut cubes: Vec<Cube>, positive: bool) -> Condition {
        let signed = |literal: Literal| Condition::Literal(if positive { literal } else { literal.negated() });
        let mut parts = Vec::new();
        while !cubes.is_empty() && self.check().is_ok() {
            if cubes.iter().any(Vec::is_empty) {
                return Condition::Junction(positive, Vec::new());
            }
            let sample = || cubes.iter().take(MAX_MINIMIZED).flatten();
            let mut frequencies: FxHashMap<&Literal, usize> = FxHashMap::default();
            sample().take_while(|_| self.step()).for_each(|literal| *frequencies.entry(literal).or_default() += 1);
            let commonest = sample().rev().max_by_key(|literal| frequencies.get(literal)).expect("no cube is empty");
            if cubes.len() <= MAX_MINIMIZED && frequencies.get(commonest) == Some(&1) {
                parts.extend(cubes.drain(..).map(|cube| Condition::junction(positive, cube.into_iter().map(signed))));
                break;
            }
            let literal = commonest.clone();
            let (mut with, without): (Vec<_>, Vec<_>) = cubes.into_iter().partition(|cube| cube.contains(&literal));
            with.iter_mut().for_each(|cube| cube.retain(|other| *other != literal));
            parts.push(Condition::junction(positive, [signed(literal), self.factored(with, positive)]));
            cubes = without;
        }
        Condition::junction(!positive, parts)
    }

    /// The text, and its outermost operator.
    fn words(&self, condition: &Condition) -> (String, Option<&'static str>) {
        let join = |operator: &'static str, mut parts: Vec<(String, Option<&'static str>)>| {
            if parts.len() == 1 {
                return parts.remove(0);
            }
            let operand = |(text, inner): (String, Option<&str>)| match inner {
                Some(inner) if inner != operator => format!("({text})"),
                _ => text,
            };
            (parts.into_iter().map(operand).collect::<Vec<_>>().join(operator), Some(operator))
        };
        match condition {
            Condition::Junction(is_and, parts) if parts.is_empty() => (is_and.to_string(), None),
            Condition::Junction(is_and, parts) => {
                join(if *is_and { " && " } else { " || " }, parts.iter().map(|part| self.words(part)).collect())
            }
            Condition::Iff(dimension, rest) => {
                join(" <=> ", vec![(self.dimensions()[*dimension].name.clone(), None), self.words(rest)])
            }
            Condition::Literal(Literal { dimension, allowed }) => {
                let Dimension { name, tags } = &self.dimensions()[*dimension];
                if tags.is_empty() {
                    return (format!("{}{name}", if allowed[1] { "" } else { "!" }), None);
                }
                let positive = 2 * allowed.iter().filter(|&&is_allowed| is_allowed).count() <= allowed.len();
                let (sign, operator) = if positive { ("", " || ") } else { ("!", " && ") };
                let named = tags.iter().zip(allowed).filter(|&(_, &is_allowed)| is_allowed == positive);
                join(operator, named.map(|(tag, _)| (format!("{sign}{name}.{tag}"), None)).collect())
            }
        }
    }
}
