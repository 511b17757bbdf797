//! Alloy's instance XML, which its visualiser and evaluator open. A trace is one `<instance>` for each state.

mod document;
pub(crate) mod elements;
mod read;
mod write;

pub(crate) use document::Document;
pub use read::read;
pub(crate) use read::read_saved;
pub use write::instance;
