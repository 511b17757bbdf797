//! Sets of tuples.

use bitvec::bitvec;

use crate::Atom;

/// A set of tuples of one arity, stored flat and in lexicographic order. Its size is that of its tuples alone,
/// whatever the size of the universe.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TupleSet {
    arity: usize,
    atoms: Vec<Atom>,
}

impl TupleSet {
    pub fn empty(arity: usize) -> Self {
        assert!(arity > 0, "a tuple has at least one atom");
        Self { arity, atoms: Vec::new() }
    }

    pub fn from_atoms(atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self::from_flat(1, atoms.into_iter().collect())
    }

    pub fn from_tuples<T: AsRef<[Atom]>>(arity: usize, tuples: impl IntoIterator<Item = T>) -> Self {
        let mut atoms = Vec::new();
        for tuple in tuples {
            assert_eq!(tuple.as_ref().len(), arity, "a tuple of the wrong arity");
            atoms.extend_from_slice(tuple.as_ref());
        }
        Self::from_flat(arity, atoms)
    }

    /// The tuples laid end to end in `atoms`, in any order and with repeats allowed.
    pub fn from_flat(arity: usize, atoms: Vec<Atom>) -> Self {
        assert!(arity > 0 && atoms.len().is_multiple_of(arity), "a tuple of the wrong arity");
        if atoms.chunks_exact(arity).is_sorted_by(|a, b| a < b) {
            return Self { arity, atoms };
        }
        let mut tuples: Vec<&[Atom]> = atoms.chunks_exact(arity).collect();
        tuples.sort();
        tuples.dedup();
        Self { arity, atoms: tuples.concat() }
    }

    /// Adds the tuple `front -> back`, which must not come before the last one. If it is the last one, nothing changes.
    #[inline]
    pub fn push(&mut self, front: &[Atom], back: &[Atom]) {
        assert_eq!(front.len() + back.len(), self.arity, "a tuple of the wrong arity");
        let last = self.atoms.len().checked_sub(self.arity).map(|start| self.atoms[start..].split_at(front.len()));
        let order = last.cmp(&Some((front, back)));
        assert!(order.is_le(), "a tuple out of order");
        if order.is_lt() {
            self.atoms.extend(front.iter().chain(back));
        }
    }

    /// Makes room for this many more tuples.
    pub fn reserve(&mut self, tuples: usize) {
        self.atoms.reserve(tuples * self.arity);
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    pub fn len(&self) -> usize {
        self.atoms.len() / self.arity
    }

    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty()
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, Atom> {
        self.atoms.chunks_exact(self.arity)
    }

    /// Every tuple, end to end. For a unary set these are its atoms.
    pub fn flat(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn tuple(&self, index: usize) -> &[Atom] {
        &self.atoms[index * self.arity..][..self.arity]
    }

    pub fn position(&self, tuple: &[Atom]) -> Option<usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = (low + high) / 2;
            match self.tuple(middle).cmp(tuple) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub fn contains(&self, tuple: &[Atom]) -> bool {
        self.position(tuple).is_some()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|tuple| other.contains(tuple))
    }

    pub fn filter(&self, mut keep: impl FnMut(&[Atom]) -> bool) -> Self {
        Self { arity: self.arity, atoms: self.iter().filter(|tuple| keep(tuple)).flatten().copied().collect() }
    }

    pub fn union(&self, other: &Self) -> Self {
        assert_eq!(self.arity, other.arity, "a union of different arities");
        Self::from_flat(self.arity, [self.flat(), other.flat()].concat())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.filter(|tuple| other.contains(tuple))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filter(|tuple| !other.contains(tuple))
    }

    pub fn product(&self, other: &Self) -> Self {
        let Ok(product) = self.try_product(other, |_| Ok::<_, std::convert::Infallible>(()));
        product
    }

    /// A product that `poll` can stop. It is told how many tuples were made since its last call.
    pub fn try_product<E>(&self, other: &Self, mut poll: impl FnMut(usize) -> Result<(), E>) -> Result<Self, E> {
        let arity = self.arity + other.arity;
        let mut atoms = Vec::with_capacity(self.len() * other.len() * arity);
        for left in self.iter() {
            for right in other.iter() {
                atoms.extend_from_slice(left);
                atoms.extend_from_slice(right);
            }
            poll(other.len())?;
        }
        Ok(Self { arity, atoms })
    }

    /// The atoms that occur in one column.
    pub fn column(&self, column: usize) -> Self {
        Self::distinct_atoms(self.iter().map(|tuple| tuple[column]))
    }

    /// As [`Self::from_atoms`], and in linear time where atoms repeat often.
    pub fn distinct_atoms(atoms: impl Iterator<Item = Atom> + Clone) -> Self {
        // Marking is quicker than sorting, unless the atoms are few or far apart.
        let (count, end) = atoms.clone().fold((0, 0), |(count, end), atom| (count + 1, end.max(atom.index() + 1)));
        if end > 8 * count {
            return Self::from_atoms(atoms);
        }
        let mut occurs = bitvec![0; end];
        atoms.for_each(|atom| occurs.set(atom.index(), true));
        Self { arity: 1, atoms: occurs.iter_ones().map(|index| Atom(index as u32)).collect() }
    }
}
