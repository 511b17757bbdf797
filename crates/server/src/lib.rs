//! The viewer, live: a page on the loopback address that explores one model, and runs it again when it is saved.
//!
//! The page polls one shared state. Each run of a command has a thread that owns its session, and another thread
//! watches the model's files. Nothing here decides what an answer means: the page shows the driver's conclusions.

mod choice;
mod files;
mod guard;
mod http;
mod reload;
mod routes;
mod shown;
mod stored_view;
mod theme_file;
mod trail;
mod viewer;
mod worker;

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::Builder;
use std::time::Duration;

pub use reload::{Load, WatchedModel};
use tombac_driver::STACK_BYTES;
use viewer::Viewer;

/// A server that is running. It goes on until the process ends.
pub struct Server {
    address: SocketAddr,
    viewer: Arc<Viewer>,
    replacements: Sender<(WatchedModel, Option<String>)>,
}

impl Server {
    /// Listens on `port`, or with 0 on any that is free, and runs the command with this name or index, or else
    /// that of the stored view. A model with errors is served too, since the next save may mend it.
    pub fn start(port: u16, model: WatchedModel, command: Option<String>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        let viewer = Arc::new(Viewer::new());
        viewer.open(&model, command);
        let (replacements, inbox) = mpsc::channel();
        let (reloaded, served) = (viewer.clone(), viewer.clone());
        Builder::new().stack_size(STACK_BYTES).spawn(move || model.watch(&reloaded, &inbox))?;
        Builder::new().spawn(move || accept(&listener, &served))?;
        Ok(Self { address, viewer, replacements })
    }

    /// Serves another model, or another text of the same one, and open pages follow. With no `command`, the chosen
    /// one runs again as after a save.
    pub fn show(&self, model: WatchedModel, command: Option<String>) {
        // The watcher ends only with the process.
        _ = self.replacements.send((model, command));
    }

    /// Why the stored view could not be read or written. The page says so too.
    pub fn storage_note(&self) -> Option<String> {
        self.viewer.storage_note()
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Cancels every search, and waits at most `grace` for them to end, so that no outside solver is left running.
    pub fn stop(self, grace: Duration) {
        self.viewer.close(grace);
    }
}

fn accept(listener: &TcpListener, viewer: &Arc<Viewer>) {
    loop {
        let viewer = viewer.clone();
        let accepted = listener.accept().and_then(|(stream, _)| {
            Builder::new().spawn(move || http::answer(stream, |request| routes::route(&viewer, request)))
        });
        // Running out of threads or descriptors passes as other connections close.
        if accepted.is_err() {
            std::thread::sleep(Duration::from_millis(100));
        }
    }
}
