//! The arena of gates, with structural hashing and local simplification.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

use crate::Template;
use crate::metering::Metering;

/// A gate or its negation. A gate's operands have smaller indexes than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(u32::from(!value))
    }

    pub fn of_index(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    /// The gate's place in its circuit.
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 0)
    }

    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    True,
    Input,
    And,
    Xor,
    /// Condition, then, otherwise.
    Ite,
    /// Pairs of a selector and a value: some pair is true in both. See [`Circuit::select`].
    Select,
    /// A [`Template`] applied to the operands.
    Forall,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: u32,
    length: u32,
    gate: Gate,
    /// How many gates read this one, up to 255.
    readers: u8,
    is_quantified: bool,
}

#[derive(Clone, Debug)]
pub struct Circuit {
    entries: Vec<Entry>,
    operands: Vec<Lit>,
    /// Each gate's index beside its hash, so that growing and probing seldom read the gates.
    table: HashTable<(u32, u32)>,
    pub(crate) templates: FxHashMap<usize, Arc<Template>>,
    pub(crate) known_templates: rustc_hash::FxHashSet<Arc<Template>>,
    pub(crate) sorted: FxHashMap<Box<[Lit]>, Arc<[Lit]>>,
    scratch: Vec<Lit>,
    trusts_selectors: bool,
    pub(crate) metering: Metering,
}

