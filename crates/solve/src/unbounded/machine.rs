//! A system as the searches see it: with its switches set, and a circuit that they may add to.

use tombac_circuit::{Circuit, Copier, Lit, Model};
use tombac_logic::Switch;
use tombac_translate::system::{Meaning, System};

use super::cube::{Cube, LatchLit};

pub(super) struct Machine {
    pub circuit: Circuit,
    pub now: Vec<Lit>,
    /// For a frozen latch, the same as in `now`.
    pub next: Vec<Lit>,
    pub constraint: Lit,
    pub init: Lit,
    /// The system's step, into a state that meets the constraint.
    pub step: Lit,
    pub bad: Lit,
    /// At least one.
    pub justice: Vec<Lit>,
}

impl Machine {
    pub fn new(system: &System, assumed: &[(Switch, bool)]) -> Self {
        let mut circuit = system.circuit.clone();
        let switches = assumed.iter().filter_map(|&(switch, value)| {
            Some(system.latches[system.latch_of(&Meaning::Switch(switch))?].now.negate_if(!value))
        });
        Self {
            now: system.latches.iter().map(|latch| latch.now).collect(),
            next: system.latches.iter().map(|latch| latch.next).collect(),
            constraint: system.constraint,
            init: circuit.and_all(switches.chain([system.init])),
            step: circuit.and(system.step, system.next_constraint),
            bad: system.bad,
            justice: if system.justice.is_empty() { vec![Lit::TRUE] } else { system.justice.clone() },
            circuit,
        }
    }

    /// Makes reaching a bad state a last condition of justice, by a last latch that says whether one has been reached.
    pub fn add_bad_flag(&mut self) {
        let next_bad = self.in_next_state(self.bad);
        let circuit = &mut self.circuit;
        let (now, next) = (circuit.input(), circuit.input());
        let (starts, raised) = (circuit.iff(now, self.bad), circuit.or(now, next_bad));
        let steps = circuit.iff(next, raised);
        (self.init, self.step) = (circuit.and(self.init, starts), circuit.and(self.step, steps));
        self.now.push(now);
        self.next.push(next);
        self.justice.push(now);
    }

    pub fn in_next_state(&mut self, predicate: Lit) -> Lit {
        let mut copier = Copier::default();
        self.now.iter().zip(&self.next).for_each(|(&now, &next)| copier.replace(now, next));
        copier.copy(&mut self.circuit, predicate, 0)
    }

    pub fn is_frozen(&self, latch: usize) -> bool {
        self.now[latch] == self.next[latch]
    }

    /// The latch that has this input for its present value, for each gate of the circuit so far.
    pub fn latches_by_gate(&self) -> Vec<Option<u32>> {
        let mut latches = vec![None; self.circuit.size()];
        self.now.iter().zip(0..).for_each(|(now, latch)| latches[now.index()] = Some(latch));
        latches
    }

    /// The values of the gates on a step.
    pub fn model(&self, from: &[bool], to: &[bool]) -> Model {
        let values = self.now.iter().zip(from).chain(self.next.iter().zip(to));
        Model::with_true_inputs(values.filter(|&(_, &value)| value).map(|(&input, _)| input))
    }
}

/// The gate for a cube, over the inputs that stand for the latches in one state.
pub(super) fn cube_gate(circuit: &mut Circuit, inputs: &[Lit], cube: &[LatchLit]) -> Lit {
    circuit.and_all(cube.iter().map(|literal| inputs[literal.latch()].negate_if(!literal.value())))
}

/// The gate for being in none of the cubes.
pub(super) fn outside_gate(circuit: &mut Circuit, inputs: &[Lit], cubes: &[Cube]) -> Lit {
    let gates: Vec<Lit> = cubes.iter().map(|cube| !cube_gate(circuit, inputs, cube)).collect();
    circuit.and_all(gates)
}
