//! `tombac run`.
//!
//! Workers take commands from one [`queue::Queue`] and solve them side by side. This thread prints what they report, in
//! the order of the files and their commands.

mod batch;
mod drawing_time;
mod folder;
mod output;
mod pictures;
mod progress;
mod queue;
mod trace;
mod workers;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use tombac_driver::{Conclusion, Config, Request, StopReason, codes};
use tombac_report::CommandResult;
use tombac_syntax::Severity;

pub use self::batch::{Batch, File, Sink};
use self::output::Output;
use self::progress::ProgressLine;
use self::queue::{Entry, Queue};
use self::workers::{Message, Pool, Running};
use super::args::{Format, Plain, Run};
use super::console::{Console, Remarks};
use super::{Ended, Status, inputs, signals};

const TICK: Duration = Duration::from_millis(50);
/// After a signal, files are still read for this long, so that their commands are listed as undecided.
const LISTING_TIME: Duration = Duration::from_millis(100);

pub fn run(args: &Run, console: &Console) -> Ended {
    let console = console.with_json(matches!(args.format, Format::Json | Format::Jsonl), Severity::Error);
    let config = args.solving.config();
    let config = Config { sanity_checks: config.strict || !console.quiet, ..config };
    let files = inputs::files(&args.files);
    let mut output = Output::new(args, &files, console)?;
    let request = Request { instances: args.instances, expressions: args.expressions.clone(), core: args.core };
    let mut batch = Batch {
        selectors: args.commands.clone(),
        shard: args.shard,
        trace: args.trace,
        keeps_candidates: args.format == Format::Html,
        keeps_model_warnings: args.format == Format::Html,
        extras: args.format.extras(),
        ..Batch::new(files.iter().cloned().map(File::unread).collect(), config, request)
    };
    if let Some(message) = batch.unknown_selector(&signals::catch()) {
        let status = console.fail_with(codes::UNKNOWN_COMMAND, "", &message);
        let file = files[0].display().to_string();
        output.outside_commands(Conclusion::of_bad_request(&file, codes::UNKNOWN_COMMAND, message).result)?;
        return output.finish().and(Err(status));
    }
    let status = solve(batch, &mut output, console)?;
    Ok(status.max(output.finish()?))
}

/// Gives `output` the results in order, and returns the gravest status. It fails only if `output` does.
pub fn solve(mut batch: Batch, output: &mut dyn Sink, console: Console) -> Ended {
    let (interrupted, stop_loading) = (signals::catch(), Arc::<AtomicBool>::default());
    let (sender, entries) = channel();
    let paths = batch.files.iter().map(|file| file.path.clone()).collect();
    let (trace, is_sweep) = (batch.trace, batch.config.rescope.ranges().next().is_some());
    let queue = Queue::new(&mut batch, console, sender, stop_loading.clone());
    let pool = Pool::new(queue, batch, console, interrupted.clone());
    pool.add_worker().map_err(|error| console.fail("", format!("cannot start a thread: {error}")))?;

    let line = ProgressLine::new(!console.quiet);
    let mut printer = Printer {
        paths,
        trace,
        is_sweep,
        console,
        output,
        line,
        pool,
        interrupted,
        stop_loading,
        interrupted_at: None,
        said: HashSet::new(),
    };
    printer.print_all(&entries).inspect_err(|_| printer.stop_workers(&entries))
}

struct Printer<'a> {
    paths: Vec<PathBuf>,
    trace: Option<Plain>,
    is_sweep: bool,
    console: Console,
    output: &'a mut dyn Sink,
    line: ProgressLine,
    pool: Arc<Pool>,
    interrupted: Arc<AtomicBool>,
    stop_loading: Arc<AtomicBool>,
    interrupted_at: Option<Instant>,
    /// The warnings about the current file's facts that have been shown.
    said: HashSet<Remarks>,
}

