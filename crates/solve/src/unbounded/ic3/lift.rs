//! Widening one state to a cube of states that can all do what it does.
//!
//! The step is a relation, so the usual lifting does not apply: with the next state fixed, the frame conditions fix
//! every latch of this one. Instead each state of the cube is to make the same *change*. A latch that changed gets its
//! new value as a constant, and any other keeps whatever value it has. That makes the next state a function of this one,
//! turns the frame conditions into truths, and leaves the guard of the action to be justified by the model.

use tombac_circuit::{Copier, Gate, Lit, Model};

use crate::unbounded::cube::{Cube, LatchLit};
use crate::unbounded::machine::Machine;

/// The latches whose next values a gate reads, folded onto a few bits. A false overlap only makes a cube longer.
type Support = [u128; 2];

fn insert(support: &mut Support, latch: usize) {
    support[latch / 128 % 2] |= 1 << (latch % 128);
}

#[derive(Clone, Copy)]
struct Node {
    support: Support,
    /// The gate on a step that changes nothing, where that has been worked out.
    stuttering: Lit,
    /// For an input: its latch.
    latch: u32,
    /// The last lifting that justified it, or `ALWAYS` for a part of the constraint.
    stamp: u32,
}

const ALWAYS: u32 = u32::MAX;

pub struct Lifter {
    nodes: Vec<Node>,
    /// Replaces the next value of each latch by the present one.
    copier: Copier,
    stamp: u32,
}

impl Lifter {
    pub fn new(machine: &Machine) -> Self {
        let mut lifter = Self { nodes: Vec::new(), copier: Copier::default(), stamp: 0 };
        lifter.grow(machine);
        for (latch, (&now, &next)) in machine.now.iter().zip(&machine.next).enumerate() {
            (lifter.nodes[now.index()].latch, lifter.nodes[next.index()].latch) = (latch as u32, latch as u32);
            if now != next {
                insert(&mut lifter.nodes[next.index()].support, latch);
                lifter.nodes[next.index()].stuttering = now;
                lifter.copier.replace(next, now);
            }
        }
        for part in machine.circuit.conjuncts(machine.constraint).into_iter().chain([machine.constraint, Lit::TRUE]) {
            lifter.nodes[part.index()].stamp = ALWAYS;
        }
        lifter
    }

    fn grow(&mut self, machine: &Machine) {
        let node = |index| Node { support: [0; 2], stuttering: Lit::of_index(index), latch: 0, stamp: 0 };
        self.nodes.extend((self.nodes.len()..machine.circuit.size()).map(node));
    }

    /// Must come before a goal that reads the next state is lifted.
    pub fn prepare(&mut self, machine: &mut Machine, goal: Lit) {
        self.grow(machine);
        let mut gates = machine.circuit.cone(&[goal], |gate| self.nodes[gate.index()].support == [0; 2]);
        gates.retain(|&gate| {
            let supports = machine.circuit.operands(gate).iter().map(|operand| self.nodes[operand.index()].support);
            let support = supports.fold([0; 2], |all, own| [all[0] | own[0], all[1] | own[1]]);
            self.nodes[gate.index()].support = support;
            support != [0; 2]
        });
        self.copier.copy_gates(&mut machine.circuit, &gates);
        gates.iter().for_each(|&gate| self.nodes[gate.index()].stuttering = self.copier.image(gate));
        self.grow(machine);
    }

    /// A cube around `from`. Each of its states that meets the constraint has a next state in `into` with which `goal`
    /// holds, as it does for `from` and `to`. Also returns the work done.
    pub fn lift(&mut self, machine: &Machine, goal: Lit, from: &[bool], to: &[bool], into: &[LatchLit]) -> (Cube, u64) {
        if self.stamp == ALWAYS - 1 {
            self.nodes.iter_mut().filter(|node| node.stamp != ALWAYS).for_each(|node| node.stamp = 0);
            self.stamp = 0;
        }
        self.stamp += 1;
        let mut changed = [0; 2];
        (0..from.len()).filter(|&latch| from[latch] != to[latch]).for_each(|latch| insert(&mut changed, latch));
        let mut justification = Justification {
            lifter: self,
            machine,
            model: machine.model(from, to),
            changed,
            states: (from, to),
            pending: into.iter().map(|literal| machine.next[literal.latch()]).chain([goal]).collect(),
            choices: Vec::new(),
            cube: Cube::new(),
            work: from.len() as u64 / 4,
        };
        justification.run();
        justification.cube.sort_unstable();
        (justification.cube, justification.work)
    }
}

/// A search for latches whose values force those of some gates.
struct Justification<'a> {
    lifter: &'a mut Lifter,
    machine: &'a Machine,
    model: Model,
    changed: Support,
    states: (&'a [bool], &'a [bool]),
    pending: Vec<Lit>,
    /// False conjunctions. They come last, when one of their false operands may have been justified anyway.
    choices: Vec<Lit>,
    cube: Cube,
    work: u64,
}

impl Justification<'_> {
    fn value(&mut self, lit: Lit) -> bool {
        self.model.value(&self.machine.circuit, lit)
    }

    /// The gate that must be justified for this one, if any must.
    fn residue(&self, lit: Lit) -> Option<Lit> {
        let node = &self.lifter.nodes[lit.index()];
        let is_unchanged = if self.machine.circuit.gate(lit) == Gate::Input {
            let latch = node.latch as usize;
            (node.support == [0; 2] || self.states.0[latch] == self.states.1[latch]).then_some(true)?
        } else {
            node.support[0] & self.changed[0] == 0 && node.support[1] & self.changed[1] == 0
        };
        let gate = if is_unchanged { node.stuttering } else { lit }.positive();
        (self.lifter.nodes[gate.index()].stamp < self.lifter.stamp).then_some(gate)
    }

    fn run(&mut self) {
        let circuit = &self.machine.circuit;
        loop {
            while let Some(lit) = self.pending.pop() {
                self.work += 1;
                let Some(gate) = self.residue(lit) else { continue };
                self.lifter.nodes[gate.index()].stamp = self.lifter.stamp;
                let operands = circuit.operands(gate);
                match circuit.gate(gate) {
                    Gate::Input => {
                        let latch = self.lifter.nodes[gate.index()].latch as usize;
                        self.cube.push(LatchLit::new(latch, self.states.0[latch]));
                    }
                    Gate::And if !self.value(gate) => self.choices.push(gate),
                    Gate::Ite => {
                        let branch = if self.value(operands[0]) { operands[1] } else { operands[2] };
                        self.pending.extend([operands[0], branch]);
                    }
                    _ => self.pending.extend(operands),
                }
            }
            let Some(gate) = self.choices.pop() else { return };
            let operands = circuit.operands(gate);
            self.work += operands.len() as u64;
            if !operands.iter().any(|&operand| self.residue(operand).is_none() && !self.value(operand)) {
                let first = operands.iter().copied().find(|&operand| !self.value(operand));
                self.pending.extend(first);
            }
        }
    }
}
