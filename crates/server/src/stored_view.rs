//! What outlasts the server: the trail, and the page's own settings. Each model has one file, in a folder of ours.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tombac_driver::Staged;

use crate::files;
use crate::trail::Trail;

const VERSION: u64 = 1;
const SUFFIX: &str = ".view.json";
/// Models come and go, so only this many views are kept, those changed last.
const VIEWS_KEPT: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub trail: Option<Trail>,
    /// Only the page knows its shape.
    pub page: Value,
}

#[derive(Serialize)]
struct Stored<'a> {
    version: u64,
    /// For a person who looks into the folder.
    model: &'a str,
    #[serde(flatten)]
    view: &'a View,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ViewFile {
    path: PathBuf,
    model: String,
}

impl ViewFile {
    /// The same file however the model's path is spelt.
    pub fn new(folder: &Path, model: &Path) -> Self {
        let model = fs::canonicalize(model).unwrap_or_else(|_| model.to_owned());
        let name = files::digest(model.as_os_str().as_encoded_bytes()) + SUFFIX;
        Self { path: folder.join(name), model: model.display().to_string() }
    }

    /// An empty view if none is stored. The error is a sentence for the user.
    pub fn read(&self) -> Result<View, String> {
        let ignored = |why: String| format!("The stored view in {} is ignored: {why}.", self.path.display());
        let bytes = files::read(&self.path).map_err(|error| ignored(error.to_string()))?;
        bytes.map_or_else(|| Ok(View::default()), |bytes| parse(&bytes).map_err(ignored))
    }

    /// The error is a sentence for the user.
    pub fn write(&self, view: &View) -> Result<(), String> {
        self.try_write(view).map_err(|error| format!("The view cannot be stored in {}: {error}.", self.path.display()))
    }

    fn try_write(&self, view: &View) -> io::Result<()> {
        let folder = self.path.parent().expect("it was joined to a folder");
        if !self.path.exists() {
            fs::create_dir_all(folder)?;
            // A full folder is no reason to lose this view.
            _ = make_room(folder);
        }
        Staged::new(&self.path, &serde_json::to_vec(&Stored { version: VERSION, model: &self.model, view })?)?.replace()
    }
}

fn parse(bytes: &[u8]) -> Result<View, String> {
    let damaged = |error: serde_json::Error| format!("it is damaged ({error})");
    let stored: Value = serde_json::from_slice(bytes).map_err(damaged)?;
    match stored["version"].as_u64() {
        Some(VERSION) => {}
        Some(other) => return Err(format!("its format is version {other}, and this tombac reads version {VERSION}")),
        None => return Err("it has no version".into()),
    }
    let view: View = serde_json::from_value(stored).map_err(damaged)?;
    match view.trail.as_ref().is_none_or(Trail::is_well_formed) {
        true => Ok(view),
        false => Err("it is damaged (an index is out of range)".into()),
    }
}

fn make_room(folder: &Path) -> io::Result<()> {
    let views = fs::read_dir(folder)?.flatten().filter(|entry| entry.file_name().to_string_lossy().ends_with(SUFFIX));
    let mut views: Vec<_> = views.filter_map(|it| Some((it.metadata().ok()?.modified().ok()?, it.path()))).collect();
    views.sort();
    views.iter().rev().skip(VIEWS_KEPT - 1).try_for_each(|(_, path)| fs::remove_file(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = r#"{"version": 1, "model": "/m.als", "page": {"view": "table"}, "trail": {"id": "7",
        "command": {"commands": [{"kind": "run", "name": "p", "body": "for 3"}], "index": 0},
        "steps": [{"change": "fork", "instance": 0, "time": 2}]}}"#;

    #[test]
    fn a_view_of_version_1_is_read_and_written_whole() {
        let (view, folder) = (parse(VERSION_1.as_bytes()).unwrap(), tempfile::tempdir().unwrap());
        assert_eq!((view.trail.as_ref().unwrap().steps[0].time, &view.page["view"]), (2, &"table".into()));
        let file = ViewFile::new(&folder.path().join("new"), Path::new("/m.als"));
        assert_eq!(file.read(), Ok(View::default()));
        file.write(&view).unwrap();
        assert_eq!(file.read(), Ok(view));
    }

    #[test]
    fn a_view_that_is_damaged_or_of_another_version_is_refused() {
        for (good, bad, reason) in [
            ("]}}", "", "damaged"),
            (r#""version": 1"#, r#""version": 2"#, "version 2"),
            (r#""version": 1,"#, "", "no version"),
            (r#""index": 0"#, r#""index": 1"#, "out of range"),
            (r#""instance": 0"#, r#""instance": 1"#, "out of range"),
            (r#""time": 2"#, r#""time": 18446744073709551615"#, "out of range"),
        ] {
            let error = parse(VERSION_1.replace(good, bad).as_bytes()).unwrap_err();
            assert!(error.contains(reason), "{bad}: {error}");
        }
    }

    #[test]
    fn old_views_make_room_and_other_files_stay() {
        let folder = tempfile::tempdir().unwrap();
        let oldest = folder.path().join(format!("oldest{SUFFIX}"));
        for path in [&oldest, &folder.path().join("notes.txt")] {
            fs::File::create(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        }
        (1..VIEWS_KEPT).for_each(|n| fs::write(folder.path().join(format!("{n}{SUFFIX}")), "").unwrap());
        ViewFile::new(folder.path(), Path::new("/m.als")).write(&View::default()).unwrap();
        assert!(!oldest.exists());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), VIEWS_KEPT + 1);
    }
}
