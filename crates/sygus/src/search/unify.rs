//! Enumerates the branches and the tests of a conditional program apart, and joins them by a decision tree.
//!
//! A bank is fast only on few rows, so it focuses on the conflicting ones: those that no leaf is right on, or that no
//! test tells apart. What it finds is evaluated on all rows and kept in a pool, which outlives the bank.

use rustc_hash::FxHashSet;
use tombac_budget::StopReason;

use super::enumerate::FIRST_INVERSION;
use super::pool::Pool;
use super::rows::Rows;
use super::tree::Tree;
use super::{fit, inverse};
use crate::bank::{Bank, Growth};
use crate::language::Language;
use crate::problem::START;
use crate::program::Program;
use crate::term::{Sort, Tape, Value};
use crate::worker::{Candidate, Strategy, Worker};

const FOCUS_ROWS: usize = 20;
const CONFLICTING_ROWS: usize = 10;
/// Past this many, a piece joins the pool only if it helps with a conflicting row.
const POOL_LIMIT: usize = 3_000;
/// Programs to try for each node of a tree before the tree is proposed. A large tree often only memorises.
const EFFORT_PER_NODE: usize = 600;
const MAX_EFFORT_ON_EXAMPLES: usize = 400_000;
const STEP: usize = 4_096;

pub struct Unify<'l> {
    language: &'l Language,
    /// Its rows are the sample's cells.
    pool: Pool<Program, Program>,
    focus: Option<Focus<'l>>,
    /// The number of facts that the pool's rows reflect.
    facts: usize,
    random: fastrand::Rng,
}

/// A bank on some of the rows.
struct Focus<'l> {
    bank: Bank<'l>,
    rows: Vec<usize>,
    /// How many rows there were to choose from.
    out_of: usize,
    growth: Growth,
    /// The sets of focus rows that this bank's leaves are right on, none inside an earlier one.
    patterns: Vec<u64>,
    leaves_seen: usize,
    tests_seen: usize,
    next_inversion: usize,
}

impl<'l> Unify<'l> {
    pub fn new(language: &'l Language) -> Self {
        Self { language, pool: Pool::default(), focus: None, facts: 0, random: fastrand::Rng::with_seed(1) }
    }

    fn catch_up(&mut self, worker: &Worker) -> Result<(), StopReason> {
        let sample = &worker.sample;
        // A new fact about an old row changes which leaves are right there.
        if sample.facts[self.facts..].iter().flat_map(|fact| &fact.cells).any(|&cell| cell < self.pool.inputs.len()) {
            for leaf in &mut self.pool.leaves {
                worker.budget.check()?;
                let values = leaf.tape.over(&self.pool.inputs).into_iter().enumerate();
                leaf.rows = Rows::of(values.map(|(cell, value)| sample.allows(cell, value)));
            }
            self.focus = None;
        }
        for cell in self.pool.inputs.len()..sample.cells.len() {
            worker.budget.check()?;
            self.pool.add_row(sample.cells[cell].inputs.clone(), |value| sample.allows(cell, value));
        }
        self.facts = sample.facts.len();
        Ok(())
    }

    fn refocus(&mut self, worker: &mut Worker, conflicting: &[usize]) {
        let count = self.pool.inputs.len();
        let mut others: Vec<usize> = (0..count).collect();
        self.random.shuffle(&mut others);
        let earlier = self.focus.take().map_or_else(Vec::new, |focus| focus.rows);
        let mut seen = FxHashSet::default();
        let rows = conflicting.iter().take(CONFLICTING_ROWS).chain(earlier.iter().take(4)).chain(&others);
        let rows: Vec<usize> = rows.copied().filter(|&row| seen.insert(row)).take(FOCUS_ROWS).collect();
        let inputs: Vec<&Vec<Value>> = rows.iter().map(|&row| &self.pool.inputs[row]).collect();
        let bank = Bank::of_pieces(&mut worker.terms, self.language, &inputs);
        let (growth, patterns, next_inversion) = (Growth::Growing, Vec::new(), FIRST_INVERSION);
        self.focus =
            Some(Focus { bank, rows, out_of: count, growth, patterns, leaves_seen: 0, tests_seen: 0, next_inversion });
    }

    /// Grows the bank by half, or until a piece helps with the conflicting rows.
    fn grow(&mut self, worker: &mut Worker, conflicting: &[usize]) -> Result<(), StopReason> {
        let Some(mut focus) = self.focus.take() else { return Ok(()) };
        let goal = focus.bank.tried + focus.bank.tried / 2 + STEP / 4;
        let mut has_helped = false;
        while focus.growth == Growth::Growing && focus.bank.tried < goal && !has_helped {
            worker.check()?;
            focus.growth = focus.bank.grow(STEP.min(goal - focus.bank.tried), &worker.budget);
            has_helped = self.take_leaves(worker, &mut focus)? | self.take_tests(worker, &mut focus, conflicting)?;
        }
        if !has_helped && (focus.bank.tried >= focus.next_inversion || focus.growth != Growth::Growing) {
            focus.next_inversion = 3 * focus.bank.tried;
            let inputs: Vec<Vec<Value>> = focus.rows.iter().map(|&row| self.pool.inputs[row].clone()).collect();
            let targets: Option<Vec<Value>> = focus.rows.iter().map(|&row| worker.sample.cells[row].target).collect();
            if let Some(program) = targets.and_then(|targets| inverse::solve(worker, &focus.bank, &inputs, &targets)) {
                self.add_leaf(worker, program);
            }
        }
        self.pool.leaves.sort_by_key(|leaf| leaf.payload.size);
        self.pool.tests.sort_by_key(|test| test.payload.size);
        self.focus = Some(focus);
        Ok(())
    }

