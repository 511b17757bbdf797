//! A checked Alloy model, together with its text.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tombac_driver::locate;
use tombac_syntax::graph::{Entry, Outline};

use super::error::as_option;
use super::text::listed;
use crate::{Diagnostic, Error, ErrorKind, LoadOptions, Monitor, Theme};

/// An Alloy model whose names and types have been checked. It displays as its text, and is cheap to clone.
///
/// ```
/// let model = tombac::Model::parse("open util/ordering[Step] sig Step {} run short {} for 2")?;
/// let model = model.with("run long {} for 20")?;
/// assert!(model.commands().eq(["short", "long"]));
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(super) checked: Arc<tombac_alloy::Model>,
    /// The root is first.
    pub(super) files: Arc<[(PathBuf, String)]>,
    pub(super) options: LoadOptions,
    /// What the root was printed from, if a builder made it.
    pub(super) outline: Option<Arc<Outline>>,
    /// The warning stands for a theme that was found but could not be read.
    pub(super) theme: Option<Result<Theme, Arc<Diagnostic>>>,
}

// A checked model never changes.
impl UnwindSafe for Model {}
impl RefUnwindSafe for Model {}

/// Picks one of a model's commands. A `usize` or a `&str` converts to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// By its place, counted from 0.
    Index(usize),
    /// The first with this name.
    Name(&'a str),
}

impl From<usize> for Command<'_> {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl<'a> From<&'a str> for Command<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

impl Model {
    /// Reads a model, and the modules that it opens, from the disk. [`LoadOptions`] has more choices.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        LoadOptions::new().load(path)
    }

    /// Reads a model that opens only the built-in `util` modules.
    pub fn parse(text: &str) -> Result<Self, Error> {
        LoadOptions::new().parse(text)
    }

    /// Reads a model from paths and their texts, without using the disk. The first is the root module.
    pub fn from_files(files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<String>)>) -> Result<Self, Error> {
        LoadOptions::new().read_files(files)
    }

    /// This model with more paragraphs at its end, such as a command with another scope.
    pub fn with(&self, paragraphs: &str) -> Result<Self, Error> {
        if let Some(mut outline) = self.outline.as_deref().cloned() {
            outline.push(Entry::Text(format!("\n{paragraphs}")));
            return self.derived(self.options.build(outline));
        }
        let mut files = self.files.to_vec();
        let (path, text) = &mut files[0];
        *text += &match path.extension().is_some_and(|extension| extension == "md") {
            true => format!("\n```alloy\n{paragraphs}\n```\n"),
            false => format!("\n{paragraphs}\n"),
        };
        self.derived(self.options.read_files(files))
    }

    fn derived(&self, model: Result<Self, Error>) -> Result<Self, Error> {
        Ok(Self { theme: self.theme.clone(), ..model? })
    }

    /// The theme that its instances are drawn with. [`Self::load`] takes the `.thm` of the model's name beside it.
    pub fn theme(&self) -> Option<&Theme> {
        self.theme.as_ref()?.as_ref().ok()
    }

    /// The same model with another theme, or none.
    #[must_use]
    pub fn with_theme(&self, theme: Option<Theme>) -> Self {
        Self { theme: theme.map(Ok), ..self.clone() }
    }

    /// Whether it is a family of designs, with several configurations or none chosen.
    pub fn is_family(&self) -> bool {
        tombac_frontend::FrontEnd::family(&*self.checked).is_some()
    }

    /// The configurations of this family that meet a condition, such as `A && !B && Shape.tree`. If just one does, the
    /// result is a plain model. Its text, and the places in it, remain those of the family.
    pub fn configure(&self, condition: &str) -> Result<Self, Error> {
        self.derived(self.options.clone().configuration(condition).read_files(self.files()))
    }

    /// The one configuration that meets a condition, as the plain text that `tombac select` prints.
    pub fn select(&self, condition: &str) -> Result<Self, Error> {
        self.derived(self.options.clone().configuration(condition).select(self.files.to_vec()))
    }

    /// The same model, for which `monitor` can cancel [`Self::with`] and [`Self::configure`].
    #[must_use]
    pub fn watched_by(&self, monitor: &Monitor) -> Self {
        Self { options: self.options.clone().watched_by(monitor), ..self.clone() }
    }

    /// The options that it was read with.
    pub fn load_options(&self) -> &LoadOptions {
        &self.options
    }

    /// What [`Self::from_files`], or [`LoadOptions::read_files`] with the same options, needs to make this model again.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.files.iter().map(|(path, text)| (path.as_path(), text.as_str()))
    }

    /// The names of the commands. A model that declares none has Alloy's default one.
    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.checked.commands().iter().map(|command| command.name.as_str())
    }

    /// The number of columns of a signature or field, if the name means exactly one.
    pub fn arity(&self, relation: &str) -> Option<usize> {
        self.checked.arity(relation)
    }

    /// What is allowed, but probably not meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let own = self.checked.warnings().iter().map(|warning| locate(self.checked.sources(), warning, as_option));
        own.chain(self.theme.iter().filter_map(|theme| Some(Diagnostic::clone(theme.as_ref().err()?)))).collect()
    }

    pub(super) fn index(&self, command: Command) -> Result<usize, Error> {
        let (found, wanted) = match command {
            Command::Index(index) => (self.commands().nth(index).map(|_| index), index.to_string()),
            Command::Name(name) => (self.commands().position(|known| known == name), format!("`{name}`")),
        };
        let unknown = || format!("there is no command {wanted}; the model has {}", listed(self.commands(), ", "));
        found.ok_or_else(|| Error::new(ErrorKind::UnknownCommand, unknown()))
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.files[0].1)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("path", &self.files[0].0).finish_non_exhaustive()
    }
}
