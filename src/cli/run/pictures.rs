//! Draws instances, each with the theme that was asked for or else that of its model.

use std::path::{Path, PathBuf};

use tombac_driver::{Config, theme};
use tombac_report::{CommandResult, DrawError, Instance, Theme, dot, html, svg, text};
use tombac_syntax::Code;

use super::drawing_time::DrawingTime;
use crate::cli::args::{Format, Run};
use crate::cli::console::Console;
use crate::cli::{Status, load};

const ENTRIES_NAMED: usize = 8;

pub struct Pictures {
    console: Console,
    config: Config,
    is_drawn: bool,
    asked: Option<(PathBuf, Theme)>,
    /// The file of the model in hand, once it has had a command.
    model: Option<String>,
    current: Option<(PathBuf, Theme)>,
    /// The current theme's entries that have named nothing in any instance so far.
    unused: Option<Vec<String>>,
    /// By the model's file, for a page with every result.
    themes: Vec<(String, Theme)>,
    time: DrawingTime,
    /// Of the current command's instances.
    drawn: usize,
    /// Those that a signal or the time-out has cost their pictures.
    skipped: usize,
    /// What the pictures that could not be drawn add to the run's status.
    status: Status,
}

impl Pictures {
    pub fn new(args: &Run, console: Console) -> Result<Self, Status> {
        let load = |path: &PathBuf| theme::load(path).map(|theme| (path.clone(), theme));
        let asked = args.theme.as_ref().map(load).transpose().map_err(|error| console.reject_load(&error))?;
        let config = args.solving.config();
        Ok(Self {
            console,
            is_drawn: matches!(args.format, Format::Dot | Format::Svg | Format::Html),
            current: asked.clone(),
            asked,
            model: None,
            unused: None,
            themes: Vec::new(),
            time: DrawingTime::new(config.timeout),
            drawn: 0,
            skipped: 0,
            status: Status::Pass,
            config,
        })
    }

    /// Takes up the theme for a command's model.
    pub fn begin(&mut self, command: &CommandResult) {
        if !self.is_drawn || self.model.as_ref() == Some(&command.file) {
            return;
        }
        if self.asked.is_none() {
            self.note_unused();
            let model = Path::new(&command.file);
            self.current =
                load::found_theme(model, &self.config, &self.console).map(|found| (theme::beside(model), found));
        }
        self.model = Some(command.file.clone());
        self.themes.extend(self.theme().cloned().map(|theme| (command.file.clone(), theme)));
    }

    fn theme(&self) -> Option<&Theme> {
        self.current.as_ref().map(|(_, theme)| theme)
    }

    /// Commands have different skolems, so an entry is unused only if it names nothing in any of them.
    pub fn match_theme(&mut self, instance: &Instance) {
        let is_wanted = !self.console.quiet && self.unused.as_ref().is_none_or(|unused| !unused.is_empty());
        if let Some(Ok(here)) = self.theme().filter(|_| is_wanted).map(|theme| theme.unused_entries(instance)) {
            self.unused.get_or_insert_with(|| here.clone()).retain(|entry| here.contains(entry));
        }
    }

    fn note_unused(&mut self) {
        let (Some(unused), Some((path, _))) = (self.unused.take().filter(|unused| !unused.is_empty()), &self.current)
        else {
            return;
        };
        let mut named: Vec<String> = unused.iter().take(ENTRIES_NAMED).map(|entry| format!("`{entry}`")).collect();
        named.extend((unused.len() > ENTRIES_NAMED).then(|| format!("and {} more", unused.len() - ENTRIES_NAMED)));
        self.console.note(format!("{} has entries that name nothing here: {}", path.display(), named.join(", ")));
    }

    /// An instance as DOT or SVG. If it cannot be drawn, that is reported and the run goes on.
    pub fn draw(&mut self, format: Format, command: &CommandResult, instance: &Instance) -> Option<String> {
        // A command's first picture is always tried.
        if self.skipped > 0 || self.drawn > 0 && self.time.is_over() {
            self.skipped += 1;
            return None;
        }
        let title = text::heading(command, text::Style::default());
        let draw = if format == Format::Svg { svg::instance } else { dot::instance };
        let theme = self.current.as_ref().map(|(_, theme)| theme);
        let error = match self.time.spend(|cancel| draw(instance, theme, title.trim_end(), Some(cancel))) {
            Ok(document) => {
                self.drawn += 1;
                return Some(document);
            }
            Err(error) => error,
        };
        let status = match error {
            DrawError::Cancelled => {
                self.skipped += 1;
                return None;
            }
            DrawError::TooLarge { .. } => {
                let help = "hide some with a theme, or use `--format dot`, which takes more";
                self.console.fail_with(Code::TOO_LARGE, &command.file, format!("{}: {error}; {help}", command.name))
            }
            DrawError::Internal(_) => {
                self.console.fail_with(Code::INTERNAL, &command.file, error).max(Status::Internal)
            }
        };
        self.status = self.status.max(status);
        None
    }

    /// Tells of the pictures that were skipped. Like an enumeration that stops early, that fails nothing if there is one.
    pub fn end(&mut self, command: &CommandResult) {
        let (drawn, skipped) = (std::mem::take(&mut self.drawn), std::mem::take(&mut self.skipped));
        if skipped > 0 {
            let (name, reason) = (text::printable(&command.name), self.time.reason());
            self.console.tell(&format!("Drew {drawn} of {} for `{name}`: {reason}.\n", drawn + skipped));
            self.status = self.status.max(if drawn == 0 { Status::Undecided } else { Status::Pass });
        }
        self.time.next_command();
    }

    /// A page with these results, and the themes of their models.
    pub fn page(&self, results: &[CommandResult]) -> String {
        let is_shown = |(file, _): &&(String, Theme)| results.iter().any(|result| result.file == *file);
        html::themed_page(results, &self.themes.iter().filter(is_shown).cloned().collect::<Vec<_>>())
    }

    pub fn finish(mut self) -> Status {
        self.note_unused();
        self.status
    }
}