    /// Returns whether a row got its first leaf.
    fn take_leaves(&mut self, worker: &mut Worker, focus: &mut Focus) -> Result<bool, StopReason> {
        let uncovered = self.pool.uncovered().count();
        for position in std::mem::replace(&mut focus.leaves_seen, focus.bank.len(START))..focus.leaves_seen {
            let values = focus.rows.iter().zip(focus.bank.values(START, position));
            let pattern =
                values.fold(0, |pattern, (&row, &value)| pattern << 1 | u64::from(worker.sample.allows(row, value)));
            if pattern != 0 && focus.patterns.iter().all(|earlier| pattern & !earlier != 0) {
                focus.patterns.push(pattern);
                worker.budget.check()?;
                let program = focus.bank.program(&mut worker.terms, START, position);
                self.add_leaf(worker, program);
            }
        }
        Ok(self.pool.uncovered().count() < uncovered)
    }

    fn add_leaf(&mut self, worker: &Worker, program: Program) {
        let tape = Tape::new(&worker.terms, program.term);
        let leaf = self.pool.piece(program, tape, |cell, value| worker.sample.allows(cell, value));
        let is_new =
            self.pool.leaves.iter().all(|old| old.payload.size > leaf.payload.size || !leaf.rows.is_subset(&old.rows));
        if is_new && (self.pool.leaves.len() < POOL_LIMIT || leaf.rows.common(&self.pool.uncovered()) > 0) {
            self.pool.leaves.push(leaf);
        }
    }

    /// Returns whether a test tells conflicting rows apart.
    fn take_tests(
        &mut self,
        worker: &mut Worker,
        focus: &mut Focus,
        conflicting: &[usize],
    ) -> Result<bool, StopReason> {
        let tests = self.language.tests;
        let places: Vec<usize> = (0..focus.rows.len()).filter(|&at| conflicting.contains(&focus.rows[at])).collect();
        let mut helpful = 0;
        for position in std::mem::replace(&mut focus.tests_seen, focus.bank.len(tests))..focus.tests_seen {
            let values = focus.bank.values(tests, position);
            let helps = places.iter().any(|&at| values[at] != values[places[0]]);
            if position < POOL_LIMIT && self.pool.tests.len() < 4 * POOL_LIMIT || helps && helpful < 8 {
                worker.budget.check()?;
                let program = focus.bank.program(&mut worker.terms, tests, position);
                if self.pool.tests.iter().all(|old| old.payload.term != program.term) {
                    let tape = Tape::new(&worker.terms, program.term);
                    self.pool.tests.push(self.pool.piece(program, tape, |_, value| value == 1));
                    helpful += usize::from(helps);
                }
            }
        }
        Ok(helpful > 0)
    }

    fn build(&self, worker: &mut Worker, tree: &Tree) -> Program {
        tree.fold(&mut |index, branches| match branches {
            Some([then, otherwise]) => {
                self.language.branch(&mut worker.terms, &self.pool.tests[index].payload, then, otherwise)
            }
            None => self.pool.leaves[index].payload.clone(),
        })
    }

    /// Whether enough has been tried that a much smaller program is unlikely.
    fn has_searched_enough(&self, worker: &Worker, program: &Program) -> bool {
        let size = program.size as usize;
        let effort = match worker.setup.spec.is_ground {
            true => (4 * EFFORT_PER_NODE * size).min(MAX_EFFORT_ON_EXAMPLES),
            false => EFFORT_PER_NODE * size,
        };
        self.focus.as_ref().is_some_and(|focus| {
            focus.growth != Growth::Growing || focus.bank.size >= size || focus.bank.tried >= effort
        })
    }
}

impl Strategy for Unify<'_> {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason> {
        if worker.sample.cells.is_empty() {
            worker.sample.cell(0, vec![0; self.language.parameters.len()]);
        }
        self.catch_up(worker)?;
        if worker.setup.spec.is_ground && self.language.sorts[START] == Sort::Int {
            for plane in fit::planes(worker, &self.language.parameters, &mut self.random)? {
                worker.embed(&[plane]).into_iter().flatten().for_each(|program| self.add_leaf(worker, program));
            }
        }
        let mut best: Option<Program> = None;
        loop {
            worker.check()?;
            let uncovered: Vec<usize> = self.pool.uncovered().iter().collect();
            let is_covered = uncovered.is_empty();
            let conflicting = match if is_covered { self.pool.learn(&worker.budget)? } else { Err(uncovered) } {
                Ok(tree) => {
                    let built = self.build(worker, &tree);
                    let program = best.take().filter(|best| best.size <= built.size).unwrap_or(built);
                    if self.has_searched_enough(worker, &program) {
                        return Ok(Some(Candidate::of_programs(vec![program])));
                    }
                    best = Some(program);
                    Vec::new()
                }
                Err(rows) => rows,
            };
            let is_in_focus = self.focus.as_ref().is_some_and(|focus| {
                let in_focus = |row: &usize| focus.rows.contains(row);
                match (&conflicting[..], is_covered) {
                    ([], _) => 2 * self.pool.inputs.len() < 3 * focus.out_of,
                    (_, true) => conflicting.iter().take(CONFLICTING_ROWS).all(in_focus),
                    (_, false) => conflicting.iter().any(in_focus),
                }
            });
            if !is_in_focus {
                self.refocus(worker, &conflicting);
            } else {
                match self.focus.as_ref().map(|focus| focus.growth) {
                    Some(Growth::Exhausted) => return Err(StopReason::GaveUp),
                    Some(Growth::Stopped(reason)) => return Err(reason),
                    _ => {}
                }
            }
            self.grow(worker, if is_covered { &conflicting } else { &[] })?;
        }
    }
}
