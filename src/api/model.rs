//! A checked Alloy model, together with its text.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use tombac_alloy::{FileSystem, Loader};

use super::on_deep_stack;
use super::text::listed;
use crate::{Diagnostic, Error, ErrorKind};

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
    files: Arc<[(PathBuf, String)]>,
}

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

/// Supplies the files that it holds, and keeps those that it reads from the disk.
struct Shelf {
    files: RefCell<Vec<(PathBuf, String)>>,
    reads_disk: bool,
}

impl Loader for Shelf {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some((_, text)) = self.files.borrow().iter().find(|(known, _)| known == path) {
            return Ok(text.clone().into_bytes());
        } else if !self.reads_disk {
            return Err(io::ErrorKind::NotFound.into());
        }
        let bytes = FileSystem.read(path)?;
        self.files.borrow_mut().extend(tombac_syntax::decode(&bytes).map(|text| (path.to_owned(), text)));
        Ok(bytes)
    }
}

impl Model {
    /// Reads a model, and the modules that it opens, from the disk.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref(), Shelf { files: RefCell::default(), reads_disk: true })
    }

    /// Reads a model that opens only the built-in `util` modules.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_files([("model.als", text)])
    }

    /// Reads a model from paths and their texts, without using the disk. The first is the root module.
    pub fn from_files(files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<String>)>) -> Result<Self, Error> {
        let files: Vec<(PathBuf, String)> = files.into_iter().map(|(path, text)| (path.into(), text.into())).collect();
        let root = files.first().ok_or_else(|| Error::new(ErrorKind::Unreadable, "a model needs a file"))?.0.clone();
        Self::read(&root, Shelf { files: files.into(), reads_disk: false })
    }

    fn read(root: &Path, shelf: Shelf) -> Result<Self, Error> {
        let checked = on_deep_stack(|| tombac_alloy::Model::load(root, &shelf));
        let checked = checked.map_err(|error| Error::of_loading(&error))?.into();
        Ok(Self { checked, files: shelf.files.into_inner().into() })
    }

    /// This model with more paragraphs at its end, such as a command with another scope.
    pub fn with(&self, paragraphs: &str) -> Result<Self, Error> {
        let mut files = self.files.to_vec();
        let (path, text) = &mut files[0];
        *text += &match path.extension().is_some_and(|extension| extension == "md") {
            true => format!("\n```alloy\n{paragraphs}\n```\n"),
            false => format!("\n{paragraphs}\n"),
        };
        Self::from_files(files)
    }

    /// What [`Self::from_files`] needs to make this model again.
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
        self.checked.warnings().iter().map(|warning| Diagnostic::new(self.checked.sources(), warning)).collect()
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
