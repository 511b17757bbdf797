//! `tombac run`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use tombac::analysis::{self, Analyser, Outcome, Request};
use tombac_alloy::Model;
use tombac_report::{CommandResult, Verdict};
use tombac_syntax::Severity;

use super::args::{Format, Run, threads_or_cores};
use super::console::Console;
use super::output::Output;
use super::progress::ProgressLine;
use super::workers::{Job, Message, Pool};
use super::{Ended, Status, interrupt, load, memory, trace};

const TICK: Duration = Duration::from_millis(50);
/// How long Ctrl-C waits for running commands, which may have an external solver to end.
const GRACE: Duration = Duration::from_millis(250);
/// A command that has only just started is not the one that filled the memory.
const MEMORY_PATIENCE: Duration = Duration::from_millis(500);
const INTERRUPTED: &str = "interrupted";

pub fn run(args: &Run, console: &Console) -> Ended {
    let console = console.with_json(args.format == Format::Json, Severity::Error);
    let mut output = Output::new(args.format, console, args.files.len() > 1);
    let (models, mut status) = load_models(args, &console, &mut output)?;
    if status != Status::WrongInput {
        let is_unknown = |selector: &&String| models.iter().all(|m| load::commands_named(m, selector).is_empty());
        if let Some(selector) = args.commands.iter().find(is_unknown) {
            return Err(load::no_such_command(models.iter().map(|model| &**model), selector, &console));
        }
    }

    let settings = args.solving.settings();
    let analysers = models.into_iter().map(|model| Arc::new(Analyser::new(model, settings.clone())));
    let chosen = analysers.flat_map(|analyser| {
        chosen_commands(analyser.model(), &args.commands).into_iter().map(move |index| (analyser.clone(), index))
    });
    let (skip, step) = args.shard.map_or((0, 1), |shard| (shard.index, shard.count));
    let (jobs, receivers): (Vec<Job>, Vec<_>) =
        chosen.skip(skip).step_by(step).map(|(analyser, index)| Job::new(analyser, index)).unzip();
    let request = Request {
        instances: args.instances,
        expressions: args.expressions.clone(),
        core: args.core,
        second_looks: args.strict || !console.quiet,
        patient: args.strict,
        candidates: args.format == Format::Html,
    };
    let interrupt = interrupt::flag();
    let pool = Pool { jobs, request, timeout: args.solving.timeout, trace: args.trace.is_some(), next: 0.into() };
    let pool = pool
        .start(threads_or_cores(args.solving.threads))
        .map_err(|error| console.fail("", format!("cannot start a thread: {error}")))?;

    let mut printer = Printer {
        args,
        console,
        output,
        line: ProgressLine::new(!console.quiet),
        pool: &pool,
        max_memory: settings.max_memory,
        interrupt,
        interrupted_at: None,
        last_tick: Instant::now(),
    };
    for (job, receiver) in pool.jobs.iter().zip(receivers) {
        let followed = printer.follow(job, &receiver);
        status = status.worst(followed.inspect_err(|_| pool.jobs.iter().for_each(|job| job.cancel(INTERRUPTED)))?);
    }
    printer.output.finish()?;
    Ok(status)
}

/// A file that cannot be loaded is reported, and the others are still run.
fn load_models(args: &Run, console: &Console, output: &mut Output) -> Result<(Vec<Arc<Model>>, Status), Status> {
    let (mut models, mut status) = (Vec::new(), Status::AsExpected);
    for path in &args.files {
        match Model::load(path, &load::Disk) {
            Ok(model) => {
                let console = console.quiet_unless(args.strict);
                console.diagnose(model.sources(), model.warnings())?;
                if args.strict && load::has_warning(model.warnings()) {
                    status = status.worst(Status::Unexpected);
                }
                models.push(Arc::new(model));
            }
            Err(error) => {
                status = load::report(&error, console);
                let diagnostics = analysis::locate_all(&error);
                output.refused(CommandResult {
                    file: path.display().to_string(),
                    verdict: Verdict::Error,
                    reason: diagnostics.first().map(|first| first.message.clone()),
                    diagnostics,
                    ..CommandResult::default()
                });
            }
        }
    }
    Ok((models, status))
}

