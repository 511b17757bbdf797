//! The first phase: finds and parses the root file and all that it opens.

mod exports;
mod files;
mod library;
mod loader;
mod opens;
mod portable;
mod reader;

pub(crate) use self::exports::{Exporter, exporters};
pub(crate) use self::files::{Files, Location, Open};
pub use self::library::library_files;
pub(crate) use self::library::{INTEGER, ORDERING, library_modules};
pub use self::loader::{FileSystem, Loader, NoFiles};
pub(crate) use self::reader::{read, read_leniently};
