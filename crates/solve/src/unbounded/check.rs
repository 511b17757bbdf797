//! The check of a proof: solvers that have seen nothing of the search refute its obligations.

use tombac_budget::Budget;
use tombac_circuit::{Circuit, Gate, Lit, Outcome, Solver};
use tombac_logic::Switch;
use tombac_sat::Incremental;

use super::obligations::{Obligation, ObligationError, Obligations, switch_literal};
use super::proof::Proof;
use crate::{Halt, InternalError};

/// An obligation that ends in a disjunction this long is refuted one disjunct at a time.
const MANY_CASES: usize = 16;

impl Proof {
    /// Fails with an internal error unless the proof is valid. Returns the assumed switches that it needs.
    pub fn check(&self, budget: &Budget) -> Result<Vec<(Switch, bool)>, Halt> {
        let Obligations { circuit, list } = self.obligations(budget).map_err(|error| match error {
            ObligationError::Stopped(reason) => Halt::from(reason),
            ObligationError::Misfit => InternalError::MisfitEvidence.into(),
        })?;
        let (mut solver, mut used) = (Solver::default(), Vec::new());
        for Obligation { kind, literals } in list {
            let core = match literals.split_last().map(|(&last, rest)| (rest, circuit.conjuncts(!last))) {
                Some((premises, claims)) if claims.len() >= MANY_CASES => {
                    by_cases(&circuit, premises, &claims, budget)?
                }
                _ => match solver.solve(&circuit, &literals, None, budget)? {
                    Outcome::Unsat(core) => Some(core),
                    Outcome::Sat(_) => None,
                    Outcome::Unknown(reason) => return Err(reason.into()),
                },
            };
            used.extend(core.ok_or(InternalError::RejectedProof(kind))?);
        }
        let is_used =
            |&assumed: &_| switch_literal(&self.system, assumed).is_some_and(|literal| used.contains(&literal));
        Ok(self.assumed.iter().copied().filter(is_used).collect())
    }
}

/// Shows that the premises imply each claim. Returns those of them that are inputs and were needed, or `None` if a claim
/// does not follow. One query for all would drag the long disjunction through every clause that it learns.
fn by_cases(circuit: &Circuit, premises: &[Lit], claims: &[Lit], budget: &Budget) -> Result<Option<Vec<Lit>>, Halt> {
    let (inputs, gates): (Vec<Lit>, Vec<Lit>) = premises.iter().partition(|&&lit| circuit.gate(lit) == Gate::Input);
    let mut writer = Solver::default();
    let mut encode = |lits: &[Lit]| -> Result<Vec<i32>, _> {
        lits.iter().map(|&lit| writer.encode_within(circuit, lit, budget)).collect()
    };
    let assumed = encode(&inputs)?;
    let cases = claims.iter().map(|&claim| encode(&circuit.conjuncts(!claim)));
    let mut cases: Vec<Vec<i32>> = cases.collect::<Result<_, _>>()?;
    // Neighbours then begin alike, and the solver keeps what it has propagated.
    cases.sort_unstable();
    gates.iter().try_for_each(|&gate| writer.assert_within(circuit, gate, budget))?;

    let (mut solver, mut is_used) = (Incremental::default(), vec![false; inputs.len()]);
    (0..writer.sat().variables()).for_each(|_| _ = solver.new_variable());
    writer.sat().clauses().for_each(|clause| solver.add_clause(clause));
    for case in cases {
        if solver.solve(&[&assumed[..], &case].concat(), None, budget)? {
            return Ok(None);
        }
        is_used.iter_mut().zip(&assumed).for_each(|(is_used, literal)| *is_used |= solver.core().contains(literal));
    }
    Ok(Some(inputs.into_iter().zip(is_used).filter(|&(_, is_used)| is_used).map(|(input, _)| input).collect()))
}
