//! Each format against snapshots, against its own reader, and against hostile names.

mod hostile;
mod naming;
mod reading;
mod samples;
mod snapshots;
