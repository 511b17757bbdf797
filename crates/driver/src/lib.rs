//! From a checked model to conclusions.
//!
//! A [`Driver`] pairs a model in any language with one [`Config`]. Each command is solved in a resumable [`Session`],
//! and every request ends in a [`Conclusion`]. What an answer means is decided here, once: the command line, the server
//! and both APIs only render it.

mod certificate;
pub mod codes;
mod conclusion;
mod config;
mod coverage;
mod deepening;
mod explain;
mod export;
mod extras;
mod failure;
mod family;
mod found;
pub mod given;
mod guard;
mod import;
mod invariant;
mod locate;
mod query;
mod request;
mod ruled_out;
mod sanity;
mod search;
mod session;
mod staged;
mod sweep;
mod synthesis;
pub mod theme;
mod watch;

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

pub use conclusion::Conclusion;
pub use config::Config;
pub use export::ExportFormat;
pub use extras::Extras;
pub use failure::Failure;
pub use found::Found;
pub use guard::{STACK_BYTES, on_deep_stack};
pub use import::{Guess, ImportError, Imported, Overrides};
pub use locate::{Wording, locate, locate_load_error};
pub use query::QueryError;
pub use request::Request;
pub use session::Session;
pub use staged::Staged;
pub use synthesis::{Synthesis, synthesize};
pub use tombac_budget::{Budget, MemoryLimit, SpareCores, StopReason};
use tombac_frontend::{CommandKind, FrontEnd, Rescope, Stage};
use tombac_report::{self as report, CommandResult};
pub use tombac_solve::{Fork, Symmetry};
use tombac_syntax::{Code, Diagnostic, Severity, Span};
pub use watch::{Phase, Progress, Step, Watch};

/// A model and the way to solve it. It is cheap to clone, and its commands may be solved on several threads at once.
#[derive(Clone)]
pub struct Driver(Arc<Shared>);

struct Shared {
    /// With the bounds that its text gives.
    written: Arc<dyn FrontEnd>,
    model: Arc<dyn FrontEnd>,
    config: Config,
    warnings: Vec<Diagnostic>,
    /// The scopes in which the facts are known to have an instance.
    consistent_scopes: Mutex<HashSet<String>>,
    dead_ends: sanity::PerScope<Option<tombac_bounds::Instance>>,
    inhabitants: sanity::PerScope<Arc<sanity::Inhabitants>>,
}

impl Driver {
    pub fn new(written: Arc<dyn FrontEnd>, config: Config) -> Self {
        let rescoped = (config.rescope != Rescope::default()).then(|| written.rescoped(&config.rescope));
        let model = rescoped.flatten().unwrap_or_else(|| written.clone());
        let mut warnings = model.warnings(config.overflow);
        warnings.retain(|warning| !config.allowed.contains(&warning.code));
        Self(Arc::new(Shared {
            written,
            model,
            config,
            warnings,
            consistent_scopes: Mutex::default(),
            dead_ends: Default::default(),
            inhabitants: Default::default(),
        }))
    }

    fn reconfigured(&self, config: Config) -> Self {
        Self::new(self.0.written.clone(), config)
    }

    /// Its commands have the bounds that [`Config::rescope`] gives.
    pub fn model(&self) -> &dyn FrontEnd {
        &*self.0.model
    }

    pub fn config(&self) -> &Config {
        &self.0.config
    }

    /// The model's own warnings and notes, which belong to no one command.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The wrong scopes, for a caller that solves nothing. As in Alloy, each spoils only its own command.
    pub fn scope_warnings(&self) -> Vec<Diagnostic> {
        let warning = |command| {
            let warning =
                Diagnostic { severity: Severity::Warning, ..self.model().scope_error(Stage::first(command))? };
            (!self.silences(&warning, command)).then_some(warning)
        };
        (0..self.model().command_count()).filter_map(warning).collect()
    }

    /// Whether the settings, or the model's text at a command, silence a kind of warning about that command.
    pub fn allows(&self, code: Code, command: usize) -> bool {
        self.config().allowed.contains(&code) || self.model().allows(code, self.model().command(command).span)
    }

    /// Whether a diagnostic about a command is to be left out.
    pub fn silences(&self, diagnostic: &Diagnostic, command: usize) -> bool {
        let is_allowed = |code| self.allows(code, command) || self.model().allows(code, diagnostic.span);
        diagnostic.silencing_name().is_some_and(is_allowed)
    }

    /// Does no work until something is asked of it.
    pub fn session(&self, command: usize, watch: Watch) -> Session {
        Session::new(self.clone(), command, watch)
    }

    /// The commands that an index or a name stands for. Several may share a name.
    pub fn commands_named(&self, selector: &str) -> Vec<usize> {
        let all = 0..self.model().command_count();
        match selector.parse::<usize>() {
            Ok(index) => all.contains(&index).then_some(index).into_iter().collect(),
            Err(_) => all.filter(|&index| self.model().command(index).name == selector).collect(),
        }
    }

    /// What is known of a command before it is solved.
    pub fn heading(&self, index: usize) -> CommandResult {
        let (command, sources) = (self.model().command(index), self.model().sources());
        let position = sources[command.span.file].position(command.span.start);
        CommandResult {
            file: self.file().to_owned(),
            line: position.line as usize,
            column: position.column as usize,
            index,
            kind: match command.kind {
                CommandKind::Run => report::CommandKind::Run,
                CommandKind::Check => report::CommandKind::Check,
            },
            name: command.name.to_owned(),
            scope: command.scope.to_owned(),
            // An `expect` is about traces.
            expect: command.expect.filter(|_| !self.config().inductive),
            inductive: self.config().inductive,
            ..CommandResult::default()
        }
    }

    /// A diagnostic about this model, in a form that no longer needs the model.
    pub fn locate(&self, diagnostic: &Diagnostic) -> report::Diagnostic {
        locate(self.model().sources(), diagnostic, self.config().wording)
    }

    /// Why a request about a command has no answer, as a diagnostic.
    pub fn locate_failure(&self, failure: Failure, command: usize) -> report::Diagnostic {
        let mut diagnostic = failure.into_diagnostic(self.model().command(command).span);
        diagnostic.span = self.span_or_command(diagnostic.span, command);
        diagnostic.labels.retain(|label| self.span_or_command(label.span, command) == label.span);
        self.locate(&diagnostic)
    }

    fn file(&self) -> &str {
        self.model().sources().iter().next().map_or("", |file| file.name())
    }

    /// `span` if it lies in the model's own files, and otherwise the command's. A constraint that was added to a
    /// session has spans of its own.
    fn span_or_command(&self, span: Span, command: usize) -> Span {
        let is_own = (span.file.0 as usize) < self.model().sources().iter().len() && span != Span::default();
        if is_own { span } else { self.model().command(command).span }
    }
}
