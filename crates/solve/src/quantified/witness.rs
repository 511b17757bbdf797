//! Turning one counterexample into a function of the other variables.
//!
//! In `all input | some trace | runs[trace] and good[trace]`, a constant trace answers for one input only, and
//! refinement would list them all. But the trace is determined by the input, one value after another. So each group of
//! bound inputs is defined as "the first value that satisfies the conjuncts that mention nothing later". The
//! counterexample gives the order: a group is defined next if, there, just one value fits it. The counterexample's own
//! values are tried first, so the function covers at least that counterexample.

use std::ops::Range;

use bitvec::BitArr;
use rustc_hash::FxHashMap;
use tombac_budget::{Budget, StopReason};
use tombac_circuit::{Circuit, Copier, Gate, Lit, Model, word};

const MAX_GROUPS: usize = 1024;
const MAX_CONJUNCTS: usize = 50_000;

/// A set of groups. Sets are combined a word at a time, because the operators of `BitArray` go through slices.
type Support = BitArr!(for MAX_GROUPS, in u64);

/// An instance of the gate's body whose bound inputs are functions of its arguments, and equal `values` in `model`.
pub(super) fn generalise(
    circuit: &mut Circuit,
    gate: Lit,
    values: &[bool],
    model: &mut Model,
    budget: &Budget,
) -> Result<Option<Lit>, StopReason> {
    let groups = circuit.template(gate).groups();
    if groups.len() > MAX_GROUPS {
        return Ok(None);
    }
    let (oldest, wires_before) = (circuit.size(), circuit.wires());
    let inputs = word::inputs(circuit, values.len());
    inputs.iter().zip(values).for_each(|(&input, &value)| model.set(input, value));
    let body = circuit.instantiate(gate, &inputs);
    let mut witness =
        Witness { circuit, model, oldest, inputs, groups, supports: FxHashMap::default(), open: !Support::ZERO };
    let mut conjuncts = witness.split(&[(!body, Support::default())]);

    let mut definitions = Copier::default();
    let mut open: Vec<usize> = (0..witness.groups.len()).collect();
    // For each group, the conjuncts that mention no other open group, and whether they were found to leave a choice.
    let mut ready: Vec<(Vec<Lit>, bool)> = vec![(Vec::new(), true); open.len()];
    let mut is_split = true;
    while !open.is_empty() {
        budget.spend((open.len() + conjuncts.len()) as u64)?;
        for (conjunct, support) in conjuncts.extract_if(.., |(_, support)| support.count_ones() <= 1) {
            if let Some(group) = support.first_one() {
                ready[group].0.push(conjunct);
                ready[group].1 = false;
            }
        }
        let is_determined = |&group: &usize| {
            let (conjuncts, leaves_choice) = &mut ready[group];
            *leaves_choice = *leaves_choice || witness.has_other_value(group, conjuncts);
            !*leaves_choice
        };
        let determined = open.iter().position(is_determined);
        if determined.is_none() && !std::mem::replace(&mut is_split, true) {
            conjuncts = witness.split(&conjuncts);
            continue;
        }
        is_split = false;
        let group = open.remove(determined.unwrap_or(0));
        witness.open.set(group, false);
        witness.define(group, &ready[group].0, &mut definitions);
        conjuncts.iter_mut().for_each(|(_, support)| support.set(group, false));
    }
    let lemma = definitions.copy(circuit, body, oldest);
    budget.charge((circuit.wires() - wires_before) as u64);
    Ok(Some(lemma))
}

struct Witness<'a> {
    circuit: &'a mut Circuit,
    model: &'a mut Model,
    /// No older gate reads the bound inputs.
    oldest: usize,
    inputs: Vec<Lit>,
    groups: Vec<Range<usize>>,
    /// For each gate that reads bound inputs, their groups.
    supports: FxHashMap<Lit, Support>,
    /// The groups not yet defined.
    open: Support,
}

