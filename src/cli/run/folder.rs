//! The folder of `--output`, and the names of the files in it.

use std::path::{self, Component, Path, PathBuf};

use tombac_driver::Staged;
use tombac_report::CommandResult;

use crate::cli::console::Console;
use crate::cli::file_names::{DistinctNames, name_part};
use crate::cli::{Status, inputs};

/// For a model's name, and for a command's. Most file systems allow 255 for a whole name.
const PART_BYTES: usize = 96;

/// A file is `MODEL-INDEX-COMMAND-NUMBER`. No command's name has a `-`, so read from the right it has one meaning.
pub struct Folder {
    path: PathBuf,
    extension: &'static str,
    /// A name for each file of the batch.
    models: Vec<String>,
    current: usize,
    console: Console,
}

impl Folder {
    pub fn create(path: &Path, extension: &'static str, files: &[PathBuf], console: Console) -> Result<Self, Status> {
        if path.as_os_str() == "-" {
            return Err(console.fail("", "--output takes a folder; without it, instances go to standard output"));
        }
        std::fs::create_dir_all(path)
            .map_err(|error| console.fail("", format!("cannot make the folder {}: {error}", path.display())))?;
        Ok(Self { path: path.to_owned(), extension, models: model_names(files), current: 0, console })
    }

    pub fn next_file(&mut self, place: usize) {
        self.current = place.min(self.models.len() - 1);
    }

    pub fn write_instance(&self, command: &CommandResult, number: usize, text: &str) -> Result<PathBuf, Status> {
        self.write(&format!("{}-{number}", command_name(command)), text)
    }

    pub fn write_command(&self, command: &CommandResult, text: &str) -> Result<PathBuf, Status> {
        self.write(&command_name(command), text)
    }

    /// For what belongs to no command.
    pub fn write_model(&self, text: &str) -> Result<PathBuf, Status> {
        self.write("@model", text)
    }

    fn write(&self, name: &str, text: &str) -> Result<PathBuf, Status> {
        let path = self.path.join(format!("{}-{name}.{}", self.models[self.current], self.extension));
        Staged::new(&path, text.as_bytes())
            .and_then(Staged::replace)
            .map_err(|error| self.console.fail("", format!("cannot write {}: {error}", path.display())))?;
        Ok(path)
    }
}

fn command_name(command: &CommandResult) -> String {
    format!("{}-{}", command.index, name_part(&command.name, PART_BYTES))
}

/// Each file's path from the deepest folder that holds them all, without its extension and with `.` for `/`.
fn model_names(files: &[PathBuf]) -> Vec<String> {
    let parts = |file: &PathBuf| -> Vec<String> {
        let file = if inputs::is_standard_input(file) { Path::new("stdin") } else { file };
        let whole = path::absolute(file).unwrap_or_else(|_| file.to_owned()).with_extension("");
        let names = whole.components().filter(|part| matches!(part, Component::Normal(_)));
        names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<Vec<String>> = files.iter().map(parts).collect();
    let is_shared = |&depth: &usize| paths.iter().all(|path| depth + 1 < path.len() && path[depth] == paths[0][depth]);
    let shared = (0..paths[0].len()).take_while(is_shared).count();
    // The folder may be copied to a system that ignores case.
    let mut names = DistinctNames::new(true);
    let name =
        |(place, path): (usize, &Vec<String>)| names.take(name_part(&path[shared..].join("."), PART_BYTES), place);
    paths.iter().enumerate().map(name).collect()
}
