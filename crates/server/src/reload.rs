//! Loads the model, and again whenever one of its files changes.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tombac_driver::{Budget, Config, Driver};
use tombac_frontend::{FrontEnd, LoadError};

/// A model has a handful of files, so polling is cheap. Unlike notifications, it works however an editor saves and on
/// any file system.
const POLL: Duration = Duration::from_millis(150);

/// Reads the model. It calls its first argument with each file before it reads it, whether or not the file is there.
pub type Load = Box<dyn Fn(&dyn Fn(&Path), &Budget) -> Result<Arc<dyn FrontEnd>, LoadError> + Send>;

/// `None` for a file that is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// A model as it was last read, and the files that it came from.
pub struct WatchedModel {
    file: String,
    load: Load,
    config: Config,
    stamps: Vec<(PathBuf, Stamp)>,
    loaded: Result<Driver, LoadError>,
}

impl WatchedModel {
    /// `file` is the name that the page shows.
    pub fn load(file: String, load: Load, config: Config) -> Self {
        let stamps = RefCell::new(Vec::new());
        // Stamped first, so that a save during the read counts as a change.
        let on_read = |path: &Path| stamps.borrow_mut().push((path.to_owned(), stamp(path)));
        let loaded = load(&on_read, &config.budget(Arc::default())).map(|model| Driver::new(model, config.clone()));
        Self { file, load, config, stamps: stamps.into_inner(), loaded }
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

    pub(crate) fn watch(mut self, on_reload: impl Fn(&Self)) {
        loop {
            std::thread::sleep(POLL);
            if self.stamps.iter().any(|(path, old)| stamp(path) != *old) {
                // An editor may empty or remove a file on its way to writing it.
                std::thread::sleep(POLL / 3);
                self = Self::load(self.file, self.load, self.config);
                on_reload(&self);
            }
        }
    }
}
