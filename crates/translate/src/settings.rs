//! How to translate, and how it can fail.

use tombac_bounds::Relation;
use tombac_budget::StopReason;
use tombac_logic::NodeId;

#[derive(Clone, Debug)]
pub struct Settings {
    pub break_symmetry: bool,
    /// Fix the cells that simple facts decide before anything else is translated.
    pub tighten: bool,
    /// Skolemize also under disjunctions and `eventually`.
    pub deep_skolems: bool,
    /// Test for cycles by vertex elimination in place of a closure.
    pub eliminate_vertices: bool,
    /// Break symmetry by numbering atoms along a relation that has no cycle.
    pub number_topologically: bool,
    /// Hold a single integer as bits if `Int` has at least this many atoms, or there are bitwise operators. With `None`
    /// only a wide universe does.
    pub words_from: Option<usize>,
    /// The most wires that the circuit, and cells that one matrix, may have.
    pub max_size: usize,
}

/// From this many integers on, a word is faster than a cell for each.
const WORDS_FROM: usize = 24;

impl Default for Settings {
    fn default() -> Self {
        Self {
            break_symmetry: true,
            tighten: true,
            deep_skolems: true,
            eliminate_vertices: true,
            number_topologically: true,
            words_from: Some(WORDS_FROM),
            // The index of a gate must fit 31 bits.
            max_size: 1 << 30,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TranslateError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error("the problem is too large for the memory allowed")]
    TooLarge,
    #[error("this needs an arbitrary set of integers, and there are too many at this bit width")]
    WideSet(NodeId),
    #[error("this relation can hold an arbitrary set of integers, and there are too many at this bit width")]
    WideRelation(Relation),
}

pub(crate) type Result<T> = std::result::Result<T, TranslateError>;
