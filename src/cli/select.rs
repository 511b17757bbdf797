//! `tombac select`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use tombac_alloy::Model;

use super::args::base_config;
use super::console::Console;
use super::{Ended, Status, load};

#[derive(Args)]
pub struct Select {
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Print this opened file, not the root module
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    module: Option<PathBuf>,
}

pub fn select(args: &Select, console: &Console) -> Ended {
    let budget = base_config().budget(Default::default());
    let files =
        Model::select(&args.file, &load::Disk(&|_| ()), &budget).map_err(|error| console.reject_load(&error))?;
    let wanted = match &args.module {
        None => {
            for other in files[1..].iter().filter(|file| file.is_changed) {
                console.note(format!("an opened file varies too; `--module {}` prints it", other.path.display()));
            }
            &files[0]
        }
        Some(path) => {
            let real = path.canonicalize().map_err(|error| load::unreadable(path, error, console))?;
            let opened = files.iter().find(|file| file.path.canonicalize().is_ok_and(|known| known == real));
            opened.ok_or_else(|| console.fail("", format!("the model does not open {}", path.display())))?
        }
    };
    console.print_source(&wanted.text)?;
    Ok(Status::Pass)
}
