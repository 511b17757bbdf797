//! A transition system in the binary format of AIGER 1.9.
//!
//! AIGER wants the next state as a function, and a system has a relation. So the inputs propose a state, the latches
//! take it, and one more latch says that every proposal so far was allowed. Frame `n + 1` holds state `n` of a trace.
//! All latches start at 0 and there are no constraints, which every checker can read.

use tombac_budget::{Budget, Meter, StopReason};
use tombac_circuit::{Circuit, Copier, Gate, Lit};
use tombac_logic::{Formula, Problem};
use tombac_translate::system::System;

use crate::{Halt, Options};

/// What a checker is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Property {
    /// Is a bad state reachable, whether or not a trace goes on from it?
    BadState,
    /// Is there a fair infinite path through a bad state?
    Justice,
}

/// A sequential circuit.
struct Machine {
    inputs: Vec<(Lit, String)>,
    /// Each with its next value.
    latches: Vec<(Lit, Lit, String)>,
    /// The bad state, or the conditions of the justice property.
    conditions: Vec<Lit>,
}

impl Machine {
    fn new(system: &mut System, problem: &Problem, property: Property) -> Self {
        let names: Vec<String> = (0..system.latches.len()).map(|latch| system.latch_name(problem, latch)).collect();
        let circuit = &mut system.circuit;
        let [has_started, is_valid] = [circuit.input(), circuit.input()];
        let (mut inputs, mut latches, mut proposed) = (Vec::new(), Vec::new(), Copier::default());
        for (latch, name) in system.latches.iter().zip(names) {
            let input = if latch.is_frozen() { circuit.input() } else { latch.next };
            let next = if latch.is_frozen() { circuit.ite(has_started, latch.now, input) } else { input };
            proposed.replace(latch.now, input);
            inputs.push((input, format!("next {name}")));
            latches.push((latch.now, next, name));
        }
        let is_first = circuit.and_all([system.init, system.constraint, system.symmetry_breaker]);
        let starts = proposed.copy(circuit, is_first, 0);
        // The constraint follows from validity. Repeating it spares a checker from finding that out.
        let is_state = circuit.and(is_valid, system.constraint);
        let steps = circuit.and_all([is_state, system.step, system.next_constraint]);
        latches.push((has_started, Lit::TRUE, "(started)".into()));
        latches.push((is_valid, circuit.ite(has_started, steps, starts), "(valid)".into()));
        let mut conditions = vec![circuit.and(is_state, system.bad)];
        if property == Property::Justice {
            if system.bad != Lit::TRUE {
                let was_bad = circuit.input();
                latches.push((was_bad, circuit.or(was_bad, conditions[0]), "(was bad)".into()));
                conditions[0] = circuit.and(is_valid, was_bad);
            }
            conditions.extend(&system.justice);
        }
        Self { inputs, latches, conditions }
    }
}

/// Two-input gates, numbered as AIGER has them: inputs, latches, and then each gate after its operands.
struct Graph {
    /// By the index of a gate of the circuit.
    literals: Vec<u32>,
    variables: u32,
    gates: u32,
    /// The gates in their stored form.
    bytes: Vec<u8>,
}

impl Graph {
    const TRUE: u32 = 1;

    fn new(circuit: &Circuit, machine: &Machine, budget: &Budget) -> Result<Self, StopReason> {
        let mut graph = Self { literals: vec![Self::TRUE; circuit.size()], variables: 0, gates: 0, bytes: Vec::new() };
        for leaf in machine.inputs.iter().map(|input| input.0).chain(machine.latches.iter().map(|latch| latch.0)) {
            graph.variables += 1;
            graph.literals[leaf.index()] = 2 * graph.variables;
        }
        let roots: Vec<Lit> = machine.latches.iter().map(|latch| latch.1).chain(machine.conditions.clone()).collect();
        let mut meter = Meter::new(budget);
        for gate in circuit.cone(&roots, |gate| circuit.gate(gate) != Gate::Input) {
            let operands: Vec<u32> = circuit.operands(gate).iter().map(|&operand| graph.literal(operand)).collect();
            meter.spend(operands.len())?;
            graph.literals[gate.index()] = match (circuit.gate(gate), &operands[..]) {
                (Gate::And, _) => graph.and_all(&operands),
                (Gate::Xor, &[a, b]) => graph.ite(a, b ^ 1, b),
                (Gate::Ite, &[condition, then, otherwise]) => graph.ite(condition, then, otherwise),
                (other, _) => unreachable!("a system has no {other:?} gate"),
            };
        }
        Ok(graph)
    }

    fn literal(&self, lit: Lit) -> u32 {
        self.literals[lit.index()] ^ u32::from(lit.is_negated())
    }

    fn and(&mut self, a: u32, b: u32) -> u32 {
        (self.variables, self.gates) = (self.variables + 1, self.gates + 1);
        let (own, high, low) = (2 * self.variables, a.max(b), a.min(b));
        // Each difference is stored seven bits a byte from the lowest, with the top bit set if more follow.
        for mut difference in [own - high, high - low] {
            while difference >= 0x80 {
                self.bytes.push(difference as u8 | 0x80);
                difference >>= 7;
            }
            self.bytes.push(difference as u8);
        }
        own
    }

    fn and_all(&mut self, operands: &[u32]) -> u32 {
        if let [only] = *operands {
            return only;
        }
        let (front, back) = operands.split_at(operands.len() / 2);
        let (front, back) = (self.and_all(front), self.and_all(back));
        self.and(front, back)
    }

    fn ite(&mut self, condition: u32, then: u32, otherwise: u32) -> u32 {
        let (then, otherwise) = (self.and(condition, then), self.and(condition ^ 1, otherwise));
        self.and(then ^ 1, otherwise ^ 1) ^ 1
    }
}

pub(crate) fn export(
    problem: &Problem,
    options: &Options,
    safety_goals: &[Formula],
    budget: &Budget,
) -> Result<Vec<u8>, Halt> {
    let mut system = System::new(problem, options.settings(), budget)?;
    let in_goals = problem.logic.reachable(&safety_goals.iter().map(|goal| goal.0).collect::<Vec<_>>(), |_| true);
    let is_safety = system.bad_formulas.iter().any(|formula| in_goals.binary_search(&formula.0).is_ok());
    let property = if is_safety { Property::BadState } else { Property::Justice };
    system.circuit.start_metering(budget);
    let machine = Machine::new(&mut system, problem, property);
    system.circuit.stop_metering()?;
    let graph = Graph::new(&system.circuit, &machine, budget)?;
    let Machine { inputs, latches, conditions } = &machine;

    let properties = if property == Property::BadState { "1" } else { "0 0 1" };
    let mut lines =
        vec![format!("aig {} {} {} 0 {} {properties}", graph.variables, inputs.len(), latches.len(), graph.gates)];
    lines.extend(latches.iter().map(|latch| graph.literal(latch.1).to_string()));
    lines.extend((property == Property::Justice).then(|| conditions.len().to_string()));
    lines.extend(conditions.iter().map(|&condition| graph.literal(condition).to_string()));
    let mut file = (lines.join("\n") + "\n").into_bytes();
    file.extend(&graph.bytes);

    // A symbol ends with its line, and an atom that is a string may hold anything. Names can repeat, which ABC rejects.
    let mut symbol = |kind: char, place: usize, name: &str| {
        file.extend(format!("{kind}{place} {} #{place}\n", name.escape_default()).bytes());
    };
    inputs.iter().zip(0..).for_each(|((_, name), place)| symbol('i', place, name));
    latches.iter().zip(0..).for_each(|((_, _, name), place)| symbol('l', place, name));
    Ok(file)
}
