//! The fourth phase: the sizes of the signatures, and the integers, that a stage of a command really has.

mod integers;
mod literals;
mod rescope;
mod sizes;

pub(crate) use self::integers::IntRange;
pub(crate) use self::literals::unfit_literals;
pub(crate) use self::rescope::rescoped;
pub(crate) use self::sizes::Sizes;
