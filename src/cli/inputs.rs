//! The models that the arguments stand for: files, the models in folders, and standard input.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use tombac_alloy::{FileSystem, Loader};
use tombac_syntax::{MAX_FILE_BYTES, Sources, code_blocks};
use walkdir::{DirEntry, WalkDir};

use super::signals;

/// What `-` is called in results and messages. Its opens are looked for in the working folder.
const STANDARD_INPUT: &str = "<stdin>";

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new(STANDARD_INPUT)
}

/// The path under which one argument is read.
pub fn file(argument: &Path) -> PathBuf {
    if argument.as_os_str() == "-" { STANDARD_INPUT.into() } else { argument.to_owned() }
}

/// The arguments, with the models below each folder in its place. A folder that has none is an error, and like any
/// other that cannot be read it stays in the list, so that it is reported in its turn.
pub fn files(arguments: &[PathBuf]) -> Vec<PathBuf> {
    let expand = |path: PathBuf| {
        let models = if path.is_dir() { models_below(&path) } else { Vec::new() };
        if models.is_empty() { vec![path] } else { models }
    };
    arguments.iter().map(|argument| file(argument)).flat_map(expand).collect()
}

/// In the order of their names. Links to folders are not followed, since they may lead in a circle.
fn models_below(folder: &Path) -> Vec<PathBuf> {
    let is_visible = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_visible);
    let model = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => Some(entry.into_path()).filter(|path| is_model(path)),
        Err(error) => error.path().map(Path::to_owned),
    };
    entries.filter_map(model).collect()
}

/// A README may quote a few lines of Alloy, so Markdown counts only with the front matter that Alloy demands.
fn is_model(path: &Path) -> bool {
    let is_literate = || {
        let mut sources = Sources::default();
        let Ok(bytes) = FileSystem.read(path) else { return true };
        let file = sources.add_bytes("model.md", &bytes);
        file.is_ok_and(|file| sources[file].text().starts_with("---") && !code_blocks(&sources[file]).is_empty())
    };
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        // A broken link is reported when it is read.
        Some("als") => path.is_file() || !path.exists(),
        Some("md" | "markdown") => path.is_file() && is_literate(),
        _ => false,
    }
}

/// The bytes of one of the [`files`].
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    static PIPED: OnceLock<Result<Vec<u8>, String>> = OnceLock::new();
    if path.is_dir() && std::fs::read_dir(path).is_ok() && models_below(path).is_empty() {
        return Err(io::Error::other("it is a folder with no model in it"));
    }
    if !is_standard_input(path) {
        return FileSystem.read(path);
    }
    PIPED.get_or_init(|| read_standard_input().map_err(|error| error.to_string())).clone().map_err(io::Error::other)
}

fn read_standard_input() -> io::Result<Vec<u8>> {
    let read = || {
        let mut bytes = Vec::new();
        io::stdin().lock().take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    signals::unless_caught(read)?.unwrap_or_else(|| Err(io::ErrorKind::Interrupted.into()))
}
