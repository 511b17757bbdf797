//! The main loop: it takes one event at a time, and owns all state.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use gen_lsp_types as lsp;
use gen_lsp_types::{LspNotificationMethod, Uri};
use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};
use tombac_alloy::editor::Analysis;
use tombac_driver::STACK_BYTES;
use tombac_report::Status;

use crate::checks::{Checked, Checks};
use crate::client::{Answer, Client, Level, Refusal};
use crate::documents::{Document, Documents};
use crate::findings::Finding;
use crate::runs::{Outcome, Runs};
use crate::transport::{self, Input};
use crate::viewers::Viewers;
use crate::{Options, uri};

/// Between two reports of a run's progress.
const TICK: Duration = Duration::from_millis(250);
/// How long cancelled work is waited for at the end. It may have an outside solver to end.
const GRACE: Duration = Duration::from_secs(1);
const FAULT: &str = "tombac caught a fault of its own";

pub enum Event {
    Input(Input),
    /// From a thread, as it ends.
    Done(Done),
}

pub enum Done {
    Checked(Vec<(PathBuf, Checked)>),
    Ran(u64, Outcome),
    /// The viewer's address, or why it has none.
    Viewing(Result<String, String>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Life {
    New,
    Serving,
    ShutDown,
}

pub struct Server {
    pub life: Life,
    pub client: Client,
    pub documents: Documents,
    pub folders: Vec<PathBuf>,
    /// Of the roots that have been asked about since the last change.
    pub analyses: HashMap<PathBuf, Arc<Analysis>>,
    pub checks: Checks,
    pub runs: Runs,
    pub viewers: Viewers,
    /// What the client is showing. No list is empty.
    published: HashMap<Uri, Vec<lsp::Diagnostic>>,
    events: Sender<Event>,
    threads: usize,
}

impl Server {
    pub fn new(options: Options, events: Sender<Event>) -> Self {
        let documents = Documents { options: options.into(), encoding: Default::default(), open: Default::default() };
        Self {
            life: Life::New,
            client: Client::default(),
            viewers: Viewers::new(&documents),
            documents,
            folders: Vec::new(),
            analyses: HashMap::new(),
            checks: Checks::default(),
            runs: Runs::default(),
            published: HashMap::new(),
            events,
            threads: 0,
        }
    }

    pub fn run(mut self, inbox: &Receiver<Event>, output: &mut dyn Write) -> io::Result<bool> {
        let ended = self.serve(inbox, output);
        self.stop_work();
        let deadline = Instant::now() + GRACE;
        while self.threads > 0
            && let Ok(event) = inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            self.threads -= usize::from(matches!(event, Event::Done(_)));
        }
        self.viewers.stop(GRACE);
        ended.map(|()| self.life == Life::ShutDown)
    }

    fn serve(&mut self, inbox: &Receiver<Event>, output: &mut dyn Write) -> io::Result<()> {
        let mut tick = Instant::now();
        loop {
            let event = match self.runs.running().next() {
                Some(_) => inbox.recv_timeout(TICK.saturating_sub(tick.elapsed())),
                None => inbox.recv().map_err(RecvTimeoutError::from),
            };
            match event {
                Ok(Event::Input(Input::End(result))) => return result,
                Ok(Event::Input(Input::Message(Message::Notification(it)))) if it.method == "exit" => return Ok(()),
                Ok(Event::Input(Input::Message(message))) => self.receive(message),
                Ok(Event::Input(Input::Refused(response))) => self.client.outbox.push(response),
                Ok(Event::Done(done)) => self.finish(done),
                Err(_) => {}
            }
            if tick.elapsed() >= TICK {
                self.runs.report_progress(&mut self.client);
                tick = Instant::now();
            }
            if let Some(job) = self.checks.next_job(&self.documents) {
                self.spawn(move || Done::Checked(job()), || Done::Checked(Vec::new()));
            }
            self.client.outbox.drain(..).try_for_each(|message| transport::write(output, &message))?;
        }
    }

    /// `failed` stands in for the result if the work panics, or gets no thread.
    pub fn spawn(&mut self, work: impl FnOnce() -> Done + Send + 'static, failed: impl Fn() -> Done) {
        let (events, after_panic) = (self.events.clone(), failed());
        let work = move || _ = events.send(Event::Done(catch_unwind(AssertUnwindSafe(work)).unwrap_or(after_panic)));
        self.threads += 1;
        if std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).is_err() {
            _ = self.events.send(Event::Done(failed()));
        }
    }

