//! A bound on how much the process may grow.

use crate::process::{Usage, container_limit};

/// Address space kept free for what is allocated between two readings, and for reporting the stop.
const SPARE_ADDRESS_SPACE: u64 = 16 << 20;

/// How much the process may grow beyond its size when this was made. A session that serves several requests keeps one,
/// and gives it to the budget of each.
///
/// It is the whole process that is measured, so searches that run side by side count against each other.
#[derive(Clone, Copy, Debug)]
pub struct MemoryLimit {
    baseline: u64,
    allowed: u64,
}

impl MemoryLimit {
    /// Allows `bytes`, or less if the system's limits on the process leave less.
    pub fn new(bytes: u64) -> Self {
        Self::starting_from(Usage::recent(), container_limit(), bytes)
    }

    fn starting_from(usage: Usage, container: Option<u64>, bytes: u64) -> Self {
        // A vector that doubles holds its old and its new buffer at once, three times its size in all.
        let in_address_space = usage.mappable / 3;
        let in_container = container.map_or(u64::MAX, |limit| (limit / 4 * 3).saturating_sub(usage.resident));
        Self { baseline: usage.resident, allowed: bytes.min(in_address_space).min(in_container) }
    }

    /// Does not count the first `bytes` of growth, as the cost of running at all.
    #[must_use]
    pub fn beyond(self, bytes: u64) -> Self {
        Self { baseline: self.baseline.saturating_add(bytes), ..self }
    }

    /// For a request that follows others, which `used` so many bytes. What else the process has gained or lost since
    /// then does not count.
    #[must_use]
    pub fn resumed(self, used: u64) -> Self {
        Self { baseline: Usage::now().resident.saturating_sub(used), ..self }
    }

    /// How many bytes count against the limit just now.
    pub fn used(self) -> u64 {
        Usage::now().resident.saturating_sub(self.baseline)
    }

    /// In bytes.
    pub fn allowed(self) -> u64 {
        self.allowed
    }

    /// Whether the process would be within the limit after growing by `extra` more bytes.
    pub(crate) fn admits(self, usage: Usage, extra: u64) -> bool {
        let growth = usage.resident.saturating_sub(self.baseline).saturating_add(extra);
        // A failed allocation aborts. All the growth could be one vector, so there must be room for it to double.
        growth <= self.allowed && growth.saturating_mul(2).saturating_add(SPARE_ADDRESS_SPACE) <= usage.mappable
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MB: u64 = 1 << 20;

    fn usage(resident: u64, mappable: u64) -> Usage {
        Usage { resident: resident * MB, mappable: mappable.saturating_mul(MB) }
    }

    #[test]
    fn only_growth_counts() {
        let limit = MemoryLimit::starting_from(usage(900, u64::MAX), None, 100 * MB);
        assert!(limit.admits(usage(1000, u64::MAX), 0) && limit.admits(usage(10, u64::MAX), 0));
        assert!(!limit.admits(usage(1001, u64::MAX), 0) && !limit.admits(usage(950, u64::MAX), 51 * MB));
    }

    #[test]
    fn the_systems_limits_lower_what_is_allowed() {
        assert_eq!(MemoryLimit::starting_from(usage(100, 900), None, u64::MAX).allowed(), 300 * MB);
        assert_eq!(MemoryLimit::starting_from(usage(100, 900), Some(400 * MB), u64::MAX).allowed(), 200 * MB);
    }

    #[test]
    fn address_space_that_is_reserved_later_leaves_less_room() {
        let limit = MemoryLimit::starting_from(usage(0, 3000), None, u64::MAX);
        assert!(limit.admits(usage(200, 500), 0));
        assert!(!limit.admits(usage(200, 400), 0));
    }
}
