//! Standard output for results, and standard error for everything else.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;
use tombac::analysis;
use tombac_report::{json, text};
use tombac_syntax::{Diagnostic, Severity, Sources};

use super::{Status, snippet};

/// A generated model can repeat one slip a hundred thousand times.
const WARNINGS_SHOWN: usize = 100;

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

    /// A warning that fails the run is shown in spite of `--quiet`.
    pub fn quiet_unless(self, strict: bool) -> Self {
        Self { quiet: self.quiet && !strict, ..self }
    }

    pub fn print(&self, text: impl AsRef<[u8]>) -> Result<(), Status> {
        let mut out = io::stdout().lock();
        self.written(out.write_all(text.as_ref()).and_then(|()| out.flush()))
    }

    /// A reader that has left, such as `head`, ends the action without a word.
    pub fn written(&self, result: io::Result<()>) -> Result<(), Status> {
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Status::Undecided,
            _ => self.with_json(false, Severity::Error).fail("", format!("cannot write the output: {error}")),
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

    /// Reports an error that has no place in a source. `file` is what it is about, if anything.
    pub fn fail(&self, file: &str, message: impl Display) -> Status {
        let message = message.to_string();
        if self.json_from.is_some() {
            let diagnostic = tombac_report::Diagnostic { file: file.into(), message, ..Default::default() };
            let _ = self.print(json::diagnostic(&diagnostic));
        } else {
            self.tell(&snippet::unplaced(Severity::Error, &message, self.error_colour));
        }
        Status::WrongInput
    }

    pub fn diagnose(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Result<(), Status> {
        let mut warnings = 0;
        for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.is_error() || !self.quiet) {
            warnings += usize::from(diagnostic.severity == Severity::Warning);
            if diagnostic.severity == Severity::Warning && warnings > WARNINGS_SHOWN {
                continue;
            }
            if self.json_from.is_some_and(|least| diagnostic.severity >= least) {
                self.print(json::diagnostic(&analysis::locate(sources, diagnostic)))?;
            } else {
                self.tell(&snippet::render(sources, diagnostic, self.error_colour));
            }
        }
        if warnings > WARNINGS_SHOWN {
            let message = format!("{} more warnings are not shown", warnings - WARNINGS_SHOWN);
            self.tell(&snippet::unplaced(Severity::Note, &message, self.error_colour));
        }
        Ok(())
    }

    /// Reports errors in a source.
    pub fn reject(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> Status {
        let _ = self.diagnose(sources, diagnostics);
        Status::WrongInput
    }
}
