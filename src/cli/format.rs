//! `tombac fmt`.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use tombac_alloy::{FileSystem, Loader};
use tombac_report::text::printable;
use tombac_syntax::{Code, Sources};

use super::console::Console;
use super::{Ended, Status, inputs, load};

pub const EXIT_STATUSES: &str = "\
Exit status:
  0  Every file is formatted
  1  Under --check, some file would change
  2  Some file does not parse, or cannot be read or written; it is left alone
  4  tombac caught a fault of its own, and left the file alone";

#[derive(Args)]
pub struct Format {
    /// Models, folders to search for models, or - to lay out standard input on standard output
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Write nothing; name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn format(args: &Format, console: &Console) -> Ended {
    let files = inputs::files(&args.files);
    let statuses = files.iter().map(|path| format_file(path, args.check, console).unwrap_or_else(|status| status));
    Ok(statuses.fold(Status::Pass, Status::max))
}

fn format_file(path: &Path, check: bool, console: &Console) -> Ended {
    let name = path.display().to_string();
    let saved = inputs::read(path).map_err(|error| load::unreadable(path, error, console))?;
    let mut sources = Sources::default();
    let file = sources.add_bytes(&name, &saved).map_err(|error| load::unreadable(path, error, console))?;
    let formatted = tombac_format::format_saved(&sources[file], &saved).map_err(|errors| {
        let status = console.reject(&sources, &errors);
        if errors.iter().any(|error| error.code == Code::INTERNAL) { Status::Internal } else { status }
    })?;
    if inputs::is_standard_input(path) && !check {
        // A pipe gets the input's own encoding.
        let shown = tombac_syntax::decode(&formatted).ok().filter(|_| io::stdout().is_terminal());
        shown.map_or_else(|| console.print(&formatted), |text| console.print_source(&text))?;
        return Ok(Status::Pass);
    }
    if formatted == saved {
        return Ok(Status::Pass);
    }
    if check {
        console.print(format!("{}\n", printable(&name)))?;
        return Ok(Status::Fail);
    }
    replace(path, &saved, &formatted).map_err(|error| console.fail(&name, format!("cannot write {name}: {error}")))?;
    Ok(Status::Pass)
}

/// Renames a finished copy over the file, so that a failure at any point leaves it as it was.
fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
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
    let mut copy = tempfile::Builder::new().prefix(".tombac-fmt").tempfile_in(target.parent().unwrap_or(&target))?;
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
        return Err(io::Error::other("it changed while it was being formatted"));
    }
    copy.persist(&target)?;
    Ok(())
}
