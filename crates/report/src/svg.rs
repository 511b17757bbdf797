//! The viewer's picture as a file, as `assets/viewer/svg-file.js` writes it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::Deserialize;

use crate::{DrawError, Instance, Theme, engine};

#[derive(Deserialize)]
#[serde(untagged)]
enum Outcome {
    Drawn(String),
    Refused { limit: usize, of: String },
}

/// One document, with a panel for each state and projected atom. Setting `cancel` ends the work.
pub fn instance(
    instance: &Instance,
    theme: Option<&Theme>,
    title: &str,
    cancel: Option<&Arc<AtomicBool>>,
) -> Result<String, DrawError> {
    match engine::parsed(&engine::call("svg", instance, theme, title, cancel)?)? {
        Outcome::Drawn(document) => Ok(document),
        Outcome::Refused { limit, of } => Err(DrawError::TooLarge { limit, of }),
    }
}
