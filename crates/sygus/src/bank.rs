//! Bottom-up enumeration up to observational equivalence. Programs are built in order of size from smaller ones. Of
//! those that agree on all rows of inputs only the first is kept, since it can stand in for the others on these rows.

use std::hash::Hasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxHasher;
use tombac_budget::{Budget, StopReason};

use crate::language::Language;
use crate::problem::Nonterminal;
use crate::program::Program;
use crate::term::{Columns, Tape, Terms, Value};

/// The most memory that one bank takes. Under a smaller budget it takes a quarter of that, and other strategies go on.
const MAX_BYTES: u64 = 640 << 20;
/// A program can take a thousand times longer than usual if its numbers are large, so the budget is polled often.
const PROGRAMS_PER_POLL: usize = 128;
const ROWS_PER_WORK_UNIT: usize = 16;
/// Productions with many holes can share a size among them in too many ways to list.
const MAX_PLANNING_STEPS: usize = 1 << 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    Growing,
    /// Every program of the language agrees with one in the bank.
    Exhausted,
    /// The budget has ended, or the bank has used up its share of the memory.
    Stopped(StopReason),
}

/// The programs of one nonterminal, smallest first.
#[derive(Default)]
struct Table {
    /// One column of results after another.
    values: Vec<Value>,
    /// Where in `Bank::derivations` each program is described.
    derivations: Vec<u32>,
    /// The number of programs of each finished size or less.
    ends: Vec<usize>,
    /// Positions, each with a part of its column's hash so that growing the table reads no column.
    index: HashTable<(u32, u32)>,
    /// The productions that take a program of this nonterminal and cost nothing.
    unit_productions: Vec<usize>,
}

/// All programs of one production whose holes have given sizes.
struct Job {
    production: usize,
    ranges: Vec<Range<usize>>,
    next: Vec<usize>,
}

pub struct Bank<'l> {
    pub language: &'l Language,
    rows: usize,
    tables: Vec<Table>,
    /// For each program, its production and then the position of each part.
    derivations: Vec<u32>,
    /// An evaluator for each production in use, and whether its two holes commute.
    evaluators: Vec<Option<(Columns, bool)>>,
    jobs: Vec<Job>,
    scratch: Vec<Value>,
    /// The memory in use. It is `usize::MAX` once a size has had too many jobs to list.
    words: usize,
    /// The size of the programs now being built.
    pub size: usize,
    /// How many programs have been built, kept or not.
    pub tried: usize,
}

