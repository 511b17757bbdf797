//! Lemmas about the states that can be reached within a number of steps, and how to get general ones.

use rustc_hash::FxHashSet;
use tombac_budget::StopReason;

use super::step::{Passage, Step};
use crate::decide::Model;
use crate::term::{Linear, Op, Term, Terms};
use crate::worker::Worker;

/// The level of a lemma that holds after any number of steps.
pub const ALWAYS: usize = usize::MAX;
/// How many sums of two bounds are tried for one lemma.
const MAX_SUMS: usize = 24;

/// The states of a function that satisfy all of some literals.
#[derive(Clone)]
pub struct Region {
    pub function: usize,
    pub literals: Vec<Term>,
}

/// No state of the region is reached within `level` steps of a start.
struct Lemma {
    region: Region,
    outside: Term,
    level: usize,
}

pub struct Frames {
    pub steps: Vec<Step>,
    lemmas: Vec<Lemma>,
}

pub enum Entry {
    /// A step that may lead into the region.
    By(usize, Model),
    /// There is none, even into the larger region that is given.
    None(Region),
}

impl Frames {
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps, lemmas: Vec::new() }
    }

    /// What is known of the states within `level` steps.
    pub fn known(&self, function: Option<usize>, level: usize) -> Vec<Term> {
        let applies = |lemma: &&Lemma| Some(lemma.region.function) == function && lemma.level >= level;
        self.lemmas.iter().filter(applies).map(|lemma| lemma.outside).collect()
    }

    pub fn add(&mut self, terms: &mut Terms, region: Region, level: usize) {
        self.lemmas.retain(|lemma| lemma.level > level || !region.covers(&lemma.region));
        self.lemmas.push(Lemma { outside: region.outside(terms), region, level });
    }

    /// Whether a lemma plainly rules out the region.
    pub fn excludes(&self, region: &Region, level: usize) -> bool {
        self.lemmas.iter().any(|lemma| lemma.level >= level && lemma.region.covers(region))
    }

    /// Looks for a way into the region, in `level` steps at most, from a state outside it.
    pub fn entry(&mut self, worker: &mut Worker, region: &Region, level: usize) -> Result<Entry, StopReason> {
        let mut needed = FxHashSet::default();
        for index in 0..self.steps.len() {
            let Step { from, to, .. } = self.steps[index];
            if to != Some(region.function) || from.is_some() && level == 0 {
                continue;
            }
            let mut before = self.known(from, level.saturating_sub(1));
            before.extend((from == to).then(|| region.outside(&mut worker.terms)));
            match self.steps[index].take(worker, &before, &region.literals)? {
                Passage::Open(model) => return Ok(Entry::By(index, model)),
                Passage::Closed { after, .. } => needed.extend(after),
            }
        }
        Ok(Entry::None(region.with(|literal| needed.contains(&literal))))
    }

    /// Adds a lemma for a region that has no entry, made as large and as lasting as it can be. Returns its level.
    pub fn learn(
        &mut self,
        worker: &mut Worker,
        mut region: Region,
        mut level: usize,
        last_level: usize,
    ) -> Result<usize, StopReason> {
        for literal in region.literals.clone().into_iter().rev() {
            if region.literals.contains(&literal)
                && let Entry::None(larger) = self.entry(worker, &region.with(|other| other != literal), level)?
            {
                region = larger;
            }
        }
        let mut tries = 0;
        'merging: while tries < MAX_SUMS {
            for merged in region.sums(&mut worker.terms).into_iter().take(MAX_SUMS - tries) {
                tries += 1;
                if let Entry::None(larger) = self.entry(worker, &merged, level)? {
                    region = larger;
                    continue 'merging;
                }
            }
            break;
        }
        while level < last_level
            && let Entry::None(larger) = self.entry(worker, &region, level + 1)?
        {
            (region, level) = (larger, level + 1);
        }
        self.add(&mut worker.terms, region, level);
        Ok(level)
    }

    /// Moves lemmas up a level where they hold there. Returns whether those left above an emptied level, which then
    /// support each other, now hold always.
    pub fn promote(&mut self, worker: &mut Worker, last_level: usize) -> Result<bool, StopReason> {
        for level in 0..=last_level {
            let own = self.lemmas.iter().filter(|lemma| lemma.level == level);
            for region in own.map(|lemma| lemma.region.clone()).collect::<Vec<_>>() {
                if !self.excludes(&region, level + 1)
                    && let Entry::None(larger) = self.entry(worker, &region, level + 1)?
                {
                    self.add(&mut worker.terms, larger, level + 1);
                }
            }
            if self.lemmas.iter().all(|lemma| lemma.level != level) {
                self.lemmas.iter_mut().filter(|lemma| lemma.level > level).for_each(|lemma| lemma.level = ALWAYS);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each function, the lasting lemmas that the proof of the forbidding rules uses.
    pub fn proof(&mut self, worker: &mut Worker) -> Result<Vec<Vec<Term>>, StopReason> {
        let mut parts = vec![Vec::new(); worker.setup.languages.len()];
        let mut pending = vec![(None, Term::FALSE)];
        while let Some((function, claim)) = pending.pop() {
            let broken = worker.terms.not(claim);
            for index in 0..self.steps.len() {
                let Step { from: Some(from), to, .. } = self.steps[index] else { continue };
                if to != function {
                    continue;
                }
                // What is in use already comes first, so that it is blamed first.
                let before = [parts[from].clone(), self.known(Some(from), ALWAYS)].concat();
                let Passage::Closed { before, .. } = self.steps[index].take(worker, &before, &[broken])? else {
                    return Err(StopReason::GaveUp);
                };
                for lemma in before {
                    if !parts[from].contains(&lemma) {
                        parts[from].push(lemma);
                        pending.push((Some(from), lemma));
                    }
                }
            }
        }
        Ok(parts)
    }
}

impl Region {
    fn outside(&self, terms: &mut Terms) -> Term {
        let inside = terms.all(&self.literals);
        terms.not(inside)
    }

    fn covers(&self, other: &Self) -> bool {
        self.function == other.function && self.literals.iter().all(|literal| other.literals.contains(literal))
    }

    fn with(&self, keeps: impl Fn(Term) -> bool) -> Self {
        Self { function: self.function, literals: self.literals.iter().copied().filter(|&part| keeps(part)).collect() }
    }

    /// Larger regions, in which two bounds give way to their sum. That is how lemmas come to relate variables.
    fn sums(&self, terms: &mut Terms) -> Vec<Self> {
        let bound = |&literal: &Term| {
            Linear::difference(terms, literal).filter(|_| terms[literal].op == Op::Le).map(|form| (literal, form))
        };
        let bounds: Vec<(Term, Linear)> = self.literals.iter().filter_map(bound).collect();
        let mut sums = Vec::new();
        for (at, (second, b)) in bounds.iter().enumerate() {
            for (first, a) in &bounds[..at] {
                let opposed = a.parts.iter().map(|&(part, factor)| (factor, b.coefficient(part)));
                let (p, q) = opposed.into_iter().find(|(p, q)| p.signum() == -q.signum()).unwrap_or((1, 1));
                if let Some(sum) = a.times(q.abs()).and_then(|a| a.plus(p.abs(), b)).filter(|sum| !sum.parts.is_empty())
                {
                    let mut region = self.with(|literal| literal != *first && literal != *second);
                    region.literals.push(sum.tightened().compare(terms, Op::Le));
                    sums.push(region);
                }
            }
        }
        sums
    }
}
