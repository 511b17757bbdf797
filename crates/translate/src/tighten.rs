//! Fixing what simple facts decide, before anything costly is translated.
//!
//! A fact such as `edges = A -> B + B -> C` or `r = ~r` comes out as a conjunction of inputs, or of equivalences
//! between inputs. Putting those into the matrices makes a constant relation cost no gates, wherever it is used.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_circuit::{Circuit, Gate, Lit};
use tombac_logic::Traits;

use crate::error::Result;
use crate::goal::{Conjunct, Requirement};
use crate::translator::{Caches, Translator};

/// One fact can make another simple, but seldom more than once or twice.
const ROUNDS: usize = 3;

/// For an input, a constant or older input that it always equals.
#[derive(Default)]
struct Equivalences(FxHashMap<Lit, Lit>);

impl Equivalences {
    fn find(&self, mut lit: Lit) -> Lit {
        while let Some(equal) = self.0.get(&lit.positive()) {
            lit = equal.negate_if(lit.is_negated());
        }
        lit
    }

    /// A contradiction is left for the solver to find.
    fn unite(&mut self, a: Lit, b: Lit) {
        let (a, b) = (self.find(a), self.find(b));
        if a.positive() != b.positive() {
            self.0.insert(a.max(b).positive(), a.min(b).negate_if(a.max(b).is_negated()));
        }
    }

    /// Takes in the conjuncts of a fact that fix an input or make two equal.
    fn read(&mut self, circuit: &mut Circuit, fact: Lit) -> Result<()> {
        // A fact over a large relation has millions of conjuncts, so they are not listed first.
        let (mut pending, mut seen) = (vec![fact], FxHashSet::default());
        while let Some(lit) = pending.pop() {
            circuit.spend(1)?;
            let is_input = |lit: Lit| circuit.gate(lit) == Gate::Input;
            match (circuit.gate(lit), circuit.operands(lit)) {
                (Gate::And, parts) if !lit.is_negated() && seen.insert(lit) => pending.extend(parts.iter().rev()),
                (Gate::Input, _) => self.unite(lit, Lit::TRUE),
                (Gate::Xor, &[a, b]) if is_input(a) && is_input(b) => self.unite(a, b.negate_if(!lit.is_negated())),
                _ => {}
            }
        }
        Ok(())
    }
}

impl Translator<'_> {
    /// Returns the literal of each conjunct that the last round translated and left valid.
    pub fn tighten(&mut self, conjuncts: &mut [Conjunct]) -> Result<Vec<Option<Lit>>> {
        let costly = Traits::ITERATIVE | Traits::TEMPORAL;
        for _ in 0..ROUNDS {
            let mut equivalences = Equivalences::default();
            let mut lits = vec![None; conjuncts.len()];
            for (conjunct, slot) in conjuncts.iter_mut().zip(&mut lits) {
                if !conjunct.traits(self.logic).has(costly)
                    && !matches!(conjunct.requirement, Requirement::Invariant(..))
                {
                    let lit = self.conjunct(conjunct, 0)?;
                    let fact = lit.negate_if(self.settings.tighten.is_faulty);
                    equivalences.read(self.circuit(), fact)?;
                    *slot = Some(lit);
                }
            }
            if !self.apply(&equivalences)? {
                return Ok(lits);
            }
        }
        Ok(vec![None; conjuncts.len()])
    }

    /// Returns whether any cell changed.
    fn apply(&mut self, equivalences: &Equivalences) -> Result<bool> {
        if equivalences.0.is_empty() {
            return Ok(false);
        }
        let state = &mut **self;
        if state.settings.audits_any() {
            // Obligations may mention the inputs that are about to be replaced.
            let mut equal: Vec<(Lit, Lit)> = equivalences.0.iter().map(|(&a, &b)| (a, b)).collect();
            equal.sort_unstable();
            let algebra = &mut state.algebra;
            algebra.obligations.assumptions.extend(equal.into_iter().map(|(a, b)| algebra.circuit.iff(a, b)));
        }
        let skolems = state.skolems.iter_mut().map(|skolem| &mut skolem.unknown);
        let mut has_changed = false;
        for unknown in state.unknowns.relations.iter_mut().flatten().chain(skolems) {
            let find = |&bit: &Lit| state.algebra.circuit.spend(1).map(|()| equivalences.find(bit));
            let bits = unknown.cells.bits.iter().map(find).collect::<std::result::Result<Vec<Lit>, _>>()?;
            if bits != unknown.cells.bits {
                unknown.cells.bits = bits;
                unknown.matrix = unknown.cells.matrix(&mut state.algebra)?.into();
                has_changed = true;
            }
        }
        if has_changed {
            state.caches = Caches::default();
        }
        Ok(has_changed)
    }
}
