//! The limits of one request, and polling them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::process::Usage;
use crate::turns::{Turn, Turns};
use crate::{MemoryLimit, SpareCores, StopReason};

/// How often a sleeping thread looks at its budget.
const POLL: Duration = Duration::from_millis(5);

/// When to stop. Clones share their cancellation and their count of work. The default never stops and uses one thread.
///
/// Limits only ever tighten, and a budget that has ended stays ended. Polling takes some tens of nanoseconds.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    /// The last flag is this budget's own; the others are its ancestors'.
    cancelled: Vec<Arc<AtomicBool>>,
    memory: Vec<Arc<MemoryWatch>>,
    /// One from the start, and one more for each limit on work. All are charged.
    meters: Vec<Arc<WorkMeter>>,
    spare_cores: SpareCores,
    turn: Option<Arc<Turn>>,
}

#[derive(Debug)]
struct MemoryWatch {
    limit: MemoryLimit,
    /// Kept, because the memory is freed as the search unwinds and its callers still need the reason.
    was_exceeded: AtomicBool,
}

#[derive(Debug)]
struct WorkMeter {
    done: AtomicU64,
    limit: u64,
}

impl MemoryWatch {
    fn is_exceeded_with(&self, extra: u64) -> bool {
        if !self.limit.admits(Usage::recent(), extra) {
            self.was_exceeded.store(true, Relaxed);
        }
        self.was_exceeded.load(Relaxed)
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::cancelled_by(Arc::default())
    }
}

impl Budget {
    /// A budget that ends when `flag` is set.
    pub fn cancelled_by(flag: Arc<AtomicBool>) -> Self {
        Self {
            deadline: None,
            cancelled: vec![flag],
            memory: Vec::new(),
            meters: vec![Arc::new(WorkMeter { done: AtomicU64::new(0), limit: u64::MAX })],
            spare_cores: SpareCores::default(),
            turn: None,
        }
    }

    /// Ends at most `time` from now.
    pub fn with_timeout(mut self, time: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        self
    }

    /// Ends when the process has grown by `bytes` from now, or comes near a limit that the system sets on it.
    pub fn with_memory(self, bytes: u64) -> Self {
        self.with_memory_limit(MemoryLimit::new(bytes))
    }

    /// As [`Self::with_memory`], but counting from when `limit` was made.
    pub fn with_memory_limit(mut self, limit: MemoryLimit) -> Self {
        self.memory.push(Arc::new(MemoryWatch { limit, was_exceeded: AtomicBool::new(false) }));
        self
    }

    /// Ends after `units` more of work. A unit is about the cost of making one wire of a circuit, some 30 ns.
    ///
    /// The budget lends no spare cores from now on, so that a search under it takes the same path under any load.
    pub fn with_work(mut self, units: u64) -> Self {
        self.meters.push(Arc::new(WorkMeter { done: AtomicU64::new(0), limit: units }));
        Self { spare_cores: SpareCores::default(), ..self }
    }

    /// Has no effect under a limit on work.
    pub fn with_spare_cores(self, spare_cores: SpareCores) -> Self {
        if self.limits_work() { self } else { Self { spare_cores, ..self } }
    }

    /// Waits for a first turn. From then on, looking at the budget may wait for another. Turns last in proportion to
    /// `share`.
    pub fn taking_turns(self, turns: &Arc<Turns>, share: u32) -> Self {
        Self { turn: Some(Arc::new(turns.join(share))), ..self }
    }

    /// A budget that ends with this one, and can also be cancelled by itself.
    pub fn child(&self) -> Self {
        let mut child = self.clone();
        child.cancelled.push(Arc::default());
        child
    }

    pub fn cancel(&self) {
        if let Some(own) = self.cancelled.last() {
            own.store(true, Relaxed);
        }
    }

    pub fn spare_cores(&self) -> &SpareCores {
        &self.spare_cores
    }

    /// `None` without a deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The whole allowance in bytes, for an estimate to be compared with. `u64::MAX` without a limit on memory.
    pub fn memory_allowed(&self) -> u64 {
        self.memory.iter().map(|watch| watch.limit.allowed()).min().unwrap_or(u64::MAX)
    }

    /// Polls before a large allocation, and ends the budget if `bytes` more would not fit.
    pub fn check_room_for(&self, bytes: u64) -> Result<(), StopReason> {
        if self.memory.iter().any(|watch| watch.is_exceeded_with(bytes)) {
            Err(StopReason::Memory)
        } else {
            self.check()
        }
    }

