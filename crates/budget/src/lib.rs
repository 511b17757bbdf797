//! Limits on time, memory and work that every phase of a search obeys.
//!
//! Nothing is interrupted from outside. Each phase polls one [`Budget`], often enough to stop within a fifth of a
//! second, and passes the [`StopReason`] up to its caller.

mod budget;
mod cores;
mod memory;
mod meter;
mod outcome;
mod process;
mod reason;
mod turns;

pub use budget::Budget;
pub use cores::SpareCores;
pub use memory::MemoryLimit;
pub use meter::Meter;
pub use outcome::Outcome;
pub use reason::StopReason;
pub use turns::Turns;
