//! Where a model's files come from, and which of its configurations are read.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tombac_alloy::{FileSystem, LoadError, Loader};
use tombac_driver::{Budget, Config, MemoryLimit, on_deep_stack, theme};
use tombac_syntax::graph::{Document, Outline};

use super::error::as_option;
use super::theme::Theme;
use crate::{Error, ErrorKind, Model, Monitor};

/// The file name of a model that came from no file.
const UNNAMED: &str = "model.als";

/// A path and its text.
type File = (PathBuf, String);

/// How to read a [`Model`].
///
/// ```
/// let family = "?dim Linked sig Node { ?(Linked) next: lone Node }";
/// assert!(tombac::Model::parse(family)?.is_family());
/// assert!(!tombac::LoadOptions::new().configuration("!Linked").parse(family)?.is_family());
/// # Ok::<(), tombac::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct LoadOptions {
    folders: Vec<PathBuf>,
    configuration: Option<String>,
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    monitor: Option<Monitor>,
}

impl LoadOptions {
    /// No module path, every configuration, and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Looks in these folders too, in order, for a module that is neither built in nor beside the file that opens it.
    pub fn module_path(mut self, folders: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.folders.extend(folders.into_iter().map(Into::into));
        self
    }

    /// Of a family of designs, reads only the configurations that meet this condition and any given before.
    pub fn configuration(mut self, condition: &str) -> Self {
        let both = self.configuration.map(|earlier| format!("({earlier}) && ({condition})"));
        self.configuration = Some(both.unwrap_or_else(|| condition.to_owned()));
        self
    }

    /// Stops reading after this long. It applies afresh to each model that is derived from the one read.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// As [`Solver::max_memory`](crate::Solver::max_memory), for reading.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Lets `monitor` cancel the reading.
    pub fn watched_by(self, monitor: &Monitor) -> Self {
        Self { monitor: Some(monitor.clone()), ..self }
    }

    /// The module path so far.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// The condition so far.
    pub fn condition(&self) -> Option<&str> {
        self.configuration.as_deref()
    }

    /// Reads a model, and the modules that it opens, from the disk, with the `.thm` of its name if one is beside it.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Model, Error> {
        let model = self.loader(Vec::new(), true).check(path.as_ref())?;
        let found = theme::find(path.as_ref());
        let theme = found.map(|read| read.map(Theme).map_err(|error| theme::located_warning(&error, as_option).into()));
        Ok(Model { theme, ..model })
    }

    /// Reads a model from text. It uses the disk only if there is a module path, and then stands in the current folder.
    pub fn parse(&self, text: &str) -> Result<Model, Error> {
        self.loader(vec![(UNNAMED.into(), text.to_owned())], !self.folders.is_empty()).check(UNNAMED.as_ref())
    }

    /// Reads a model from paths and their texts, without using the disk. The first is the root module.
    pub fn read_files(
        &self,
        files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<String>)>,
    ) -> Result<Model, Error> {
        let files: Vec<File> = files.into_iter().map(|(path, text)| (path.into(), text.into())).collect();
        let root = files.first().ok_or_else(|| Error::new(ErrorKind::Unreadable, "a model needs a file"))?.0.clone();
        self.loader(files, false).check(&root)
    }

    pub(super) fn build(&self, outline: Outline) -> Result<Model, Error> {
        let document = outline.document();
        let loader = self.loader(vec![(UNNAMED.into(), document.text().to_owned())], false);
        let model = CachingLoader { document: Some(&document), ..loader }.check(UNNAMED.as_ref())?;
        Ok(Model { outline: Some(outline.into()), ..model })
    }

    /// The plain model of the one configuration that these options leave of a family.
    pub(super) fn select(&self, files: Vec<File>) -> Result<Model, Error> {
        let (root, loader) = (files[0].0.clone(), self.loader(files, false));
        let selected = self.within_limits(|budget| tombac_alloy::Model::select(&root, &loader, budget))?;
        Self { configuration: None, ..self.clone() }.read_files(selected.into_iter().map(|file| (file.path, file.text)))
    }

    fn within_limits<T>(&self, read: impl FnOnce(&Budget) -> Result<T, LoadError>) -> Result<T, Error> {
        let memory = MemoryLimit::new(self.max_memory.unwrap_or(Config::DEFAULT_MEMORY)).resumed(0);
        let limits = Config { timeout: self.timeout, memory, ..Config::default() };
        let request = |budget: &Budget| on_deep_stack(|| read(budget)).map_err(|error| Error::of_loading(&error));
        self.monitor.clone().unwrap_or_default().request(&limits, request)
    }

    fn loader(&self, files: Vec<File>, reads_disk: bool) -> CachingLoader<'_> {
        CachingLoader { options: self, files: files.into(), reads_disk, document: None }
    }
}

/// Supplies the files that it holds, and keeps those that it reads from the disk.
struct CachingLoader<'a> {
    options: &'a LoadOptions,
    files: RefCell<Vec<File>>,
    reads_disk: bool,
    document: Option<&'a Document>,
}

impl CachingLoader<'_> {
    fn check(self, root: &Path) -> Result<Model, Error> {
        let options = LoadOptions { monitor: None, ..self.options.clone() };
        let checked = self.options.within_limits(|budget| tombac_alloy::Model::load_within(root, &self, budget))?;
        Ok(Model {
            checked: checked.into(),
            files: self.files.into_inner().into(),
            options,
            outline: None,
            theme: None,
        })
    }
}

impl Loader for CachingLoader<'_> {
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

    fn folders(&self) -> &[PathBuf] {
        &self.options.folders
    }

    fn configuration(&self) -> Option<&str> {
        self.options.condition()
    }

    fn document(&self) -> Option<&Document> {
        self.document
    }
}

/// The text of a file in any encoding that a model may have.
pub(super) fn read_text(path: &Path) -> Result<String, Error> {
    let unreadable = |reason: String| Error::of_loading(&LoadError::Unreadable { path: path.to_owned(), reason });
    let bytes = FileSystem.read(path).map_err(|error| unreadable(error.to_string()))?;
    tombac_syntax::decode(&bytes).map_err(|error| unreadable(error.to_string()))
}
