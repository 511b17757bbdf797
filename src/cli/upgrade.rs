//! `tombac upgrade`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use tombac_driver::{Budget, on_deep_stack};
use tombac_frontend::LoadError;
use tombac_report::text::printable;
use tombac_upgrade::Rewritten;

use super::console::Console;
use super::{Ended, Status, inputs, load, rewrite};

pub const EXIT_STATUSES: &str = "\
Exit status:
  0  Every model is Alloy 6
  1  Under --check, some file would change
  2  Some model has an error, or cannot be read or written; it is left alone
  4  tombac caught a fault of its own, and left the model alone";

#[derive(Args)]
pub struct Upgrade {
    /// Models, folders of them, or `-` for standard input. Name all the models that share a module in one call
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Write nothing; name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn upgrade(args: &Upgrade, console: &Console) -> Ended {
    let roots = inputs::files(&args.files);
    let piped = roots.iter().find(|root| inputs::is_standard_input(root)).filter(|_| !args.check);
    if piped.is_some() && roots.len() > 1 {
        return Err(console.fail("", "standard input cannot be upgraded together with files"));
    }
    let identify = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let upgrades =
        on_deep_stack(|| tombac_upgrade::upgrade(&roots, &load::Disk(&|_| ()), &identify, &Budget::default()));
    if let Some(piped) = piped.filter(|_| upgrades.is_empty()) {
        rewrite::print(&inputs::read(piped).map_err(|error| load::unreadable(piped, error, console))?, console)?;
    }
    let statuses = upgrades.into_iter().map(|upgrade| {
        let upgrade = upgrade.map_err(|error| reject(&error, console))?;
        if args.check {
            upgrade.files.iter().try_for_each(|file| console.print(format!("{}\n", printable(&name_of(file)))))?;
            return Ok(Status::Fail);
        }
        if piped.is_some() { print(&upgrade.files, console) } else { write(&upgrade.files, console) }?;
        let renamed = upgrade.renamed.iter().map(|(old, new)| format!("`{old}` to `{new}`")).collect::<Vec<_>>();
        let files = upgrade.files.iter().map(name_of).collect::<Vec<_>>().join(", ");
        let renamed = if renamed.is_empty() { String::new() } else { format!(", renaming {}", renamed.join(", ")) };
        console.note(format!("upgraded {files}{renamed}"));
        Ok(Status::Pass)
    });
    Ok(statuses.map(|ended: Ended| ended.unwrap_or_else(|status| status)).fold(Status::Pass, Status::max))
}

fn name_of(file: &Rewritten) -> String {
    file.path.display().to_string()
}

fn reject(error: &LoadError, console: &Console) -> Status {
    match error {
        LoadError::Invalid { sources, diagnostics } => rewrite::reject(sources, diagnostics, console),
        _ => console.reject_load(error),
    }
}

fn print(files: &[Rewritten], console: &Console) -> Result<(), Status> {
    if let Some(name) = files.iter().find(|file| !inputs::is_standard_input(&file.path)).map(name_of) {
        return Err(console.fail(&name, format!("{name} would have to change too, so the model must be in a file")));
    }
    files.iter().try_for_each(|file| rewrite::print(&file.new, console))
}

/// No file is replaced until the copies of all are finished.
fn write(files: &[Rewritten], console: &Console) -> Result<(), Status> {
    let refuse = |file, error| console.fail(&name_of(file), format!("cannot write {}: {error}", name_of(file)));
    let copies =
        files.iter().map(|file| rewrite::stage(&file.path, &file.old, &file.new).map_err(|error| refuse(file, error)));
    let copies = copies.collect::<Result<Vec<_>, _>>()?;
    files.iter().zip(copies).try_for_each(|(file, copy)| copy.replace().map_err(|error| refuse(file, error)))
}
