//! The choices that apply to every command of a model.

use std::sync::Arc;

use tombac_alloy::Partial;
use tombac_logic::Overflow;
pub use tombac_solve::Symmetry;
use tombac_solve::{Backend, Techniques};

/// What one possible tuple of a relation comes to, once translated.
const BYTES_PER_CELL: u64 = 400;

#[derive(Clone, Debug)]
pub struct Settings {
    pub overflow: Overflow,
    pub unroll: Option<u32>,
    pub symmetry: Symmetry,
    pub minimal: bool,
    /// In bytes.
    pub max_memory: u64,
    pub backend: Backend,
    pub techniques: Techniques,
    pub audit: bool,
    /// Replaces that of each command.
    pub bitwidth: Option<u32>,
    pub partial: Option<Arc<Partial>>,
}

impl Default for Settings {
    fn default() -> Self {
        let solving = tombac_solve::Options::default();
        Self {
            overflow: Overflow::default(),
            unroll: None,
            symmetry: Symmetry::default(),
            minimal: false,
            max_memory: solving.max_memory as u64,
            backend: solving.backend,
            techniques: solving.techniques,
            audit: solving.audit,
            bitwidth: None,
            partial: None,
        }
    }
}

impl Settings {
    pub(crate) fn lowering(&self) -> tombac_alloy::Options {
        let max_cells = self.max_memory / BYTES_PER_CELL;
        tombac_alloy::Options {
            overflow: self.overflow,
            unroll: self.unroll,
            max_cells,
            bitwidth: self.bitwidth,
            partial: self.partial.clone(),
            ..Default::default()
        }
    }

    pub(super) fn solving(&self) -> tombac_solve::Options {
        tombac_solve::Options {
            symmetry: self.symmetry,
            backend: self.backend.clone(),
            max_memory: self.max_memory.try_into().unwrap_or(usize::MAX),
            techniques: self.techniques,
            audit: self.audit,
        }
    }

    /// For the questions put on the side, which are small and many, and never go to an external solver.
    pub(super) fn asides(&self) -> tombac_solve::Options {
        tombac_solve::Options { symmetry: Symmetry::Break, backend: Backend::default(), audit: false, ..self.solving() }
    }
}