impl Witness<'_> {
    /// The open groups that a literal reads.
    fn support(&mut self, root: Lit) -> Support {
        for gate in self.circuit.cone(&[root], |lit| lit.index() >= self.oldest && !self.supports.contains_key(&lit)) {
            let mut support = Support::default();
            if self.circuit.gate(gate) == Gate::Input {
                let group = self.groups.partition_point(|group| group.end <= gate.index() - self.oldest);
                support.set(group, true);
            }
            for known in self.circuit.operands(gate).iter().filter_map(|operand| self.supports.get(&operand.positive()))
            {
                support.data = std::array::from_fn(|word| support.data[word] | known.data[word]);
            }
            self.supports.insert(gate, support);
        }
        let support = self.supports.get(&root.positive()).copied().unwrap_or_default();
        Support::new(std::array::from_fn(|word| support.data[word] & self.open.data[word]))
    }

    /// Splits conjuncts as finely as is cheap: also under a condition that reads no open group.
    fn split(&mut self, conjuncts: &[(Lit, Support)]) -> Vec<(Lit, Support)> {
        let mut pending: Vec<Lit> =
            conjuncts.iter().flat_map(|&(conjunct, _)| self.circuit.conjuncts(conjunct)).collect();
        let mut found = Vec::new();
        while let Some(conjunct) = pending.pop() {
            let disjuncts = self.circuit.conjuncts(!conjunct).into_iter().map(|lit| !lit);
            let (settled, open): (Vec<Lit>, Vec<Lit>) =
                disjuncts.partition(|&lit| self.support(lit).data == Support::ZERO.data);
            let parts = if let [only] = open[..] { self.circuit.conjuncts(only) } else { Vec::new() };
            if parts.len() > 1 && found.len() + pending.len() < MAX_CONJUNCTS {
                pending
                    .extend(parts.into_iter().map(|part| self.circuit.or_all(settled.iter().copied().chain([part]))));
            } else {
                found.push((conjunct, self.support(conjunct)));
            }
        }
        found
    }

    /// A value is the input that is true, if any. The counterexample's own comes first.
    fn values(&mut self, group: usize) -> Vec<Option<Lit>> {
        let inputs = &self.inputs[self.groups[group].clone()];
        let own = inputs.iter().copied().find(|&input| self.model.value(self.circuit, input));
        let others = inputs.iter().copied().map(Some).chain([None]).filter(|&value| value != own);
        [own].into_iter().chain(others).collect()
    }

    /// The gates under `conjuncts` that read the group, and its inputs.
    fn readers(&self, group: usize, conjuncts: &[Lit]) -> Vec<Lit> {
        self.circuit.cone(conjuncts, |lit| self.supports.get(&lit).is_some_and(|support| support[group]))
    }

    fn has_other_value(&mut self, group: usize, conjuncts: &[Lit]) -> bool {
        let (readers, values) = (self.readers(group, conjuncts), self.values(group));
        // Each bit of a word stands for one value.
        values[1..].chunks(64).any(|values| {
            let mut words: FxHashMap<Lit, u64> = FxHashMap::default();
            let mut read = |words: &FxHashMap<Lit, u64>, lit: Lit| match words.get(&lit.positive()) {
                Some(&word) => word ^ if lit.is_negated() { !0 } else { 0 },
                None => u64::from(self.model.value(self.circuit, lit)).wrapping_neg(),
            };
            for &gate in &readers {
                let operands: Vec<u64> = self.circuit.operands(gate).iter().map(|&lit| read(&words, lit)).collect();
                let word = match (self.circuit.gate(gate), &operands[..]) {
                    (Gate::Input, _) => values.iter().position(|&value| value == Some(gate)).map_or(0, |bit| 1 << bit),
                    (Gate::Xor, [a, b]) => a ^ b,
                    (Gate::Ite, [condition, then, otherwise]) => condition & then | !condition & otherwise,
                    (Gate::Select, _) => operands.chunks_exact(2).fold(0, |any, pair| any | pair[0] & pair[1]),
                    _ => operands.iter().fold(!0, |all, word| all & word),
                };
                words.insert(gate, word);
            }
            conjuncts.iter().fold(!0 >> (64 - values.len()), |all, &conjunct| all & read(&words, conjunct)) != 0u64
        })
    }

    fn define(&mut self, group: usize, conjuncts: &[Lit], definitions: &mut Copier) {
        let (readers, inputs) = (self.readers(group, conjuncts), self.inputs[self.groups[group].clone()].to_vec());
        let (mut none_yet, mut chosen) = (Lit::TRUE, Vec::new());
        for value in self.values(group) {
            let mut trial = Copier::default();
            inputs.iter().for_each(|&input| trial.replace(input, Lit::constant(value == Some(input))));
            trial.copy_gates(self.circuit, &readers);
            let fits = self.circuit.and_all(conjuncts.iter().map(|&conjunct| trial.image(conjunct)));
            let fits = definitions.copy(self.circuit, fits, self.oldest);
            chosen.extend(value.map(|input| (input, self.circuit.and(none_yet, fits))));
            none_yet = self.circuit.and(none_yet, !fits);
        }
        chosen.into_iter().for_each(|(input, definition)| definitions.replace(input, definition));
    }
}
