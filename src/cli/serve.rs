//! `tombac serve`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use tombac_driver::{Config, theme};
use tombac_frontend::LoadError;
use tombac_server::{Load, Server, WatchedModel};
use tombac_syntax::Remedy;

use super::args::{Solving, as_flag};
use super::console::Console;
use super::state_folder::state_folder;
use super::{Ended, Status, load, signals};

#[derive(Args)]
pub struct Serve {
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The command to start with [default: the one last chosen, or the first]
    #[arg(long, short, value_name = "NAME|INDEX")]
    command: Option<String>,
    /// The Alloy theme to draw with, and to save to [default: the .thm of the model's name beside it]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    theme: Option<PathBuf>,
    /// The port to listen on, at 127.0.0.1 [default: any that is free]
    #[arg(long, short)]
    port: Option<u16>,
    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    solving: Solving,
}

pub fn serve(args: &Serve, console: &Console) -> Ended {
    let path = args.file.clone();
    let read: Load = Box::new(move |on_read, budget| load::model_watching(&path, on_read, budget));
    let config = Config { wording: as_flag_of_serve, ..args.solving.config() };
    match &args.theme {
        // It can be made in the page.
        Some(path) if !path.exists() => {}
        Some(path) => drop(theme::load(path).map_err(|error| console.reject_load(&error))?),
        None => drop(load::found_theme(&args.file, &config, console)),
    }
    let theme = args.theme.clone().unwrap_or_else(|| theme::beside(&args.file));
    let mut model = WatchedModel::load(args.file.display().to_string(), read, config).with_theme(&theme);
    if let Some(folder) = state_folder() {
        model = model.with_stored_view(&folder.join("views"), &args.file);
    }
    let first = match (model.loaded(), &args.command) {
        (Err(error @ LoadError::Unreadable { .. }), _) => return Err(console.reject_load(error)),
        (Ok(driver), Some(name)) => Some(load::command(driver, name, console)?.to_string()),
        _ => args.command.clone(),
    };
    signals::catch();
    let port = args.port.unwrap_or(0);
    let server = Server::start(port, model, first);
    let server = server.map_err(|error| console.fail("", format!("cannot listen on port {port}: {error}")))?;

    let address = format!("http://{}/", server.address());
    console.print(format!("{address}\n"))?;
    if let Some(note) = server.storage_note() {
        console.note(&note);
    }
    if args.theme.is_some() && !theme.exists() {
        console.note(format!("there is no theme {} yet; saving one in the page creates it", theme.display()));
    }
    console.note("the model runs again when you save it; Ctrl-C stops the server");
    if !args.no_open && std::io::stdout().is_terminal() {
        // The address is on the screen for anyone who has no browser to open.
        drop(open::that_in_background(&address));
    }
    signals::wait();
    server.stop(signals::GRACE);
    Ok(Status::Pass)
}

/// The page shows a core unasked.
fn as_flag_of_serve(remedy: Remedy) -> Option<&'static str> {
    as_flag(remedy).filter(|_| remedy != Remedy::ShowCore)
}
