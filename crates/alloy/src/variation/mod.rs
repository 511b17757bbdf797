//! Families of designs: models with `?`.
//!
//! The meaning of a configuration is the plain model left when its text is selected. Selecting for a whole set of
//! configurations leaves some `?` standing, and those become switches of the problem. The set is split until that is
//! faithful: until no switch can change bounds, the reading of a name or the rules for overflow.

mod collect;
mod conditions;
mod family;
mod frontend;
mod load;
mod members;
mod points;
mod select;
mod switches;

pub use self::load::Selected;
pub(crate) use self::load::{load, select};
