//! Which of some formulas about one state form an inductive invariant, and which of those a proof needs.
//!
//! The first part is Houdini (Flanagan and Leino): drop each candidate that fails at the start, or that a step from all
//! the others can break, until none does. Each refutation names the candidates that it used, so the second part can try
//! doing without a candidate by repeating only the refutations that used it.

use tombac_circuit::{Copier, Lit, Outcome, Solver};
use tombac_logic::{Formula, Problem};
use tombac_translate::system::System;

use crate::{Backend, Budget, Halt, Options, SolveError};

/// Making the subset smaller may take this much, which is about half a second, or as much as finding it did.
const LEAST_WORK_TO_SHRINK: u64 = 15_000_000;

/// Formulas that hold in every initial state of a problem's system, and that every step keeps.
#[derive(Clone, Debug)]
pub struct InductiveSubset {
    /// Indexes into the candidates, in ascending order.
    pub members: Vec<usize>,
    /// Whether they rule out every bad state, so that the problem has no instance.
    pub is_sufficient: bool,
    /// Whether "the state is not bad" is a further member, without which they are not inductive or not sufficient.
    pub has_property: bool,
}

/// The candidates have no temporal operator, and come in the order of preference. The property itself is preferred to
/// those from `property_rank` on. If the budget ends while the subset is being made smaller, it is given as it is.
pub fn inductive_subset(
    problem: &Problem,
    candidates: &[Formula],
    property_rank: usize,
    options: &Options,
    budget: &Budget,
) -> Result<InductiveSubset, Halt> {
    let mut system = System::observing(problem, candidates, options.settings(), budget)?;
    let mut now = system.observed.clone();
    now.insert(property_rank, !system.bad);
    let mut shift = Copier::default();
    system.latches.iter().for_each(|latch| shift.replace(latch.now, latch.next));
    let next = now.iter().map(|&lit| shift.copy(&mut system.circuit, lit, 0)).collect();
    let mut solver = Solver::new(Backend::default());
    solver.assert_within(&system.circuit, system.constraint, budget)?;
    // Renaming keeps the meaning of every candidate, so one renaming of each state can stand for all.
    solver.assert_within(&system.circuit, system.symmetry_breaker, budget)?;
    let (is_kept, supports) = (vec![true; now.len()], vec![None; now.len() + 1]);
    let mut houdini = Houdini { system, solver, now, next, is_kept, supports, budget: budget.clone() };

    let before = budget.work_done();
    houdini.drop_failing()?;
    houdini.budget = budget.clone().with_work(LEAST_WORK_TO_SHRINK.max(budget.work_done() - before));
    let is_sufficient = houdini.is_kept[property_rank];
    let kept = if is_sufficient { houdini.fewest_sufficient()? } else { houdini.without_implied()? };
    let members = kept.iter().filter(|&&it| it != property_rank).map(|&it| it - usize::from(it > property_rank));
    Ok(InductiveSubset { members: members.collect(), is_sufficient, has_property: kept.contains(&property_rank) })
}

struct Houdini {
    system: System,
    solver: Solver,
    /// Each candidate, in this state and in the next.
    now: Vec<Lit>,
    next: Vec<Lit>,
    is_kept: Vec<bool>,
    /// For each candidate, some that are enough for a step to keep it. Last, some that rule out the bad states.
    supports: Vec<Option<Vec<usize>>>,
    budget: Budget,
}

impl Houdini {
    fn kept(&self) -> Vec<usize> {
        (0..self.now.len()).filter(|&candidate| self.is_kept[candidate]).collect()
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<Outcome, Halt> {
        self.budget.spend(assumptions.len() as u64)?;
        match self.solver.solve(&self.system.circuit, assumptions, None, &self.budget).map_err(SolveError::from)? {
            Outcome::Unknown(reason) => Err(reason.into()),
            decided => Ok(decided),
        }
    }

    /// Whether the kept candidates meet an obligation, which is a place in [`Self::supports`]. If not, the candidates
    /// that are false after the step that shows it.
    fn discharge(&mut self, obligation: usize) -> Result<Result<(), Vec<usize>>, Halt> {
        if self.supports[obligation].as_ref().is_some_and(|support| support.iter().all(|&it| self.is_kept[it])) {
            return Ok(Ok(()));
        }
        let mut assumptions = match self.next.get(obligation) {
            Some(&after) => vec![self.system.step, self.system.next_constraint, !after],
            None => vec![self.system.bad],
        };
        let kept = self.kept();
        assumptions.extend(kept.iter().map(|&candidate| self.now[candidate]));
        Ok(match self.solve(&assumptions)? {
            Outcome::Sat(mut model) => {
                Err(kept.into_iter().filter(|&it| !model.value(&self.system.circuit, self.next[it])).collect())
            }
            Outcome::Unsat(mut used) => {
                // Of candidates that are one gate, the preferred one stands for all.
                let mut takes = |lit| used.iter().position(|&it| it == lit).map(|at| used.swap_remove(at)).is_some();
                self.supports[obligation] = Some(kept.into_iter().filter(|&it| takes(self.now[it])).collect());
                Ok(())
            }
            Outcome::Unknown(reason) => return Err(reason.into()),
        })
    }

    fn drop_failing(&mut self) -> Result<(), Halt> {
        for candidate in 0..self.now.len() {
            self.is_kept[candidate] =
                matches!(self.solve(&[self.system.init, !self.now[candidate]])?, Outcome::Unsat(_));
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for candidate in 0..self.now.len() {
                if self.is_kept[candidate]
                    && let Err(broken) = self.discharge(candidate)?
                {
                    broken.into_iter().chain([candidate]).for_each(|broken| self.is_kept[broken] = false);
                    has_changed = true;
                }
            }
        }
        Ok(())
    }

    /// The kept candidates that rule out the bad states, with those that keep them, and so on.
    fn needed(&mut self) -> Result<Option<Vec<usize>>, Halt> {
        let (mut pending, mut is_needed) = (vec![self.now.len()], vec![false; self.now.len()]);
        while let Some(obligation) = pending.pop() {
            if self.discharge(obligation)?.is_err() {
                return Ok(None);
            }
            let support = self.supports[obligation].iter().flatten();
            pending.extend(support.filter(|&&it| !std::mem::replace(&mut is_needed[it], true)));
        }
        Ok(Some((0..is_needed.len()).filter(|&candidate| is_needed[candidate]).collect()))
    }

    fn fewest_sufficient(&mut self) -> Result<Vec<usize>, Halt> {
        let mut needed = self.needed()?.expect("the property is kept, and rules out the bad states by itself");
        for candidate in self.kept().into_iter().rev() {
            self.is_kept[candidate] = false;
            if needed.contains(&candidate) {
                match self.needed() {
                    Ok(Some(others)) => needed = others,
                    Ok(None) => self.is_kept[candidate] = true,
                    Err(Halt::Stopped(_)) => break,
                    Err(failure) => return Err(failure),
                }
            }
        }
        Ok(needed)
    }

    /// The rest say as much as all of them did, so they are inductive too.
    fn without_implied(&mut self) -> Result<Vec<usize>, Halt> {
        for candidate in self.kept().into_iter().rev() {
            self.is_kept[candidate] = false;
            let others = self.kept().into_iter().map(|other| self.now[other]);
            let assumptions: Vec<Lit> = others.chain([!self.now[candidate]]).collect();
            self.is_kept[candidate] = !matches!(self.solve(&assumptions), Ok(Outcome::Unsat(_)));
        }
        Ok(self.kept())
    }
}
