//! The states that a search starts from, and whether a cube has one of them.

use tombac_budget::{Budget, StopReason};

use crate::unbounded::cube::{Cube, LatchLit, State};
use crate::unbounded::encoding::Encoding;
use crate::unbounded::machine::Machine;

pub enum Start {
    One(State),
    Initial(Box<InitialStates>),
}

pub struct InitialStates {
    solver: Encoding,
    /// The value of each latch that `init` plainly fixes.
    fixed: Vec<Option<bool>>,
    /// The last one that the solver found.
    example: Option<State>,
}

impl Start {
    pub fn initial(machine: &Machine, budget: &Budget) -> Result<Self, StopReason> {
        let mut solver = Encoding::of_one_state(machine, budget)?;
        solver.assert(&machine.circuit, machine.init, budget)?;
        let (latches, mut fixed) = (machine.latches_by_gate(), vec![None; machine.now.len()]);
        for conjunct in machine.circuit.conjuncts(machine.init) {
            if let Some(latch) = latches[conjunct.index()] {
                fixed[latch as usize] = Some(!conjunct.is_negated());
            }
        }
        Ok(Self::Initial(Box::new(InitialStates { solver, fixed, example: None })))
    }

    /// One of the states that lies in the cube.
    pub fn state_in(&mut self, cube: &[LatchLit], budget: &Budget) -> Result<Option<&State>, StopReason> {
        let is_inside = |state: &State| cube.iter().all(|literal| literal.holds_in(state));
        let InitialStates { solver, fixed, example } = match self {
            Self::One(state) => return Ok(Some(&*state).filter(|state| is_inside(state))),
            Self::Initial(initial) => &mut **initial,
        };
        if cube.iter().any(|literal| fixed[literal.latch()] == Some(!literal.value())) {
            return Ok(None);
        }
        if !example.as_ref().is_some_and(is_inside) {
            let assumptions: Vec<i32> = cube.iter().map(|&literal| solver.now(literal)).collect();
            if !solver.sat.solve(&assumptions, None, budget)? {
                return Ok(None);
            }
            *example = Some(solver.state());
        }
        Ok(example.as_ref())
    }

    /// Gives `part` back literals of `whole`, which has none of the states, until it has none either.
    pub fn keep_apart(&mut self, part: &mut Cube, whole: &[LatchLit], budget: &Budget) -> Result<(), StopReason> {
        while let Some(state) = self.state_in(part, budget)? {
            // A latch that is set where it starts clear says more than one that is still clear.
            let differing = whole.iter().filter(|literal| !literal.holds_in(state)).max_by_key(|lit| lit.value());
            let &literal = differing.expect("the whole cube has no state to start from");
            part.insert(part.partition_point(|&other| other < literal), literal);
        }
        Ok(())
    }
}
