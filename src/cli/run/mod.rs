//! `tombac run`.
//!
//! Workers take commands from one [`queue::Queue`] and solve them side by side. This thread prints what they report, in
//! the order of the files and their commands.

mod output;
mod progress;
mod queue;
mod trace;
mod workers;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use tombac_driver::{Conclusion, Config, Request, StopReason, codes};
use tombac_report::CommandResult;
use tombac_syntax::Severity;

use self::output::Output;
use self::progress::ProgressLine;
use self::queue::{Entry, Queue};
use self::workers::{Message, Pool, Running};
use super::args::{Format, Run};
use super::console::Console;
use super::{Ended, Status, signals};

const TICK: Duration = Duration::from_millis(50);
/// After a signal, files are still read for this long, so that their commands are listed as undecided.
const LISTING_TIME: Duration = Duration::from_millis(100);

pub fn run(args: &Run, console: &Console) -> Ended {
    let console = console.with_json(matches!(args.format, Format::Json | Format::Jsonl), Severity::Error);
    let config = args.solving.config();
    let config = Config { sanity_checks: config.strict || !console.quiet, ..config };
    let mut output = Output::new(args.format, console, args.files.len() > 1);
    let (interrupted, stop_loading) = (signals::catch(), Arc::<AtomicBool>::default());

    let (sender, entries) = channel();
    let mut queue = Queue::new(args, config.clone(), console, sender, stop_loading.clone());
    if let Some(message) = queue.unknown_selector(&interrupted) {
        let status = console.fail_with(codes::UNKNOWN_COMMAND, "", &message);
        let file = args.files[0].display().to_string();
        output.outside_commands(Conclusion::of_bad_request(&file, codes::UNKNOWN_COMMAND, message).result)?;
        return output.finish().and(Err(status));
    }
    let request = Request { instances: args.instances, expressions: args.expressions.clone(), core: args.core };
    let pool = Pool::new(queue, request, args, &config, console, interrupted.clone());
    pool.add_worker().map_err(|error| console.fail("", format!("cannot start a thread: {error}")))?;

    let line = ProgressLine::new(!console.quiet);
    let mut printer = Printer { args, console, output, line, pool, interrupted, stop_loading, interrupted_at: None };
    let status = printer.print_all(&entries).inspect_err(|_| printer.stop_workers(&entries))?;
    printer.output.finish()?;
    Ok(status)
}

struct Printer<'a> {
    args: &'a Run,
    console: Console,
    output: Output,
    line: ProgressLine,
    pool: Arc<Pool>,
    interrupted: Arc<AtomicBool>,
    stop_loading: Arc<AtomicBool>,
    interrupted_at: Option<Instant>,
}

impl Printer<'_> {
    fn print_all(&mut self, entries: &Receiver<Entry>) -> Ended {
        let (mut status, mut files_read) = (Status::Pass, 0);
        loop {
            status = status.max(match self.receive(entries, None) {
                Ok(Entry::File { remarks, result }) => {
                    files_read += 1;
                    self.console.say(&remarks)?;
                    let status = result.as_ref().map_or(Status::Pass, |result| result.status);
                    result.into_iter().try_for_each(|result| self.output.outside_commands(*result))?;
                    status
                }
                Ok(Entry::Command(running)) => self.follow(&running)?,
                Err(RecvTimeoutError::Disconnected) => return Ok(status),
                Err(RecvTimeoutError::Timeout) => {
                    let file = self.args.files.get(files_read).map(|path| path.display().to_string());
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
        let (result, errors, remarks) = loop {
            let message = self.receive(&running.messages, Some(running));
            self.line.clear();
            match message {
                Ok(Message::Done { result, errors, remarks }) => break (*result, errors, remarks),
                Ok(Message::Instance(instance)) => {
                    count += 1;
                    self.output.instance(heading, *instance)?;
                }
                Ok(Message::Trace(step)) => {
                    self.args.trace.inspect(|&format| self.console.tell(&trace::line(heading, &step, format)));
                }
                Err(_) => {
                    // In a sweep the length belongs to one size, which the heading does not name.
                    let is_sweep = self.args.solving.meaning.scopes.rescope().ranges().next().is_some();
                    let no_trace_up_to = running.progress.no_trace_up_to().filter(|_| count == 0 && !is_sweep);
                    let reached = CommandResult { no_trace_up_to, ..heading.clone() };
                    let abandoned = Conclusion::abandoned(reached, count, StopReason::Cancelled);
                    break (abandoned.result, Default::default(), Default::default());
                }
            }
        };
        let status = result.status;
        self.console.say(&errors)?;
        self.output.end(result)?;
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