    pub fn stop_work(&mut self) {
        self.runs.forget(|_| true, &mut self.client);
        self.documents.open.clear();
        self.checks.invalidate(None, &self.documents);
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Request(lsp_server::Request { id, method, params }) => {
                let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)));
                self.client
                    .respond(&id, answer.unwrap_or_else(|_| Err(Refusal(ErrorCode::InternalError, FAULT.into()))));
            }
            Message::Response(it) => self.runs.begin_progress(&it.id, it.response_result.is_ok(), &mut self.client),
            Message::Notification(notification) if self.life == Life::Serving => {
                if let Err(Refusal(_, reason)) = self.notice(notification) {
                    self.client
                        .notify::<lsp::LogMessageNotification>(json!({"type": Level::Error as u8, "message": reason}));
                }
            }
            Message::Notification(_) => {}
        }
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> Answer<()> {
        use LspNotificationMethod::*;
        match LspNotificationMethod::from(method.as_str()) {
            Initialized if self.client.can("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let (method, watchers) =
                    (WorkspaceDidChangeWatchedFiles.as_str(), [json!({"globPattern": "**/*.{als,md}"})]);
                let registration = json!({"id": "models", "method": method, "registerOptions": {"watchers": watchers}});
                self.client.request::<lsp::RegistrationRequest>(json!({"registrations": [registration]}));
            }
            TextDocumentDidOpen => {
                let is_markdown = params["textDocument"]["languageId"] == "markdown";
                let lsp::TextDocumentItem { uri, version, text, .. } =
                    parse::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                let path = self.documents.add(Document { uri, version, text }, is_markdown);
                self.changed(Some(&path));
            }
            TextDocumentDidChange => {
                let lsp::DidChangeTextDocumentParams { text_document, content_changes } = parse(params)?;
                let (path, encoding) =
                    (self.documents.path_of(&text_document.text_document_identifier.uri), self.documents.encoding);
                let document = self.documents.open.get_mut(&path).ok_or(Refusal::failed("the document is not open"))?;
                let document = Arc::make_mut(document);
                content_changes.into_iter().for_each(|change| document.edit(change, encoding));
                document.version = text_document.version;
                self.changed(Some(&path));
            }
            TextDocumentDidClose => {
                let path = self.documents.path_of(&parse::<lsp::DidCloseTextDocumentParams>(params)?.text_document.uri);
                self.documents.open.remove(&path);
                self.runs.forget(|command| command.root == path, &mut self.client);
                self.changed(Some(&path));
                self.publish(&BTreeSet::new());
            }
            // A client that watches no files gives no other sign that the disk may have changed.
            TextDocumentDidSave | WorkspaceDidChangeWatchedFiles => self.changed(None),
            WorkspaceDidChangeWorkspaceFolders => {
                let removed = folders_in(&params["event"]["removed"]);
                self.folders.retain(|folder| !removed.contains(folder));
                self.folders.extend(folders_in(&params["event"]["added"]));
            }
            WindowWorkDoneProgressCancel => self.runs.cancel_by_token(params["token"].as_str().unwrap_or_default()),
            _ => {}
        }
        Ok(())
    }

    /// `None` stands for any file.
    fn changed(&mut self, path: Option<&Path>) {
        self.analyses.clear();
        self.checks.invalidate(path, &self.documents);
        self.viewers.update(&self.documents);
    }

    fn finish(&mut self, done: Done) {
        self.threads -= 1;
        match done {
            Done::Checked(results) => {
                let roots = self.checks.finish(results);
                if roots.iter().any(|root| !self.checks.checked.contains_key(root)) {
                    self.client.tell(Level::Error, &format!("{FAULT}, and could not check the model"));
                }
                self.publish(&roots);
            }
            Done::Ran(number, outcome) => {
                let outcome = self.runs.finish(number, outcome, &mut self.client);
                if let Some(outcome) = outcome.filter(|it| matches!(it.status, Status::Invalid | Status::Internal)) {
                    self.client.tell(Level::Error, &outcome.summary);
                }
                self.show_runs();
            }
            Done::Viewing(Err(reason)) => self.client.tell(Level::Error, &reason),
            Done::Viewing(Ok(address)) if self.client.can("/window/showDocument/support") => {
                self.client.request::<lsp::ShowDocumentRequest>(json!({"uri": address, "external": true}));
            }
            Done::Viewing(Ok(address)) => {
                self.client.tell(Level::Info, &format!("The viewer is at {address}"));
                self.documents.options.browse.iter().for_each(|browse| browse(&address));
            }
        }
    }

    pub fn show_runs(&mut self) {
        self.publish(&BTreeSet::new());
        if self.client.can("/workspace/codeLens/refreshSupport") {
            self.client.request::<lsp::CodeLensRefreshRequest>(Value::Null);
        }
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let checked = self.checks.checked.iter().filter(|(root, _)| !self.checks.is_due(root));
        checked.flat_map(|(_, checked)| &checked.findings).chain(self.runs.findings(&self.documents))
    }

    /// Sends the lists that have changed, and those of `roots` in any case. While a check is due, its end does that.
    fn publish(&mut self, roots: &BTreeSet<PathBuf>) {
        if !self.checks.are_current() || self.life != Life::Serving {
            return;
        }
        let mut lists: HashMap<Uri, Vec<lsp::Diagnostic>> = HashMap::new();
        for finding in self.findings() {
            // A module's errors are found again with each model that opens it.
            let list = lists.entry(finding.uri.clone()).or_default();
            list.extend((!list.contains(&finding.diagnostic)).then(|| finding.diagnostic.clone()));
        }
        let own = roots.iter().filter_map(|root| self.documents.open.get(root)).map(|document| &document.uri);
        let changed =
            lists.keys().chain(self.published.keys()).filter(|&uri| lists.get(uri) != self.published.get(uri));
        for uri in own.chain(changed).map(|uri| &uri.0).collect::<BTreeSet<_>>() {
            let uri = Uri(uri.clone());
            let version = self.documents.open.get(&self.documents.path_of(&uri)).map(|document| document.version);
            let diagnostics = lists.get(&uri).cloned().unwrap_or_default();
            self.client.notify::<lsp::PublishDiagnosticsNotification>(lsp::PublishDiagnosticsParams {
                uri,
                version,
                diagnostics,
            });
        }
        self.published = lists;
    }
}

pub fn parse<T: serde::de::DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params).map_err(|error| Refusal(ErrorCode::InvalidParams, error.to_string()))
}

/// The paths in a list of workspace folders.
pub fn folders_in(list: &Value) -> Vec<PathBuf> {
    let uris = list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.map(|folder| uri::to_path(&folder.into())).collect()
}
