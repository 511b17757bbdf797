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
    /// The files that have lost words of Electrum, as they were before.
    originals: RefCell<HashMap<PathBuf, Vec<u8>>>,
}

impl<'a> Store<'a> {
    pub fn new(loader: &'a dyn Loader, identify: &'a dyn Fn(&Path) -> PathBuf) -> Self {
        Self { loader, identify, files: RefCell::default(), originals: RefCell::default() }
    }

    /// The files as they would be after some changes.
    pub fn with(&self, changes: &[Rewritten]) -> Store<'_> {
        let files = changes.iter().map(|file| ((self.identify)(&file.path), file.new.clone()));
        Store {
            loader: self,
            identify: self.identify,
            files: RefCell::new(files.collect()),
            originals: RefCell::default(),
        }
    }

    /// Gives a file that has been read new bytes. Tells whether they differ from those it had.
    pub fn respell(&self, path: &Path, new: Vec<u8>) -> bool {
        let file = (self.identify)(path);
        let old = self.files.borrow_mut().insert(file.clone(), new.clone()).expect("the file has been read");
        let is_new = old != new;
        self.originals.borrow_mut().entry(file).or_insert(old);
        is_new
    }

    /// `None` unless the file has been respelt.
    pub fn original(&self, path: &Path) -> Option<Vec<u8>> {
        self.originals.borrow().get(&(self.identify)(path)).cloned()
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
