//! A proof for traces of any length, as the formulas that it rests on.

use serde::{Deserialize, Serialize};
use tombac_budget::Budget;
use tombac_circuit::Solver;
use tombac_logic::Problem;
use tombac_sat::Cnf;

use super::for_certificate;
use crate::unbounded::{Argument, Clause, ObligationError, Obligations, Orbit, Proof};
use crate::{Halt, InternalError, Options, Session};

/// The stored form of a [`Proof`] that assumes no switch. Its system is translated again from the problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Invariant {
    clauses: Vec<Clause>,
    argument: Argument,
}

impl From<&Proof> for Invariant {
    fn from(proof: &Proof) -> Self {
        let clauses = proof.invariant.iter().flat_map(|orbit| orbit.clauses.clone()).collect();
        Self { clauses, argument: proof.argument.clone() }
    }
}

impl Invariant {
    /// Proves again that a problem has no trace.
    pub fn find(problem: &Problem, options: &Options, budget: &Budget) -> Result<Self, Halt> {
        let mut session = Session::new(problem.clone(), for_certificate(options));
        session.decide(budget, &mut ())?;
        session.proof().map(|proof| Self::from(&**proof)).ok_or(InternalError::WrongRefutation.into())
    }

    /// The problem has no trace if all of these are unsatisfiable. Each is made when it is asked for.
    pub fn formulas<'a>(
        &self,
        problem: &Problem,
        options: &Options,
        budget: &'a Budget,
    ) -> Result<impl Iterator<Item = Result<Cnf, Halt>> + use<'a>, Halt> {
        let system = Session::new(problem.clone(), for_certificate(options)).system(budget)?;
        let invariant = self.clauses.iter().map(|clause| Orbit { clauses: vec![clause.clone()], is_whole: false });
        let proof =
            Proof { system, assumed: Vec::new(), invariant: invariant.collect(), argument: self.argument.clone() };
        let Obligations { circuit, list } = proof.obligations(budget).map_err(|error| match error {
            ObligationError::Stopped(reason) => Halt::from(reason),
            ObligationError::Misfit => InternalError::MisfitEvidence.into(),
        })?;
        Ok(list.into_iter().map(move |obligation| {
            let mut solver = Solver::default();
            obligation.literals.iter().try_for_each(|&literal| solver.assert_within(&circuit, literal, budget))?;
            Ok(Cnf::new(solver.sat().variables(), solver.sat().clauses(), budget)?)
        }))
    }
}
