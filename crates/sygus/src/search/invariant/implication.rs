//! The sample's facts as Horn clauses over cells.

use tombac_budget::StopReason;

use crate::term::Op;
use crate::worker::Worker;

/// If all premises are true, so is the conclusion. With no conclusion, they are not all true.
pub struct Implication {
    pub premises: Vec<usize>,
    pub conclusion: Option<usize>,
}

/// Adds the sample's new facts to `implications`. Fails on one that is no Horn clause.
pub fn catch_up(worker: &mut Worker, implications: &mut Vec<Implication>) -> Result<(), StopReason> {
    for fact in &worker.sample.facts[implications.len()..] {
        // A Horn clause fails in just one way, which is with at most one cell false.
        let failure = worker.terms.not(fact.term);
        let mut implication = Implication { premises: Vec::new(), conclusion: None };
        for part in worker.terms.conjuncts(failure) {
            let node = &worker.terms[part];
            match (node.op, node.args.first().map(|&arg| worker.terms[arg].op)) {
                (Op::Cell(cell), _) => implication.premises.push(cell as usize),
                (Op::Not, Some(Op::Cell(cell))) if implication.conclusion.is_none() => {
                    implication.conclusion = Some(cell as usize);
                }
                _ => return Err(StopReason::GaveUp),
            }
        }
        implications.push(implication);
    }
    Ok(())
}
