//! The live viewer of each model, which is started when it is first asked for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tombac_server::{Load, Server, WatchedModel};
use tombac_syntax::Span;

use crate::documents::Documents;
use crate::runs::command_at;

/// Clones share the viewers.
#[derive(Clone)]
pub struct Viewers {
    /// A viewer loads its model again when a file is saved, and must then see the buffers as they are.
    documents: Arc<Mutex<Documents>>,
    servers: Arc<Mutex<HashMap<PathBuf, Server>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Viewers {
    pub fn new(documents: &Documents) -> Self {
        Self { documents: Mutex::new(documents.clone()).into(), servers: Arc::default() }
    }

    pub fn update(&self, documents: &Documents) {
        *lock(&self.documents) = documents.clone();
    }

    /// Has the model's viewer run the command whose text is at `span`, and gives its address.
    pub fn show(&self, root: &Path, span: Span) -> Result<String, String> {
        let (path, documents) = (root.to_owned(), self.documents.clone());
        let config = lock(&documents).options.config.clone();
        let load: Load = Box::new(move |on_read, budget| {
            let documents = lock(&documents).clone();
            Ok(Arc::new(documents.load(&path, on_read, budget)?))
        });
        let model =
            WatchedModel::load(root.display().to_string(), load, config).with_theme(&root.with_extension("thm"));
        let driver = model.loaded().as_ref().map_err(|error| format!("Not run: {error}."))?;
        let index = command_at(driver.model(), span).ok_or("Not run: no configuration has this command.")?;
        let (command, mut servers) = (Some(index.to_string()), lock(&self.servers));
        if let Some(server) = servers.get(root) {
            server.show(model, command);
        } else {
            let server =
                Server::start(0, model, command).map_err(|error| format!("The viewer did not start: {error}."))?;
            servers.insert(root.to_owned(), server);
        }
        Ok(format!("http://{}/", servers[root].address()))
    }

    pub fn stop(&self, grace: Duration) {
        lock(&self.servers).drain().for_each(|(_, server)| server.stop(grace));
    }
}
