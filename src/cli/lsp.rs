//! `tombac lsp`.

use std::io::{self, BufReader};
use std::path::PathBuf;

use clap::Args;
use tombac_alloy::Loader;
use tombac_lsp::Options;

use super::args::Solving;
use super::console::Console;
use super::load::Disk;
use super::{Ended, Status};

#[derive(Args)]
pub struct Lsp {
    /// Changes nothing; some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    solving: Solving,
}

pub fn lsp(args: &Lsp, console: &Console) -> Ended {
    let disk = Disk(&|_| ());
    let options = Options {
        config: args.solving.config(),
        module_path: disk.folders().iter().filter_map(|folder| std::path::absolute(folder).ok()).collect(),
        configuration: disk.configuration().map(str::to_owned),
        library_folder: cache_folder().map(|cache| cache.join("tombac").join(env!("CARGO_PKG_VERSION"))),
        browse: Some(|address| drop(open::that_detached(address))),
    };
    match tombac_lsp::serve(BufReader::new(io::stdin()), io::stdout(), options) {
        Ok(true) => Ok(Status::Pass),
        // The protocol asks for this status when the client ends without a shutdown.
        Ok(false) => Ok(Status::Fail),
        Err(error) => Err(console.fail("", format!("cannot talk to the editor: {error}"))),
    }
}

fn cache_folder() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|folder| folder.is_absolute());
    folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA")).or_else(|| Some(folder("HOME")?.join(".cache")))
}
