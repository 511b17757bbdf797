//! Commands that are being solved, and their verdicts.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use gen_lsp_types::{ProgressNotification, WorkDoneProgressCreateRequest};
use lsp_server::RequestId;
use serde_json::{Value, json};
use tombac_driver::{Budget, Driver, Progress, Watch};
use tombac_frontend::FrontEnd;
use tombac_report::{Status, text};
use tombac_syntax::{Severity, Span};

use crate::checks::convert;
use crate::client::Client;
use crate::documents::Documents;
use crate::findings::Finding;
use crate::places::Places;

/// The code of the diagnostic that shows a verdict.
const VERDICT: &str = "verdict";

/// Names a command in a way that edits elsewhere in its file do not change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CommandId {
    pub root: PathBuf,
    pub name: String,
    /// How many earlier commands have the same name.
    pub namesakes: usize,
}

pub struct Outcome {
    /// The verdict, as a sentence.
    pub summary: String,
    pub status: Status,
    findings: Vec<Finding>,
    /// The names of the model's files.
    files: Vec<String>,
}

impl Outcome {
    pub fn failed(summary: String, status: Status) -> Self {
        Self { summary, status, findings: Vec::new(), files: Vec::new() }
    }
}

pub struct Run {
    number: u64,
    /// The buffers as they were when it started.
    documents: Documents,
    cancelled: Arc<AtomicBool>,
    progress: Arc<Progress>,
    started: Instant,
    /// Whether the client is showing its progress.
    is_shown: bool,
    pub outcome: Option<Outcome>,
}

impl Run {
    /// Whether its model's buffers have the text that it was solved for.
    pub fn is_current(&self, documents: &Documents) -> bool {
        let is_same = |name: &String| match (self.documents.named(name), documents.named(name)) {
            (Some(then), Some(now)) => Arc::ptr_eq(then, now) || then.text == now.text,
            (then, None) => then.is_none(),
            (None, Some(now)) => std::fs::read(name).is_ok_and(|saved| saved == now.text.as_bytes()),
        };
        self.outcome.iter().flat_map(|outcome| &outcome.files).all(is_same)
    }

    fn report(&self, client: &mut Client, value: Value) {
        if self.is_shown {
            report(client, self.number, value);
        }
    }
}

fn token(number: u64) -> String {
    format!("tombac/run/{number}")
}

fn report(client: &mut Client, number: u64, value: Value) {
    client.notify::<ProgressNotification>(json!({"token": token(number), "value": value}));
}

#[derive(Default)]
pub struct Runs {
    /// The latest of each command.
    pub all: BTreeMap<CommandId, Run>,
    count: u64,
    /// The requests for a progress token that have no response yet, with the run and its title.
    announced: HashMap<RequestId, (u64, String)>,
}

impl Runs {
    /// Takes the place of any earlier run of the command, whose text is at `span`. Gives the run's number and its work,
    /// whose result goes to [`Self::finish`].
    pub fn start(
        &mut self,
        command: CommandId,
        span: Span,
        documents: &Documents,
        client: &mut Client,
    ) -> (u64, impl FnOnce() -> Outcome + use<>) {
        self.forget(|other| *other == command, client);
        self.count += 1;
        let (number, watch, cancelled) = (self.count, Watch::default(), Arc::<AtomicBool>::default());
        if client.can("/window/workDoneProgress") {
            let request = client.request::<WorkDoneProgressCreateRequest>(json!({"token": token(number)}));
            self.announced.insert(request, (number, command.name.clone()));
        }
        let (root, documents) = (command.root.clone(), documents.clone());
        let budget = documents.options.config.budget(cancelled.clone());
        let (progress, started) = (watch.progress.clone(), Instant::now());
        let run =
            Run { number, documents: documents.clone(), cancelled, progress, started, is_shown: false, outcome: None };
        self.all.insert(command, run);
        (number, move || match documents.load(&root, &|_| (), &budget) {
            Ok(model) => solve(Arc::new(model), span, &documents, watch, &budget),
            Err(error) => Outcome::failed(format!("Not run: {error}."), Status::Invalid),
        })
    }

