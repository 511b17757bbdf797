//! Results and instances as plain data, and as text, JSON, XML, DOT, SVG, JUnit XML and HTML.
//!
//! [`CommandResult`] and [`Instance`] know nothing of solving. Each format is a module of functions over them.

mod derived;
mod engine;
mod escape;
mod instance;
mod modules;
mod naming;
mod read_error;
mod relations;
mod result;
mod saved;
mod theme;

mod certificate;
mod coverage;
pub mod dot;
pub mod exec;
pub mod html;
pub mod json;
pub mod junit;
pub mod svg;
pub mod text;
pub mod xml;

pub use certificate::{Certificate, Translation, Trusted, Verification, Verified};
pub use coverage::{Coverage, CoverageItem, CoverageKind, Usage};
pub use derived::{Action, Function, Omission, Source, Step, Witness};
pub use engine::DrawError;
pub use instance::{Atom, AtomKind, Field, Instance, Multiplicity, Signature, Skolem, State, Tuple, string_atom};
pub use naming::AtomLabel;
pub use read_error::ReadError;
pub use result::{
    CommandKind, CommandResult, Configurations, Conflict, Diagnostic, Evaluation, Excerpt, GivenRow, Invariant, Region,
    SCHEMA_VERSION, Severity, Status, Sweep, Value, Verdict,
};
pub use saved::{SavedCommand, SavedInstance, read_saved};
pub use theme::Theme;
