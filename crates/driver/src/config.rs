//! The choices that apply to every command of a model.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use tombac_budget::{Budget, MemoryLimit, SpareCores};
use tombac_frontend::{Partial, Rescope, Shortcuts};
use tombac_logic::Overflow;
use tombac_report::Translation;
use tombac_solve::{Backend, Symmetry, Technique, Techniques};
use tombac_syntax::Code;

use crate::Wording;

/// What one possible tuple of a relation comes to, once translated.
const BYTES_PER_CELL: u64 = 400;
/// What the smallest command may add to the process: its code, its stack and the allocator's first arenas.
const OVERHEAD_BYTES: u64 = 32 << 20;

#[derive(Clone, Debug)]
pub struct Config {
    pub overflow: Overflow,
    /// The depth to which recursion is allowed.
    pub unroll: Option<u32>,
    /// Replaces that of each command.
    pub bitwidth: Option<u32>,
    /// Replaces the bounds of each command. A range of scopes is swept until the first instance.
    pub rescope: Rescope,
    pub partial: Option<Arc<Partial>>,
    /// Ask of each check whether its invariant holds at the start, and is kept by a step from any state.
    pub inductive: bool,
    pub symmetry: Symmetry,
    /// Find only instances from which no tuple can be removed.
    pub minimal: bool,
    pub backend: Backend,
    pub techniques: Techniques,
    /// Try to refute each fact that the engine takes on trust.
    pub audit: bool,
    /// Back each `unsat` with a checked proof about this translation.
    pub certify: Option<Translation>,
    /// Where to write the proofs. It implies [`Self::certify`].
    pub proof_folder: Option<PathBuf>,
    /// For each request.
    pub timeout: Option<Duration>,
    pub memory: MemoryLimit,
    /// For each request. At least 1.
    pub threads: usize,
    /// Whether a verdict is followed by the checks for vacuity and of the bit width.
    pub sanity_checks: bool,
    /// Whether a proof for traces of any length is followed by putting its invariant into words.
    pub invariants: bool,
    /// Whether a verdict is followed by finding the facts, predicates and branches that the command does not exercise.
    pub coverage: bool,
    /// A warning that is not advisory fails a command, and the sanity checks are allowed more work.
    pub strict: bool,
    /// The kinds of warning to leave out, from [`tombac_syntax::warnings::named`].
    pub allowed: Vec<Code>,
    pub wording: Wording,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            overflow: Overflow::default(),
            unroll: None,
            bitwidth: None,
            rescope: Rescope::default(),
            partial: None,
            inductive: false,
            symmetry: Symmetry::default(),
            minimal: false,
            backend: Backend::default(),
            techniques: Techniques::default(),
            audit: false,
            certify: None,
            proof_folder: None,
            timeout: None,
            memory: MemoryLimit::new(Self::DEFAULT_MEMORY),
            threads: 1,
            sanity_checks: true,
            invariants: true,
            coverage: false,
            strict: false,
            allowed: Vec::new(),
            wording: |_| None,
        }
    }
}

impl Config {
    /// In bytes.
    pub const DEFAULT_MEMORY: u64 = 4 << 30;

    /// The limits for one request that starts now, and that also ends when `cancelled` is set.
    pub fn budget(&self, cancelled: Arc<AtomicBool>) -> Budget {
        let spare_cores = SpareCores::new(self.threads.saturating_sub(1));
        let memory = self.memory.beyond(OVERHEAD_BYTES);
        let budget = Budget::cancelled_by(cancelled).with_memory_limit(memory).with_spare_cores(spare_cores);
        self.timeout.into_iter().fold(budget, Budget::with_timeout)
    }

    pub fn lowering(&self) -> tombac_frontend::Options {
        tombac_frontend::Options {
            overflow: self.overflow,
            unroll: self.unroll,
            max_cells: self.memory.allowed() / BYTES_PER_CELL,
            bitwidth: self.bitwidth,
            partial: self.partial.clone(),
            shortcuts: Shortcuts {
                implied_declarations: self.techniques.has(Technique::ImpliedDeclarations),
                narrow_bounds: self.techniques.has(Technique::NarrowBounds),
                reflexive_joins: self.techniques.has(Technique::ReflexiveJoins),
            },
            claims: self.audit,
            inductive: self.inductive,
            ..Default::default()
        }
    }

    pub(crate) fn certified_translation(&self) -> Option<Translation> {
        self.certify.or(self.proof_folder.as_ref().map(|_| Translation::default()))
    }

    pub(crate) fn solving(&self) -> tombac_solve::Options {
        tombac_solve::Options {
            symmetry: self.symmetry,
            backend: self.backend.clone(),
            max_memory: self.memory.allowed().try_into().unwrap_or(usize::MAX),
            techniques: self.techniques,
            audit: self.audit,
        }
    }

    /// For sanity checks, cores and queries. They are small and many, so they never go to an outside solver.
    pub(crate) fn auxiliary(&self) -> tombac_solve::Options {
        tombac_solve::Options { symmetry: Symmetry::Break, backend: Backend::default(), audit: false, ..self.solving() }
    }
}
