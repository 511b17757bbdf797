//! k-induction (Sheeran, Singh and Stålmarck): no bad state is among the first `k`, and none follows `k` good ones.
//!
//! It proves at once a property that is inductive but takes many clauses to state, such as one about a sum.

use tombac_budget::Budget;
use tombac_circuit::{Circuit, Copier, Lit, Outcome, Solver, word};

use super::ic3::Lemma;
use super::machine::{Machine, outside_gate};
use crate::Halt;

pub(super) enum Induced {
    /// With the help of the `used` places among the lemmas, which are inductive.
    Safe {
        depth: usize,
        lemmas: Vec<Lemma>,
        used: Vec<usize>,
    },
    Unsafe,
}

/// One state of the unrolled path.
struct Unrolled {
    latches: Vec<Lit>,
    bad: Lit,
}

pub(super) struct Induction {
    circuit: Circuit,
    solver: Solver,
    /// All but the last are good.
    states: Vec<Unrolled>,
    /// Whether the last state has been shown to be good on a path from an initial state.
    has_base: bool,
}

impl Induction {
    pub fn new(machine: &Machine) -> Self {
        let (circuit, mut solver) = (machine.circuit.clone(), Solver::default());
        solver.assert(&circuit, machine.constraint);
        Self {
            circuit,
            solver,
            states: vec![Unrolled { latches: machine.now.clone(), bad: machine.bad }],
            has_base: false,
        }
    }

    /// `lemmas` must be inductive.
    pub fn run(&mut self, machine: &Machine, lemmas: &[Lemma], budget: &Budget) -> Result<Induced, Halt> {
        loop {
            if self.has_base {
                self.unroll(machine, budget);
            }
            let (depth, bad) = (self.states.len() - 1, self.states[self.states.len() - 1].bad);
            if depth > 0 {
                let (circuit, first) = (&mut self.circuit, &self.states[0].latches);
                let held: Vec<Lit> = lemmas.iter().map(|lemma| outside_gate(circuit, first, &lemma.cubes)).collect();
                if let Some(core) = self.refute(&[&held[..], &[bad]].concat(), budget)? {
                    let used = (0..held.len()).filter(|&place| core.contains(&held[place])).collect();
                    return Ok(Induced::Safe { depth, lemmas: lemmas.to_vec(), used });
                }
            }
            if self.refute(&[machine.init, bad], budget)?.is_none() {
                return Ok(Induced::Unsafe);
            }
            self.has_base = true;
        }
    }

    fn refute(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Option<Vec<Lit>>, Halt> {
        match self.solver.solve(&self.circuit, assumptions, None, budget)? {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(core) => Ok(Some(core)),
            Outcome::Unknown(reason) => Err(reason.into()),
        }
    }

    fn unroll(&mut self, machine: &Machine, budget: &Budget) {
        let (circuit, last) = (&mut self.circuit, &self.states[self.states.len() - 1]);
        let wires = circuit.wires();
        let fresh = |latch: usize| if machine.is_frozen(latch) { machine.now[latch] } else { circuit.input() };
        let latches: Vec<Lit> = (0..machine.now.len()).map(fresh).collect();
        let (mut across, mut into) = (Copier::default(), Copier::default());
        for (latch, &input) in latches.iter().enumerate() {
            across.replace(machine.now[latch], last.latches[latch]);
            across.replace(machine.next[latch], input);
            into.replace(machine.now[latch], input);
        }
        let (step, bad) = (across.copy(circuit, machine.step, 0), into.copy(circuit, machine.bad, 0));
        // A shortest path to a bad state never stutters.
        let moves = !word::equal(circuit, &last.latches, &latches);
        [!last.bad, step, moves].into_iter().for_each(|fact| self.solver.assert(circuit, fact));
        budget.charge(4 * (circuit.wires() - wires) as u64);
        self.states.push(Unrolled { latches, bad });
        self.has_base = false;
    }
}
