//! Trying every assignment of a circuit with few inputs.
//!
//! On problems such as maximum cut, clause learning has nothing to learn and the plain count of 2ⁿ wins. Ten inputs
//! vary across the bits of a lane, so one pass over the gates tries 1,024 assignments. The others step through a Gray
//! code, and each step evaluates only the gates that read the input that changed.

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Meter, StopReason};
use tombac_circuit::{Circuit, Gate, Lit};

pub(super) const MAX_INPUTS: usize = 32;
/// The most gate evaluations worth starting on, some tens of seconds' worth.
const MAX_COST: u64 = 1 << 33;
/// About how many gates are evaluated in the time of one conflict.
const GATES_PER_CONFLICT: u64 = 40_000;
/// About how many gates are evaluated in the time of one unit of work.
const GATES_PER_UNIT: usize = 8;
const LANE_INPUTS: usize = 10;
const LANE_WORDS: usize = 1 << (LANE_INPUTS - 6);

type Lane = [u64; LANE_WORDS];

/// A gate of at most three operands; a wider one takes several steps. An operand is a slot, and a mask that negates it.
#[derive(Clone, Copy)]
struct Step {
    slot: usize,
    gate: Gate,
    operands: [(usize, u64); 3],
}

pub(super) struct ExhaustiveSearch {
    /// Slot `i + 1` holds input `i`, and slot 0 the constant. The lane's inputs come first.
    inputs: Vec<Lit>,
    steps: Vec<Step>,
    /// For each input outside the lane, the steps that depend on it.
    readers: Vec<Vec<Step>>,
    goal: (usize, u64),
}

impl ExhaustiveSearch {
    /// `None` if it would take too long. A quantifier gate counts as an input.
    pub fn plan(circuit: &Circuit, goal: Lit) -> Option<Self> {
        let mut inputs = Vec::new();
        let gates = circuit.cone(&[goal], |lit| {
            let is_leaf = matches!(circuit.gate(lit), Gate::Input | Gate::Forall);
            inputs.extend(is_leaf.then_some(lit));
            !is_leaf
        });
        if inputs.len() > MAX_INPUTS {
            return None;
        }
        let mut supports: FxHashMap<Lit, u32> = inputs.iter().zip(0..).map(|(&input, bit)| (input, 1 << bit)).collect();
        for &gate in &gates {
            let support =
                circuit.operands(gate).iter().fold(0, |all, lit| all | supports.get(&lit.positive()).unwrap_or(&0));
            supports.insert(gate, support);
        }
        // The most widely read inputs go into the lane, where they never change. The least read change most often.
        inputs.sort_by_cached_key(|input| {
            std::cmp::Reverse(gates.iter().filter(|g| supports[g] & supports[input] != 0).count())
        });
        let in_lane = inputs.len().min(LANE_INPUTS);
        inputs[in_lane..].reverse();

        let mut slots: FxHashMap<Lit, usize> = [Lit::TRUE].iter().chain(&inputs).copied().zip(0..).collect();
        let place =
            |slots: &FxHashMap<Lit, usize>, lit: Lit| (slots[&lit.positive()], if lit.is_negated() { !0 } else { 0 });
        let (mut steps, mut readers) = (Vec::new(), vec![Vec::new(); inputs.len() - in_lane]);
        for &gate in &gates {
            let (slot, first) = (slots.len(), steps.len());
            let operands: Vec<_> = circuit.operands(gate).iter().map(|&lit| place(&slots, lit)).collect();
            let (gate_so_far, always, never) = ((slot, 0), (0, 0), (0, !0));
            let mut push = |gate, operands| steps.push(Step { slot, gate, operands });
            match (circuit.gate(gate), &operands[..]) {
                (Gate::Ite, &[condition, then, otherwise]) => push(Gate::Ite, [condition, then, otherwise]),
                (Gate::Select, _) => {
                    for (index, pair) in operands.chunks_exact(2).enumerate() {
                        push(Gate::Select, [pair[0], pair[1], if index == 0 { never } else { gate_so_far }]);
                    }
                }
                (kind, _) => {
                    push(kind, [operands[0], operands[1], always]);
                    operands[2..].iter().for_each(|&operand| push(kind, [gate_so_far, operand, always]));
                }
            }
            for (input, readers) in inputs[in_lane..].iter().zip(&mut readers) {
                readers.extend(steps[first..].iter().filter(|_| supports[&gate] & supports[input] != 0));
            }
            slots.insert(gate, slot);
        }
        Some(Self { inputs, steps, readers, goal: place(&slots, goal) }).filter(|plan| plan.cost() <= MAX_COST)
    }