fn hash(column: &[Value]) -> u32 {
    let mut hasher = FxHasher::default();
    column.iter().for_each(|&value| hasher.write_u64(value ^ value >> 32));
    let hash = hasher.finish();
    (hash ^ hash >> 32) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'l> Bank<'l> {
    /// A bank of whole programs on at least one row of inputs.
    pub fn new<R: AsRef<[Value]>>(terms: &mut Terms, language: &'l Language, rows: &[R]) -> Self {
        Self::of(terms, language, rows, |production| language.productions[production].head != language.tests)
    }

    /// A bank of the tests and the branches of conditionals, without the conditionals themselves.
    pub fn of_pieces<R: AsRef<[Value]>>(terms: &mut Terms, language: &'l Language, rows: &[R]) -> Self {
        Self::of(terms, language, rows, |production| !language.is_conditional(production))
    }

    fn of<R: AsRef<[Value]>>(
        terms: &mut Terms,
        language: &'l Language,
        rows: &[R],
        uses: impl Fn(usize) -> bool,
    ) -> Self {
        let mut tables: Vec<Table> = language.sorts.iter().map(|_| Table::default()).collect();
        let mut evaluators = Vec::new();
        for (index, production) in language.productions.iter().enumerate() {
            evaluators.push((uses(index) && !production.is_rare).then(|| {
                if production.cost == 0 {
                    tables[production.holes[0]].unit_productions.push(index);
                }
                let commutes = production.mirrored(terms, &language.sorts) == Some(production.body);
                (Columns::new(&Tape::new(terms, production.body), rows), commutes)
            }));
        }
        let (derivations, jobs, scratch) = Default::default();
        Self { language, rows: rows.len(), tables, derivations, evaluators, jobs, scratch, words: 0, size: 0, tried: 0 }
    }

    pub fn len(&self, nonterminal: Nonterminal) -> usize {
        self.tables[nonterminal].derivations.len()
    }

    #[inline]
    pub fn values(&self, nonterminal: Nonterminal, position: usize) -> &[Value] {
        &self.tables[nonterminal].values[position * self.rows..][..self.rows]
    }

    /// The position of the program with these results.
    pub fn find(&self, nonterminal: Nonterminal, column: &[Value]) -> Option<usize> {
        self.find_hashed(nonterminal, column, hash(column))
    }

    #[inline]
    fn find_hashed(&self, nonterminal: Nonterminal, column: &[Value], hash: u32) -> Option<usize> {
        let is_same = |&(at, other): &(u32, u32)| other == hash && self.values(nonterminal, at as usize) == column;
        self.tables[nonterminal].index.find(spread(hash), is_same).map(|entry| entry.0 as usize)
    }

    pub fn program(&self, terms: &mut Terms, nonterminal: Nonterminal, position: usize) -> Program {
        let derivation = &self.derivations[self.tables[nonterminal].derivations[position] as usize..];
        let production = &self.language.productions[derivation[0] as usize];
        let part =
            |(&hole, &position): (&Nonterminal, &u32)| crate::deeper(|| self.program(terms, hole, position as usize));
        let parts: Vec<Program> = production.holes.iter().zip(&derivation[1..]).map(part).collect();
        production.derive(terms, &parts)
    }

    /// Builds up to `effort` more programs, and stops early at the end of a size.
    pub fn grow(&mut self, effort: usize, budget: &Budget) -> Growth {
        if self.jobs.is_empty() && self.words < usize::MAX && !self.next_size() {
            return Growth::Exhausted;
        }
        let capacity = MAX_BYTES.min(budget.memory_allowed() / 4) as usize / size_of::<Value>();
        let (goal, mut polled) = (self.tried + effort, self.tried);
        while self.tried < goal && self.words <= capacity {
            let Some(mut job) = self.jobs.pop() else { break };
            if !self.run(&mut job, goal.min(polled + PROGRAMS_PER_POLL)) {
                self.jobs.push(job);
            }
            if self.tried >= polled + PROGRAMS_PER_POLL {
                let programs = self.tried - std::mem::replace(&mut polled, self.tried);
                if let Err(reason) = budget.spend((programs * self.rows.div_ceil(ROWS_PER_WORK_UNIT)) as u64) {
                    return Growth::Stopped(reason);
                }
            }
        }
        if self.words <= capacity {
            return Growth::Growing;
        }
        // More memory would not lift the bank's own limits.
        let is_own_limit = self.words == usize::MAX || MAX_BYTES <= budget.memory_allowed() / 4;
        Growth::Stopped(if is_own_limit { StopReason::GaveUp } else { StopReason::Memory })
    }

    /// Plans the next size. Returns false if no program of that size or more could be new.
    fn next_size(&mut self) -> bool {
        self.tables.iter_mut().for_each(|table| table.ends.push(table.derivations.len()));
        self.size += 1;
        let largest = |hole: &Nonterminal| self.tables[*hole].ends.partition_point(|&end| end < self.len(*hole));
        let (mut jobs, mut reach, mut steps) = (Vec::new(), 0, 0);
        for (index, production) in self.language.productions.iter().enumerate() {
            if self.evaluators[index].is_some() && production.cost > 0 {
                reach = reach.max(production.cost + production.holes.iter().map(largest).sum::<usize>());
                if let Some(left) = self.size.checked_sub(production.cost) {
                    self.plan(index, left, &mut Vec::new(), &mut jobs, &mut steps);
                }
            }
        }
        if steps > MAX_PLANNING_STEPS {
            self.words = usize::MAX;
            return true;
        }
        // Short jobs go first, so that every production is reached early in a size that will not be finished.
        jobs.sort_by_key(|job| job.ranges.iter().fold(1, |count: usize, range| count.saturating_mul(range.len())));
        jobs.reverse();
        self.jobs = jobs;
        self.size <= reach
    }

    /// Adds a job for each way to share `left` among the holes that have no range yet.
    fn plan(
        &self,
        production: usize,
        left: usize,
        ranges: &mut Vec<Range<usize>>,
        jobs: &mut Vec<Job>,
        steps: &mut usize,
    ) {
        *steps += 1 + ranges.len();
        if *steps > MAX_PLANNING_STEPS {
            return;
        }
        let holes = &self.language.productions[production].holes[ranges.len()..];
        let Some((&hole, later)) = holes.split_first() else {
            let commutes = matches!(self.evaluators[production], Some((_, true)));
            if left == 0 && !(commutes && ranges[0].start > ranges[1].start) {
                jobs.push(Job {
                    production,
                    next: ranges.iter().map(|range| range.start).collect(),
                    ranges: ranges.clone(),
                });
            }
            return;
        };
        let ends = &self.tables[hole].ends;
        for size in if later.is_empty() { left.max(1) } else { 1 }..=left.saturating_sub(later.len()) {
            if ends[size - 1] < ends[size] {
                ranges.push(ends[size - 1]..ends[size]);
                self.plan(production, left - size, ranges, jobs, steps);
                ranges.pop();
            }
        }
    }

    /// Returns whether the job is finished.
    fn run(&mut self, job: &mut Job, goal: usize) -> bool {
        let production = &self.language.productions[job.production];
        let (mut columns, commutes) =
            self.evaluators[job.production].take().expect("only productions in use have jobs");
        let mut stale = 0;
        let is_finished = loop {
            for at in stale..job.next.len() {
                columns.set_hole(at, self.values(production.holes[at], job.next[at]));
            }
            self.insert(job.production, &job.next, columns.run());
            let Some(moved) = (0..job.next.len()).rfind(|&at| job.next[at] + 1 < job.ranges[at].end) else {
                break true;
            };
            job.next[moved] += 1;
            for at in moved + 1..job.next.len() {
                job.next[at] = job.ranges[at].start.max(if commutes { job.next[0] } else { 0 });
            }
            stale = moved;
            if self.tried >= goal {
                break false;
            }
        };
        self.evaluators[job.production] = Some((columns, commutes));
        is_finished
    }

    fn insert(&mut self, production: usize, parts: &[usize], column: &[Value]) {
        self.tried += 1;
        let (head, hash) = (self.language.productions[production].head, hash(column));
        if self.find_hashed(head, column, hash).is_some() {
            return;
        }
        let table = &mut self.tables[head];
        let position = table.derivations.len();
        table.index.insert_unique(spread(hash), (position as u32, hash), |entry| spread(entry.1));
        table.values.extend_from_slice(column);
        table.derivations.push(self.derivations.len() as u32);
        self.derivations.push(production as u32);
        self.derivations.extend(parts.iter().map(|&part| part as u32));
        self.words += self.rows + 4;
        for at in 0..self.tables[head].unit_productions.len() {
            let unit = self.tables[head].unit_productions[at];
            let mut result = std::mem::take(&mut self.scratch);
            if let Some((columns, _)) = &mut self.evaluators[unit] {
                columns.set_hole(0, column);
                result.clear();
                result.extend_from_slice(columns.run());
                self.insert(unit, &[position], &result);
            }
            self.scratch = result;
        }
    }
}
