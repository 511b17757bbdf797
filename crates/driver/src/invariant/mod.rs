//! The invariant behind a proof for traces of any length, in the model's own language.
//!
//! The proof's clauses only suggest candidates. Each is spelled by the front end and read back from that text, and a
//! fresh solver chooses among what was read. So what is printed is what has been checked, whatever the spelling did.

mod candidates;
mod ground;
mod lift;

use std::sync::Arc;

use tombac_budget::{Budget, StopReason};
use tombac_frontend::{FrontEnd, LoadError, Lowered, Query};
use tombac_logic::Formula;
use tombac_report::Invariant;
use tombac_solve::{Argument, Proof, Session, Technique, inductive_subset};

use self::candidates::Candidates;
use crate::search::Solved;
use crate::{Failure, Phase, Progress};

/// About three seconds. Most invariants take far less than their proof did.
const WORK: u64 = 100_000_000;
/// How many texts are read between two copies of the problem, one of which a text that is refused destroys.
const BATCH: usize = 32;

/// `None` unless the stage has a proof for traces of any length. Only a fault of tombac's own is a failure.
pub(crate) fn describe(solved: &Solved, progress: &Progress, budget: &Budget) -> Result<Option<Invariant>, Failure> {
    let Some(proof) = solved.instances().proof() else { return Ok(None) };
    progress.enter(Phase::Invariant);
    match from_proof(solved, proof, &budget.clone().with_work(WORK)) {
        Ok(invariant) => Ok(Some(invariant)),
        Err(fault @ Failure::Internal(_)) => Err(fault),
        Err(Failure::Stopped(StopReason::Work)) => Ok(Some(unprinted("it takes too long to put into words"))),
        Err(Failure::Stopped(reason)) => Ok(Some(unprinted(&reason.to_string()))),
        Err(_) => Ok(Some(unprinted("it is too large"))),
    }
}

fn unprinted(reason: &str) -> Invariant {
    Invariant { reason: Some(reason.to_owned()), ..Invariant::default() }
}

fn from_proof(solved: &Solved, proof: &Proof, budget: &Budget) -> Result<Invariant, Failure> {
    if let Argument::Ranking(_) = proof.argument {
        return Ok(unprinted("the proof is about which steps can recur for ever"));
    }
    let (driver, mut lowered) = (&solved.context.driver, solved.context.lowered.clone());
    // The proof is about the bounds in which total orders are fixed.
    lowered.problem.bounds = solved.instances().problem().bounds.clone();
    let Some(speller) = driver.model().speller(&lowered) else {
        return Ok(unprinted("this language cannot write one"));
    };
    let candidates = Candidates::of(proof, &lowered.problem.bounds, &*speller, budget)?;
    let (read, formulas) = read_back(driver.model(), lowered.clone(), &candidates.texts, budget)?;
    let (places, formulas): (Vec<usize>, Vec<Formula>) =
        formulas.into_iter().enumerate().filter_map(|(place, formula)| Some((place, formula?))).unzip();
    let property_rank = places.partition_point(|&place| place < candidates.general);
    let subset = inductive_subset(&read.problem, &formulas, property_rank, &driver.config().auxiliary(), budget)?;
    if !subset.is_sufficient
        && let Argument::Induction { .. } = proof.argument
        && let Some(proof) = without_induction(solved, budget)?
    {
        return from_proof(solved, &proof, budget);
    }
    let reason = match () {
        () if subset.is_sufficient => None,
        () if candidates.mention_monitors => Some("the proof also speaks of earlier or later states, through monitors"),
        () if places.len() < candidates.texts.len() || candidates.have_unspelled => {
            Some("the proof also speaks of atoms or relations that the model cannot name")
        }
        () => Some("the proof also depends on particular atoms, such as witnesses or given ones, or on their number"),
    };
    Ok(Invariant {
        formulas: subset.members.iter().map(|&member| candidates.texts[places[member]].clone()).collect(),
        sufficient: subset.is_sufficient,
        with_property: subset.has_property,
        reason: reason.map(str::to_owned),
    })
}

/// Induction over several steps leaves no invariant, so another engine is asked for one.
fn without_induction(solved: &Solved, budget: &Budget) -> Result<Option<Arc<Proof>>, Failure> {
    let mut options = solved.context.driver.config().auxiliary();
    [Technique::Induction, Technique::Deepening].into_iter().for_each(|it| options.techniques.disable(it));
    let mut session = Session::new(solved.instances().problem().clone(), options);
    session.solve(&[], budget, &mut ())?.into_model()?;
    Ok(session.proof().filter(|proof| !matches!(proof.argument, Argument::Induction { .. })).cloned())
}

/// What each text means, if it is a formula of the model.
fn read_back(
    model: &dyn FrontEnd,
    mut lowered: Lowered,
    texts: &[String],
    budget: &Budget,
) -> Result<(Lowered, Vec<Option<Formula>>), StopReason> {
    let (mut formulas, mut pending) = (Vec::new(), texts.chunks(BATCH).rev().collect::<Vec<_>>());
    while let Some(batch) = pending.pop() {
        budget.spend((lowered.problem.logic.len() * batch.len()) as u64)?;
        let read = batch.iter().try_fold((lowered.clone(), Vec::new()), |(lowered, mut read), text| {
            let (lowered, query) = model.lower_query(lowered, &text.as_str().into(), &[], budget)?;
            read.push(if let Query::Formula(formula) = query { Some(formula) } else { None });
            Ok((lowered, read))
        });
        match read {
            Ok((extended, read)) => {
                lowered = extended;
                formulas.extend(read);
            }
            Err(LoadError::Stopped(reason)) => return Err(reason),
            Err(_) if batch.len() == 1 => formulas.push(None),
            Err(_) => pending.extend(batch.chunks(1).rev()),
        }
    }
    Ok((lowered, formulas))
}
