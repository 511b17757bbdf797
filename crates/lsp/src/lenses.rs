//! What can be done with each command of a model, as lenses and as code actions.

use std::collections::HashMap;
use std::path::Path;

use gen_lsp_types::{CodeAction, CodeLens, Command, Range, Uri};
use serde_json::json;
use tombac_alloy::editor::{Analysis, SymbolKind};
use tombac_report::Status;
use tombac_syntax::Span;

use crate::navigation::Subject;
use crate::runs::{CommandId, Runs};

/// Each takes a URI, and the index of a command among those written there.
pub const RUN: &str = "tombac.run";
pub const CANCEL: &str = "tombac.cancel";
pub const VIEW: &str = "tombac.view";

pub struct Written {
    pub id: CommandId,
    pub span: Span,
    verb: &'static str,
}

pub fn written_commands(root: &Path, analysis: &Analysis) -> Vec<Written> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let commands = analysis.commands().into_iter().map(|(symbol, span)| {
        let count = counts.entry(&symbol.name).or_default();
        let id = CommandId { root: root.to_owned(), name: symbol.name.clone(), namesakes: *count };
        *count += 1;
        Written { id, span, verb: if symbol.kind == SymbolKind::Run { "Run" } else { "Check" } }
    });
    commands.collect()
}

impl Subject<'_> {
    pub fn lenses(&self, uri: &Uri, runs: &Runs) -> Vec<CodeLens> {
        let mut lenses = Vec::new();
        for (index, written) in written_commands(&self.documents.path_of(uri), self.analysis).iter().enumerate() {
            let first = match runs.all.get(&written.id).map(|run| (run, &run.outcome)) {
                None => (RUN, written.verb.to_owned()),
                Some((_, None)) => (CANCEL, "Cancel".to_owned()),
                Some((run, Some(outcome))) if !run.is_current(self.documents) => {
                    (RUN, format!("{} (before the last edit: {})", written.verb, outcome.summary))
                }
                Some((_, Some(outcome))) => match outcome.status {
                    Status::Pass => (RUN, format!("✓ {}", outcome.summary)),
                    Status::Undecided => (RUN, format!("? {}", outcome.summary)),
                    _ => (RUN, format!("✗ {}", outcome.summary)),
                },
            };
            let range = self.places.first_line(written.span);
            let lens = |(name, title)| CodeLens { range, command: Some(command(name, title, uri, index)), data: None };
            lenses.extend([first, (VIEW, "View".to_owned())].map(lens));
        }
        lenses
    }

    /// For the commands on a range of lines, since not every editor shows lenses.
    pub fn command_actions(&self, uri: &Uri, lines: Range, runs: &Runs) -> Vec<CodeAction> {
        let mut actions = Vec::new();
        for (index, written) in written_commands(&self.documents.path_of(uri), self.analysis).iter().enumerate() {
            let own = self.places.range(written.span);
            if own.start.line > lines.end.line || lines.start.line > own.end.line {
                continue;
            }
            let is_running = runs.all.get(&written.id).is_some_and(|run| run.outcome.is_none());
            let first = if is_running { (CANCEL, "Cancel") } else { (RUN, written.verb) };
            actions.extend([first, (VIEW, "View")].map(|(name, verb)| {
                let title = format!("{verb} `{}`", written.id.name);
                CodeAction { command: Some(command(name, title.clone(), uri, index)), title, ..Default::default() }
            }));
        }
        actions
    }
}

fn command(name: &str, title: String, uri: &Uri, index: usize) -> Command {
    Command { title, tooltip: None, command: name.into(), arguments: Some(vec![json!(uri), json!(index)]) }
}