    /// If so, a search must not let the clock or other threads decide what it does.
    pub fn limits_work(&self) -> bool {
        self.meters.len() > 1
    }

    /// The units spent since the last [`Self::with_work`], or else since the budget was made.
    pub fn work_done(&self) -> u64 {
        self.meters.last().map_or(0, |meter| meter.done.load(Relaxed))
    }

    /// Counts work that has been done, without polling.
    pub fn charge(&self, units: u64) {
        self.meters.iter().for_each(|meter| _ = meter.done.fetch_add(units, Relaxed));
    }

    /// Counts work, and polls.
    pub fn spend(&self, units: u64) -> Result<(), StopReason> {
        self.charge(units);
        self.check()
    }

    /// Does nothing for a while, unless the budget ends first.
    pub fn sleep(&self, time: Duration) -> Result<(), StopReason> {
        let start = Instant::now();
        let idle = || {
            while let Some(left) = time.checked_sub(start.elapsed()).filter(|_| self.limit_reached().is_none()) {
                std::thread::sleep(left.min(POLL));
            }
        };
        self.turn.as_ref().map_or_else(idle, |turn| turn.step_aside(idle));
        self.check()
    }

    /// Polls the budget. `None` while it lasts.
    pub fn stop_reason(&self) -> Option<StopReason> {
        if let Some(turn) = &self.turn {
            turn.give_way_if_due();
        }
        self.limit_reached()
    }

    pub fn check(&self) -> Result<(), StopReason> {
        self.stop_reason().map_or(Ok(()), Err)
    }

    pub fn is_spent(&self) -> bool {
        self.stop_reason().is_some()
    }

    /// Cancellation comes last, because it is also how a search that reached a limit stops its other threads.
    fn limit_reached(&self) -> Option<StopReason> {
        if self.meters.iter().any(|meter| meter.done.load(Relaxed) > meter.limit) {
            Some(StopReason::Work)
        } else if self.memory.iter().any(|watch| watch.is_exceeded_with(0)) {
            Some(StopReason::Memory)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(StopReason::Timeout)
        } else {
            self.cancelled.iter().any(|flag| flag.load(Relaxed)).then_some(StopReason::Cancelled)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_gives_its_own_reason() {
        assert_eq!(Budget::default().stop_reason(), None);
        assert_eq!(Budget::default().with_timeout(Duration::ZERO).check(), Err(StopReason::Timeout));
        assert_eq!(Budget::cancelled_by(Arc::new(true.into())).check(), Err(StopReason::Cancelled));
        assert_eq!(Budget::default().with_work(5).spend(6), Err(StopReason::Work));
        assert_eq!(Budget::default().with_memory(1 << 30).check_room_for(2 << 30), Err(StopReason::Memory));
    }

    #[test]
    fn a_child_ends_with_its_parent_but_not_the_reverse() {
        let parent = Budget::default();
        let (first, second) = (parent.child(), parent.child());
        first.cancel();
        assert!(first.is_spent() && !parent.is_spent() && !second.is_spent());
        parent.cancel();
        assert!(second.is_spent());
    }

    #[test]
    fn work_counts_against_every_enclosing_limit() {
        let unlimited = Budget::default();
        let outer = unlimited.clone().with_work(10);
        assert_eq!(outer.spend(4), Ok(()));
        let inner = outer.clone().with_work(100);
        assert_eq!(inner.spend(6), Ok(()));
        assert_eq!([&unlimited, &outer, &inner].map(Budget::work_done), [10, 10, 6]);
        assert_eq!(inner.spend(1), Err(StopReason::Work));
        assert!(!unlimited.is_spent());
    }

    #[test]
    fn a_limit_on_work_lends_no_cores() {
        let cores = SpareCores::new(1);
        assert!(Budget::default().with_spare_cores(cores.clone()).with_work(1).spare_cores().borrow().is_none());
        assert!(Budget::default().with_work(1).with_spare_cores(cores.clone()).spare_cores().borrow().is_none());
        assert!(Budget::default().with_spare_cores(cores).spare_cores().borrow().is_some());
    }

    #[test]
    fn growth_ends_a_budget_and_the_reason_outlasts_the_memory() {
        let budget = Budget::default().with_memory(8 << 20);
        let held = std::hint::black_box(vec![1u8; 64 << 20]);
        assert_eq!(budget.sleep(Duration::from_secs(60)), Err(StopReason::Memory));
        drop(held);
        std::thread::sleep(2 * POLL);
        assert_eq!(budget.check(), Err(StopReason::Memory));
    }
}
