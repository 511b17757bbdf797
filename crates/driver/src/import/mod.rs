//! A saved instance, read back so that every expression has the value that it had when the instance was found.
//!
//! What the file says comes before what the model's commands do. What it leaves open is guessed, and each guess is
//! reported.

mod reader;
mod room;
mod source;

use std::fmt;

use tombac_budget::{Budget, StopReason};
use tombac_eval::CheckError;
use tombac_frontend::Stage;
use tombac_logic::Overflow;
use tombac_report::{self as report, SavedCommand, SavedInstance};

use self::source::{Reading, Source};
use crate::guard::guarded;
use crate::{Config, Driver, Failure, Found};

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("the model has no signature or field `{0}`")]
    UnknownRelation(String),
    #[error("the scope has no room for {0}")]
    NoRoom(String),
    #[error("{0} is in no signature")]
    StrayAtom(String),
    #[error("the tuples of `{0}` have the wrong number of atoms")]
    Arity(String),
    #[error("it is from the configuration `{0}`, which is not among those read")]
    Configuration(String),
    #[error(transparent)]
    Bounds(CheckError),
    #[error(transparent)]
    Lowering(#[from] Failure),
}

impl ImportError {
    pub fn stop_reason(&self) -> Option<StopReason> {
        if let Self::Lowering(Failure::Stopped(reason)) = *self { Some(reason) } else { None }
    }
}

/// What the caller decides, whatever the file says. So does a depth of recursion in the [`Config`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    pub command: Option<usize>,
    pub overflow: Option<Overflow>,
}

/// Something that neither the file nor the caller says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guess {
    /// `named` is the command that the file names, which the model lacks.
    Command {
        chosen: String,
        named: Option<String>,
    },
    /// `instead_of` is the configured mode, if the instance does not solve its command under that.
    Overflow {
        chosen: Overflow,
        instead_of: Option<Overflow>,
    },
    Configuration(String),
}

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command { chosen, named: None } => write!(f, "the file names no command, so `{chosen}` is assumed"),
            Self::Command { chosen, named: Some(named) } => {
                write!(f, "the model has no command `{named}`, which the file names, so `{chosen}` is assumed")
            }
            Self::Overflow { chosen, instead_of } => {
                write!(f, "the file does not record the overflow mode, so `{}` is assumed", chosen.name())?;
                instead_of.map_or(Ok(()), |mode| {
                    write!(f, ": under `{}` the instance would not solve its command", mode.name())
                })
            }
            Self::Configuration(chosen) => {
                write!(f, "the file names no single configuration, so `{chosen}` is assumed")
            }
        }
    }
}

pub struct Imported {
    pub found: Found,
    /// The model with the overflow mode and the depth of recursion that the instance is read under.
    pub driver: Driver,
    pub command: usize,
    pub guesses: Vec<Guess>,
}

impl Driver {
    /// The facts are not checked, so an instance that breaks them can be examined.
    pub fn import(
        &self,
        saved: &SavedInstance,
        overrides: Overrides,
        budget: &Budget,
    ) -> Result<Imported, ImportError> {
        guarded(|| {
            let named = overrides.command.or_else(|| self.command_like(saved.command.as_ref()?));
            let mut commands: Vec<usize> = named.map_or(0..self.model().command_count(), |it| it..it + 1).collect();
            commands.sort_by_key(|&command| !self.has_integers_of(&saved.instance, Stage::first(command)));
            let stated = overrides.overflow.or(saved.instance.overflow);
            let driver = self.configured(stated.unwrap_or(self.config().overflow), saved.instance.unroll);
            let is_certain = named.is_some() && stated.is_some() && saved.instance.overflow.is_some();
            let source = Source { saved, may_guess_overflow: stated.is_none(), is_certain, budget };
            let (command, reading) = source.best(&commands, |command| source.in_command(&driver, command))?;

            let (Reading { found, configuration, .. }, mut guesses) = (reading, Vec::new());
            if named.is_none() && (saved.command.is_some() || commands.len() > 1) {
                let named = saved.command.as_ref().map(|command| command.name.clone());
                guesses.push(Guess::Command { chosen: self.model().command(command).name.to_owned(), named });
            }
            let (chosen, configured) = (found.context.lowered.problem.overflow, self.config().overflow);
            if stated.is_none() {
                guesses.push(Guess::Overflow { chosen, instead_of: (chosen != configured).then_some(configured) });
            }
            guesses.extend(configuration.map(Guess::Configuration));
            Ok(Imported { found, driver: driver.configured(chosen, None), command, guesses })
        })
    }

    /// The model may have been edited, so the name counts for more than the place.
    fn command_like(&self, saved: &SavedCommand) -> Option<usize> {
        let headings =
            (0..self.model().command_count()).filter(|&index| self.model().command(index).name == saved.name);
        let namesakes = headings.map(|index| self.heading(index)).filter(|heading| heading.kind == saved.kind);
        namesakes.min_by_key(|it| (it.scope != saved.scope, Some(it.index) != saved.index)).map(|it| it.index)
    }

    fn has_integers_of(&self, saved: &report::Instance, stage: Stage) -> bool {
        self.model()
            .scopes(stage)
            .is_ok_and(|scopes| (scopes.bitwidth, scopes.max_seq) == (saved.bitwidth, saved.max_seq))
    }

    fn configured(&self, overflow: Overflow, unroll: Option<u32>) -> Self {
        let (config, unroll) = (self.config(), self.config().unroll.or(unroll));
        if (overflow, unroll) == (config.overflow, config.unroll) {
            return self.clone();
        }
        self.reconfigured(Config { overflow, unroll, ..config.clone() })
    }
}
