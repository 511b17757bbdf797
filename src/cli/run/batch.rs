//! What is to be solved, and where the results go.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tombac_driver::{Config, Driver, Extras, Request};
use tombac_frontend::LoadError;
use tombac_report::{CommandResult, Instance};

use crate::cli::args::{Plain, Shard};
use crate::cli::selector::Selector;
use crate::cli::{Status, load};

/// Gets each command's heading, instances and result, one command after another. An error ends the batch.
pub trait Sink {
    /// What follows is about the file at this place in the batch.
    fn next_file(&mut self, _: usize) {}

    fn begin(&mut self, command: &CommandResult) -> Result<(), Status>;

    fn instance(&mut self, command: &CommandResult, instance: Instance) -> Result<(), Status>;

    /// A family's witnesses come only here, in the result.
    fn end(&mut self, result: CommandResult) -> Result<(), Status>;

    /// What went wrong apart from any command, such as a file that could not be loaded.
    fn outside_commands(&mut self, result: CommandResult) -> Result<(), Status>;
}

pub struct File {
    pub path: PathBuf,
    pub loaded: Option<Box<Result<Driver, LoadError>>>,
}

impl File {
    pub fn unread(path: PathBuf) -> Self {
        Self { path, loaded: None }
    }
}

pub struct Batch {
    pub files: Vec<File>,
    pub config: Config,
    pub request: Request,
    /// With none, every command is solved.
    pub selectors: Vec<Selector>,
    pub shard: Option<Shard>,
    pub trace: Option<Plain>,
    pub keeps_candidates: bool,
    /// Whether each result has the model's own warnings too, for a page that is read away from the terminal.
    pub keeps_model_warnings: bool,
    pub extras: Extras,
}

impl Batch {
    pub fn new(files: Vec<File>, config: Config, request: Request) -> Self {
        Self {
            files,
            config,
            request,
            selectors: Vec::new(),
            shard: None,
            trace: None,
            keeps_candidates: false,
            keeps_model_warnings: false,
            extras: Extras::default(),
        }
    }

    /// The error for a `--command` that no file has. A file that cannot be loaded might have it, so then there is none.
    pub fn unknown_selector(&mut self, interrupted: &Arc<AtomicBool>) -> Option<String> {
        let (mut unknown, mut names): (Vec<&Selector>, Vec<String>) = (self.selectors.iter().collect(), Vec::new());
        for (place, file) in self.files.iter_mut().enumerate() {
            if unknown.is_empty() {
                return None;
            }
            let loaded = load::driver(&file.path, &self.config, &self.config.budget(interrupted.clone()));
            let driver = loaded.as_ref().ok().cloned();
            // A pipe cannot be read twice, and a failure may have taken long.
            if place == 0 || driver.is_none() || !file.path.is_file() {
                file.loaded = Some(loaded.into());
            }
            let driver = driver?;
            unknown.retain(|selector| selector.commands(&driver).is_empty());
            names.extend(load::command_names(&driver).map(str::to_owned));
        }
        unknown.first().map(|selector| load::no_such_command(names.iter().map(String::as_str), selector.text()))
    }
}
