//! Rewriting older models as Alloy 6.

use std::io;
use std::path::{Path, PathBuf};

use tombac_alloy::Loader;
use tombac_driver::{Budget, on_deep_stack};

use crate::{Error, ErrorKind};

/// A model's text as `tombac upgrade` would leave it. It may open only the built-in modules, and `name` is as for
/// [`format_source`](crate::format_source).
///
/// ```
/// let upgraded = tombac::upgrade_source("m.als", "sig A { after: A } pred p[a, a': A] { a.after = a' }")?;
/// assert_eq!(upgraded, r#"sig A { after_: A } pred p[a, a": A] { a.after_ = a" }"#);
/// # Ok::<(), tombac::Error>(())
/// ```
///
/// # Errors
/// If the model has an error.
pub fn upgrade_source(name: &str, text: &str) -> Result<String, Error> {
    Ok(upgrade_sources([(name, text)])?.remove(0).1)
}

/// As [`upgrade_source`], for models and the modules that they open, given as paths and texts. All of them come back, in
/// the same order. The disk is not used.
///
/// # Errors
/// If any of the models has an error.
pub fn upgrade_sources(
    files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Into<String>)>,
) -> Result<Vec<(PathBuf, String)>, Error> {
    let mut files = Texts(files.into_iter().map(|(path, text)| (path.into(), text.into())).collect());
    let roots: Vec<PathBuf> = files.0.iter().map(|(path, _)| path.clone()).collect();
    for upgrade in on_deep_stack(|| tombac_upgrade::upgrade(&roots, &files, &identify, &Budget::default())) {
        for file in upgrade.map_err(|error| Error::of_loading(&error))?.files {
            let new = String::from_utf8(file.new).map_err(|error| Error::new(ErrorKind::Unreadable, error))?;
            let same = files.0.iter_mut().filter(|(path, _)| identify(path) == identify(&file.path));
            same.for_each(|(_, text)| text.clone_from(&new));
        }
    }
    Ok(files.0)
}

fn identify(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}

struct Texts(Vec<(PathBuf, String)>);

impl Loader for Texts {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let wanted = identify(path);
        let (_, text) = self.0.iter().find(|(known, _)| identify(known) == wanted).ok_or(io::ErrorKind::NotFound)?;
        Ok(text.clone().into_bytes())
    }
}
