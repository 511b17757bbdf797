//! The atoms of a problem.

use std::collections::BTreeMap;
use std::sync::Arc;

/// An index into a [`Universe`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub u32);

impl Atom {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// What this atom becomes when `a` and `b` change places.
    pub fn swapped(self, a: Atom, b: Atom) -> Atom {
        match self {
            atom if atom == a => b,
            atom if atom == b => a,
            atom => atom,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AtomKind {
    Named(Box<str>),
    Int(i64),
    /// Stands, in an upper bound, for every integer of the bit width. Never part of an instance's tuples.
    AnyInt,
}

/// A list of atoms, some of which are integers.
///
/// In an ordinary universe the set `Int` is exactly the integer atoms, which may be fewer than the bit width allows.
/// A *wide* universe holds the [`AtomKind::AnyInt`] placeholder: there `Int` is every integer of the bit width, and
/// only the few that a bound or an instance names have atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Universe {
    // Shared until changed, since every instance has a copy.
    atoms: Arc<Vec<AtomKind>>,
    ints: Arc<BTreeMap<i64, Atom>>,
    any_int: Option<Atom>,
    bit_width: u32,
}

impl Universe {
    pub const MAX_BIT_WIDTH: u32 = 64;

    /// An empty universe whose arithmetic has `bit_width` bits, at most [`Self::MAX_BIT_WIDTH`].
    /// At width 0 every integer expression is 0, and only a true 0 does not overflow.
    pub fn new(bit_width: u32) -> Self {
        assert!(bit_width <= Self::MAX_BIT_WIDTH, "integers have at most 64 bits");
        Self { atoms: Arc::default(), ints: Arc::default(), any_int: None, bit_width }
    }

    fn push(&mut self, kind: AtomKind) -> Atom {
        Arc::make_mut(&mut self.atoms).push(kind);
        Atom(self.atoms.len() as u32 - 1)
    }

    pub fn add_atom(&mut self, name: impl Into<Box<str>>) -> Atom {
        self.push(AtomKind::Named(name.into()))
    }

    /// The atom for `value`, added if it is new. The value must fit the bit width.
    pub fn add_int(&mut self, value: i64) -> Atom {
        debug_assert!(self.fits(value.into()));
        self.int_atom(value).unwrap_or_else(|| {
            let atom = self.push(AtomKind::Int(value));
            Arc::make_mut(&mut self.ints).insert(value, atom);
            atom
        })
    }

    /// Gives every integer of the bit width an atom.
    pub fn add_all_ints(&mut self) {
        if self.bit_width > 0 {
            for value in self.min_int()..=self.max_int() {
                self.add_int(value);
            }
        }
    }

    /// Makes the universe wide, and returns the placeholder to use in upper bounds.
    pub fn make_wide(&mut self) -> Atom {
        let atom = self.any_int.unwrap_or_else(|| self.push(AtomKind::AnyInt));
        self.any_int = Some(atom);
        atom
    }

    /// The placeholder for every integer, if the universe is wide.
    pub fn any_int(&self) -> Option<Atom> {
        self.any_int
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> + use<> {
        (0..self.atoms.len() as u32).map(Atom)
    }

    pub fn kind(&self, atom: Atom) -> &AtomKind {
        &self.atoms[atom.index()]
    }

    pub fn name(&self, atom: Atom) -> String {
        match self.kind(atom) {
            AtomKind::Named(name) => name.to_string(),
            AtomKind::Int(value) => value.to_string(),
            AtomKind::AnyInt => "Int".to_string(),
        }
    }

    pub fn int_value(&self, atom: Atom) -> Option<i64> {
        match self.kind(atom) {
            AtomKind::Int(value) => Some(*value),
            _ => None,
        }
    }

    pub fn int_atom(&self, value: i64) -> Option<Atom> {
        self.ints.get(&value).copied()
    }

    /// The integer atoms, by ascending value.
    pub fn ints(&self) -> impl ExactSizeIterator<Item = (i64, Atom)> + '_ {
        self.ints.iter().map(|(&value, &atom)| (value, atom))
    }

    pub fn bit_width(&self) -> u32 {
        self.bit_width
    }

    pub fn min_int(&self) -> i64 {
        if self.bit_width == 0 { 0 } else { -1 << (self.bit_width - 1) }
    }

    pub fn max_int(&self) -> i64 {
        if self.bit_width == 0 { 0 } else { !self.min_int() }
    }

    pub fn fits(&self, value: i128) -> bool {
        (self.min_int().into()..=self.max_int().into()).contains(&value)
    }
}
