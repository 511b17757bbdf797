//! Sets of rows. Learning a tree spends its time here, so two sets are combined a word at a time.

use std::hash::{Hash, Hasher};

use bitvec::vec::BitVec;

/// Sets that are combined must have seen the same number of rows. The unused bits of the last word stay zero.
#[derive(Clone, Debug, Eq)]
pub struct Rows(BitVec);

impl Rows {
    pub fn of(flags: impl IntoIterator<Item = bool>) -> Self {
        let mut bits: BitVec = flags.into_iter().collect();
        bits.set_uninitialized(false);
        Self(bits)
    }

    /// Adds the row after the last.
    pub fn push(&mut self, is_member: bool) {
        self.0.push(is_member);
        self.0.set_uninitialized(false);
    }

    pub fn contains(&self, row: usize) -> bool {
        self.0[row]
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter_ones()
    }

    pub fn count(&self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }

    /// The size of the intersection.
    pub fn common(&self, other: &Self) -> u32 {
        self.words().iter().zip(other.words()).map(|(a, b)| (a & b).count_ones()).sum()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.words().iter().zip(other.words()).all(|(a, b)| a & !b == 0)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    fn combine(&self, other: &Self, join: impl Fn(usize, usize) -> usize) -> Self {
        let mut bits = BitVec::from_vec(self.words().iter().zip(other.words()).map(|(&a, &b)| join(a, b)).collect());
        bits.truncate(self.0.len());
        Self(bits)
    }

    #[inline]
    fn words(&self) -> &[usize] {
        self.0.as_raw_slice()
    }
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl Hash for Rows {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}
