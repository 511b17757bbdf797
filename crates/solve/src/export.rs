//! A problem as DIMACS or QDIMACS.
//!
//! A quantifier gate's literal implies its body. For an existential the body is over fresh variables of the same
//! level. For a universal it is over fresh variables of the next level, with its gates at the level after that.

use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Meter, StopReason};
use tombac_circuit::{Circuit, Gate, Lit, Solver, word};
use tombac_logic::Problem;
use tombac_translate::Translation;

use crate::error::Halt;
use crate::{Options, Refusal, SolveError};

pub(crate) fn write(problem: &Problem, options: &Options, budget: &Budget, out: &mut dyn Write) -> Result<(), Halt> {
    budget.check()?;
    let length = problem.steps.map_or(Some(1), |steps| steps.max);
    let length = length.ok_or_else(|| SolveError::from(io::Error::other("the number of steps has no upper bound")))?;
    let mut translation = Translation::new(problem, options.settings(), budget)?;
    let goal = translation.unroll(problem, length, budget)?.goal;
    let mut solver = Solver::default();
    for &fact in translation.facts().iter().chain(translation.symmetry_breakers()).chain([&goal]) {
        solver.assert_within(translation.circuit(), fact, budget)?;
    }
    let mut meter = Meter::new(budget);
    for input in translation.inputs().filter(|input| input.as_constant().is_none()) {
        solver.encode(translation.circuit(), input);
        meter.spend(1)?;
    }
    let levels = prenex(translation.circuit_mut(), &mut solver, options, budget)?;

    let inputs = translation.inputs().zip(translation.input_names(problem));
    print(inputs, &levels, &solver, &mut meter, &mut BufWriter::new(out)).map_err(|error| {
        error.downcast::<StopReason>().map_or_else(|error| SolveError::from(error).into(), Halt::Stopped)
    })
}

/// A stop is an error that wraps its reason.
fn print(
    inputs: impl Iterator<Item = (Lit, String)>,
    levels: &[usize],
    solver: &Solver,
    meter: &mut Meter,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut spend = |units: usize| meter.spend(units).map_err(io::Error::other);
    for (input, name) in inputs {
        let name = name.replace(['\n', '\r'], " ");
        match solver.dimacs(input).filter(|_| input.as_constant().is_none()) {
            Some(literal) => writeln!(out, "c {literal} {name}")?,
            None => writeln!(out, "c {} {name}", input == Lit::TRUE)?,
        }
        spend(8)?;
    }
    let solver = solver.sat();
    writeln!(out, "p cnf {} {}", solver.variables(), solver.clauses().count())?;
    if levels.iter().any(|&level| level % 2 == 1) {
        let mut variables: Vec<(usize, usize)> = levels.iter().copied().zip(1..).collect();
        variables.sort_by_key(|&(level, _)| level);
        for block in variables.chunk_by(|a, b| a.0 % 2 == b.0 % 2) {
            write!(out, "{}", ["e", "a"][block[0].0 % 2])?;
            for (_, variable) in block {
                write!(out, " {variable}")?;
                spend(1)?;
            }
            writeln!(out, " 0")?;
        }
    }
    for clause in solver.clauses() {
        for literal in clause {
            write!(out, "{literal} ")?;
            spend(1)?;
        }
        writeln!(out, "0")?;
    }
    out.flush()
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
            circuit.start_metering(budget);
            let body = circuit.instantiate(gate, &inputs);
            circuit.stop_metering()?;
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
