//! A bounded relational model finder for Alloy models, higher-order formulas and SyGuS problems.

// What the `tombac` command is built on. It is not part of the library's stable interface.
#[doc(hidden)]
pub mod analysis;
