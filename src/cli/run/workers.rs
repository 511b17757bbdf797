//! Commands solved side by side, each reporting through a channel of its own so that output stays in order.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use tombac_driver::{
    Conclusion, Driver, Extras, Progress, Request, STACK_BYTES, SpareCores, Step, StopReason, Watch, codes,
};
use tombac_report::{CommandResult, Instance, Verdict};

use super::Batch;
use super::queue::Queue;
use crate::cli::allocator::release_freed_memory;
use crate::cli::console::{Console, Remarks};

pub enum Message {
    Instance(Box<Instance>),
    Trace(Box<Step>),
    /// The diagnostics come rendered, so that a result that waits for its turn does not keep its model.
    Done {
        result: Box<CommandResult>,
        errors: Remarks,
        remarks: Remarks,
        /// Each is about the facts, so other commands of the file may have it too.
        shared: Vec<Remarks>,
    },
}

/// One command of one model, as its worker sees it.
pub struct Job {
    driver: Driver,
    command: usize,
    progress: Arc<Progress>,
    messages: Sender<Message>,
}

/// The same, as the printer sees it.
pub struct Running {
    pub heading: CommandResult,
    pub started: Instant,
    pub progress: Arc<Progress>,
    pub messages: Receiver<Message>,
}

impl Job {
    pub fn new(driver: Driver, command: usize) -> (Self, Running) {
        let ((sender, messages), progress) = (channel(), Arc::<Progress>::default());
        let (heading, started) = (driver.heading(command), Instant::now());
        let running = Running { heading, started, progress: progress.clone(), messages };
        (Self { driver, command, progress, messages: sender }, running)
    }

    /// The printer has gone only if the process is about to end.
    fn send(&self, message: Message) {
        _ = self.messages.send(message);
    }
}

pub struct Pool {
    queue: Mutex<Queue>,
    request: Request,
    traces: bool,
    keeps_candidates: bool,
    keeps_model_warnings: bool,
    extras: Extras,
    console: Console,
    interrupted: Arc<AtomicBool>,
    /// The threads that may still be started.
    unstarted: AtomicUsize,
    /// Those with no command left, which are lent to the commands still running.
    spare: SpareCores,
    /// Read while a command runs beside others, and written while one runs alone.
    turn: RwLock<()>,
    begun: AtomicUsize,
    ended: AtomicUsize,
}

impl Pool {
    pub fn new(queue: Queue, batch: Batch, console: Console, interrupted: Arc<AtomicBool>) -> Arc<Self> {
        Arc::new(Self {
            queue: Mutex::new(queue),
            request: batch.request,
            traces: batch.trace.is_some(),
            keeps_candidates: batch.keeps_candidates,
            keeps_model_warnings: batch.keeps_model_warnings,
            extras: batch.extras,
            console,
            interrupted,
            unstarted: (batch.config.threads - 1).into(),
            spare: SpareCores::default(),
            turn: RwLock::default(),
            begun: 0.into(),
            ended: 0.into(),
        })
    }

    /// Starts a worker, which starts another if there is more to do. They end when the commands do.
    pub fn add_worker(self: &Arc<Self>) -> io::Result<()> {
        let pool = self.clone();
        let work = move || {
            while let Some(job) = pool.take() {
                pool.work(&job);
            }
            pool.spare.give();
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
    }

    pub fn wait_until_idle(&self, longest: Duration) {
        let started = Instant::now();
        while self.ended.load(SeqCst) < self.begun.load(SeqCst) && started.elapsed() < longest {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn take(self: &Arc<Self>) -> Option<Job> {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        let job = queue.take();
        if queue.is_empty() {
            (0..self.unstarted.swap(0, SeqCst)).for_each(|_| self.spare.give());
        } else if self.unstarted.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).is_ok() {
            // Under a tight limit on memory or threads, fewer workers will do.
            _ = self.add_worker();
        }
        job
    }

    fn report(&self, job: &Job, conclusion: Conclusion) {
        let sources = job.driver.model().sources();
        // A JSON line of its own stands for the error of a command that has no verdict.
        let is_refusal = conclusion.result.verdict == Verdict::Error;
        let (errors, remarks): (Vec<_>, Vec<_>) =
            conclusion.diagnostics.iter().cloned().partition(|each| is_refusal && each.is_error());
        let aside = self.console.without_json().quiet_unless(job.driver.config().strict);
        let (shared, remarks): (Vec<_>, Vec<_>) =
            remarks.into_iter().partition(|each| each.code == codes::EMPTY_SIGNATURE);
        let shared = shared.chunks(1).map(|warning| aside.render(sources, warning)).collect();
        let (errors, remarks) = (self.console.render(sources, &errors), aside.render(sources, &remarks));
        let mut result = conclusion.with(self.extras).into_result();
        if self.keeps_model_warnings {
            // Those that fail a strict run are in the result already.
            let others =
                job.driver.warnings().iter().filter(|each| !(job.driver.config().strict && each.fails_strict()));
            result.diagnostics.extend(others.map(|warning| job.driver.locate(warning)));
        }
        job.send(Message::Done { result: result.into(), errors, remarks, shared });
    }

    /// The limit on memory is the whole process's. So a command that reaches it in company is tried again alone, with
    /// the time that it had left.
    fn work(&self, job: &Job) {
        let shared_turn = self.turn.read();
        let (started, ended_before) = (Instant::now(), self.ended.load(SeqCst));
        let retry_after = self.solve(job, Duration::ZERO, |conclusion| {
            let had_company = self.begun.load(SeqCst) > ended_before + 1;
            if had_company
                && conclusion.stop == Some(StopReason::Memory)
                && (conclusion.result.verdict == Verdict::Unknown
                    || conclusion.result.certified == Some(false) && conclusion.result.instance_count == 0)
            {
                return Some(started.elapsed());
            }
            self.report(job, conclusion);
            None
        });
        drop(shared_turn);
        if let Some(time_used) = retry_after {
            let _sole_turn = self.turn.write();
            release_freed_memory();
            self.solve(job, time_used, |conclusion| self.report(job, conclusion));
        }
    }

    /// `conclude` is called before the search is freed, which takes long for a huge model.
    fn solve<T>(&self, job: &Job, time_used: Duration, conclude: impl FnOnce(Conclusion) -> T) -> T {
        let config = job.driver.config();
        let mut budget = config.budget(self.interrupted.clone()).with_spare_cores(self.spare.clone());
        if let Some(timeout) = config.timeout {
            budget = budget.with_timeout(timeout.saturating_sub(time_used));
        }
        let mut watch =
            Watch { progress: job.progress.clone(), on_step: None, keeps_candidates: self.keeps_candidates };
        if self.traces {
            let messages = job.messages.clone();
            watch.on_step = Some(Arc::new(move |step| drop(messages.send(Message::Trace(step.into())))));
        }
        self.begun.fetch_add(1, SeqCst);
        let mut session = job.driver.session(job.command, watch);
        let conclusion = session.solve(&self.request, &budget, &mut |found| {
            job.send(Message::Instance(found.with(self.extras).into_shown().into()))
        });
        let may_be_large = conclusion.stop == Some(StopReason::Memory) || conclusion.result.verdict == Verdict::Error;
        let concluded = conclude(conclusion);
        drop(session);
        if may_be_large {
            release_freed_memory();
        }
        self.ended.fetch_add(1, SeqCst);
        concluded
    }
}
