//! How a request ended, and whether that is a pass.

use tombac_budget::StopReason;
use tombac_frontend::LoadError;
use tombac_report::{self as report, CommandKind, CommandResult, Status, Verdict};
use tombac_syntax::{Code, Diagnostic, Remedy, Span, warnings};

use crate::locate::{locate_load_error, unplaced};
use crate::{Config, Driver, Extras, Failure, Found, codes};

/// All that there is to say about a command. An interface renders it, and judges nothing.
#[derive(Clone, Default)]
pub struct Conclusion {
    /// The verdict, its evidence and the status, as they are stored. Instances are handed over as they are found, so
    /// this has none.
    pub result: CommandResult,
    /// For a family: an instance for each region that has one, as the regions number them.
    pub witnesses: Vec<Found>,
    /// The way to a state with no successor, if the sanity checks found one. The result has it too.
    pub dead_end: Option<Found>,
    /// The command's own errors, warnings and notes, with their spans.
    pub diagnostics: Vec<Diagnostic>,
    /// Why the search ended before all that was asked for was found.
    pub stop: Option<StopReason>,
}

impl Conclusion {
    /// For a file that gave no model.
    pub fn of_load_error(file: &str, error: &LoadError, config: &Config) -> Self {
        if let LoadError::Stopped(reason) = *error {
            return Self::abandoned(CommandResult { file: file.to_owned(), ..CommandResult::default() }, 0, reason);
        }
        Self::invalid(file, locate_load_error(error, config.wording))
    }

    /// For a request that is wrong before any command is reached.
    pub fn of_bad_request(file: &str, code: Code, message: String) -> Self {
        Self::invalid(file, vec![unplaced(file, code, message)])
    }

    fn invalid(file: &str, diagnostics: Vec<report::Diagnostic>) -> Self {
        let (file, reason) = (file.to_owned(), diagnostics.first().map(|first| first.message.clone()));
        let (verdict, status) = (Verdict::Error, Status::Invalid);
        let result = CommandResult { file, verdict, status, reason, diagnostics, ..CommandResult::default() };
        Self { result, ..Self::default() }
    }

    /// For one instance of a command on its own, apart from the search that found it.
    pub fn of_instance(heading: CommandResult) -> Self {
        let mut conclusion = Self { result: CommandResult { instance_count: 1, ..heading }, ..Self::default() };
        conclusion.decide(Verdict::Sat);
        conclusion.judge(false);
        conclusion
    }

    /// For a command that its caller no longer waits for, after it gave so many instances.
    pub fn abandoned(heading: CommandResult, instance_count: usize, reason: StopReason) -> Self {
        let result = CommandResult { instance_count, ..heading };
        let mut conclusion = Self { result, stop: Some(reason), ..Self::default() };
        if instance_count > 0 {
            conclusion.decide(Verdict::Sat);
        }
        conclusion.judge(false);
        conclusion
    }

    /// Adds to a family's witnesses what an output will show.
    #[must_use]
    pub fn with(self, extras: Extras) -> Self {
        Self { witnesses: self.witnesses.into_iter().map(|witness| witness.with(extras)).collect(), ..self }
    }

    /// The result with a family's witnesses in it.
    pub fn into_result(self) -> CommandResult {
        CommandResult { instances: self.witnesses.into_iter().map(Found::into_shown).collect(), ..self.result }
    }

    pub(crate) fn decide(&mut self, verdict: Verdict) {
        let result = &mut self.result;
        result.verdict = verdict;
        result.as_expected = result.expect.unwrap_or(result.kind == CommandKind::Run) == (verdict == Verdict::Sat);
    }

    /// Records why the command has no verdict, or no more instances.
    pub(crate) fn fail(&mut self, failure: Failure, command: Span) {
        if let Failure::Stopped(reason) = failure {
            self.stop = Some(reason);
            return;
        }
        // The status says that an error is internal.
        let reason = if let Failure::Internal(cause) = &failure { cause.clone() } else { failure.to_string() };
        let result = &mut self.result;
        (result.verdict, result.as_expected, result.reason) = (Verdict::Error, false, Some(reason));
        self.diagnostics.push(failure.into_diagnostic(command));
    }

    /// Fills in the stored form of the diagnostics, and the status.
    pub(crate) fn finished(mut self, driver: &Driver) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.span = driver.span_or_command(diagnostic.span, self.result.index);
        }
        self.diagnostics.retain(|each| !driver.silences(each, self.result.index));
        if self.stop == Some(StopReason::Memory) {
            let span = driver.model().command(self.result.index).span;
            let note = Diagnostic::note(codes::STOPPED, span, "the search needs more memory than it is allowed");
            self.diagnostics.push(note.with_help("use smaller scopes").with_remedy(Remedy::RaiseMemoryLimit));
        }
        // The model's warnings fail each command of a strict run, so each result must be able to say why.
        let strict = driver.config().strict;
        let inherited = driver.warnings().iter().filter(|each| strict && each.fails_strict());
        self.result.diagnostics = self.diagnostics.iter().chain(inherited).map(|each| driver.locate(each)).collect();
        self.judge(strict);
        self
    }

    pub(crate) fn judge(&mut self, strict: bool) {
        let result = &mut self.result;
        result.stop = self.stop.map(|reason| reason.name().to_owned());
        result.reason = result.reason.take().or(self.stop.map(|reason| reason.to_string()));
        let has = |severity| result.diagnostics.iter().any(|each| each.severity == severity);
        let has_code = |code: Code| result.diagnostics.iter().any(|each| each.code == code.as_str());
        let is_grave = |each: &report::Diagnostic| {
            each.severity == report::Severity::Warning && warnings::fails_strict(&each.code)
        };
        let is_partly_unexpected = result.configurations.as_ref().is_some_and(|family| family.unexpected.is_some());
        result.status = if has_code(Code::INTERNAL) {
            Status::Internal
        } else if result.verdict == Verdict::Error || has(report::Severity::Error) {
            Status::Invalid
        } else if is_partly_unexpected || strict && result.diagnostics.iter().any(is_grave) {
            Status::Fail
        } else if result.verdict == Verdict::Unknown || result.certified == Some(false) {
            Status::Undecided
        } else if !result.as_expected {
            Status::Fail
        } else if strict && self.stop.is_some() && has_code(codes::CHECK_CUT_SHORT) {
            // The warning that would fail it may be the one that was not reached.
            Status::Undecided
        } else {
            Status::Pass
        };
    }
}

impl Driver {
    /// The failure of a strict run over this model's own warnings, for a run that solves none of its commands.
    pub fn judge_warnings(&self) -> Option<Conclusion> {
        let warning = self.warnings().iter().find(|each| self.config().strict && each.fails_strict())?;
        let (file, reason) = (self.file().to_owned(), Some(warning.message.clone()));
        let result = CommandResult { file, reason, ..CommandResult::default() };
        Some(Conclusion { result, ..Conclusion::default() }.finished(self))
    }
}
