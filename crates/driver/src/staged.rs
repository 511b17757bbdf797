//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A finished copy beside the file that it is to become. Dropping it removes the copy.
pub struct Staged {
    copy: TempPath,
    target: PathBuf,
}

impl Staged {
    /// For a result, which gets the permissions of any new file.
    pub fn new(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let mut copy = temporary_in(folder_of(path))?;
        copy.write_all(bytes)?;
        Ok(Self { copy: copy.into_temp_path(), target: path.to_owned() })
    }

    /// For a file of the user's. It keeps its owner and permissions, and a symbolic link to it stays one.
    pub fn revising(path: &Path, bytes: &[u8]) -> io::Result<Self> {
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
        let mut copy = temporary_in(folder_of(&target))?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can keep another's ownership, but any member can keep the group.
            _ = fchown(copy.as_file(), Some(metadata.uid()), Some(metadata.gid()))
                .or_else(|_| fchown(copy.as_file(), None, Some(metadata.gid())));
        }
        copy.as_file().set_permissions(metadata.permissions())?;
        copy.write_all(bytes)?;
        copy.as_file().sync_all()?;
        Ok(Self { copy: copy.into_temp_path(), target })
    }

    pub fn read_only(self) -> io::Result<Self> {
        let mut permissions = self.copy.metadata()?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&self.copy, permissions).map(|()| self)
    }

    /// Takes the place of whatever file is there.
    pub fn replace(self) -> io::Result<()> {
        Ok(self.copy.persist(self.target)?)
    }

    /// Fails with [`io::ErrorKind::AlreadyExists`] if something is there.
    pub fn create(self) -> io::Result<()> {
        Ok(self.copy.persist_noclobber(self.target)?)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    // An ordinary file, since a temporary one could be read by its owner alone.
    tempfile::Builder::new().prefix(".tombac-").suffix(".part").make_in(folder, |path| File::create_new(path))
}
