//! What `fmt` and `upgrade` share: putting a new text in the place of a model's old one.

use std::io::{self, IsTerminal};
use std::path::Path;

use tombac_alloy::{FileSystem, Loader};
use tombac_driver::Staged;
use tombac_syntax::{Code, Diagnostic, Sources};

use super::Status;
use super::console::Console;

/// `old` is what the file held when it was read.
pub fn stage(path: &Path, old: &[u8], new: &[u8]) -> io::Result<Staged> {
    let staged = Staged::revising(path, new)?;
    if FileSystem.read(path)? != old {
        return Err(io::Error::other("it has changed since it was read"));
    }
    Ok(staged)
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