impl Default for Circuit {
    fn default() -> Self {
        Self::new()
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            entries: vec![Entry { start: 0, length: 0, gate: Gate::True, readers: 0, is_quantified: false }],
            operands: Vec::new(),
            table: HashTable::new(),
            templates: FxHashMap::default(),
            known_templates: Default::default(),
            sorted: FxHashMap::default(),
            scratch: Vec::new(),
            trusts_selectors: true,
            metering: Metering::default(),
        }
    }

    /// The number of gates, inputs and the constant included.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// The number of operands of all gates together.
    pub fn wires(&self) -> usize {
        self.operands.len()
    }

    pub fn gate(&self, lit: Lit) -> Gate {
        self.entries[lit.index()].gate
    }

    pub fn operands(&self, lit: Lit) -> &[Lit] {
        let entry = self.entries[lit.index()];
        &self.operands[entry.start as usize..][..entry.length as usize]
    }

    pub fn is_shared(&self, lit: Lit) -> bool {
        self.entries[lit.index()].readers > 1
    }

    /// Whether this gate or one under it is a quantifier.
    pub fn is_quantified(&self, lit: Lit) -> bool {
        self.entries[lit.index()].is_quantified
    }

    pub fn input(&mut self) -> Lit {
        self.push(Gate::Input, &[])
    }

    fn push(&mut self, gate: Gate, operands: &[Lit]) -> Lit {
        self.metering.count(1 + operands.len());
        let mut is_quantified = gate == Gate::Forall;
        for operand in operands {
            let entry = &mut self.entries[operand.index()];
            entry.readers = entry.readers.saturating_add(1);
            is_quantified |= entry.is_quantified;
        }
        let (start, length) = (self.operands.len() as u32, operands.len() as u32);
        self.entries.push(Entry { start, length, gate, readers: 0, is_quantified });
        self.operands.extend_from_slice(operands);
        Lit::of_index(self.entries.len() - 1)
    }

    #[inline]
    pub(crate) fn intern(&mut self, gate: Gate, operands: &[Lit], template: Option<&Arc<Template>>) -> Lit {
        if self.is_abandoned() {
            return Lit::FALSE;
        }
        let mut hasher = FxHasher::default();
        gate.hash(&mut hasher);
        operands.iter().for_each(|operand| hasher.write_u32(operand.0));
        let hash = hasher.finish() as u32;
        let is_same = |&(index, stored): &(u32, u32)| {
            let lit = Lit::of_index(index as usize);
            stored == hash
                && self.gate(lit) == gate
                && self.operands(lit) == operands
                && template.is_none_or(|template| Arc::ptr_eq(template, self.template(lit)))
        };
        if let Some(&(index, _)) = self.table.find(spread(hash), is_same) {
            return Lit::of_index(index as usize);
        }
        let lit = self.push(gate, operands);
        self.table.insert_unique(spread(hash), (lit.index() as u32, hash), |&(_, hash)| spread(hash));
        if let Some(template) = template {
            self.templates.insert(lit.index(), template.clone());
        }
        lit
    }

    #[inline]
    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b), a.max(b));
        if low == Lit::TRUE || low == high {
            high
        } else if low == Lit::FALSE || low == !high {
            Lit::FALSE
        } else {
            self.and_of_two(low, high)
        }
    }

    fn and_of_two(&mut self, low: Lit, high: Lit) -> Lit {
        if let (Gate::And, inner @ [_, _]) = (self.gate(high), self.operands(high)) {
            match (high.is_negated(), inner.contains(&low), inner.contains(&!low)) {
                (false, true, _) => return high,
                (false, _, true) => return Lit::FALSE,
                (true, _, true) => return low,
                _ => {}
            }
        }
        self.intern(Gate::And, &[low, high], None)
    }

    #[inline]
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    #[inline]
    pub fn implies(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(a, !b)
    }

    pub fn and_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut operands = std::mem::take(&mut self.scratch);
        operands.clear();
        operands.extend(lits.into_iter().filter(|&lit| lit != Lit::TRUE));
        operands.sort_unstable();
        operands.dedup();
        let result = match operands[..] {
            [] => Lit::TRUE,
            [only] => only,
            [Lit::FALSE, ..] => Lit::FALSE,
            [a, b] => self.and(a, b),
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.intern(Gate::And, &operands, None),
        };
        self.scratch = operands;
        result
    }

    pub fn or_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and_all(lits.into_iter().map(|lit| !lit))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.min(b).positive(), a.max(b).positive());
        let plain = match () {
            () if low == high => Lit::FALSE,
            () if low == Lit::TRUE => !high,
            () => self.intern(Gate::Xor, &[low, high], None),
        };
        plain.negate_if(a.is_negated() != b.is_negated())
    }

    pub fn iff(&mut self, a: Lit, b: Lit) -> Lit {
        !self.xor(a, b)
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if condition.is_negated() {
            self.ite(!condition, otherwise, then)
        } else if condition == Lit::TRUE || then == otherwise {
            then
        } else if then == Lit::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if then == Lit::FALSE || then == !condition {
            self.and(!condition, otherwise)
        } else if otherwise == Lit::TRUE || otherwise == !condition {
            self.or(!condition, then)
        } else if otherwise == Lit::FALSE || otherwise == condition {
            self.and(condition, then)
        } else if then == !otherwise {
            self.iff(condition, then)
        } else {
            let flip = then.is_negated();
            self.intern(Gate::Ite, &[condition, then.negate_if(flip), otherwise.negate_if(flip)], None).negate_if(flip)
        }
    }

    /// Some selector and its value are both true. Wherever the result matters, all true selectors must have the same
    /// value, as when at most one is true. Its clauses then need no variable for each pair, and carry a value both ways
    /// as soon as its selector is set.
    pub fn select(&mut self, pairs: impl IntoIterator<Item = (Lit, Lit)>) -> Lit {
        if !self.trusts_selectors {
            let ways: Vec<Lit> = pairs.into_iter().map(|(selector, value)| self.and(selector, value)).collect();
            return self.or_all(ways);
        }
        let mut operands = std::mem::take(&mut self.scratch);
        operands.clear();
        for (selector, value) in
            pairs.into_iter().filter(|&(selector, value)| selector != Lit::FALSE && value != Lit::FALSE)
        {
            operands.extend([selector, value]);
        }
        let pairs = || operands.chunks_exact(2);
        let result = match (&operands[..], pairs().find(|pair| pair[0] == Lit::TRUE)) {
            (&[selector, value], _) => self.and(selector, value),
            (_, Some(certain)) => certain[1],
            _ if pairs().all(|pair| pair[1] == operands[1]) => {
                let is_selected = self.or_all(pairs().map(|pair| pair[0]));
                self.and(is_selected, operands.get(1).copied().unwrap_or(Lit::FALSE))
            }
            _ => self.intern(Gate::Select, &operands, None),
        };
        self.scratch = operands;
        result
    }

    /// From now on [`Self::select`] builds a plain disjunction. Where true selectors disagree, the clauses of a `Select`
    /// gate allow it neither value. That is harmless while the solver picks the inputs, since it can pick others, but
    /// not once an opponent does, as in a QBF.
    pub fn distrust_selectors(&mut self) {
        self.trusts_selectors = false;
    }

    /// The literals whose conjunction is `lit`, none of them itself a conjunction.
    pub fn conjuncts(&self, lit: Lit) -> Vec<Lit> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut pending, mut found) = (vec![lit], Vec::new());
        while let Some(lit) = pending.pop() {
            if lit == Lit::TRUE || !seen.insert(lit) {
            } else if self.gate(lit) == Gate::And && !lit.is_negated() {
                pending.extend(self.operands(lit).iter().rev());
            } else {
                found.push(lit);
            }
        }
        found
    }

    /// The gates that `roots` reach through gates that `enter` accepts, operands before their readers.
    pub fn cone(&self, roots: &[Lit], mut enter: impl FnMut(Lit) -> bool) -> Vec<Lit> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut pending, mut found) = (roots.to_vec(), Vec::new());
        while let Some(lit) = pending.pop().map(Lit::positive) {
            if lit != Lit::TRUE && seen.insert(lit) && enter(lit) {
                found.push(lit);
                pending.extend(self.operands(lit));
            }
        }
        found.sort_unstable();
        found
    }
}