/// In the model's order, each once.
fn chosen_commands(model: &Model, selectors: &[String]) -> Vec<usize> {
    if selectors.is_empty() {
        return (0..model.commands().len()).collect();
    }
    let mut indexes: Vec<usize> = selectors.iter().flat_map(|selector| load::commands_named(model, selector)).collect();
    indexes.sort_unstable();
    indexes.dedup();
    indexes
}

struct Printer<'a> {
    args: &'a Run,
    console: Console,
    output: Output,
    line: ProgressLine,
    pool: &'a Pool,
    max_memory: u64,
    interrupt: Arc<AtomicBool>,
    interrupted_at: Option<Instant>,
    last_tick: Instant,
}

impl Printer<'_> {
    /// Prints one command's results as they come.
    fn follow(&mut self, job: &Job, receiver: &Receiver<Message>) -> Ended {
        let command = job.analyser.blank_result(job.index);
        let mut found = false;
        self.output.begin(&command)?;
        let outcome = loop {
            self.supervise(job);
            let is_abandoned = self.interrupted_at.is_some_and(|at| at.elapsed() > GRACE);
            match receiver.recv_timeout(if is_abandoned { Duration::ZERO } else { TICK }) {
                Ok(Message::Done(outcome)) => break *outcome,
                Ok(Message::Instance(instance)) => {
                    found = true;
                    self.line.clear();
                    self.output.instance(&command, instance)?;
                }
                Ok(Message::Trace(step)) => {
                    self.line.clear();
                    self.args.trace.inspect(|&format| self.console.tell(&trace::line(&command, &step, format)));
                }
                Err(RecvTimeoutError::Timeout) if !is_abandoned => {}
                Err(_) => break Outcome::stopped(command, found),
            }
        };
        self.line.clear();
        self.conclude(job, outcome)
    }

    fn supervise(&mut self, current: &Job) {
        if self.interrupted_at.is_none() && self.interrupt.load(Ordering::Relaxed) {
            self.interrupted_at = Some(Instant::now());
            self.pool.jobs.iter().for_each(|job| job.cancel(INTERRUPTED));
        }
        if self.last_tick.elapsed() < TICK {
            return;
        }
        self.last_tick = Instant::now();
        if memory::resident().is_some_and(|bytes| bytes > self.max_memory) {
            let running = self.pool.jobs.iter().filter_map(|job| Some((job.running_for()?, job)));
            if let Some((_, oldest)) = running.max_by_key(|&(age, _)| age).filter(|&(age, _)| age > MEMORY_PATIENCE) {
                oldest.cancel(analysis::OUT_OF_MEMORY);
            }
        }
        if let Some(elapsed) = current.running_for() {
            self.line.show(elapsed, || current.progress.to_string());
        }
    }

    fn conclude(&mut self, job: &Job, outcome: Outcome) -> Ended {
        let Outcome { mut result, diagnostics, was_stopped } = outcome;
        if was_stopped {
            result.reason = Some(job.cancelled.get().map_or("the time ran out", |&reason| reason).to_owned());
        }
        let bad_query = result.evaluations.iter().any(|each| matches!(each.value, tombac_report::Value::Error(_)));
        let status = match result.verdict {
            Verdict::Error => Status::WrongInput,
            _ if result.configurations.as_ref().is_some_and(|family| family.unexpected.is_some()) => Status::Unexpected,
            Verdict::Unknown => Status::Undecided,
            _ if bad_query => Status::WrongInput,
            _ if !result.as_expected || self.args.strict && load::has_warning(&diagnostics) => Status::Unexpected,
            _ => Status::AsExpected,
        };
        let (errors, remarks): (Vec<_>, Vec<_>) = diagnostics.into_iter().partition(|each| each.is_error());
        let sources = job.analyser.model().sources();
        self.console.diagnose(sources, &errors)?;
        self.output.end(result)?;
        self.console.quiet_unless(self.args.strict).diagnose(sources, &remarks)?;
        Ok(status)
    }
}
