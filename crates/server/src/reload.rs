//! Loads the model, and again whenever one of its files changes.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, SystemTime};

use tombac_driver::{Budget, Config, Driver};
use tombac_frontend::{FrontEnd, LoadError};

use crate::stored_view::ViewFile;
use crate::viewer::Viewer;

/// A model has a handful of files, so polling is cheap. Unlike notifications, it works however an editor saves and on
/// any file system.
const POLL: Duration = Duration::from_millis(150);
/// An editor may empty or remove a file on its way to writing it.
const SAVING_TIME: Duration = Duration::from_millis(50);

/// Reads the model. It calls its first argument with each file before it reads it, whether or not the file is there.
pub type Load = Box<dyn Fn(&dyn Fn(&Path), &Budget) -> Result<Arc<dyn FrontEnd>, LoadError> + Send>;

/// A file's time and size before it was read, so that a save during the read counts as a change.
struct Stamp {
    path: PathBuf,
    /// `None` for a file that is missing.
    seen: Option<(SystemTime, u64)>,
}

impl Stamp {
    fn of(path: &Path) -> Self {
        let seen = std::fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
        Self { path: path.to_owned(), seen }
    }

    fn is_outdated(&self) -> bool {
        Self::of(&self.path).seen != self.seen
    }
}

/// A model as it was last read, and the files that go with it.
pub struct WatchedModel {
    file: String,
    load: Load,
    config: Config,
    stamps: Vec<Stamp>,
    loaded: Result<Driver, LoadError>,
    theme: Option<Stamp>,
    view_file: Option<ViewFile>,
}

impl WatchedModel {
    /// `file` is the name that the page shows.
    pub fn load(file: String, load: Load, config: Config) -> Self {
        let stamps = RefCell::new(Vec::new());
        let on_read = |path: &Path| stamps.borrow_mut().push(Stamp::of(path));
        let loaded = load(&on_read, &config.budget(Arc::default())).map(|model| Driver::new(model, config.clone()));
        Self { file, load, config, stamps: stamps.into_inner(), loaded, theme: None, view_file: None }
    }

    /// The theme to draw with, to watch and to save to. It need not exist yet.
    #[must_use]
    pub fn with_theme(self, path: &Path) -> Self {
        Self { theme: Some(Stamp::of(path)), ..self }
    }

    /// Keeps the view of the model at `path` in `folder`, from one server to the next.
    #[must_use]
    pub fn with_stored_view(self, folder: &Path, path: &Path) -> Self {
        Self { view_file: Some(ViewFile::new(folder, path)), ..self }
    }

    pub fn loaded(&self) -> &Result<Driver, LoadError> {
        &self.loaded
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    pub(crate) fn theme(&self) -> Option<&Path> {
        Some(&self.theme.as_ref()?.path)
    }

    pub(crate) fn view_file(&self) -> Option<&ViewFile> {
        self.view_file.as_ref()
    }

    /// Each of the `replacements` is a model to watch instead, with the name or index of a command to run in it.
    pub(crate) fn watch(mut self, viewer: &Arc<Viewer>, replacements: &Receiver<(Self, Option<String>)>) {
        loop {
            match replacements.recv_timeout(POLL) {
                Ok((model, command)) => {
                    self = model;
                    viewer.open(&self, command);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
            }
            if self.stamps.iter().any(Stamp::is_outdated) {
                std::thread::sleep(SAVING_TIME);
                let (theme, view_file) = (self.theme, self.view_file);
                self = Self { theme, view_file, ..Self::load(self.file, self.load, self.config) };
                viewer.adopt(&self);
            }
            if let Some(theme) = self.theme.as_mut().filter(|theme| theme.is_outdated()) {
                std::thread::sleep(SAVING_TIME);
                *theme = Stamp::of(&theme.path);
                viewer.read_theme(Some(&theme.path));
            }
        }
    }
}
