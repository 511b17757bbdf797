//! The choices that bear on lowering.

use std::sync::Arc;

use tombac_logic::Overflow;

use crate::Partial;

/// How to lower a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub overflow: Overflow,
    /// How often a predicate or function may call itself. A call beyond that is false, 0 or empty. With `None`,
    /// recursion is an error.
    pub unroll: Option<u32>,
    /// The most tuples that all upper bounds together may hold.
    pub max_cells: u64,
    pub integers: Integers,
    /// Replaces the command's bit width.
    pub bitwidth: Option<u32>,
    /// Replaces the command's length of the longest sequence.
    pub max_seq: Option<u32>,
    /// At a bit width of 0, replaces the width of counts. It is at most [`tombac_bounds::Universe::MAX_BIT_WIDTH`].
    pub counting_width: Option<u32>,
    /// Narrows the bounds. Where it lists a signature's atoms, the scope follows.
    pub partial: Option<Arc<Partial>>,
    pub shortcuts: Shortcuts,
    /// Whether to list the facts behind the shortcuts as the problem's [claims](tombac_logic::Problem::claims).
    pub claims: bool,
    /// Whether to ask if the invariant is inductive, by [`Lowered::into_induction`](crate::Lowered::into_induction).
    pub inductive: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            overflow: Overflow::default(),
            unroll: None,
            max_cells: 10_000_000,
            integers: Integers::Auto,
            bitwidth: None,
            max_seq: None,
            counting_width: None,
            partial: None,
            shortcuts: Shortcuts::ALL,
            claims: false,
            inductive: false,
        }
    }
}

/// What a front end may take on trust to make a problem smaller. None of it changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcuts {
    /// Leave out the parts of declarations and scopes that the bounds imply.
    pub implied_declarations: bool,
    /// Bound a field by its declaration or by a fact that lists its tuples, and not just by its type.
    pub narrow_bounds: bool,
    /// Join with a reflexive closure without making its identity.
    pub reflexive_joins: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self { implied_declarations: true, narrow_bounds: true, reflexive_joins: true };
    pub const NONE: Self = Self { implied_declarations: false, narrow_bounds: false, reflexive_joins: false };
}

/// How `Int` is held. A scope that lists its integers always gets atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Integers {
    /// Atoms up to 12 bits, or up to 16 if the command uses the successor relation on integers, and otherwise wide.
    #[default]
    Auto,
    /// One atom for each integer.
    Atoms,
    /// One placeholder for all, as [`Universe::make_wide`](tombac_bounds::Universe::make_wide) describes.
    Wide,
}
