//! The meaning of Alloy models: modules, names, types and scopes, and the lowering of each command to a
//! [`Problem`](tombac_logic::Problem).
//!
//! A [`Model`] is checked once. Each [`Stage`] of each [`Command`] is then lowered on its own.
//!
//! ```
//! use std::path::Path;
//! use tombac_alloy::{Model, NoFiles, Options};
//!
//! let text = "sig Node { link: lone Node } run { some link } for 4";
//! let model = Model::from_text(Path::new("list.als"), text, &NoFiles).unwrap();
//! let stage = model.commands()[0].stages().next().unwrap();
//! let lowered = model.lower(&stage, &Options::default()).unwrap();
//! assert_eq!(lowered.schema.fields[0].types, [["Node", "Node"]]);
//! ```

mod check;
pub mod codes;
mod command;
mod declare;
mod derived;
mod diagnostics;
pub mod editor;
mod frontend;
mod load;
mod lower;
mod model;
mod modules;
mod outline;
mod partial;
mod query;
mod reading;
mod scope;
mod spell;
mod stack;
mod variation;
mod world;

pub use command::{Command, Stage};
pub use lower::Lowered;
pub use model::Model;
pub use modules::{FileSystem, Loader, NoFiles};
pub use outline::{FieldOutline, ScopeClause, SigOutline};
pub use reading::Reading;
pub use tombac_frontend::{Bound, Integers, Label, LoadError, Options, OriginKind, Partial, Query, Shortcuts, Side};
pub use tombac_syntax::ast::CommandKind;
pub use variation::Selected;
