//! The built-in engine driven directly, for a long series of small queries such as IC3 makes.
//!
//! Such a query needs a few conflicts at most, so the cost is in what surrounds the search. Here the assumptions that
//! two queries begin with stay propagated, a model is read in place, and one clause can hold for a single query.

use tombac_budget::{Budget, StopReason};

use super::{Cdcl, Literal, Reason, TICKS_PER_UNIT, from_dimacs, to_dimacs};

/// Up to this many conflicts, a query decides variables in a fixed ranking, which spares it the upkeep of the heap.
const EASY_CONFLICTS: u64 = 12;
const CONFLICTS_PER_RESTART: u64 = 100;
const CONFLICTS_PER_REDUCTION: u64 = 2000;
/// The ranking is renewed after one conflict for this many variables.
const VARIABLES_PER_CONFLICT: u64 = 32;
const TICKS_PER_QUERY: u64 = 30;

#[derive(Default)]
pub struct Incremental {
    engine: Cdcl,
    /// Every variable, the most active first as of `ranked_at` conflicts.
    ranking: Vec<u32>,
    ranked_at: u64,
    conflicts: u64,
    reduced_at: u64,
    /// Of the last query. The first decision levels are theirs.
    assumptions: Vec<Literal>,
    temporary: Vec<Literal>,
    core: Vec<i32>,
}

impl Incremental {
    pub fn new_variable(&mut self) -> i32 {
        let variable = self.ranking.len() + 1;
        self.ranking.push(variable as u32);
        self.engine.grow(variable);
        variable as i32
    }

    pub fn add_clause(&mut self, literals: &[i32]) {
        self.engine.backtrack(0);
        self.engine.ticks += TICKS_PER_UNIT * literals.len() as u64;
        self.engine.add(literals, &mut self.temporary);
    }

    /// Frees the clauses that unit clauses have satisfied, before the next query.
    pub fn simplify(&mut self) {
        self.engine.backtrack(0);
        self.engine.has_garbage = true;
    }

    /// Asks for a literal to be tried first.
    pub fn prefer(&mut self, literal: i32) {
        self.engine.prefer(literal, self.ranking.len());
    }

    /// In the model of the last query, until the next change.
    #[inline]
    pub fn is_true(&self, literal: i32) -> bool {
        self.engine.value(from_dimacs(literal)) > 0
    }

    /// The assumptions that the last refutation used, in ascending order.
    pub fn core(&self) -> &[i32] {
        &self.core
    }

    /// Whether the clauses, the assumptions and the `temporary` clause have a model.
    pub fn solve(
        &mut self,
        assumptions: &[i32],
        temporary: Option<&[i32]>,
        budget: &Budget,
    ) -> Result<bool, StopReason> {
        let literals = || assumptions.iter().map(|&literal| from_dimacs(literal));
        let shared = literals().zip(&self.assumptions).take_while(|(new, old)| new == *old).count();
        self.engine.backtrack(shared);
        self.assumptions.truncate(shared);
        self.assumptions.extend(literals().skip(shared));
        self.temporary.clear();
        self.temporary.extend(temporary.into_iter().flatten().map(|&literal| from_dimacs(literal)));
        self.core.clear();
        self.engine.ticks += TICKS_PER_QUERY + assumptions.len() as u64;
        self.rank_if_due();
        let has_model = self.search(temporary.is_some(), budget)?;
        self.core.sort_unstable();
        Ok(has_model)
    }

    fn rank_if_due(&mut self) {
        if (self.conflicts - self.ranked_at) * VARIABLES_PER_CONFLICT > self.ranking.len() as u64 {
            let order = &self.engine.order;
            self.ranking.sort_by(|&a, &b| order.activity(b as usize).total_cmp(&order.activity(a as usize)));
            self.ranked_at = self.conflicts;
        }
    }

