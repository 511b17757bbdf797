//! Rebuilding gates with other operands, in the same circuit or another.

use rustc_hash::FxHashMap;

use crate::{Circuit, Gate, Lit};

impl Circuit {
    /// A gate of a kind other than `Forall`, simplified afresh.
    pub(crate) fn build(&mut self, gate: Gate, operands: &[Lit]) -> Lit {
        match (gate, operands) {
            (Gate::And, &[a, b]) => self.and(a, b),
            (Gate::And, _) => self.and_all(operands.iter().copied()),
            (Gate::Xor, &[a, b]) => self.xor(a, b),
            (Gate::Ite, &[condition, then, otherwise]) => self.ite(condition, then, otherwise),
            (Gate::Select, _) => self.select(operands.chunks_exact(2).map(|pair| (pair[0], pair[1]))),
            _ => unreachable!("{gate:?} is not built from operands"),
        }
    }
}

/// Substitution inside one circuit. Gates that have no replaced gate under them stay as they are.
#[derive(Default)]
pub struct Copier {
    images: FxHashMap<Lit, Lit>,
}

impl Copier {
    /// Must come before any [`Self::copy`] of a gate above `from`.
    pub fn replace(&mut self, from: Lit, to: Lit) {
        self.images.insert(from.positive(), to.negate_if(from.is_negated()));
    }

    /// What a gate has become, or itself if it has not been copied.
    pub fn image(&self, lit: Lit) -> Lit {
        self.images.get(&lit.positive()).map_or(lit, |image| image.negate_if(lit.is_negated()))
    }

    /// Gates with an index below `oldest` are known to be unaffected, and are not visited.
    pub fn copy(&mut self, circuit: &mut Circuit, root: Lit, oldest: usize) -> Lit {
        let gates = circuit.cone(&[root], |lit| lit.index() >= oldest && !self.images.contains_key(&lit));
        self.copy_gates(circuit, &gates);
        self.image(root)
    }

    /// Copies just these gates, which come operands first.
    pub fn copy_gates(&mut self, circuit: &mut Circuit, gates: &[Lit]) {
        let mut operands = Vec::new();
        for &lit in gates {
            if circuit.gate(lit) == Gate::Input {
                continue;
            }
            operands.clear();
            operands.extend(circuit.operands(lit).iter().map(|&operand| self.image(operand)));
            let image = match circuit.gate(lit) {
                _ if operands == circuit.operands(lit) => lit,
                Gate::Forall => circuit.apply(&circuit.template(lit).clone(), &operands),
                gate => circuit.build(gate, &operands),
            };
            self.images.insert(lit, image);
        }
    }
}
