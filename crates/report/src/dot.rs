//! Graphviz's DOT, as `assets/viewer/dot-file.js` writes it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::{DrawError, Instance, Theme, engine};

/// One `digraph`, with `title` above it. Setting `cancel` ends the work.
///
/// Without a theme, every atom is a box, and every tuple an edge or a line.
pub fn instance(
    instance: &Instance,
    theme: Option<&Theme>,
    title: &str,
    cancel: Option<&Arc<AtomicBool>>,
) -> Result<String, DrawError> {
    engine::call("dot", instance, theme, title, cancel)
}
