//! Implications between literals that the constraints are known to force, such as "a tuple of this field needs its
//! first atom to be in that signature".

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_circuit::{Circuit, Gate, Lit};

/// The most literals that one question may look at.
const EFFORT: usize = 2000;

#[derive(Default)]
pub(crate) struct Implications {
    unread: Vec<Lit>,
    consequences: FxHashMap<Lit, Vec<Lit>>,
}

impl Implications {
    /// Notes a literal that holds in every instance. It is read only if a question comes.
    pub fn assume(&mut self, fact: Lit) {
        self.unread.push(fact);
    }

    /// True only if `premise` implies `conclusion` in every instance.
    pub fn entails(&mut self, circuit: &Circuit, premise: Lit, conclusion: Lit) -> bool {
        if conclusion == Lit::TRUE || premise == conclusion {
            return true;
        }
        for fact in std::mem::take(&mut self.unread).into_iter().flat_map(|fact| circuit.conjuncts(fact)) {
            if let (Gate::And, &[a, b]) = (circuit.gate(fact), circuit.operands(fact)) {
                self.add(circuit, a, !b);
                self.add(circuit, b, !a);
            }
        }
        let mut goals = FxHashSet::from_iter(circuit.conjuncts(!conclusion).into_iter().map(|lit| !lit));
        goals.insert(conclusion);
        self.reaches(circuit, premise, &goals, &mut FxHashMap::default())
    }

    /// A disjunction as premise is also filed under each disjunct.
    fn add(&mut self, circuit: &Circuit, premise: Lit, conclusion: Lit) {
        self.consequences.entry(premise).or_default().push(conclusion);
        if circuit.gate(premise) == Gate::And && premise.is_negated() {
            circuit
                .operands(premise)
                .iter()
                .for_each(|&part| self.consequences.entry(!part).or_default().push(conclusion));
        }
    }

    fn reaches(&self, circuit: &Circuit, from: Lit, goals: &FxHashSet<Lit>, seen: &mut FxHashMap<Lit, bool>) -> bool {
        if goals.contains(&from) {
            return true;
        }
        if seen.len() > EFFORT || seen.contains_key(&from) {
            return seen.get(&from) == Some(&true);
        }
        seen.insert(from, false);
        let operands = circuit.operands(from);
        let mut reaches = |lit: Lit| self.reaches(circuit, lit, goals, seen);
        let found = self.consequences.get(&from).is_some_and(|next| next.iter().any(|&lit| reaches(lit)))
            || match (circuit.gate(from), from.is_negated()) {
                (Gate::And, false) => operands.iter().any(|&part| reaches(part)),
                (Gate::And, true) => operands.iter().all(|&part| reaches(!part)),
                _ => false,
            };
        seen.insert(from, found);
        found
    }
}
