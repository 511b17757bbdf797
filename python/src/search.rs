//! A search, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::time::Instant;

use pyo3::prelude::*;
use tombac::{Error, ErrorKind, Instances, Monitor, Phase};

use crate::instance::Instance;
use crate::question::{Question, duration};
use crate::raise;
use crate::waiting::wait;

type Job = Box<dyn FnOnce(&mut Worker) + Send>;
type Found = Result<Option<tombac::Instance>, Error>;

struct Worker {
    instances: Instances,
    /// Found after its caller stopped waiting.
    unclaimed: Option<tombac::Instance>,
}

impl Worker {
    fn find(&mut self, reply: &SyncSender<Found>, is_abandoned: &AtomicBool, was_interrupted: &AtomicBool) {
        let found = loop {
            let found = self.unclaimed.take().map_or_else(|| self.instances.try_next(), |instance| Ok(Some(instance)));
            // An interruption that came too late for its own request must not stop this one.
            let is_stopped = found.as_ref().is_err_and(|error| error.kind() == ErrorKind::Stopped);
            if !(is_stopped && was_interrupted.swap(false, Ordering::SeqCst)) || is_abandoned.load(Ordering::SeqCst) {
                break found;
            }
        };
        self.unclaimed = reply.send(found).err().and_then(|unsent| unsent.0.ok().flatten());
    }
}

#[pyclass(frozen, module = "tombac._native")]
pub struct Search {
    jobs: Sender<Job>,
    monitor: Monitor,
    was_interrupted: Arc<AtomicBool>,
}

impl Search {
    /// The channel holds nothing, so a reply that is sent has been received.
    fn submit<T: Send + 'static>(&self, job: impl FnOnce(&mut Worker, SyncSender<T>) + Send + 'static) -> Receiver<T> {
        let (reply, answer) = sync_channel(0);
        _ = self.jobs.send(Box::new(move |worker| job(worker, reply)));
        answer
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(py: Python, question: &Question) -> PyResult<Self> {
        let (question, (jobs, queue), (reply, answer)) = (question.clone(), channel::<Job>(), sync_channel(1));
        std::thread::Builder::new().name("tombac".into()).spawn(move || match question.run() {
            Err(error) => _ = reply.send(Err(error)),
            Ok(instances) => {
                _ = reply.send(Ok(instances.monitor()));
                let mut worker = Worker { instances, unclaimed: None };
                queue.into_iter().for_each(|job| job(&mut worker));
            }
        })?;
        let monitor = wait(py, answer, || Ok(()))?.map_err(raise)?;
        Ok(Self { jobs, monitor, was_interrupted: Arc::default() })
    }

    /// `on_tick` is called many times a second while the search goes on.
    fn next(&self, py: Python, on_tick: &Bound<PyAny>) -> PyResult<Option<Instance>> {
        let is_abandoned = Arc::new(AtomicBool::new(false));
        let flags = (is_abandoned.clone(), self.was_interrupted.clone());
        let answer = self.submit(move |worker, reply| worker.find(&reply, &flags.0, &flags.1));
        let found = wait(py, answer, || on_tick.call0().map(drop)).inspect_err(|_| {
            is_abandoned.store(true, Ordering::SeqCst);
            self.was_interrupted.store(true, Ordering::SeqCst);
            self.monitor.cancel();
        });
        Ok(found?.map_err(raise)?.map(Instance))
    }

    fn add(&self, py: Python, formula: String) -> PyResult<()> {
        let answer = self.submit(move |worker, reply| {
            let added = worker.instances.add(&*formula);
            worker.unclaimed.take_if(|instance| added.is_ok() && !instance.holds(&*formula).unwrap_or(false));
            _ = reply.send(added);
        });
        wait(py, answer, || Ok(()))?.map_err(raise)
    }

    fn set_timeout(&self, seconds: Option<f64>) -> PyResult<()> {
        let deadline = seconds.map(duration).transpose()?.and_then(|timeout| Instant::now().checked_add(timeout));
        self.submit::<()>(move |worker, _| worker.instances.set_deadline(deadline));
        Ok(())
    }

    fn cancel(&self) {
        self.was_interrupted.store(false, Ordering::SeqCst);
        self.monitor.cancel();
    }

    fn progress(&self) -> (&'static str, Option<usize>, u64) {
        let progress = self.monitor.progress();
        let phase = match progress.phase {
            Phase::Translating => "translating",
            Phase::Checking => "checking",
            _ => "solving",
        };
        (phase, progress.steps, progress.candidates)
    }
}
