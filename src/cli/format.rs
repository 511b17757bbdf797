//! `tombac fmt`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use tombac_driver::Staged;
use tombac_report::text::printable;
use tombac_syntax::Sources;

use super::console::Console;
use super::{Ended, Status, inputs, load, rewrite};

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
    let formatted = tombac_format::format_saved(&sources[file], &saved)
        .map_err(|errors| rewrite::reject(&sources, &errors, console))?;
    if inputs::is_standard_input(path) && !check {
        rewrite::print(&formatted, console)?;
        return Ok(Status::Pass);
    }
    if formatted == saved {
        return Ok(Status::Pass);
    }
    if check {
        console.print(format!("{}\n", printable(&name)))?;
        return Ok(Status::Fail);
    }
    rewrite::stage(path, &saved, &formatted)
        .and_then(Staged::replace)
        .map_err(|error| console.fail(&name, format!("cannot write {name}: {error}")))?;
    Ok(Status::Pass)
}
