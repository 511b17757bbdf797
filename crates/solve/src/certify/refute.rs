//! Having a formula refuted, and checking the proof as it arrives.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader};
use std::rc::Rc;

use tombac_budget::{Budget, Outcome, StopReason};
use tombac_proof::{Checker, Error as ProofError, Flaw, LratReader, Step};
use tombac_sat::{Backend, Cnf, ExternalError, ProofSink};

use super::lrat_text::LratText;

#[derive(Debug, thiserror::Error)]
pub enum RefuteError {
    #[error(transparent)]
    Stopped(#[from] StopReason),
    #[error("the formula is satisfiable")]
    Satisfiable,
    #[error("the proof fails its check: {0}")]
    Rejected(ProofError),
    #[error(transparent)]
    External(#[from] ExternalError),
    /// The proof could not be written, or read back from an outside solver.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<ProofError> for RefuteError {
    fn from(error: ProofError) -> Self {
        match error {
            ProofError::Stopped(reason) => Self::Stopped(reason),
            ProofError::Io(error) => Self::Io(error),
            error => Self::Rejected(error),
        }
    }
}

/// Returns the number of steps in a proof that has passed its check. `copy` gets the proof as text.
pub fn refute(cnf: &Cnf, backend: &Backend, copy: Option<File>, budget: &Budget) -> Result<u64, RefuteError> {
    let mut checker = Checker::new(budget);
    cnf.clauses().try_for_each(|clause| checker.assume(clause))?;
    let mut judge = Judge { checker, copy: copy.map(|file| LratText::new(file, cnf.clause_count())) };
    if let Backend::External(words) = backend {
        judge.follow_outside_solver(words, cnf, budget)?;
        return judge.finish();
    }
    let search = budget.child();
    let sink = Rc::new(RefCell::new(Sink { judge, error: None, search: search.clone() }));
    let outcome = tombac_sat::solve_with_proof(cnf, sink.clone(), &search);
    let mut sink = sink.borrow_mut();
    sink.error.take().map_or_else(|| require_unsat(outcome), Err)?;
    sink.judge.finish()
}

fn require_unsat(outcome: tombac_sat::Outcome) -> Result<(), RefuteError> {
    match outcome {
        Outcome::Unsat(_) => Ok(()),
        Outcome::Sat(_) => Err(RefuteError::Satisfiable),
        Outcome::Unknown(reason) => Err(reason.into()),
    }
}

/// Checks each step, and copies those that pass.
struct Judge {
    checker: Checker,
    copy: Option<LratText>,
}

impl Judge {
    fn derive(&mut self, id: i64, clause: &[i32], hints: &[i64]) -> Result<(), RefuteError> {
        if !self.checker.is_refuted() {
            self.checker.derive(id, clause, hints)?;
            self.copy.iter_mut().try_for_each(|copy| copy.derive(id, clause, hints))?;
        }
        Ok(())
    }

    fn delete(&mut self, id: i64) {
        if self.checker.delete(id) {
            self.copy.iter_mut().for_each(|copy| copy.delete(id));
        }
    }

    fn finish(&mut self) -> Result<u64, RefuteError> {
        self.copy.iter_mut().try_for_each(LratText::flush)?;
        Ok(self.checker.finish()?)
    }

    /// A file that does not even begin as LRAT means that the solver was called wrongly, and says nothing of the verdict.
    fn follow_outside_solver(&mut self, words: &[String], cnf: &Cnf, budget: &Budget) -> Result<(), RefuteError> {
        let no_proof = |why: &str| RefuteError::from(ExternalError::NoProof(words.join(" "), why.into()));
        let (outcome, proof) = tombac_sat::solve_with_proof_file(words, cnf, budget)?;
        require_unsat(outcome)?;
        // By its path, since the solver may have put another file in its place.
        let file = proof.and_then(|proof| File::open(proof.path()).ok()).ok_or_else(|| no_proof("its file is gone"))?;
        let mut reader = LratReader::new(BufReader::new(file), budget)?;
        match self.follow(&mut reader) {
            Err(RefuteError::Rejected(error)) if self.checker.derived() == 0 => Err(match error {
                ProofError::Incomplete => no_proof("its file holds no step"),
                ProofError::Malformed { .. } | ProofError::Unjustified { flaw: Flaw::StaleId, .. } => {
                    no_proof("its file is in another format, such as DRAT")
                }
                error => RefuteError::Rejected(error),
            }),
            followed => followed,
        }
    }

    fn follow(&mut self, reader: &mut LratReader<BufReader<File>>) -> Result<(), RefuteError> {
        while !self.checker.is_refuted() {
            match reader.next_step()?.ok_or(ProofError::Incomplete)? {
                Step::Derive { id, clause, hints } => self.derive(id, clause, hints)?,
                Step::Delete(ids) => ids.iter().for_each(|&id| self.delete(id)),
            }
        }
        Ok(())
    }
}

/// Keeps the first error, and ends the search.
struct Sink {
    judge: Judge,
    error: Option<RefuteError>,
    search: Budget,
}

impl ProofSink for Sink {
    fn derive(&mut self, id: i64, clause: &[i32], hints: &[i64]) {
        if self.error.is_none()
            && let Err(error) = self.judge.derive(id, clause, hints)
        {
            self.error = Some(error);
            self.search.cancel();
        }
    }

    fn delete(&mut self, id: i64) {
        self.judge.delete(id);
    }
}
