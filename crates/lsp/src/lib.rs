//! The Language Server Protocol for Alloy models.
//!
//! One loop owns all state and answers requests. Checking a model and running a command have threads of their own, each
//! with a copy of the buffers as they were. This crate knows only the protocol: what a name means is asked of
//! [`tombac_alloy::editor`], and what an answer means of the driver.

mod assistance;
mod checks;
mod client;
mod documents;
mod findings;
mod formatting;
mod lenses;
mod navigation;
mod places;
mod positions;
mod requests;
mod runs;
mod server;
mod structure;
mod transport;
mod uri;
mod viewers;
mod workspace;

use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::sync::mpsc;

use tombac_driver::{Config, on_deep_stack};

/// What the server cannot learn from its client.
#[derive(Clone, Default)]
pub struct Options {
    /// How commands are solved.
    pub config: Config,
    /// Where else to look for opened modules.
    pub module_path: Vec<PathBuf>,
    /// Which configurations of a family to check and solve, as a condition.
    pub configuration: Option<String>,
    /// Where the built-in modules are written, so that any editor can open them. Without it they have no place.
    pub library_folder: Option<PathBuf>,
    /// Opens an address, for a client that cannot.
    pub browse: Option<fn(&str)>,
}

/// Serves one client until it says `exit` or its input ends. Tells whether it had asked for a shutdown first.
///
/// # Errors
/// If the input is not in the protocol's frames, or either stream fails.
pub fn serve(input: impl BufRead + Send + 'static, mut output: impl Write, options: Options) -> io::Result<bool> {
    let (events, inbox) = mpsc::channel();
    let received = events.clone();
    std::thread::Builder::new().spawn(move || {
        transport::read_all(input, |input| received.send(server::Event::Input(input)).is_ok());
    })?;
    on_deep_stack(|| server::Server::new(options, events).run(&inbox, &mut output))
}
