//! Commands solved side by side, each reporting through a channel of its own so that output stays in order.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use tombac::analysis::{self, Analyser, Outcome, Progress, Request, Watch};
use tombac_report::Instance;
use tombac_solve::{Budget, SpareCores};

pub enum Message {
    Instance(Instance),
    Trace(analysis::Step),
    Done(Box<Outcome>),
}

/// One command of one model.
pub struct Job {
    pub analyser: Arc<Analyser>,
    pub index: usize,
    pub progress: Arc<Progress>,
    pub started: OnceLock<Instant>,
    pub finished: AtomicBool,
    /// Why it was cancelled, if it was.
    pub cancelled: OnceLock<&'static str>,
    cancel: Arc<AtomicBool>,
    sender: Mutex<Option<Sender<Message>>>,
}

impl Job {
    pub fn new(analyser: Arc<Analyser>, index: usize) -> (Self, Receiver<Message>) {
        let (sender, receiver) = channel();
        let job = Self {
            analyser,
            index,
            progress: Arc::default(),
            started: OnceLock::new(),
            finished: AtomicBool::new(false),
            cancelled: OnceLock::new(),
            cancel: Arc::default(),
            sender: Mutex::new(Some(sender)),
        };
        (job, receiver)
    }

    pub fn cancel(&self, reason: &'static str) {
        let _ = self.cancelled.set(reason);
        self.cancel.store(true, Ordering::Relaxed);
    }

    /// For how long it has been running, if it is.
    pub fn running_for(&self) -> Option<Duration> {
        self.started.get().filter(|_| !self.finished.load(Ordering::Relaxed)).map(Instant::elapsed)
    }
}

pub struct Pool {
    pub jobs: Vec<Job>,
    pub request: Request,
    pub timeout: Option<Duration>,
    pub trace: bool,
    pub next: AtomicUsize,
}

impl Pool {
    /// Starts the workers, which end when the jobs do. A thread with no command left is lent to those still running.
    pub fn start(self, threads: usize) -> io::Result<Arc<Self>> {
        let workers = threads.min(self.jobs.len());
        let (pool, spare) = (Arc::new(self), SpareCores::new(threads - workers));
        for worker in 0..workers {
            let (pool, spare) = (pool.clone(), spare.clone());
            let spawned = std::thread::Builder::new().stack_size(analysis::STACK_BYTES).spawn(move || {
                while let Some(job) = pool.jobs.get(pool.next.fetch_add(1, Ordering::Relaxed)) {
                    pool.work(job, &spare);
                }
                spare.give();
            });
            // Under a tight limit on memory or threads, fewer workers will do.
            match spawned {
                Err(error) if worker == 0 => return Err(error),
                Err(_) => break,
                Ok(_) => {}
            }
        }
        Ok(pool)
    }

    fn work(&self, job: &Job, spare: &SpareCores) {
        let Some(sender) = job.sender.lock().ok().and_then(|mut sender| sender.take()) else { return };
        let mut budget = Budget::cancelled_by(job.cancel.clone()).with_spare_cores(spare.clone());
        if let Some(timeout) = self.timeout {
            budget = budget.with_timeout(timeout);
        }
        let mut watch = Watch { progress: job.progress.clone(), on_step: None };
        if self.trace {
            let sender = sender.clone();
            watch.on_step = Some(Arc::new(move |step| drop(sender.send(Message::Trace(step)))));
        }
        let _ = job.started.set(Instant::now());
        let mut on_instance = |instance| drop(sender.send(Message::Instance(instance)));
        let outcome = job.analyser.run(job.index, &self.request, &budget, watch, &mut on_instance);
        job.finished.store(true, Ordering::Relaxed);
        let _ = sender.send(Message::Done(Box::new(outcome)));
    }
}