    /// The conflicts that take about as long as a run. Trying SAT for that long first at most doubles the time.
    pub fn cost_in_conflicts(&self) -> u64 {
        1 + self.cost() / GATES_PER_CONFLICT
    }

    /// The gate evaluations of a whole run.
    fn cost(&self) -> u64 {
        let changes = self.readers.iter().rev().zip(0..).map(|(readers, rarity)| (readers.len() as u64) << rarity);
        self.steps.len() as u64 + changes.sum::<u64>()
    }

    /// The true inputs of an assignment that meets the goal. Starts at step `resume`, and leaves there where it stopped.
    pub fn run(&self, resume: &mut u64, budget: &Budget) -> Result<Option<Vec<Lit>>, StopReason> {
        let (outer, in_lane) = (self.readers.len(), self.inputs.len() - self.readers.len());
        let gray = |step: u64| step ^ step >> 1;
        let is_set = |input: usize, step: u64, place: usize| match input.checked_sub(in_lane) {
            Some(bit) => gray(step) >> bit & 1 == 1,
            None => place >> input & 1 == 1,
        };
        let mut step = *resume % (1 << outer);
        let mut lanes = vec![[!0; LANE_WORDS]; self.steps.last().map_or(self.inputs.len(), |last| last.slot) + 1];
        for (input, lane) in lanes[1..=self.inputs.len()].iter_mut().enumerate() {
            *lane = std::array::from_fn(|word| {
                (0..64).map(|bit| u64::from(is_set(input, step, word * 64 + bit)) << bit).sum()
            });
        }
        let mut meter = Meter::new(budget);
        evaluate(&self.steps, &mut lanes);
        for _ in 0..1u64 << outer {
            let goal = lanes[self.goal.0].map(|word| word ^ self.goal.1);
            if let Some(word) = goal.iter().position(|&word| word != 0) {
                let place = word * 64 + goal[word].trailing_zeros() as usize;
                *resume = step;
                return Ok(Some(
                    (0..self.inputs.len()).filter(|&i| is_set(i, step, place)).map(|i| self.inputs[i]).collect(),
                ));
            }
            let next = (step + 1) % (1 << outer);
            let changed = (gray(step) ^ gray(next)).trailing_zeros() as usize;
            if let Some(readers) = self.readers.get(changed) {
                lanes[1 + in_lane + changed] = lanes[1 + in_lane + changed].map(|word| !word);
                evaluate(readers, &mut lanes);
                meter.spend(1 + readers.len() / GATES_PER_UNIT)?;
            }
            step = next;
        }
        Ok(None)
    }
}

fn evaluate(steps: &[Step], lanes: &mut [Lane]) {
    for &Step { slot, gate, operands: [(a, not_a), (b, not_b), (c, not_c)] } in steps {
        let (a, b, c) = (&lanes[a], &lanes[b], &lanes[c]);
        lanes[slot] = match gate {
            Gate::And => std::array::from_fn(|word| (a[word] ^ not_a) & (b[word] ^ not_b)),
            Gate::Xor => std::array::from_fn(|word| a[word] ^ b[word] ^ (not_a ^ not_b)),
            Gate::Select => std::array::from_fn(|word| (a[word] ^ not_a) & (b[word] ^ not_b) | (c[word] ^ not_c)),
            _ => std::array::from_fn(|word| {
                (a[word] ^ not_a) & (b[word] ^ not_b) | !(a[word] ^ not_a) & (c[word] ^ not_c)
            }),
        };
    }
}
