//! A short condition for a set of configurations.
//!
//! Dimensions that do not matter are dropped, and those that stand alone in a conjunction, disjunction or equivalence
//! are peeled off. Or the set is covered by prime cubes, or its complement is, and common literals are factored out.
//! The shortest of the three wins.

use super::space::{Cube, Dimension, Set, Space};

/// A cover with more cubes is not worth the quadratic work of tidying.
const MAX_TIDIED: usize = 256;

/// A dimension and the values that it may have.
type Literal = (usize, Vec<bool>);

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
            Self::Literal((dimension, _)) | Self::Iff(dimension, _) => Some(*dimension),
            Self::Junction(_, parts) => parts.first()?.first_dimension(),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Literal((_, allowed)) => {
                let count = allowed.iter().filter(|&&is_allowed| is_allowed).count();
                count.min(allowed.len() - count)
            }
            Self::Junction(_, parts) => parts.iter().map(Self::size).sum(),
            Self::Iff(_, rest) => 1 + rest.size(),
        }
    }
}

fn opposite(allowed: &[bool]) -> Vec<bool> {
    allowed.iter().map(|is_allowed| !is_allowed).collect()
}

/// The disjunction of the cubes, or without `positive` its negation.
fn factored(mut cubes: Vec<Vec<Literal>>, positive: bool) -> Condition {
    let mut parts = Vec::new();
    while let Some(first) = cubes.first() {
        let frequency =
            |literal: &&Literal| cubes.iter().take(MAX_TIDIED).filter(|cube| cube.contains(literal)).count();
        let candidates = if cubes.len() > MAX_TIDIED { std::slice::from_ref(first) } else { &cubes[..] };
        let commonest = candidates.iter().flatten().rev().max_by_key(frequency).cloned();
        let Some(literal) = commonest.filter(|_| cubes.iter().all(|cube| !cube.is_empty())) else {
            return Condition::Junction(positive, Vec::new());
        };
        let (mut with, without): (Vec<_>, Vec<_>) = cubes.into_iter().partition(|cube| cube.contains(&literal));
        with.iter_mut().for_each(|cube| cube.retain(|other| *other != literal));
        let literal = if positive { literal } else { (literal.0, opposite(&literal.1)) };
        parts.push(Condition::junction(positive, [Condition::Literal(literal), factored(with, positive)]));
        cubes = without;
    }
    Condition::junction(!positive, parts)
}

impl Space {
    /// A condition that, among the configurations of `domain`, holds in just those of `set`.
    pub fn describe(&mut self, set: Set, domain: Set) -> String {
        let (inside, outside) = (self.and(domain, set), self.minus(domain, set));
        let condition = self.separate(inside, outside);
        self.write(&condition)
    }

    /// One configuration, with every dimension named.
    pub fn spell(&self, values: &[usize]) -> String {
        let words = self.dimensions().iter().zip(values).map(|(dimension, &value)| match dimension.tags.get(value) {
            Some(tag) => format!("{}.{tag}", dimension.name),
            None => format!("{}{}", if value == 0 { "!" } else { "" }, dimension.name),
        });
        words.collect::<Vec<_>>().join(" && ")
    }

    fn separate(&mut self, mut inside: Set, mut outside: Set) -> Condition {
        if inside.is_empty() || outside.is_empty() || self.is_overgrown() {
            return Condition::Junction(!inside.is_empty(), Vec::new());
        }
        let mut relevant = Vec::new();
        for dimension in (0..self.dimensions().len()).rev() {
            let wider = (self.ignoring(inside, dimension), self.ignoring(outside, dimension));
            if self.meets(wider.0, wider.1) {
                relevant.insert(0, dimension);
            } else {
                (inside, outside) = wider;
            }
        }
        let mut peeled = relevant.iter().find_map(|&dimension| self.peel(dimension, inside, outside));
        // Either cover can be exponentially longer than the other, so they grow side by side.
        let mut limit = 16;
        loop {
            let covers = [(self.cover(inside, outside, limit), true), (self.cover(outside, inside, limit), false)];
            let conditions = covers.into_iter().filter_map(|(cubes, positive)| Some(factored(cubes?, positive)));
            if let Some(shortest) = peeled.take().into_iter().chain(conditions).min_by_key(Condition::size) {
                return shortest;
            }
            limit *= 4;
        }
    }

    fn peel(&mut self, dimension: usize, inside: Set, outside: Set) -> Option<Condition> {
        let size = self.dimensions()[dimension].size();
        let [ins, outs] =
            [inside, outside].map(|set| (0..size).map(|value| self.given(set, dimension, value)).collect::<Vec<_>>());
        for (is_and, ours, theirs) in [(true, &ins, &outs), (false, &outs, &ins)] {
            let used: Vec<bool> = ours.iter().map(|set| !set.is_empty()).collect();
            if used.iter().zip(theirs).any(|(&is_used, other)| !is_used && !other.is_empty()) {
                let kept = (0..size).filter(|&value| used[value]).fold(Set::EMPTY, |kept, value| {
                    let with_value = self.with_value(dimension, value);
                    self.or(kept, with_value)
                });
                let (inside, outside) = (self.and(inside, kept), self.and(outside, kept));
                let literal = Condition::Literal((dimension, if is_and { used } else { opposite(&used) }));
                return Some(Condition::junction(is_and, [literal, self.separate(inside, outside)]));
            }
        }
        if !self.dimensions()[dimension].tags.is_empty() {
            return None;
        }
        let (same, different) = (self.or(ins[1], outs[0]), self.or(outs[1], ins[0]));
        (!self.meets(same, different)).then(|| Condition::Iff(dimension, self.separate(same, different).into()))
    }

    /// Cubes that hold all of `inside` and none of `outside`, if `limit` of them are enough.
    fn cover(&mut self, inside: Set, outside: Set, limit: usize) -> Option<Vec<Vec<Literal>>> {
        let (room, mut left) = (self.minus(Set::ALL, outside), inside);
        let mut cubes: Vec<(Cube, Set)> = Vec::new();
        while !left.is_empty() && !self.is_overgrown() {
            if cubes.len() == limit {
                return None;
            }
            let cube = self.widest_cube(left, room);
            let set = self.set_of(&cube);
            left = self.minus(left, set);
            cubes.push((cube, set));
        }
        for index in (0..cubes.len().min(MAX_TIDIED)).rev() {
            let own = self.and(inside, cubes[index].1);
            let others = cubes.iter().enumerate().filter(|&(other, _)| other != index);
            if others.fold(own, |own, (_, &(_, set))| self.minus(own, set)).is_empty() {
                cubes.remove(index);
            }
        }
        let literals =
            |cube: Cube| cube.into_iter().enumerate().filter(|(_, allowed)| allowed.contains(&false)).collect();
        Some(cubes.into_iter().map(|(cube, _)| literals(cube)).collect())
    }

    fn write(&self, condition: &Condition) -> String {
        let (text, _) = self.words(condition);
        text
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
            Condition::Literal((dimension, allowed)) => {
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
