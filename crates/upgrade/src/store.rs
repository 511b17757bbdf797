//! The files as they were first read, so that all the models and the rewriting see the same bytes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use tombac_alloy::Loader;

use crate::Rewritten;

/// It chooses no configuration, since all of a family is rewritten.
pub(crate) struct Store<'a> {
    loader: &'a dyn Loader,
    identify: &'a dyn Fn(&Path) -> PathBuf,
    files: RefCell<HashMap<PathBuf, Vec<u8>>>,
}

impl<'a> Store<'a> {
    pub fn new(loader: &'a dyn Loader, identify: &'a dyn Fn(&Path) -> PathBuf) -> Self {
        Self { loader, identify, files: RefCell::default() }
    }

    /// The files as they would be after some changes.
    pub fn with(&self, changes: &[Rewritten]) -> Store<'_> {
        let files = changes.iter().map(|file| ((self.identify)(&file.path), file.new.clone()));
        Store { loader: self, identify: self.identify, files: RefCell::new(files.collect()) }
    }
}

impl Loader for Store<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = (self.identify)(path);
        if let Some(bytes) = self.files.borrow().get(&file) {
            return Ok(bytes.clone());
        }
        let bytes = self.loader.read(path)?;
        self.files.borrow_mut().insert(file, bytes.clone());
        Ok(bytes)
    }

    fn folders(&self) -> &[PathBuf] {
        self.loader.folders()
    }
}
