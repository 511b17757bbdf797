//! The frames of property-directed reachability. Frame `k` is the lemmas of level `k` or more, which hold in every
//! state that can be reached within `k` steps.

use rustc_hash::FxHashSet;
use tombac_budget::StopReason;

use super::transition::{Crossing, Transition};
use crate::decide::Model;
use crate::term::{Linear, Op, Term, Terms};
use crate::worker::Worker;

/// The level of a lemma that holds after any number of steps.
pub const INFINITY: usize = usize::MAX;
/// How many sums of two bounds are tried for one lemma.
const MAX_SUMS: usize = 24;

/// The states of a function that satisfy all of some literals.
#[derive(Clone)]
pub struct Cube {
    pub function: usize,
    pub literals: Vec<Term>,
}

/// No state of the cube is reached within `level` steps of an initial state.
struct Lemma {
    cube: Cube,
    negation: Term,
    level: usize,
}

pub struct Frames {
    pub transitions: Vec<Transition>,
    lemmas: Vec<Lemma>,
}

pub enum Predecessor {
    /// A transition into the cube, and a model of it.
    Found(usize, Model),
    /// There is none, even of this larger cube, which has only the literals of the unsatisfiable core.
    None(Cube),
}

impl Frames {
    pub fn new(transitions: Vec<Transition>) -> Self {
        Self { transitions, lemmas: Vec::new() }
    }

    /// The lemmas about a function's states within `level` steps.
    pub fn frame(&self, function: Option<usize>, level: usize) -> Vec<Term> {
        let applies = |lemma: &&Lemma| Some(lemma.cube.function) == function && lemma.level >= level;
        self.lemmas.iter().filter(applies).map(|lemma| lemma.negation).collect()
    }

    pub fn add(&mut self, terms: &mut Terms, cube: Cube, level: usize) {
        self.lemmas.retain(|lemma| lemma.level > level || !cube.subsumes(&lemma.cube));
        self.lemmas.push(Lemma { negation: cube.negation(terms), cube, level });
    }

    /// Whether a lemma's cube subsumes this one.
    pub fn is_blocked(&self, cube: &Cube, level: usize) -> bool {
        self.lemmas.iter().any(|lemma| lemma.level >= level && lemma.cube.subsumes(cube))
    }

    /// Looks for a predecessor of the cube that is outside it and in the frame before `level`. If there is none, the
    /// negation of the cube is inductive relative to that frame.
    pub fn predecessor(&mut self, worker: &mut Worker, cube: &Cube, level: usize) -> Result<Predecessor, StopReason> {
        let mut needed = FxHashSet::default();
        for index in 0..self.transitions.len() {
            let Transition { from, to, .. } = self.transitions[index];
            if to != Some(cube.function) || from.is_some() && level == 0 {
                continue;
            }
            let mut before = self.frame(from, level.saturating_sub(1));
            before.extend((from == to).then(|| cube.negation(&mut worker.terms)));
            match self.transitions[index].check(worker, &before, &cube.literals)? {
                Crossing::Possible(model) => return Ok(Predecessor::Found(index, model)),
                Crossing::Impossible { after, .. } => needed.extend(after),
            }
        }
        Ok(Predecessor::None(cube.with(|literal| needed.contains(&literal))))
    }

    /// Blocks a cube that has no predecessor, with as few literals and at as high a level as it can. Returns the level.
    pub fn generalise(
        &mut self,
        worker: &mut Worker,
        mut cube: Cube,
        mut level: usize,
        last_level: usize,
    ) -> Result<usize, StopReason> {
        for literal in cube.literals.clone().into_iter().rev() {
            if cube.literals.contains(&literal)
                && let Predecessor::None(larger) =
                    self.predecessor(worker, &cube.with(|other| other != literal), level)?
            {
                cube = larger;
            }
        }
        let mut tries = 0;
        'merging: while tries < MAX_SUMS {
            for merged in cube.sums(&mut worker.terms).into_iter().take(MAX_SUMS - tries) {
                tries += 1;
                if let Predecessor::None(larger) = self.predecessor(worker, &merged, level)? {
                    cube = larger;
                    continue 'merging;
                }
            }
            break;
        }
        while level < last_level
            && let Predecessor::None(larger) = self.predecessor(worker, &cube, level + 1)?
        {
            (cube, level) = (larger, level + 1);
        }
        self.add(&mut worker.terms, cube, level);
        Ok(level)
    }

    /// Moves lemmas up a level where they hold there. Returns whether a level was emptied. The lemmas above it are then
    /// inductive, and move to [`INFINITY`].
    pub fn propagate(&mut self, worker: &mut Worker, last_level: usize) -> Result<bool, StopReason> {
        for level in 0..=last_level {
            let own = self.lemmas.iter().filter(|lemma| lemma.level == level);
            for cube in own.map(|lemma| lemma.cube.clone()).collect::<Vec<_>>() {
                if !self.is_blocked(&cube, level + 1)
                    && let Predecessor::None(larger) = self.predecessor(worker, &cube, level + 1)?
                {
                    self.add(&mut worker.terms, larger, level + 1);
                }
            }
            if self.lemmas.iter().all(|lemma| lemma.level != level) {
                self.lemmas.iter_mut().filter(|lemma| lemma.level > level).for_each(|lemma| lemma.level = INFINITY);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each function, the inductive lemmas that are needed to rule out the bad states.
    pub fn proof(&mut self, worker: &mut Worker) -> Result<Vec<Vec<Term>>, StopReason> {
        let mut parts = vec![Vec::new(); worker.setup.languages.len()];
        let mut pending = vec![(None, Term::FALSE)];
        while let Some((function, claim)) = pending.pop() {
            let broken = worker.terms.not(claim);
            for index in 0..self.transitions.len() {
                let Transition { from: Some(from), to, .. } = self.transitions[index] else { continue };
                if to != function {
                    continue;
                }
                // What is in use already comes first, so that a core prefers it.
                let before = [parts[from].clone(), self.frame(Some(from), INFINITY)].concat();
                let Crossing::Impossible { before, .. } = self.transitions[index].check(worker, &before, &[broken])?
                else {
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

impl Cube {
    fn negation(&self, terms: &mut Terms) -> Term {
        let inside = terms.all(&self.literals);
        terms.not(inside)
    }

    fn subsumes(&self, other: &Self) -> bool {
        self.function == other.function && self.literals.iter().all(|literal| other.literals.contains(literal))
    }

    fn with(&self, keeps: impl Fn(Term) -> bool) -> Self {
        Self { function: self.function, literals: self.literals.iter().copied().filter(|&part| keeps(part)).collect() }
    }

    /// Larger cubes, in which two bounds give way to their sum. That is how lemmas come to relate variables.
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
                    let mut cube = self.with(|literal| literal != *first && literal != *second);
                    cube.literals.push(sum.tightened().compare(terms, Op::Le));
                    sums.push(cube);
                }
            }
        }
        sums
    }
}
