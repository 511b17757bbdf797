//! Loads the model, and again whenever one of its files changes.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use tombac_alloy::{LoadError, Loader, Model};

use super::session::Session;
use crate::cli::load::Disk;

/// A model has a handful of files, so polling is cheap. Unlike notifications, it works however an editor saves and on
/// any file system.
const POLL: Duration = Duration::from_millis(150);

/// `None` for a file that is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Every file that a load asked for, whether or not the file was there or the load succeeded.
pub struct Files {
    root: PathBuf,
    stamps: RefCell<Vec<(PathBuf, Stamp)>>,
}

impl Loader for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Stamped first, so that a save during the read counts as a change.
        self.stamps.borrow_mut().push((path.to_owned(), stamp(path)));
        Disk.read(path)
    }

    fn folders(&self) -> &[PathBuf] {
        Disk.folders()
    }

    fn configuration(&self) -> Option<&str> {
        Disk.configuration()
    }
}

impl Files {
    pub fn load(root: &Path) -> (Self, Result<Model, LoadError>) {
        let files = Self { root: root.to_owned(), stamps: RefCell::default() };
        let loaded = Model::load(root, &files);
        (files, loaded)
    }

    pub fn watch(mut self, session: &Arc<Session>) {
        loop {
            std::thread::sleep(POLL);
            if self.stamps.borrow().iter().any(|(path, old)| stamp(path) != *old) {
                // An editor may empty or remove a file on its way to writing it.
                std::thread::sleep(POLL / 3);
                let loaded;
                (self, loaded) = Self::load(&self.root);
                session.adopt(loaded);
            }
        }
    }
}
