//! Alloy's instance XML, which its visualiser and evaluator open. A trace is one `<instance>` for each state.

mod elements;
mod read;
mod write;

pub use read::read;
pub use write::instance;
