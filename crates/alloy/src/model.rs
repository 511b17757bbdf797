//! A checked model.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tombac_bounds::TupleSet;
pub(crate) use tombac_frontend::LoadError;
use tombac_syntax::{Code, Diagnostic, Remedy, Sources, decode};

use crate::command::{Command, Stage};
use crate::declare::{Declared, declare};
use crate::files::{Files, Location};
use crate::loader::Loader;
use crate::lower::{self, Lowered, Options, Query};
use crate::scope::Scopes;
use crate::variation::{self, Family, Selected};
use crate::world::{ModuleId, World};

const MAX_ERRORS: usize = 50;
pub(crate) const MAX_WARNINGS: usize = 200;

/// A root module and all that it opens, with names resolved and types checked.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) files: Files,
    pub(crate) world: World,
    pub(crate) commands: Vec<Command>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) family: Option<Arc<Family>>,
}

impl Model {
    /// Reads the model whose root module is at `path`.
    pub fn load(path: &Path, loader: &dyn Loader) -> Result<Self, LoadError> {
        Self::from_text(path, &read(path, loader)?, loader)
    }

    /// The files of a family, the root first, as the one configuration that the loader asks for has them.
    pub fn select(path: &Path, loader: &dyn Loader) -> Result<Vec<Selected>, LoadError> {
        let files = Files::read(path, &read(path, loader)?, loader);
        variation::select(files.map_err(|(sources, errors)| invalid(sources, errors))?, loader)
    }

    /// Reads a root module from text. `path` names it in messages, and its opens are looked for beside it.
    pub fn from_text(path: &Path, text: &str, loader: &dyn Loader) -> Result<Self, LoadError> {
        let files = Files::read(path, text, loader).map_err(|(sources, errors)| invalid(sources, errors))?;
        if loader.configuration().is_some() || files.files.iter().any(|file| file.syntax.uses_variation) {
            return variation::load(files, loader);
        }
        Self::check(files)
    }

    pub(crate) fn check(mut files: Files) -> Result<Self, LoadError> {
        let mut declared = declare(&files);
        if (!declared.errors.is_empty() || declared.has_idle_prime)
            && let Some(older) = files.as_older()
        {
            let second = declare(&older);
            if second.errors.is_empty() || second.errors.len() < declared.errors.len() {
                (files, declared) = (older, second);
            }
        }
        let Declared { world, commands, errors, mut warnings, .. } = declared;
        if !errors.is_empty() {
            return Err(invalid(files.sources, errors));
        }
        let own = || files.files.iter().filter(|file| !file.is_builtin());
        warnings.extend(own().flat_map(|file| file.syntax.warnings.iter().cloned()));
        tidy(&mut warnings, MAX_WARNINGS);
        warnings.splice(..0, own().filter_map(|file| file.syntax.older.clone()));
        Ok(Self { files, world, commands, warnings, family: None })
    }

    /// `None` for a plain model. The commands of a family are solved in its members.
    pub fn family(&self) -> Option<&Family> {
        self.family.as_deref()
    }

    /// The text of every file, which the spans of this model point into.
    pub fn sources(&self) -> &Sources {
        &self.files.sources
    }

    /// The files that came from the loader, and the root, which is first.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.files.iter().filter_map(|file| match &file.location {
            Location::Path(path) => Some(path.as_path()),
            Location::Builtin(_) => None,
        })
    }

    /// A note for each file that was read under the older rules, then the warnings in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The root module's commands, or Alloy's default one if it has none.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The names that the root module can use without a qualifier, sorted.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.world.names(ModuleId::ROOT).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The scopes that a stage of one of this model's commands really uses.
    ///
    /// # Errors
    /// If they are incomplete or contradict the declarations. As in Alloy, that does not stop the other commands.
    pub fn scopes(&self, stage: &Stage) -> Result<Scopes, Diagnostic> {
        let member = self.family().and_then(|family| family.example(stage));
        Scopes::derive(&member.unwrap_or(self).world, stage, None, None)
    }

    /// The problem for a stage of one of this model's commands.
    ///
    /// # Errors
    /// If the scopes are wrong, a function is recursive and `options` do not unroll it, or the problem is too large.
    pub fn lower(&self, stage: &Stage, options: &Options) -> Result<Lowered, Diagnostic> {
        if self.family.is_some() {
            return Err(Diagnostic::error(
                Code::NEEDS_CONFIGURATION,
                stage.link.span,
                "this needs one configuration of the family",
            )
            .with_remedy(Remedy::ChooseConfiguration));
        }
        lower::command(self, stage, options)
    }

    /// Checks a lone expression or formula, and adds its nodes to the logic of `lowered`, which came from this model.
    /// The bounds do not change, so an instance of the problem can evaluate the result.
    ///
    /// `names` are further names that the text may use, such as atoms and skolems, with their values in that instance.
    pub fn lower_query(
        &self,
        lowered: &mut Lowered,
        text: &str,
        names: &[(String, TupleSet)],
    ) -> Result<Query, LoadError> {
        lower::query(self, lowered, text, names).map_err(|errors| {
            let mut sources = self.files.sources.clone();
            sources.add(lower::QUERY_NAME, text);
            invalid(sources, errors)
        })
    }
}

fn read(path: &Path, loader: &dyn Loader) -> Result<String, LoadError> {
    let unreadable = |reason: String| LoadError::Unreadable { path: path.into(), reason };
    let bytes = loader.read(path).map_err(|error| unreadable(error.to_string()))?;
    decode(&bytes).map_err(|error| unreadable(error.to_string()))
}

pub(crate) fn invalid(sources: Sources, mut diagnostics: Vec<Diagnostic>) -> LoadError {
    tidy(&mut diagnostics, MAX_ERRORS);
    LoadError::Invalid { sources, diagnostics }
}

/// A module or macro that is used several times would repeat its diagnostics.
pub(crate) fn tidy(diagnostics: &mut Vec<Diagnostic>, limit: usize) {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.span, diagnostic.message.clone())));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    if let Some(more @ 1..) = diagnostics.len().checked_sub(limit) {
        diagnostics.truncate(limit);
        diagnostics[limit - 1].notes.push(format!("{more} more are not shown"));
    }
}
