//! More threads than cores, taking turns. A thread gives way when it looks at its budget, which searches do often.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const SLICE: Duration = Duration::from_millis(8);

/// Lets a number of threads run at once. The others wait in the order of their arrival.
#[derive(Debug)]
pub struct Turns {
    queue: Mutex<Queue>,
    moved: Condvar,
}

#[derive(Debug)]
struct Queue {
    issued: u64,
    /// Tickets below this may run.
    admitted: u64,
}

/// One thread's right to run, which it gives up when this is dropped.
#[derive(Debug)]
pub struct Turn {
    turns: Arc<Turns>,
    slice: Duration,
    ends: Mutex<Instant>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Turns {
    pub fn new(cores: usize) -> Arc<Self> {
        Arc::new(Self { queue: Mutex::new(Queue { issued: 0, admitted: cores as u64 }), moved: Condvar::new() })
    }

    /// Waits for a core.
    pub(crate) fn join(self: &Arc<Self>, share: u32) -> Turn {
        self.enter();
        Turn { turns: self.clone(), slice: SLICE * share, ends: Mutex::new(Instant::now() + SLICE * share) }
    }

    fn enter(&self) {
        let mut queue = lock(&self.queue);
        let ticket = queue.issued;
        queue.issued += 1;
        drop(self.moved.wait_while(queue, |queue| ticket >= queue.admitted));
    }

    fn leave(&self) {
        lock(&self.queue).admitted += 1;
        self.moved.notify_all();
    }
}

impl Turn {
    pub fn give_way_if_due(&self) {
        if Instant::now() >= *lock(&self.ends) {
            self.step_aside(|| ());
        }
    }

    /// Leaves the core to others during `idle`.
    pub fn step_aside(&self, idle: impl FnOnce()) {
        self.turns.leave();
        idle();
        self.turns.enter();
        *lock(&self.ends) = Instant::now() + self.slice;
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.turns.leave();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;
    use crate::Budget;

    #[test]
    fn every_thread_runs_and_no_more_than_the_cores_at_once() {
        for cores in [1, 2] {
            let (turns, [running, most, started]) = (Turns::new(cores), [0; 3].map(AtomicUsize::new));
            let work = || {
                let budget = Budget::default().taking_turns(&turns, 1);
                started.fetch_add(1, SeqCst);
                // This ends only if the threads that started first give way.
                while started.load(SeqCst) < 5 {
                    most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
                    std::thread::sleep(Duration::from_millis(1));
                    running.fetch_sub(1, SeqCst);
                    budget.check().unwrap();
                }
            };
            std::thread::scope(|scope| (0..5).for_each(|_| drop(scope.spawn(work))));
            assert!((1..=cores).contains(&most.into_inner()));
        }
    }
}
