//! The model's theme on disk: what the page is told of it, and saving over it only with the user's leave.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::Serialize;
use tombac_driver::Staged;
use tombac_driver::theme;
use tombac_report::{Diagnostic, Theme};

use crate::files;

/// `ThemeFile` in the viewer's result.d.ts is the same.
#[derive(Clone, PartialEq, Serialize)]
pub struct ThemeFile {
    #[serde(skip)]
    path: PathBuf,
    file: String,
    text: Option<String>,
    /// Names the file's contents. `None` if there is no file, or it cannot be read.
    revision: Option<String>,
    parsed: Option<Theme>,
    /// Why a file that is there gives no theme.
    error: Option<String>,
}

pub enum SaveError {
    /// The file is not the one that the user agreed to replace.
    Unasked,
    Failed(io::Error),
}

impl ThemeFile {
    pub fn read(path: &Path) -> Self {
        let bytes = files::read(path).map_err(|error| error.to_string());
        let revision = bytes.as_ref().ok().and_then(|bytes| bytes.as_deref()).map(files::digest);
        let text = bytes.as_ref().ok().and_then(|bytes| tombac_syntax::decode(bytes.as_ref()?).ok());
        let parse = |bytes: Vec<u8>| {
            theme::parse(path, &bytes).map_err(|error| match theme::located_warning(&error, |_| None) {
                Diagnostic { line: 0, message, .. } => message,
                Diagnostic { line, column, message, .. } => format!("at {line}:{column}, {message}"),
            })
        };
        let (parsed, error) = match bytes.and_then(|bytes| bytes.map(parse).transpose()) {
            Ok(parsed) => (parsed, None),
            Err(error) => (None, Some(error)),
        };
        Self { path: path.to_owned(), file: path.display().to_string(), text, revision, parsed, error }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// `replaces` is the revision that may be lost. With `None` there must be no file.
pub fn save(path: &Path, text: &str, replaces: Option<&str>) -> Result<(), SaveError> {
    let written = match (files::read(path).map_err(SaveError::Failed)?, replaces) {
        (None, _) => Staged::new(path, text.as_bytes()).and_then(Staged::create),
        (Some(old), Some(revision)) if files::digest(&old) == revision => {
            Staged::revising(path, text.as_bytes()).and_then(Staged::replace)
        }
        (Some(_), _) => return Err(SaveError::Unasked),
    };
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => SaveError::Unasked,
        _ => SaveError::Failed(error),
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn only_the_revision_that_was_named_is_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("m.thm");
        assert!(save(&path, "first", None).is_ok());
        let first = ThemeFile::read(&path).revision;
        assert!(matches!(save(&path, "second", None), Err(SaveError::Unasked)));
        fs::write(&path, "edited elsewhere").unwrap();
        assert!(matches!(save(&path, "second", first.as_deref()), Err(SaveError::Unasked)));
        assert_eq!(fs::read_to_string(&path).unwrap(), "edited elsewhere");
        assert!(save(&path, "second", ThemeFile::read(&path).revision.as_deref()).is_ok());
        assert_eq!(ThemeFile::read(&path).text.unwrap(), "second");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_permissions_outlast_a_save_and_a_read_only_theme_is_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (shared, link) = (folder.path().join("shared.thm"), folder.path().join("m.thm"));
        fs::write(&shared, "old").unwrap();
        fs::set_permissions(&shared, PermissionsExt::from_mode(0o640)).unwrap();
        symlink(&shared, &link).unwrap();
        let overwrite = |text| save(&link, text, ThemeFile::read(&link).revision.as_deref());
        assert!(overwrite("new").is_ok());
        assert_eq!(fs::metadata(&shared).unwrap().permissions().mode() & 0o777, 0o640);
        fs::set_permissions(&shared, PermissionsExt::from_mode(0o440)).unwrap();
        assert!(matches!(overwrite("newer"), Err(SaveError::Failed(_))));
        assert_eq!(fs::read_to_string(&shared).unwrap(), "new");
    }
}
