//! A search, on a thread of its own.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{SendError, Sender, SyncSender, channel, sync_channel};
use std::time::Instant;

use pyo3::prelude::*;
use tombac::{Error, Fork, Instances, Monitor, Phase};

use crate::conclusion::Conclusion;
use crate::errors::{Diagnostic, diagnostics, raise, raise_own};
use crate::instance::Instance;
use crate::question::Question;
use crate::solver::duration;
use crate::term::Term;
use crate::waiting::wait;

type Job = Box<dyn FnOnce(&mut Worker) + Send>;
/// It holds nothing, so a reply that is sent has been received.
type Reply<T> = SyncSender<Result<T, Error>>;

struct Worker {
    instances: Instances,
    /// Found, but never handed to the program, because an exception came between.
    unclaimed: VecDeque<tombac::Instance>,
}

impl Worker {
    fn hand_over(&mut self, found: Result<Option<tombac::Instance>, Error>, reply: &Reply<Option<Instance>>) {
        if let Err(SendError(Ok(Some(instance)))) = reply.send(found.map(|found| found.map(Instance))) {
            self.unclaimed.push_front(instance.0);
        }
    }
}

#[pyclass(frozen, module = "tombac._native")]
pub struct Search {
    jobs: Sender<Job>,
    monitor: Monitor,
    /// A child of `fork` has no worker, and must not touch a lock that the worker may have held.
    process: u32,
}

/// Dropping the last sender takes a lock.
impl Drop for Search {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            std::mem::forget(self.jobs.clone());
        }
    }
}

impl Search {
    fn require_own_process(&self) -> PyResult<()> {
        let message = "this search belongs to the process that started it; start another in this one";
        (self.process == std::process::id())
            .then_some(())
            .ok_or_else(|| raise_own("Invalid", "inherited-search", message))
    }

    fn submit(&self, job: impl FnOnce(&mut Worker) + Send + 'static) -> PyResult<()> {
        self.require_own_process().map(|()| _ = self.jobs.send(Box::new(job)))
    }

    /// Waits for a job, and calls `on_tick` many times a second meanwhile. An exception cancels the job.
    fn request<T: Send + 'static>(
        &self,
        on_tick: &Bound<PyAny>,
        job: impl FnOnce(&mut Worker, &Reply<T>) + Send + 'static,
    ) -> PyResult<T> {
        let ((reply, answer), is_abandoned) = (sync_channel(0), Arc::new(AtomicBool::new(false)));
        let is_unwanted = is_abandoned.clone();
        self.submit(move |worker| {
            if !is_unwanted.load(Ordering::SeqCst) {
                job(worker, &reply);
            }
        })?;
        let outcome = wait(on_tick.py(), answer, || on_tick.call0().map(drop)).inspect_err(|_| {
            is_abandoned.store(true, Ordering::SeqCst);
            self.monitor.cancel();
            // A cancellation that comes too late for its own job must not stop the next one.
            _ = self.submit(|worker| _ = worker.instances.monitor().withdraw_cancellation());
        });
        outcome?.map_err(raise)
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(py: Python, question: &Question) -> PyResult<Self> {
        let ((jobs, queue), (reply, answer)) = (channel::<Job>(), sync_channel(1));
        let (question, monitor) = (question.clone(), Monitor::new());
        let watching = monitor.clone();
        std::thread::Builder::new().name("tombac".into()).spawn(move || match question.run(&watching) {
            Err(error) => _ = reply.send(Err(error)),
            Ok(instances) => {
                _ = reply.send(Ok(()));
                let mut worker = Worker { instances, unclaimed: VecDeque::new() };
                queue.into_iter().for_each(|job| job(&mut worker));
            }
        })?;
        wait(py, answer, || Ok(())).inspect_err(|_| monitor.cancel())?.map_err(raise)?;
        Ok(Self { jobs, monitor, process: std::process::id() })
    }

    fn next(&self, on_tick: &Bound<PyAny>) -> PyResult<Option<Instance>> {
        self.request(on_tick, |worker, reply| {
            let found = worker.unclaimed.pop_front().map_or_else(|| worker.instances.try_next(), |kept| Ok(Some(kept)));
            worker.hand_over(found, reply);
        })
    }

    /// Makes an instance that was handed over come again.
    fn put_back(&self, instance: &Instance) -> PyResult<()> {
        let instance = instance.0.clone();
        self.submit(|worker| worker.unclaimed.push_front(instance))
    }

    /// With no `time`, the new trace differs in what does not change.
    fn fork(&self, trace: &Instance, time: Option<usize>, on_tick: &Bound<PyAny>) -> PyResult<Option<Instance>> {
        let (trace, fork) = (trace.0.clone(), time.map_or(Fork::Configuration, Fork::At));
        self.request(on_tick, move |worker, reply| {
            let found = worker.instances.fork(&trace, fork);
            worker.hand_over(found, reply);
        })
    }

    fn add(&self, formula: Term, on_tick: &Bound<PyAny>) -> PyResult<()> {
        let formula = tombac::internal::formula(formula.0);
        self.request(on_tick, move |worker, reply| {
            let added = worker.instances.add(&formula);
            worker.unclaimed.retain(|instance| added.is_err() || instance.holds(&formula).unwrap_or(false));
            _ = reply.send(added);
        })
    }

    /// `decides` tells whether to find the verdict first.
    fn conclusion(&self, decides: bool, on_tick: &Bound<PyAny>) -> PyResult<Conclusion> {
        self.request(on_tick, move |Worker { instances, .. }, reply| {
            _ = reply.send(Ok((&if decides { instances.conclude() } else { instances.conclusion() }).into()));
        })
    }

    fn warnings(&self, on_tick: &Bound<PyAny>) -> PyResult<Vec<Diagnostic>> {
        self.request(on_tick, |worker, reply| {
            _ = reply.send(Ok(diagnostics(worker.instances.conclusion().diagnostics().iter())))
        })
    }

    /// The core is then in the conclusion.
    fn find_core(&self, on_tick: &Bound<PyAny>) -> PyResult<()> {
        self.request(on_tick, |worker, reply| _ = reply.send(worker.instances.core().map(drop)))
    }

    fn set_timeout(&self, seconds: Option<f64>) -> PyResult<()> {
        let deadline = seconds.map(duration).transpose()?.and_then(|timeout| Instant::now().checked_add(timeout));
        self.submit(move |worker| worker.instances.set_deadline(deadline))
    }

    fn cancel(&self) {
        self.monitor.cancel();
    }

    fn progress(&self) -> PyResult<(&'static str, Option<usize>, u64, Option<usize>)> {
        self.require_own_process()?;
        let progress = self.monitor.progress();
        let phase = match progress.phase {
            Phase::Translating => "translating",
            Phase::Checking => "checking",
            _ => "solving",
        };
        Ok((phase, progress.steps, progress.candidates, progress.no_trace_up_to))
    }
}
