//! Literals over latches, and conjunctions of them.

use serde::{Deserialize, Serialize};

/// A latch, by its place in the system, with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LatchLit(u32);

impl LatchLit {
    /// A place that no system can have is cut down to another such.
    pub fn new(latch: usize, value: bool) -> Self {
        Self((latch.min(u32::MAX as usize >> 1) as u32) << 1 | u32::from(value))
    }

    pub fn latch(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn holds_in(self, state: &[bool]) -> bool {
        state[self.latch()] == self.value()
    }
}

impl std::ops::Not for LatchLit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A disjunction.
pub type Clause = Vec<LatchLit>;

/// A conjunction, in ascending order.
pub(super) type Cube = Vec<LatchLit>;

/// The value of each latch.
pub(super) type State = Vec<bool>;

pub(super) fn cube_of(state: &[bool]) -> Cube {
    state.iter().enumerate().map(|(latch, &value)| LatchLit::new(latch, value)).collect()
}

pub(super) fn negated(cube: &[LatchLit]) -> Clause {
    cube.iter().map(|&literal| !literal).collect()
}

pub(super) fn is_subset(small: &[LatchLit], large: &[LatchLit]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|literal| rest.find(|&other| other >= literal) == Some(literal))
}

/// A subset has no bit that its superset lacks.
pub(super) fn signature(cube: &[LatchLit]) -> u64 {
    cube.iter().fold(0, |bits, literal| bits | 1 << (literal.0.wrapping_mul(0x9e37_79b9) >> 26))
}
