//! Dropping the lemmas that an invariant does not need, so that a person can read it.

use std::cmp::Reverse;

use tombac_budget::{Budget, StopReason};
use tombac_circuit::Lit;

use super::cube::Cube;
use super::encoding::Encoding;
use super::ic3::Lemma;
use super::machine::Machine;
use super::symmetry::{Group, LARGEST_ORBIT};

/// Places in the list of lemmas, in ascending order.
type Subset = Vec<usize>;

/// Lemmas that together keep each of their representatives over a step.
pub(super) struct Shrinker<'a> {
    solver: Encoding,
    lemmas: &'a [Lemma],
    guards: Vec<i32>,
    step: i32,
    /// For each lemma, those that last sufficed to keep it.
    supports: Vec<Option<Subset>>,
}

impl<'a> Shrinker<'a> {
    pub fn new(machine: &Machine, step: Lit, lemmas: &'a [Lemma], budget: &Budget) -> Result<Self, StopReason> {
        let mut solver = Encoding::new(machine, budget)?;
        let step = solver.literal(&machine.circuit, step, budget)?;
        let guards: Vec<i32> = lemmas.iter().map(|_| solver.sat.new_variable()).collect();
        lemmas.iter().zip(&guards).for_each(|(lemma, &guard)| solver.exclude(guard, &lemma.cubes));
        Ok(Self { solver, lemmas, guards, step, supports: vec![None; lemmas.len()] })
    }

    /// The lemmas among those `allowed` that refute the literals. `None` if all of them do not.
    fn refute(&mut self, allowed: &[bool], literals: &[i32], budget: &Budget) -> Result<Option<Subset>, StopReason> {
        let guards = self.guards.iter().zip(allowed).map(|(&guard, &is_on)| if is_on { guard } else { -guard });
        let assumptions: Vec<i32> = guards.chain(literals.iter().copied()).collect();
        let has_model = self.solver.sat.solve(&assumptions, None, budget)?;
        Ok((!has_model).then(|| (0..allowed.len()).filter(|&at| self.solver.is_in_core(self.guards[at])).collect()))
    }

    fn keep(&mut self, allowed: &[bool], cube: &Cube, budget: &Budget) -> Result<Option<Subset>, StopReason> {
        let entered = std::iter::once(self.step).chain(cube.iter().map(|&literal| self.solver.next(literal)));
        self.refute(allowed, &entered.collect::<Vec<_>>(), budget)
    }

    /// Some lemmas with all that it takes to keep them. `None` if those `allowed` are not enough.
    fn close(
        &mut self,
        mut pending: Subset,
        allowed: &[bool],
        budget: &Budget,
    ) -> Result<Option<Vec<bool>>, StopReason> {
        let (lemmas, mut needed) = (self.lemmas, vec![false; allowed.len()]);
        while let Some(place) = pending.pop() {
            if std::mem::replace(&mut needed[place], true) {
                continue;
            }
            if !self.supports[place].as_ref().is_some_and(|support| support.iter().all(|&other| allowed[other])) {
                let Some(support) = self.keep(allowed, lemmas[place].representative(), budget)? else {
                    return Ok(None);
                };
                self.supports[place] = Some(support);
            }
            pending.extend(self.supports[place].iter().flatten());
        }
        Ok(Some(needed))
    }

    fn exclude(&mut self, target: i32, allowed: &[bool], budget: &Budget) -> Result<Option<Vec<bool>>, StopReason> {
        let Some(used) = self.refute(allowed, &[target], budget)? else { return Ok(None) };
        self.close(used, allowed, budget)
    }

    /// The `wanted` lemmas and what keeps them. All must be whole.
    pub fn keeping(mut self, wanted: Subset, budget: &Budget) -> Result<Vec<Lemma>, StopReason> {
        let all = vec![true; self.lemmas.len()];
        let needed = self.close(wanted, &all, budget)?.unwrap_or(all);
        Ok(self.select(&needed))
    }

    /// An inductive part of the lemmas that still excludes the target. After the refutations' cores have had their say,
    /// `effort` is the work spent on trying to do without each lemma that is left.
    ///
    /// `None` if a renaming of one lemma is kept only by a renaming of another that has too many.
    pub fn excluding(
        mut self,
        machine: &Machine,
        group: &Group,
        target: Lit,
        effort: u64,
        budget: &Budget,
    ) -> Result<Option<Vec<Lemma>>, StopReason> {
        let (lemmas, target) = (self.lemmas, self.solver.literal(&machine.circuit, target, budget)?);
        let all = vec![true; lemmas.len()];
        let mut needed = self.exclude(target, &all, budget)?.unwrap_or(all);

        let mut worst_first: Subset = (0..lemmas.len()).collect();
        worst_first.sort_by_key(|&at| Reverse((lemmas[at].representative().len(), lemmas[at].cubes.len())));
        let allowance = budget.clone().with_work(effort);
        for place in worst_first {
            if std::mem::replace(&mut needed[place], false) {
                let fewer = self.exclude(target, &needed, &allowance);
                needed[place] = true;
                let Ok(fewer) = fewer else { break };
                needed = fewer.unwrap_or(needed);
            }
        }

        let kept = self.select(&needed);
        let whole = |lemma: &Lemma| match lemma.is_whole {
            true => Some(lemma.clone()),
            false => Some(Lemma::new(group.orbit(lemma.representative(), LARGEST_ORBIT)?, true)),
        };
        if let Some(whole) = kept.iter().map(whole).collect() {
            return Ok(Some(whole));
        }
        for cube in kept.iter().flat_map(|lemma| &lemma.cubes[1..]) {
            if self.keep(&needed, cube, budget)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(kept))
    }

    fn select(&self, needed: &[bool]) -> Vec<Lemma> {
        self.lemmas.iter().zip(needed).filter(|(_, is_needed)| **is_needed).map(|(lemma, _)| lemma.clone()).collect()
    }
}
