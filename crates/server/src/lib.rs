//! The viewer, live: a page on the loopback address that explores one model, and runs it again when it is saved.
//!
//! The page polls one shared state. Each run of a command has a thread that owns its session, and another thread
//! watches the model's files. Nothing here decides what an answer means: the page shows the driver's conclusions.

mod guard;
mod http;
mod reload;
mod routes;
mod state;
mod worker;

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::thread::Builder;
use std::time::Duration;

pub use reload::{Load, WatchedModel};
use state::Viewer;
use tombac_driver::STACK_BYTES;

/// A server that is running. It goes on until the process ends.
pub struct Server {
    address: SocketAddr,
    viewer: Arc<Viewer>,
}

impl Server {
    /// Listens on `port`, or with 0 on any that is free, and runs the command with this name or index. A model with
    /// errors is served too, since the next save may mend it.
    pub fn start(port: u16, model: WatchedModel, command: Option<String>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = listener.local_addr()?;
        let viewer = Arc::new(Viewer::new(model.file(), command));
        viewer.adopt(&model);
        let (reloaded, served) = (viewer.clone(), viewer.clone());
        Builder::new().stack_size(STACK_BYTES).spawn(move || model.watch(|model| reloaded.adopt(model)))?;
        Builder::new().spawn(move || accept(&listener, &served))?;
        Ok(Self { address, viewer })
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
