//! Which length of trace to try next.
//!
//! A lasso can be made one state longer by unrolling its loop, so if a length has no trace, no shorter one has. That
//! lets the search stride ahead, and come back for the shortest trace only once it knows that there is one.

use tombac_logic::Steps;

/// Solving at a length far beyond the shortest trace would cost more than the skipped lengths save.
const LONGEST_STRIDE: usize = 8;

pub(crate) struct Lengths {
    /// Every shorter length has no trace.
    pub lowest: usize,
    /// The longest length still of interest.
    highest: usize,
    has_trace: bool,
    strides: bool,
    /// Tried before any stride, if it is the lowest.
    likely: Option<usize>,
}

impl Lengths {
    pub fn new(steps: Option<Steps>, lowest: usize, likely: Option<usize>, strides: bool) -> Self {
        let Steps { min, max } = steps.unwrap_or(Steps { min: 1, max: Some(1) });
        let highest = max.unwrap_or(usize::MAX);
        // The longest length is tried even if it is known to have no trace, since its refutation gives the core.
        Self { lowest: lowest.min(highest).max(min).max(1), highest, has_trace: false, strides, likely }
    }

    pub fn next(&self) -> Option<usize> {
        if self.lowest > self.highest {
            return None;
        }
        Some(match () {
            () if !self.strides || self.likely == Some(self.lowest) => self.lowest,
            () if self.has_trace => self.lowest.midpoint(self.highest),
            () if self.highest - self.lowest < self.lowest.min(2 * LONGEST_STRIDE) => self.highest,
            () => self.lowest + (self.lowest / 2).min(LONGEST_STRIDE),
        })
    }

    /// There is a trace of this length, which may be far longer than the shortest.
    pub fn stay_below(&mut self, length: usize) {
        self.highest = length - 1;
    }

    pub fn record(&mut self, length: usize, has_trace: bool) {
        if has_trace { (self.highest, self.has_trace) = (length - 1, true) } else { self.lowest = length + 1 }
    }
}
