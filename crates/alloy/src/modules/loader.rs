//! Where the files of a model come from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tombac_syntax::MAX_FILE_BYTES;
use tombac_syntax::graph::Document;

/// Supplies a model's file and those it opens. The `util` modules are built in, and need no loader.
pub trait Loader {
    /// The bytes of a file.
    ///
    /// # Errors
    /// [`io::ErrorKind::NotFound`] lets the search for a module go on. Any other error is reported.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Where to look, in order, for a module that is neither built in nor beside the file that opens it.
    fn folders(&self) -> &[PathBuf] {
        &[]
    }

    /// Which configurations of a family to read, as a condition. If one meets it, the result is its plain model.
    fn configuration(&self) -> Option<&str> {
        None
    }

    /// What the root file was printed from, if a program built it. Its terms are then checked without being parsed.
    fn document(&self) -> Option<&Document> {
        None
    }
}

/// Reads from the disk.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileSystem;

impl Loader for FileSystem {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        // One byte past the limit is enough for decoding to refuse the file, even if it has no end.
        File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Has no files, so a model may open only the built-in modules.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}
