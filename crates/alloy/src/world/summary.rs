//! What a term uses that bears on a command's universe, gathered once so that no command walks the facts for it.

use std::collections::BTreeSet;

use tombac_syntax::Span;

use super::ids::{FuncId, StringId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub strings: BTreeSet<StringId>,
    pub numbers: BTreeSet<(i64, Span)>,
    /// The `n` of each `0 - n`, which is how older models write the least integer.
    pub subtracted: BTreeSet<Span>,
    pub callees: BTreeSet<FuncId>,
    pub is_temporal: bool,
    /// Whether it uses the successor relation on all integers.
    pub uses_next: bool,
}
