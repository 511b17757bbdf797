//! Standard output for results, and standard error for everything else.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;
use tombac_driver::{Driver, Failure, locate, locate_load_error};
use tombac_frontend::LoadError;
use tombac_report::{json, text};
use tombac_syntax::{Code, Diagnostic, Severity, Sources};

use super::args::as_flag;
use super::{Status, snippet};

/// A generated model can repeat one slip a hundred thousand times.
const WARNINGS_SHOWN: usize = 100;
const USAGE: Code = Code::new("usage");

/// Diagnostics that are ready to print.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Remarks {
    stdout: String,
    stderr: String,
}

#[derive(Clone, Copy)]
pub struct Console {
    /// For standard output.
    pub style: text::Style,
    pub quiet: bool,
    error_colour: bool,
    /// The least severity that goes to standard output as JSON.
    json_from: Option<Severity>,
}

impl Console {
    pub fn new(choice: ColorChoice, quiet: bool) -> Self {
        let wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let colour =
            |is_terminal| choice == ColorChoice::Always || choice == ColorChoice::Auto && wanted && is_terminal;
        Self {
            style: text::Style { colour: colour(io::stdout().is_terminal()) },
            quiet,
            error_colour: colour(io::stderr().is_terminal()),
            json_from: None,
        }
    }

    /// If `json`, diagnostics from `severity` up become results.
    pub fn with_json(self, json: bool, severity: Severity) -> Self {
        Self { json_from: json.then_some(severity), ..self }
    }

    pub fn without_json(self) -> Self {
        Self { json_from: None, ..self }
    }

    /// A warning that fails the run is shown in spite of `--quiet`.
    pub fn quiet_unless(self, strict: bool) -> Self {
        Self { quiet: self.quiet && !strict, ..self }
    }

    pub fn print(&self, text: impl AsRef<[u8]>) -> Result<(), Status> {
        let mut out = io::stdout().lock();
        self.written(out.write_all(text.as_ref()).and_then(|()| out.flush()))
    }

    /// For a model or a program, which a file must get exactly and a terminal must not act on.
    pub fn print_source(&self, source: &str) -> Result<(), Status> {
        if io::stdout().is_terminal() { self.print(text::printable_lines(source)) } else { self.print(source) }
    }

    /// A reader that has left, such as `head`, ends the action without a word.
    pub fn written(&self, result: io::Result<()>) -> Result<(), Status> {
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Status::Undecided,
            _ => self.without_json().fail("", format!("cannot write the output: {error}")),
        })
    }

    /// Writes to standard error. There is nowhere to report a failure to.
    pub fn tell(&self, text: &str) {
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            self.tell(&snippet::unplaced(Severity::Note, &message.to_string(), self.error_colour));
        }
    }

    /// Reports a mistake in how the command was used. `file` is what it is about, if anything.
    pub fn fail(&self, file: &str, message: impl Display) -> Status {
        self.fail_with(USAGE, file, message)
    }

    /// Reports an error that has no place in a source.
    pub fn fail_with(&self, code: Code, file: &str, message: impl Display) -> Status {
        _ = self.say(&self.render_unplaced(code.as_str(), file, message.to_string()));
        Status::Invalid
    }

    /// Reports errors in a source.
    pub fn reject(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Status {
        _ = self.diagnose(sources, diagnostics);
        Status::Invalid
    }

    pub fn reject_load(&self, error: &LoadError) -> Status {
        _ = self.say(&self.render_load_error(error));
        if matches!(error, LoadError::Stopped(_)) { Status::Undecided } else { Status::Invalid }
    }

    pub fn reject_failure(&self, driver: &Driver, command: usize, failure: Failure) -> Status {
        let (model, status) = (driver.model(), failure.status());
        self.reject(model.sources(), &[failure.into_diagnostic(model.command(command).span)]);
        status
    }

    pub fn diagnose(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Result<(), Status> {
        self.say(&self.render(sources, diagnostics))
    }

    pub fn say(&self, remarks: &Remarks) -> Result<(), Status> {
        self.tell(&remarks.stderr);
        if remarks.stdout.is_empty() { Ok(()) } else { self.print(&remarks.stdout) }
    }

    pub fn render(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Remarks {
        let (mut remarks, mut warnings) = (Remarks::default(), 0);
        for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.is_error() || !self.quiet) {
            warnings += usize::from(diagnostic.severity == Severity::Warning);
            if diagnostic.severity == Severity::Warning && warnings > WARNINGS_SHOWN {
                continue;
            }
            if self.json_from.is_some_and(|least| diagnostic.severity >= least) {
                remarks.stdout += &json::diagnostic(&locate(sources, diagnostic, as_flag));
            } else {
                remarks.stderr += &snippet::render(sources, diagnostic, self.error_colour);
            }
        }
        if warnings > WARNINGS_SHOWN {
            let message = format!("{} more warnings are not shown", warnings - WARNINGS_SHOWN);
            remarks.stderr += &snippet::unplaced(Severity::Note, &message, self.error_colour);
        }
        remarks
    }

    pub fn render_load_error(&self, error: &LoadError) -> Remarks {
        let message = match error {
            LoadError::Invalid { sources, diagnostics } => return self.render(sources, diagnostics),
            LoadError::Configuration(message) => format!("--config: {message}"),
            LoadError::Stopped(reason) => format!("the model was not read to its end: {reason}"),
            LoadError::Unreadable { .. } => error.to_string(),
        };
        let stored = locate_load_error(error, as_flag).swap_remove(0);
        self.render_unplaced(&stored.code, &stored.file, message)
    }

    fn render_unplaced(&self, code: &str, file: &str, message: String) -> Remarks {
        if self.json_from.is_none() {
            let stderr = snippet::unplaced(Severity::Error, &message, self.error_colour);
            return Remarks { stderr, ..Remarks::default() };
        }
        let stored = tombac_report::Diagnostic { file: file.into(), code: code.into(), message, ..Default::default() };
        Remarks { stdout: json::diagnostic(&stored), ..Remarks::default() }
    }
}
