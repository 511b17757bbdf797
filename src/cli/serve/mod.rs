//! `tombac serve`: the viewer, live.
//!
//! The page polls one [`session::Session`]. Each run of a command has a thread that owns its search, and another
//! thread loads the model again when one of its files is saved.

mod guard;
mod http;
mod reload;
mod routes;
mod session;
mod worker;

use std::io::IsTerminal;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueHint};
use tombac::analysis::STACK_BYTES;
use tombac_alloy::LoadError;

use super::args::Solving;
use super::console::Console;
use super::{Ended, load};
use reload::Files;
use session::Session;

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
    let (files, loaded) = Files::load(&args.file);
    // A model with errors is served, since the next save may mend it.
    let first = match (&loaded, &args.command) {
        (Err(error @ LoadError::Unreadable { .. }), _) => return Err(load::report(error, console)),
        (Ok(model), Some(name)) => Some(load::command(model, name, console)?.to_string()),
        _ => args.command.clone(),
    };
    let port = args.port.unwrap_or(0);
    let refused = |error| console.fail("", format!("cannot listen on port {port}: {error}"));
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refused)?;
    let address = format!("http://{}/", listener.local_addr().map_err(refused)?);

    let session = Arc::new(Session::new(&args.file, first, &args.solving));
    session.adopt(loaded);
    let watched = session.clone();
    let watcher = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || files.watch(&watched));
    watcher.map_err(|error| console.fail("", format!("cannot watch the model: {error}")))?;

    console.print(format!("{address}\n"))?;
    console.note("the model runs again when you save it; Ctrl-C stops the server");
    if !args.no_open && std::io::stdout().is_terminal() {
        // The address is on the screen for anyone who has no browser to open.
        drop(open::that_in_background(&address));
    }
    loop {
        let session = session.clone();
        let accepted = listener.accept().and_then(|(stream, _)| {
            std::thread::Builder::new().spawn(move || http::answer(stream, |request| routes::route(&session, request)))
        });
        // Running out of threads or descriptors passes as other connections close.
        if accepted.is_err() {
            std::thread::sleep(Duration::from_millis(100));
        }
    }
}
