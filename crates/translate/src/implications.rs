//! Implications between literals that the constraints are known to force, such as "a tuple of this field needs its
//! first atom to be in that signature". The answers are incomplete on purpose: they must cost next to nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_circuit::{Circuit, Gate, Lit};

use crate::translator::Translator;

/// Declarations come first among the facts, so later consequences of a literal are not worth keeping.
const FAN_OUT: usize = 6;
/// The longest chain of facts followed, which is about the depth of a hierarchy of signatures.
const CHAIN: usize = 6;

#[derive(Default)]
pub(crate) struct Implications {
    unread: Vec<Lit>,
    consequences: FxHashMap<Lit, Vec<Lit>>,
    /// For a conclusion: its disjuncts, and what is known of whether a literal implies it.
    by_conclusion: FxHashMap<Lit, Reachability>,
}

#[derive(Default)]
struct Reachability {
    goals: FxHashSet<Lit>,
    answers: FxHashMap<(Lit, usize), bool>,
}

fn disjuncts(circuit: &Circuit, lit: Lit) -> impl Iterator<Item = Lit> {
    circuit.conjuncts(!lit).into_iter().map(|lit| !lit)
}

impl Translator<'_> {
    /// True only if each premise implies its conclusion in every instance. `meaning` says what that shows.
    pub fn all_entailed(&mut self, pairs: impl Iterator<Item = (Lit, Lit)>, meaning: &str) -> bool {
        let (shortcut, state) = (self.settings.implications, &mut **self);
        let mut is_trusted = true;
        for (premise, conclusion) in pairs.filter(|&(premise, conclusion)| ![Lit::TRUE, premise].contains(&conclusion))
        {
            let circuit = &mut state.algebra.circuit;
            if shortcut.is_off() || !shortcut.claims(state.implications.entails(circuit, premise, conclusion)) {
                return false;
            }
            if shortcut.is_audited() {
                let violation = circuit.and(premise, !conclusion);
                state.algebra.obligations.add(violation, || format!("the facts imply that {meaning}"));
                is_trusted = false;
            }
        }
        is_trusted
    }
}

impl Implications {
    /// Notes a literal that holds in every instance. It is read only when an implication is first asked for.
    pub fn assume(&mut self, fact: Lit) {
        self.unread.push(fact);
    }

    /// True only if `premise` implies `conclusion` in every instance.
    fn entails(&mut self, circuit: &Circuit, premise: Lit, conclusion: Lit) -> bool {
        for fact in std::mem::take(&mut self.unread) {
            self.read(circuit, fact);
        }
        let reachability = self.by_conclusion.entry(conclusion).or_insert_with(|| Reachability {
            goals: disjuncts(circuit, conclusion).chain([conclusion]).collect(),
            ..Reachability::default()
        });
        reachability.reaches(circuit, &self.consequences, premise, CHAIN)
    }

    /// Records each binary clause as an implication from the inputs that make its premise true.
    fn read(&mut self, circuit: &Circuit, fact: Lit) {
        for clause in circuit.conjuncts(fact) {
            let (Gate::And, &[a, b]) = (circuit.gate(clause), circuit.operands(clause)) else { continue };
            for (premise, conclusion) in [(a, !b), (b, !a)] {
                for input in
                    disjuncts(circuit, premise).filter(|&lit| circuit.gate(lit) == Gate::Input && !lit.is_negated())
                {
                    let known = self.consequences.entry(input).or_default();
                    known.extend((known.len() < FAN_OUT).then_some(conclusion));
                }
            }
        }
    }
}

impl Reachability {
    fn reaches(&mut self, circuit: &Circuit, consequences: &FxHashMap<Lit, Vec<Lit>>, from: Lit, chain: usize) -> bool {
        if self.goals.contains(&from) {
            return true;
        }
        if let Some(&known) = self.answers.get(&(from, chain)) {
            return known;
        }
        let operands = circuit.operands(from);
        let mut reaches =
            |lit, chain| stacker::maybe_grow(64 << 10, 1 << 20, || self.reaches(circuit, consequences, lit, chain));
        let found = match (circuit.gate(from), from.is_negated()) {
            (Gate::And, false) => operands.iter().any(|&part| reaches(part, chain)),
            (Gate::And, true) => operands.iter().all(|&part| reaches(!part, chain)),
            (Gate::Select, false) => {
                operands.chunks_exact(2).all(|pair| reaches(pair[1], chain) || reaches(pair[0], chain))
            }
            _ => chain > 0 && consequences.get(&from).into_iter().flatten().any(|&next| reaches(next, chain - 1)),
        };
        self.answers.insert((from, chain), found);
        found
    }
}