    fn search(&mut self, has_temporary: bool, budget: &Budget) -> Result<bool, StopReason> {
        let Self { engine, ranking, assumptions, temporary, .. } = self;
        let (mut conflicts, mut restarts, mut restart_at) = (0, 0, CONFLICTS_PER_RESTART);
        // No variable before this place in the ranking is open.
        let mut cursor = 0;
        while !engine.contradictory {
            engine.poll(budget)?;
            let level = engine.levels.len();
            if let Some(conflict) = engine.propagate() {
                engine.contradictory = level == 0;
                if level > 0 {
                    engine.learn(conflict);
                    engine.order.decay(0.95);
                    (conflicts, self.conflicts, cursor) = (conflicts + 1, self.conflicts + 1, 0);
                }
            } else if engine.has_garbage && level == 0 {
                engine.collect_garbage();
            } else if self.conflicts - self.reduced_at > CONFLICTS_PER_REDUCTION + conflicts / 8 {
                if level == 0 {
                    engine.reduce();
                    self.reduced_at = self.conflicts;
                }
                engine.backtrack(0);
                cursor = 0;
            } else if conflicts >= restart_at {
                restarts += 1;
                restart_at = conflicts + CONFLICTS_PER_RESTART * luby(restarts + 1);
                engine.backtrack(assumptions.len());
                cursor = 0;
            } else if let Some(&assumption) = assumptions.get(level) {
                if engine.value(assumption) < 0 {
                    let behind = engine.decisions_behind_all(&[assumption]);
                    self.core.extend(behind.into_iter().chain([assumption]).map(to_dimacs));
                    return Ok(false);
                }
                engine.open_level(assumption);
            } else if has_temporary && level == assumptions.len() {
                // The clause is met by a decision, so nothing that is learnt depends on it.
                let best = temporary.iter().copied().max_by_key(|&literal| engine.value(literal));
                let Some(literal) = best.filter(|&literal| engine.value(literal) >= 0) else {
                    self.core.extend(engine.decisions_behind_all(temporary).into_iter().map(to_dimacs));
                    return Ok(false);
                };
                engine.open_level(literal);
            } else {
                let is_open = |variable: usize| engine.values[2 * variable] == 0;
                let chosen = if conflicts < EASY_CONFLICTS {
                    cursor += ranking[cursor..].iter().take_while(|&&variable| !is_open(variable as usize)).count();
                    ranking.get(cursor).map(|&variable| variable as usize)
                } else {
                    engine.order.best(is_open)
                };
                let Some(variable) = chosen else { return Ok(true) };
                engine.open_level(2 * variable as u32 + u32::from(!engine.phases[variable]));
            }
        }
        Ok(false)
    }
}

impl Cdcl {
    /// Starts a decision level at which a literal that is not false holds.
    fn open_level(&mut self, literal: Literal) {
        self.levels.push(self.trail.len());
        if self.value(literal) == 0 {
            self.assign(literal, Reason::Decision);
        }
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4 and so on of Luby, Sinclair and Zuckerman, counted from 1.
fn luby(place: u64) -> u64 {
    let half = 1 << place.ilog2();
    if place + 1 == 2 * half { half } else { luby(place + 1 - half) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_of_queries_agrees_with_brute_force() {
        const VARIABLES: i32 = 9;
        let mut random = fastrand::Rng::with_seed(1);
        let mut literals = |most: usize, least: usize| -> Vec<i32> {
            let length = random.usize(least..=most);
            (0..length).map(|_| random.i32(1..=VARIABLES) * if random.bool() { 1 } else { -1 }).collect()
        };
        let has_model = |clauses: &[Vec<i32>], assumed: &[i32]| {
            (0..1 << VARIABLES).any(|values: u32| {
                let holds = |&literal: &i32| (values >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
                assumed.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
            })
        };
        for _ in 0..20 {
            let (mut solver, mut clauses, mut assumed) = (Incremental::default(), Vec::new(), Vec::new());
            (0..VARIABLES).for_each(|_| _ = solver.new_variable());
            for query in 0..150 {
                if query % 4 == 0 {
                    clauses.push(literals(4, 2));
                    solver.add_clause(&clauses[clauses.len() - 1]);
                }
                if query % 50 == 0 {
                    solver.simplify();
                }
                assumed.truncate(query % 3);
                assumed.extend(literals(2, 0));
                let temporary = (query % 2 == 0).then(|| literals(3, 0));
                let all: Vec<Vec<i32>> = clauses.iter().cloned().chain(temporary.clone()).collect();
                if solver.solve(&assumed, temporary.as_deref(), &Budget::default()).unwrap() {
                    assert!(assumed.iter().all(|&literal| solver.is_true(literal)));
                    assert!(all.iter().all(|clause| clause.iter().any(|&literal| solver.is_true(literal))));
                } else {
                    assert!(solver.core().iter().all(|literal| assumed.contains(literal)));
                    assert!(!has_model(&all, solver.core()));
                }
            }
        }
    }
}