impl Printer<'_> {
    fn print_all(&mut self, entries: &Receiver<Entry>) -> Ended {
        let (mut status, mut files_read) = (Status::Pass, 0);
        loop {
            status = status.max(match self.receive(entries, None) {
                Ok(Entry::File { remarks, result }) => {
                    self.output.next_file(files_read);
                    files_read += 1;
                    self.said.clear();
                    self.console.say(&remarks)?;
                    let status = result.as_ref().map_or(Status::Pass, |result| result.status);
                    result.into_iter().try_for_each(|result| self.output.outside_commands(*result))?;
                    status
                }
                Ok(Entry::Command(running)) => self.follow(&running)?,
                Err(RecvTimeoutError::Disconnected) => return Ok(status),
                Err(RecvTimeoutError::Timeout) => {
                    self.output.next_file(files_read);
                    let file = self.paths.get(files_read).map(|path| path.display().to_string());
                    let heading = CommandResult { file: file.unwrap_or_default(), ..CommandResult::default() };
                    self.output.outside_commands(Conclusion::abandoned(heading, 0, StopReason::Cancelled).result)?;
                    return Ok(status.max(Status::Undecided));
                }
            });
        }
    }

    /// Prints one command's results as they come.
    fn follow(&mut self, running: &Running) -> Ended {
        let (heading, mut count) = (&running.heading, 0);
        self.output.begin(heading)?;
        let (result, errors, remarks, shared) = loop {
            let message = self.receive(&running.messages, Some(running));
            self.line.clear();
            match message {
                Ok(Message::Done { result, errors, remarks, shared }) => break (*result, errors, remarks, shared),
                Ok(Message::Instance(instance)) => {
                    count += 1;
                    self.output.instance(heading, *instance)?;
                }
                Ok(Message::Trace(step)) => {
                    self.trace.inspect(|&format| self.console.tell(&trace::line(heading, &step, format)));
                }
                Err(_) => {
                    // In a sweep the length belongs to one size, which the heading does not name.
                    let no_trace_up_to = running.progress.no_trace_up_to().filter(|_| count == 0 && !self.is_sweep);
                    let reached = CommandResult { no_trace_up_to, ..heading.clone() };
                    let abandoned = Conclusion::abandoned(reached, count, StopReason::Cancelled);
                    break (abandoned.result, Default::default(), Default::default(), Vec::new());
                }
            }
        };
        let status = result.status;
        self.console.say(&errors)?;
        self.output.end(result)?;
        for warning in shared {
            if !self.said.contains(&warning) {
                self.console.say(&warning)?;
                self.said.insert(warning);
            }
        }
        self.console.say(&remarks)?;
        Ok(status)
    }

    /// Times out only once a signal's grace is over.
    fn receive<T>(&mut self, receiver: &Receiver<T>, running: Option<&Running>) -> Result<T, RecvTimeoutError> {
        loop {
            if self.interrupted_at.is_none() && self.interrupted.load(Ordering::Relaxed) {
                self.interrupted_at = Some(Instant::now());
                // The others may be slow to stop, and the commands after theirs are to be listed too.
                _ = self.pool.add_worker();
            }
            let waited = self.interrupted_at.map(|at| at.elapsed()).unwrap_or_default();
            self.stop_loading.fetch_or(waited > LISTING_TIME, Ordering::Relaxed);
            let is_over = waited > signals::GRACE;
            match receiver.recv_timeout(if is_over { Duration::ZERO } else { TICK }) {
                Err(RecvTimeoutError::Timeout) if !is_over => {}
                received => return received,
            }
            if let Some(running) = running {
                self.line.show(running.started.elapsed(), || running.progress.to_string());
            }
        }
    }

    /// For when nothing more can be printed. Waiting for them leaves no outside solver running.
    fn stop_workers(&mut self, entries: &Receiver<Entry>) {
        self.interrupted.store(true, Ordering::Relaxed);
        self.stop_loading.store(true, Ordering::Relaxed);
        while self.receive(entries, None).is_ok() {}
        self.pool.wait_until_idle(signals::GRACE);
    }
}
