//! The output folder: its name, the names in it, and telling an earlier run's files from the user's.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use chrono::Local;
use tombac_driver::Staged;
use tombac_report::exec::{SolutionType, commands_in_receipt};

use crate::cli::console::Console;
use crate::cli::file_names::{DistinctNames, name_part};
use crate::cli::{Status, inputs};

const RECEIPT: &str = "receipt.json";
const SOLUTION: &str = "-solution-";
/// Most file systems allow 255 for a whole name.
const NAME_BYTES: usize = 200;

/// What `--output` stands for. `None` is standard output.
pub fn path(output: Option<&Path>, model: &Path) -> Option<PathBuf> {
    let default = || match (model.file_stem(), model.extension()) {
        _ if inputs::is_standard_input(model) => "stdin-output".into(),
        (Some(stem), Some(_)) => stem.to_owned(),
        (name, _) => [name.unwrap_or_default(), "-output".as_ref()].into_iter().collect(),
    };
    let Some(output) = output else { return Some(default().into()) };
    let mut name = match output.to_str().map(|text| (text, text.strip_suffix('+'))) {
        Some(("-", _)) => return None,
        Some((_, Some(""))) => default(),
        Some((_, Some(start))) => start.into(),
        _ => return Some(below_home(output.to_owned())),
    };
    name.push(Local::now().format("-%Y%m%dT%H-%M-%S").to_string());
    Some(below_home(name.into()))
}

/// Alloy expands a `~` that the shell has left.
pub fn below_home(path: PathBuf) -> PathBuf {
    path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(path)
}

/// Each command's key in the receipt, by its index. Of those that share a name the last has it, as in Alloy, and the
/// others have `@` and their index after it.
pub fn keys<'a>(commands: impl DoubleEndedIterator<Item = (usize, &'a str)>) -> HashMap<usize, String> {
    let mut stems = DistinctNames::new(cfg!(any(windows, target_os = "macos")));
    let key = |(index, name): (usize, &str)| {
        let plain = stem(name);
        (index, name.to_owned() + &stems.take(plain.clone(), index)[plain.len()..])
    };
    commands.rev().map(key).collect()
}

/// How the names of a command's files start.
fn stem(key: &str) -> String {
    let (name, suffix) = key.split_at(key.find('@').unwrap_or(key.len()));
    name_part(name, NAME_BYTES) + &name_part(suffix, NAME_BYTES)
}

pub fn solution_name(key: &str, number: usize, form: SolutionType) -> String {
    format!("{}{SOLUTION}{number}.{}", stem(key), form.extension())
}

pub fn cnf_name(key: &str) -> String {
    stem(key) + ".cnf"
}

pub struct Folder {
    path: PathBuf,
    console: Console,
}

impl Folder {
    /// Makes the folder. One that has files is refused unless `force` is set.
    pub fn open(path: PathBuf, force: bool, console: Console) -> Result<Self, Status> {
        let name = path.display();
        let is_empty = fs::create_dir_all(&path).and_then(|()| Ok(fs::read_dir(&path)?.next().is_none()));
        if !is_empty.map_err(|error| console.fail("", format!("cannot make the folder {name}: {error}")))? && !force {
            return Err(console.fail("", format!("the folder {name} is not empty; `-f` replaces the results in it")));
        }
        Ok(Self { path, console })
    }

    /// Removes the files that the folder's receipt accounts for, and then the receipt. Solutions under the `keys` about
    /// to be used go too: a run that was killed lists none, and they would pass for this run's.
    pub fn clear(&self, keys: &HashMap<usize, String>) -> Result<(), Status> {
        let kept = self.remove_results(keys).map_err(|error| {
            self.console.fail("", format!("cannot remove the earlier results from {}: {error}", self.path.display()))
        })?;
        if let Some(first) = kept.iter().min() {
            let others = if kept.len() > 1 { format!(" and {} more", kept.len() - 1) } else { String::new() };
            self.console.note(format!("kept {}{others}, which no receipt accounts for", first.display()));
        }
        Ok(())
    }

    /// Returns what is left.
    fn remove_results(&self, keys: &HashMap<usize, String>) -> io::Result<Vec<PathBuf>> {
        let receipt = self.path.join(RECEIPT);
        let commands = match fs::symlink_metadata(&receipt) {
            Ok(metadata) => {
                let bytes = if metadata.is_file() { fs::read(&receipt)? } else { Vec::new() };
                Some(commands_in_receipt(&bytes).ok_or(io::Error::other("exec did not write its receipt.json"))?)
            }
            Err(_) => None,
        };
        let mut is_exported: HashMap<String, bool> = keys.values().map(|key| (stem(key), false)).collect();
        is_exported.extend(commands.iter().flatten().map(|(key, it)| (stem(key), *it)));
        let mut kept = Vec::new();
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_result = match name.strip_suffix(".cnf") {
                Some(stem) => is_exported.get(stem) == Some(&true) && entry.file_type()?.is_file(),
                None => solution_stem(&name).is_some_and(|stem| is_exported.contains_key(stem)) && is_solution(&path),
            };
            if is_result {
                fs::remove_file(path)?;
            } else if path != receipt {
                kept.push(path);
            }
        }
        commands.map(|_| fs::remove_file(&receipt)).transpose()?;
        Ok(kept)
    }

    /// A file in the way is an error.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Status> {
        let path = self.path.join(name);
        self.written(&path, Staged::new(&path, bytes).and_then(Staged::create))
    }

    pub fn write_receipt(&self, receipt: &str) -> Result<(), Status> {
        let path = self.path.join(RECEIPT);
        self.written(&path, Staged::new(&path, receipt.as_bytes()).and_then(Staged::replace))
    }

    fn written(&self, path: &Path, result: io::Result<()>) -> Result<(), Status> {
        result.map_err(|error| {
            let is_taken = error.kind() == io::ErrorKind::AlreadyExists;
            let reason =
                if is_taken { "a file that exec did not write has that name".into() } else { error.to_string() };
            self.console.fail("", format!("cannot write {}: {reason}", path.display()))
        })
    }
}

fn solution_stem(name: &str) -> Option<&str> {
    let (stem, rest) = name.rsplit_once(SOLUTION)?;
    rest.rsplit_once('.')?.0.parse::<usize>().ok().map(|_| stem)
}

/// Whether this is a plain file that starts as a solution with its extension does.
fn is_solution(path: &Path) -> bool {
    let form = SolutionType::ALL.into_iter().find(|form| path.extension().is_some_and(|it| it == form.extension()));
    let mut start = Vec::new();
    fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_file())
        && File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok()
        && form.is_some_and(|form| form.recognises(&String::from_utf8_lossy(&start)))
}
