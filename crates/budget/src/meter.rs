//! Charging a budget from an inner loop.

use std::cmp::Ordering;

use crate::{Budget, StopReason};

/// The budget is polled once in this many units, about a quarter of a millisecond.
const BATCH: usize = 1 << 13;
/// A smaller allocation is left to the polls.
const LARGE_ALLOCATION: u64 = 1 << 20;
/// What one allocation may take where no limit is set. Asking for too much would abort the process.
const LARGEST_UNLIMITED: u64 = 4 << 30;
/// This many items are sorted or merged between two polls.
const SORT_RUN: usize = 1 << 15;

/// Counts work in a plain integer and passes it on to a [`Budget`] in batches. The default has no budget.
#[derive(Debug, Default)]
pub struct Meter {
    budget: Option<Box<Budget>>,
    unreported: usize,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        Self { budget: Some(budget.clone().into()), unreported: 0 }
    }

    /// Counts units of work. Returns whether that ended a batch, so that the caller can make slow checks of its own.
    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<bool, StopReason> {
        self.unreported = self.unreported.saturating_add(units);
        if self.unreported < BATCH { Ok(false) } else { self.poll().map(|()| true) }
    }

    /// Passes on all the work counted so far, and polls.
    #[cold]
    pub fn poll(&mut self) -> Result<(), StopReason> {
        let units = std::mem::take(&mut self.unreported);
        self.budget.as_ref().map_or(Ok(()), |budget| budget.spend(units as u64))
    }

    /// Checks that `count` more values of type `T` fit the memory allowed.
    #[inline]
    pub fn reserve<T>(&self, count: usize) -> Result<(), StopReason> {
        let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
        if bytes < LARGE_ALLOCATION {
            return Ok(());
        }
        match self.budget.as_ref().filter(|budget| budget.memory_allowed() < u64::MAX) {
            Some(budget) => budget.check_room_for(bytes),
            None if bytes > LARGEST_UNLIMITED => Err(StopReason::Memory),
            None => Ok(()),
        }
    }

    /// A stable sort that can be stopped: a merge sort over runs that the standard library sorts.
    pub fn sort_by<T: Copy>(
        &mut self,
        items: &mut [T],
        compare: impl Fn(&T, &T) -> Ordering,
    ) -> Result<(), StopReason> {
        self.merge_sort(items, &compare)
    }

    fn merge_sort<T: Copy>(
        &mut self,
        items: &mut [T],
        compare: &impl Fn(&T, &T) -> Ordering,
    ) -> Result<(), StopReason> {
        if items.len() <= SORT_RUN {
            items.sort_by(compare);
            return self.spend(items.len()).map(drop);
        }
        let middle = items.len() / 2;
        self.merge_sort(&mut items[..middle], compare)?;
        self.merge_sort(&mut items[middle..], compare)?;
        if compare(&items[middle - 1], &items[middle]).is_le() {
            return Ok(());
        }
        self.reserve::<T>(middle)?;
        let (left, mut right, mut place) = (items[..middle].to_vec(), middle, 0);
        for item in left {
            while right < items.len() && compare(&items[right], &item).is_lt() {
                items[place] = items[right];
                (place, right) = (place + 1, right + 1);
                self.spend(1)?;
            }
            items[place] = item;
            place += 1;
            self.spend(1)?;
        }
        Ok(())
    }
}

/// The work not yet passed on stays with the original.
impl Clone for Meter {
    fn clone(&self) -> Self {
        Self { budget: self.budget.clone(), unreported: 0 }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some(budget) = &self.budget {
            budget.charge(self.unreported as u64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_work_reaches_the_budget() {
        let budget = Budget::default();
        let mut meter = Meter::new(&budget);
        (0..10_000).for_each(|_| _ = meter.spend(3).unwrap());
        drop(meter);
        assert_eq!(budget.work_done(), 30_000);
    }

    #[test]
    fn a_long_sort_is_stable_and_can_be_stopped() {
        let items: Vec<(u64, u64)> = (0..5 * SORT_RUN as u64).map(|place| (place * 7919 % 1009, place)).collect();
        let (mut sorted, mut expected) = (items.clone(), items.clone());
        Meter::default().sort_by(&mut sorted, |a, b| a.0.cmp(&b.0)).unwrap();
        expected.sort_unstable();
        assert!(sorted == expected);

        let budget = Budget::default().with_work(6 * SORT_RUN as u64);
        assert_eq!(Meter::new(&budget).sort_by(&mut items.clone(), Ord::cmp), Err(StopReason::Work));
    }

    #[test]
    fn an_allocation_is_checked_with_or_without_a_limit() {
        assert_eq!(Meter::default().reserve::<u32>(1 << 24), Ok(()));
        assert_eq!(Meter::default().reserve::<u32>(usize::MAX), Err(StopReason::Memory));
        assert_eq!(
            Meter::new(&Budget::default().with_memory(1 << 24)).reserve::<u32>(1 << 24),
            Err(StopReason::Memory)
        );
    }
}
