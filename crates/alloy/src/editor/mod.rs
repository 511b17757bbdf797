//! What an editor asks about a model, which need not be a sound one.
//!
//! An [`Analysis`] runs every phase whatever the earlier ones found, on a lenient reading of the text. A family is read
//! as it is written, with all its variants side by side. Offsets are bytes of the root file's [`SourceFile::text`].
//!
//! [`SourceFile::text`]: tombac_syntax::SourceFile::text

mod analysis;
mod calls;
mod colours;
mod complete;
mod declarations;
mod describe;
mod errors;
mod index;
mod rename;
mod uses;

pub use self::analysis::Analysis;
pub use self::calls::{Call, Signature};
pub use self::colours::{Class, Colour};
pub use self::complete::Completion;
pub use self::describe::Description;
pub use self::index::{Occurrence, Symbol, SymbolId, SymbolKind};
pub use self::rename::{Renaming, rename};
pub use crate::modules::library_files;
