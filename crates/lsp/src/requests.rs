//! What the server offers, and where each request goes.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use gen_lsp_types as lsp;
use gen_lsp_types::{LspRequestMethod, Position, TextDocumentPositionParams, Uri};
use lsp_server::ErrorCode;
use serde::Serialize;
use serde_json::{Value, json};
use tombac_alloy::editor::Analysis;
use tombac_driver::Budget;
use tombac_report::Status;

use crate::checks::check;
use crate::client::{Answer, Refusal};
use crate::formatting::format;
use crate::lenses::{CANCEL, RUN, VIEW, written_commands};
use crate::navigation::Subject;
use crate::places::Places;
use crate::positions::Encoding;
use crate::runs::Outcome;
use crate::server::{Done, Life, Server, folders_in, parse};
use crate::structure::{TOKEN_MODIFIERS, TOKEN_TYPES};

/// The main loop waits for a request, so each has a limit.
const TIME_LIMIT: Duration = Duration::from_secs(10);

fn budget() -> Budget {
    Budget::default().with_timeout(TIME_LIMIT)
}

impl Server {
    pub fn answer(&mut self, method: &str, params: Value) -> Answer<Value> {
        use LspRequestMethod::*;
        let document = || parse::<Uri>(params["textDocument"]["uri"].clone());
        match (self.life, LspRequestMethod::from(method)) {
            (Life::New, Initialize) => Ok(self.initialize(&params)),
            (Life::New, _) => Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` must come first".into())),
            (Life::ShutDown, _) => Err(Refusal(ErrorCode::InvalidRequest, "the server has shut down".into())),
            (_, Initialize) => Err(Refusal(ErrorCode::InvalidRequest, "the server is already initialized".into())),
            (_, Shutdown) => {
                self.stop_work();
                self.life = Life::ShutDown;
                Ok(Value::Null)
            }
            (_, TextDocumentHover) => {
                let in_markdown = self.client.lists("/textDocument/hover/contentFormat", "markdown");
                self.at(params, |subject, position| Ok(subject.hover(position, in_markdown)))
            }
            (_, TextDocumentDefinition) => self.at(params, |subject, position| Ok(subject.definition(position))),
            (_, TextDocumentDocumentHighlight) => self.at(params, |subject, position| Ok(subject.highlights(position))),
            (_, TextDocumentReferences) => {
                let with_declaration = params["context"]["includeDeclaration"] == true;
                self.at(params, |subject, position| subject.references(position, with_declaration))
            }
            (_, TextDocumentPrepareRename) => self.at(params, |subject, position| subject.prepare_rename(position)),
            (_, TextDocumentRename) => {
                // A file may have changed on disk unnoticed, and edits to its old text would damage it.
                self.analyses.clear();
                let name: String = parse(params["newName"].clone())?;
                self.at(params, |subject, position| subject.rename(position, &name))
            }
            (_, TextDocumentCompletion) => self.at(params, |subject, position| Ok(subject.completions(position))),
            (_, TextDocumentSignatureHelp) => {
                let capability =
                    "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport";
                let takes_offsets = self.client.can(capability);
                self.at(params, |subject, position| Ok(subject.signature_help(position, takes_offsets)))
            }
            (_, TextDocumentDocumentSymbol) => {
                let is_nested = self.client.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
                self.about(&document()?, |subject, _| Ok(json!(subject.outline(is_nested))))
            }
            (_, TextDocumentSemanticTokensFull) => {
                self.about(&document()?, |subject, _| Ok(json!(subject.semantic_tokens())))
            }
            (_, TextDocumentFormatting) => Ok(json!(format(&self.documents.path_of(&document()?), &self.documents)?)),
            (_, TextDocumentCodeLens) => {
                let uri = document()?;
                self.about(&uri, |subject, server| Ok(json!(subject.lenses(&uri, &server.runs))))
            }
            (_, TextDocumentCodeAction) => {
                let only = params["context"]["only"].as_array().map_or(&[][..], Vec::as_slice);
                self.code_actions(&document()?, parse(params["range"].clone())?, only)
            }
            (_, WorkspaceExecuteCommand) => self.execute(parse(params)?).map(|()| Value::Null),
            _ => Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        (self.life, self.client.capabilities) = (Life::Serving, params["capabilities"].clone());
        self.folders = folders_in(&params["workspaceFolders"]);
        if self.folders.is_empty() {
            self.folders = folders_in(&json!([{"uri": params["rootUri"]}]));
        }
        // The client lists them in the order that it prefers.
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array().into_iter().flatten();
        let mut known = offered.filter_map(|name| Encoding::ALL.into_iter().find(|encoding| name == encoding.name()));
        self.documents.encoding = known.next().unwrap_or_default();
        json!({
            "serverInfo": {"name": "tombac", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": self.documents.encoding.name(),
                "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Incremental, "save": true},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "renameProvider": {"prepareProvider": true},
                "documentSymbolProvider": true,
                "completionProvider": {"triggerCharacters": [".", "/"]},
                "signatureHelpProvider": {"triggerCharacters": ["[", ","]},
                "semanticTokensProvider": {
                    "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS},
                    "full": true,
                },
                "documentFormattingProvider": true,
                "codeActionProvider": true,
                "codeLensProvider": {"resolveProvider": false},
                "executeCommandProvider": {"commands": [RUN, CANCEL, VIEW]},
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        })
    }

    fn analysis(&mut self, root: &Path) -> Answer<Arc<Analysis>> {
        if let Some(known) = self.analyses.get(root) {
            return Ok(known.clone());
        }
        let analysis = Arc::new(self.documents.analyse(root, &budget()).map_err(Refusal::failed)?);
        if self.documents.open.contains_key(root) {
            self.analyses.insert(root.to_owned(), analysis.clone());
        }
        Ok(analysis)
    }

    fn about<T>(&mut self, uri: &Uri, ask: impl FnOnce(&Subject, &Self) -> Answer<T>) -> Answer<T> {
        let analysis = self.analysis(&self.documents.path_of(uri))?;
        let (documents, folders) = (&self.documents, &self.folders);
        let places = Places::new(analysis.sources(), documents);
        ask(&Subject { analysis: &analysis, places, documents, folders, budget: budget() }, self)
    }

    fn at<T: Serialize>(&mut self, params: Value, ask: impl FnOnce(&Subject, Position) -> Answer<T>) -> Answer<Value> {
        let TextDocumentPositionParams { text_document, position } = parse(params)?;
        self.about(&text_document.uri, |subject, _| Ok(json!(ask(subject, position)?)))
    }

    /// `only` lists the kinds that are wanted, unless it is empty.
    fn code_actions(&mut self, uri: &Uri, range: lsp::Range, only: &[Value]) -> Answer<Value> {
        let (root, mut actions) = (self.documents.path_of(uri), Vec::new());
        if only.is_empty() || only.contains(&"quickfix".into()) {
            let fresh = self.checks.is_due(&root).then(|| check(&root, &self.documents, &budget()));
            let findings = fresh.iter().flat_map(|checked| &checked.findings).chain(self.findings());
            for fix in findings.filter(|it| self.documents.path_of(&it.uri) == root).flat_map(|it| it.fixes_on(range)) {
                actions.extend((!actions.contains(&fix)).then_some(fix));
            }
        }
        if only.is_empty() {
            actions.extend(self.about(uri, |subject, server| Ok(subject.command_actions(uri, range, &server.runs)))?);
        }
        Ok(json!(actions))
    }

    /// Returns as soon as the work has started, since some editors wait for the response.
    fn execute(&mut self, params: lsp::ExecuteCommandParams) -> Answer<()> {
        let invalid = |reason: String| Refusal(ErrorCode::InvalidParams, reason);
        let (uri, index): (Uri, usize) = parse(json!(params.arguments))?;
        let root = self.documents.path_of(&uri);
        let written = written_commands(&root, &*self.analysis(&root)?).into_iter().nth(index);
        let written = written.ok_or_else(|| invalid(format!("the model has no command {index}")))?;
        match params.command.as_str() {
            RUN => {
                let (number, work) = self.runs.start(written.id, written.span, &self.documents, &mut self.client);
                let failed = || Done::Ran(number, Outcome::failed("Internal error.".into(), Status::Internal));
                self.spawn(move || Done::Ran(number, work()), failed);
                self.show_runs();
            }
            CANCEL => self.runs.cancel(&written.id),
            VIEW => {
                let (viewers, span) = (self.viewers.clone(), written.span);
                let failed = || Done::Viewing(Err("The viewer did not start.".into()));
                self.spawn(move || Done::Viewing(viewers.show(&root, span)), failed);
            }
            other => return Err(invalid(format!("there is no command `{other}`"))),
        }
        Ok(())
    }
}
