//! `tombac serve`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use tombac_frontend::LoadError;
use tombac_server::{Load, Server, WatchedModel};

use super::args::Solving;
use super::console::Console;
use super::{Ended, Status, load, signals};

#[derive(Args)]
pub struct Serve {
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The command to start with [default: the first]
    #[arg(long, short, value_name = "NAME|INDEX")]
    command: Option<String>,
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
    let model = WatchedModel::load(args.file.display().to_string(), read, args.solving.config());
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
    console.note("the model runs again when you save it; Ctrl-C stops the server");
    if !args.no_open && std::io::stdout().is_terminal() {
        // The address is on the screen for anyone who has no browser to open.
        drop(open::that_in_background(&address));
    }
    signals::wait();
    server.stop(signals::GRACE);
    Ok(Status::Pass)
}
