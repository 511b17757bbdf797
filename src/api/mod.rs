//! The library's stable interface, which the crate's root exports.
//!
//! Expressions and formulas are terms of [`tombac_syntax::graph`]. What a program builds is checked, lowered and solved
//! by the same code as a model read from a file, and prints as one.

pub mod atom;
mod bare;
pub mod bounds;
pub mod builder;
pub mod conclusion;
pub mod domain;
pub mod error;
pub mod expr;
pub mod format;
pub mod formula;
pub mod instance;
pub mod instances;
pub mod internal;
pub mod loading;
pub mod model;
pub mod monitor;
pub mod quantifier;
mod question;
pub mod solver;
pub mod synthesis;
mod text;
pub mod theme;
pub mod trace;
pub mod upgrade;
