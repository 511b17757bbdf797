//! A problem as DIMACS or QDIMACS.
//!
//! A quantifier gate's literal implies its body. For an existential the body is over fresh variables of the same
//! level. For a universal it is over fresh variables of the next level, with its gates at the level after that.

use std::io::Write;

use rustc_hash::FxHashMap;
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Gate, Lit, Solver, word};
use tombac_logic::Problem;
use tombac_translate::Translation;

use crate::error::Halt;
use crate::{Options, Refusal, SolveError};

pub(crate) fn write(problem: &Problem, options: &Options, budget: &Budget, out: &mut dyn Write) -> Result<(), Halt> {
    let length = problem.steps.map_or(Some(1), |steps| steps.max);
    let length =
        length.ok_or_else(|| SolveError::from(std::io::Error::other("the number of steps has no upper bound")))?;
    let mut translation = Translation::new(problem, options.settings());
    let goal = translation.unroll(problem, length, budget)?.goal;
    let mut solver = Solver::default();
    for &fact in translation.facts().iter().chain(translation.symmetry_breakers()).chain([&goal]) {
        solver.assert(translation.circuit(), fact);
    }
    let mut text = Vec::new();
    for (name, lit) in translation.named_inputs(problem) {
        let place =
            lit.as_constant().map_or_else(|| solver.encode(translation.circuit(), lit).to_string(), |c| c.to_string());
        text.extend(format!("c {place} {}\n", name.replace(['\n', '\r'], " ")).bytes());
    }
    let levels = prenex(translation.circuit_mut(), &mut solver, options, budget)?;

    let mut dimacs = Vec::new();
    solver.sat().write_dimacs(&[], &mut dimacs).map_err(SolveError::from)?;
    let (header, clauses) = dimacs.split_at(dimacs.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    text.extend(header);
    if levels.iter().any(|&level| level % 2 == 1) {
        let mut variables: Vec<(usize, usize)> = levels.into_iter().zip(1..).collect();
        variables.sort_unstable();
        for block in variables.chunk_by(|a, b| a.0 % 2 == b.0 % 2) {
            let numbers: Vec<String> = block.iter().map(|(_, variable)| variable.to_string()).collect();
            text.extend(format!("{} {} 0\n", ["e", "a"][block[0].0 % 2], numbers.join(" ")).bytes());
        }
    }
    Ok(out.write_all(&text).and_then(|()| out.write_all(clauses)).map_err(SolveError::from)?)
}

/// Gives every quantifier gate its meaning, and returns the level of each variable. Odd levels are universal.
fn prenex(circuit: &mut Circuit, solver: &mut Solver, options: &Options, budget: &Budget) -> Result<Vec<usize>, Halt> {
    // The universal player may pick any bits, also ones that are no function. The body must have a value even then.
    circuit.distrust_selectors();
    let mut input_levels: FxHashMap<Lit, usize> = FxHashMap::default();
    let (mut levels, mut level) = (Vec::new(), 0);
    let mut pending: Vec<Lit> = std::iter::from_fn(|| solver.next_new_quantifier()).collect();
    while !pending.is_empty() {
        // A level's existentials must all be opened before the universals that close it.
        let closes = pending.iter().all(|gate| !gate.is_negated());
        if closes {
            levels.resize(solver.sat().variables(), level);
            level += 2;
        }
        for gate in pending.extract_if(.., |gate| gate.is_negated() != closes).collect::<Vec<_>>() {
            budget.check()?;
            if circuit.wires() > options.max_size() {
                return Err(Refusal::TooLarge.into());
            }
            let inputs = word::inputs(circuit, circuit.template(gate).bound_inputs());
            input_levels.extend(inputs.iter().map(|&input| (input, level - usize::from(closes))));
            let body = circuit.instantiate(gate, &inputs);
            solver.define(circuit, gate, body.negate_if(gate.is_negated()));
        }
        pending.extend(std::iter::from_fn(|| solver.next_new_quantifier()));
    }
    levels.resize(solver.sat().variables(), level);
    for input in (0..circuit.size()).map(Lit::of_index).filter(|&lit| circuit.gate(lit) == Gate::Input) {
        if let Some(variable) = solver.dimacs(input) {
            levels[variable as usize - 1] = input_levels.get(&input).copied().unwrap_or(0);
        }
    }
    Ok(levels)
}
