//! Why a search ended without an answer.

use std::fmt;

/// Why a search ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The time allowed ran out.
    Timeout,
    /// The caller asked for it to stop.
    Cancelled,
    /// It needed more memory than the caller or the system allows.
    Memory,
    /// It used up an allowance of work, which unlike time does not depend on the machine's load.
    Work,
    /// A solver or strategy ended with no answer, though no limit was reached.
    GaveUp,
}

impl StopReason {
    /// A stable name for programs to read: `timeout`, `cancelled`, `memory`, `work` or `gave-up`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Timeout => "timeout",
            Self::Cancelled => "cancelled",
            Self::Memory => "memory",
            Self::Work => "work",
            Self::GaveUp => "gave-up",
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "the time ran out",
            Self::Cancelled => "interrupted",
            Self::Memory => "the memory limit was reached",
            Self::Work => "the work allowed ran out",
            Self::GaveUp => "the solver gave up",
        })
    }
}

impl std::error::Error for StopReason {}
