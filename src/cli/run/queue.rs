//! The commands still to be solved. A file is read only when its turn comes, and dropped after its last command, so
//! memory does not grow with the number of files.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::Sender;

use tombac_driver::{Conclusion, Config, Driver};
use tombac_report::CommandResult;

use super::workers::{Job, Running};
use super::{Batch, File};
use crate::cli::args::Shard;
use crate::cli::console::{Console, Remarks};
use crate::cli::load;
use crate::cli::selector::Selector;

/// What there is to print, in order.
pub enum Entry {
    /// `result` is there if the file fails the run apart from its commands.
    File {
        remarks: Remarks,
        result: Option<Box<CommandResult>>,
    },
    Command(Box<Running>),
}

pub struct Queue {
    files: VecDeque<File>,
    /// Those chosen of the file last read.
    commands: VecDeque<(Driver, usize)>,
    selectors: Vec<Selector>,
    shard: Shard,
    /// How many commands the selectors have chosen so far, in this shard or not.
    chosen: usize,
    config: Config,
    console: Console,
    /// Dropped after the last entry, which ends the printing.
    entries: Option<Sender<Entry>>,
    stop_loading: Arc<AtomicBool>,
}

impl Queue {
    /// Takes the files out of `batch`.
    pub fn new(batch: &mut Batch, console: Console, entries: Sender<Entry>, stop_loading: Arc<AtomicBool>) -> Self {
        Self {
            files: std::mem::take(&mut batch.files).into(),
            commands: VecDeque::new(),
            selectors: batch.selectors.clone(),
            shard: batch.shard.unwrap_or(Shard { index: 0, count: 1 }),
            chosen: 0,
            config: batch.config.clone(),
            console,
            entries: Some(entries),
            stop_loading,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.commands.is_empty() && self.files.is_empty()
    }

    /// The next command, which is announced to the printer.
    pub fn take(&mut self) -> Option<Job> {
        while self.commands.is_empty()
            && let Some(file) = self.files.pop_front()
        {
            let entry = self.read(file);
            self.announce(entry);
        }
        let job = self.commands.pop_front().map(|(driver, command)| {
            let (job, running) = Job::new(driver, command);
            self.announce(Entry::Command(running.into()));
            job
        });
        if self.is_empty() {
            self.entries = None;
        }
        job
    }

    fn announce(&self, entry: Entry) {
        // The printer has gone only if the process is about to end.
        _ = self.entries.as_ref().map(|entries| entries.send(entry));
    }

    /// A file that cannot be loaded is reported, and the others are still run.
    fn read(&mut self, File { path, loaded }: File) -> Entry {
        let load = || load::driver(&path, &self.config, &self.config.budget(self.stop_loading.clone()));
        let (remarks, conclusion) = match loaded.map_or_else(load, |loaded| *loaded) {
            Ok(driver) => {
                for command in self.selected(&driver) {
                    if self.chosen % self.shard.count == self.shard.index {
                        self.commands.push_back((driver.clone(), command));
                    }
                    self.chosen += 1;
                }
                let console = self.console.quiet_unless(self.config.strict);
                let remarks = console.render(driver.model().sources(), driver.warnings());
                (remarks, driver.judge_warnings().filter(|_| self.commands.is_empty()))
            }
            Err(error) => {
                let conclusion = Conclusion::of_load_error(&path.display().to_string(), &error, &self.config);
                // A stop is a result, which the printer shows.
                let is_error = conclusion.stop.is_none();
                (if is_error { self.console.render_load_error(&error) } else { Remarks::default() }, Some(conclusion))
            }
        };
        Entry::File { remarks, result: conclusion.map(|conclusion| conclusion.result.into()) }
    }

    /// In the model's order, each once.
    fn selected(&self, driver: &Driver) -> Vec<usize> {
        if self.selectors.is_empty() {
            return (0..driver.model().command_count()).collect();
        }
        let mut commands: Vec<usize> = self.selectors.iter().flat_map(|each| each.commands(driver)).collect();
        commands.sort_unstable();
        commands.dedup();
        commands
    }
}
