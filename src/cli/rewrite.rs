//! What `fmt` and `upgrade` share: putting a new text in the place of a model's old one.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;
use tombac_alloy::{FileSystem, Loader};
use tombac_syntax::{Code, Diagnostic, Sources};

use super::Status;
use super::console::Console;

/// A finished copy that is renamed over a file, so that a failure at any point leaves the file as it was.
pub struct Replacement {
    copy: TempPath,
    target: PathBuf,
}

impl Replacement {
    /// `old` is what the file held when it was read.
    pub fn prepare(path: &Path, old: &[u8], new: &[u8]) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let target = fs::canonicalize(path)?;
        // Renaming asks only for leave to write to the folder.
        File::options().write(true).open(&target)?;
        let mut copy = tempfile::Builder::new().prefix(".tombac-").tempfile_in(target.parent().unwrap_or(&target))?;
        copy.write_all(new)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can keep another's ownership, but any member can keep the group.
            _ = fchown(copy.as_file(), Some(metadata.uid()), Some(metadata.gid()))
                .or_else(|_| fchown(copy.as_file(), None, Some(metadata.gid())));
        }
        copy.as_file().set_permissions(metadata.permissions())?;
        copy.as_file().sync_all()?;
        if FileSystem.read(&target)? != old {
            return Err(io::Error::other("it has changed since it was read"));
        }
        Ok(Self { copy: copy.into_temp_path(), target })
    }

    pub fn commit(self) -> io::Result<()> {
        Ok(self.copy.persist(self.target)?)
    }
}

/// The new text of standard input. A pipe gets it in the input's own encoding.
pub fn print(bytes: &[u8], console: &Console) -> Result<(), Status> {
    let shown = tombac_syntax::decode(bytes).ok().filter(|_| io::stdout().is_terminal());
    shown.map_or_else(|| console.print(bytes), |text| console.print_source(&text))
}

/// Reports why a file is left alone.
pub fn reject(sources: &Sources, errors: &[Diagnostic], console: &Console) -> Status {
    let status = console.reject(sources, errors);
    if errors.iter().any(|error| error.code == Code::INTERNAL) { Status::Internal } else { status }
}