    /// The client has answered a request. If that was for a token, the run's progress may now be shown.
    pub fn begin_progress(&mut self, request: &RequestId, is_granted: bool, client: &mut Client) {
        let Some((number, title)) = self.announced.remove(request).filter(|_| is_granted) else { return };
        report(client, number, json!({"kind": "begin", "title": title, "cancellable": true}));
        match self.all.values_mut().find(|run| run.number == number) {
            Some(run @ Run { outcome: None, .. }) => run.is_shown = true,
            ended => {
                let summary = ended.and_then(|run| run.outcome.as_ref()).map_or("", |outcome| &outcome.summary);
                report(client, number, json!({"kind": "end", "message": summary}));
            }
        }
    }

    pub fn report_progress(&self, client: &mut Client) {
        for run in self.running() {
            let message = format!("{} s, {}", run.started.elapsed().as_secs(), run.progress);
            run.report(client, json!({"kind": "report", "message": message, "cancellable": true}));
        }
    }

    pub fn running(&self) -> impl Iterator<Item = &Run> {
        self.all.values().filter(|run| run.outcome.is_none())
    }

    /// Gives the outcome back, unless a later run has taken this one's place.
    pub fn finish(&mut self, number: u64, outcome: Outcome, client: &mut Client) -> Option<&Outcome> {
        let run = self.all.values_mut().find(|run| run.number == number)?;
        run.report(client, json!({"kind": "end", "message": outcome.summary}));
        run.is_shown = false;
        Some(run.outcome.insert(outcome))
    }

    pub fn cancel(&self, command: &CommandId) {
        self.all.get(command).into_iter().for_each(|run| run.cancelled.store(true, Ordering::Relaxed));
    }

    pub fn cancel_by_token(&self, wanted: &str) {
        self.all.iter().filter(|(_, run)| token(run.number) == wanted).for_each(|(command, _)| self.cancel(command));
    }

    /// Cancels and drops the runs of some commands.
    pub fn forget(&mut self, is_wanted: impl Fn(&CommandId) -> bool, client: &mut Client) {
        self.all.retain(|command, run| {
            if is_wanted(command) {
                run.cancelled.store(true, Ordering::Relaxed);
                run.report(client, json!({"kind": "end"}));
            }
            !is_wanted(command)
        });
    }

    /// After an edit, the places of a run's findings would be wrong.
    pub fn findings<'a>(&'a self, documents: &'a Documents) -> impl Iterator<Item = &'a Finding> {
        let current = self.all.values().filter(|run| run.is_current(documents));
        current.flat_map(|run| &run.outcome).flat_map(|outcome| &outcome.findings)
    }
}

/// The index of the model's command whose text is at `span`.
pub fn command_at(model: &dyn FrontEnd, span: Span) -> Option<usize> {
    let spans = (0..model.command_count()).map(|index| model.command(index).span);
    spans.into_iter().position(|own| !own.range().is_empty() && span.to(own) == span)
}

fn solve(model: Arc<dyn FrontEnd>, span: Span, documents: &Documents, watch: Watch, budget: &Budget) -> Outcome {
    let driver = Driver::new(model, documents.options.config.clone());
    let Some(index) = command_at(driver.model(), span) else {
        return Outcome::failed("Not run: no configuration has this command.".into(), Status::Invalid);
    };
    let mut session = driver.session(index, watch);
    // The conclusion records a failure.
    _ = session.next(budget);
    let (conclusion, sources) = (session.conclusion(), driver.model().sources());
    let (status, places) = (conclusion.result.status, Places::new(sources, documents));
    let summary = text::outcome(&conclusion.result, conclusion.result.instance_count);
    let severity = if matches!(status, Status::Pass | Status::Undecided) { Severity::Note } else { Severity::Warning };
    let verdict = places.location(span).map(|mut location| {
        location.range = places.first_line(span);
        Finding::plain(location, severity, VERDICT, summary.clone())
    });
    let findings = verdict.into_iter().chain(convert(&conclusion.diagnostics, sources, documents)).collect();
    Outcome { summary, status, findings, files: sources.iter().map(|file| file.name().to_owned()).collect() }
}
