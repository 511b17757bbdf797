//! One question about a system, from the first query to a checked proof or a lasso.

use std::sync::Arc;

use tombac_budget::Budget;
use tombac_circuit::Lit;
use tombac_logic::Switch;
use tombac_translate::system::System;

use super::cube::{State, negated};
use super::ic3::{Ic3, Lemma, Reachability};
use super::induction::{Induced, Induction};
use super::liveness::{Fairness, Lasso, Liveness};
use super::machine::Machine;
use super::proof::{Argument, Orbit, Proof, Ranking};
use super::shrink::Shrinker;
use super::symmetry::Group;
use super::turns::Account;
use crate::{Halt, Technique, Techniques};

/// IC3 does this many times the work of k-induction.
const IC3_SHARE: u64 = 10;
/// The least work that may go into making an invariant smaller. Otherwise it is an eighth of what finding it took.
const LEAST_SHRINKING: u64 = 300_000;

pub(crate) enum Verdict {
    Trace(Lasso),
    Proof(Proof),
}

/// First the question is whether a bad state can be reached at all, and only then whether a fair path goes through one.
enum Stage {
    Safety {
        ic3: Option<Box<Ic3>>,
        induction: Option<Box<Induction>>,
    },
    Liveness {
        stem: Vec<State>,
        search: Option<Box<Liveness>>,
    },
    Lasso(Lasso),
    /// The lemmas are still to be shrunk.
    Refuted {
        lemmas: Vec<Lemma>,
        needed: Needed,
        argument: Argument,
    },
    Unchecked(Proof),
}

/// What an invariant has to do.
enum Needed {
    Exclude(Lit),
    /// Keep the lemmas at these places.
    Keep(Vec<usize>),
}

pub(crate) struct Prover {
    system: Arc<System>,
    assumed: Vec<(Switch, bool)>,
    techniques: Techniques,
    machine: Machine,
    group: Arc<Group>,
    stage: Stage,
    search: Account,
    induction: Account,
}

impl Prover {
    pub fn new(system: Arc<System>, assumed: &[(Switch, bool)], techniques: Techniques) -> Self {
        let machine = Machine::new(&system, assumed);
        let stage = if system.bad == Lit::TRUE {
            Stage::Liveness { stem: Vec::new(), search: None }
        } else {
            let induction = techniques.has(Technique::Induction).then(|| Box::new(Induction::new(&machine)));
            Stage::Safety { ic3: None, induction }
        };
        let renames = techniques.has(Technique::RenamedLemmas) || system.classes.is_empty();
        let group = Arc::new(if renames { Group::new(&system) } else { Group::default() });
        let (search, induction) = Default::default();
        Self { system, assumed: assumed.to_vec(), techniques, machine, group, stage, search, induction }
    }

    pub fn assumed(&self) -> &[(Switch, bool)] {
        &self.assumed
    }

    pub fn work_done(&self) -> u64 {
        self.search.spent + self.induction.spent
    }

    /// Searches for one turn. Returns whether it is time to [`Self::conclude`].
    pub fn take_turn(&mut self, budget: &Budget) -> Result<bool, Halt> {
        let Self { machine, group, techniques, .. } = self;
        match &mut self.stage {
            Stage::Safety { ic3, induction: slot @ Some(_) }
                if self.induction.spent * IC3_SHARE < self.search.spent =>
            {
                let lemmas = ic3.as_ref().map_or(&[][..], |ic3| ic3.invariants());
                let induction = slot.as_mut().expect("the pattern has matched");
                match self.induction.take_turn(budget, |turn| induction.run(machine, lemmas, turn))? {
                    Some(Induced::Safe { depth, lemmas, used }) => {
                        let argument = Argument::Induction { depth };
                        self.stage = Stage::Refuted { lemmas, needed: Needed::Keep(used), argument };
                    }
                    Some(Induced::Unsafe) => *slot = None,
                    None => {}
                }
            }
            Stage::Safety { ic3: slot @ None, .. } => {
                let ic3 =
                    self.search.charge(budget, |all| Ic3::new(machine, machine.bad, group.clone(), *techniques, all));
                *slot = Some(Box::new(ic3?));
                if !techniques.is_eager() {
                    self.induction.spent += self.search.spent / IC3_SHARE + 1;
                }
            }
            Stage::Safety { ic3: Some(ic3), .. } => match self
                .search
                .take_turn(budget, |turn| ic3.run(machine, turn))?
            {
                Some(Reachability::Invariant(lemmas)) => {
                    self.stage =
                        Stage::Refuted { lemmas, needed: Needed::Exclude(machine.bad), argument: Argument::Invariant };
                }
                Some(Reachability::Path(mut stem)) => {
                    stem.pop();
                    let mut was_bad = false;
                    for state in &mut stem {
                        was_bad |= machine.model(state, state).value(&machine.circuit, machine.bad);
                        state.push(was_bad);
                    }
                    machine.add_bad_flag();
                    self.stage = Stage::Liveness { stem, search: None };
                }
                None => {}
            },
            Stage::Liveness { stem, search: slot @ None } => {
                let search =
                    self.search.charge(budget, |all| Liveness::new(machine, stem, group.clone(), *techniques, all));
                *slot = Some(Box::new(search?));
            }
            Stage::Liveness { search: Some(search), .. } => {
                match self.search.take_turn(budget, |turn| search.run(machine, turn))? {
                    Some(Fairness::Lasso(lasso)) => self.stage = Stage::Lasso(lasso),
                    Some(Fairness::Never { lemmas, target, walls }) => {
                        let argument = Argument::Ranking(Ranking { after_bad: Vec::new(), walls });
                        self.stage = Stage::Refuted { lemmas, needed: Needed::Exclude(target), argument };
                    }
                    None => {}
                }
            }
            Stage::Lasso(_) | Stage::Refuted { .. } | Stage::Unchecked(_) => {}
        }
        Ok(!matches!(self.stage, Stage::Safety { .. } | Stage::Liveness { .. }))
    }

    /// The lasso, or the proof once it has been shrunk and checked. `None` if the search has to go on.
    pub fn conclude(&mut self, budget: &Budget) -> Result<Option<Verdict>, Halt> {
        if let Stage::Refuted { lemmas, needed, argument } = &self.stage {
            let Some(lemmas) = self.shrink(lemmas, needed, budget)? else {
                let mut techniques = self.techniques;
                techniques.disable(Technique::RenamedLemmas);
                *self = Self { search: self.search, ..Self::new(self.system.clone(), &self.assumed, techniques) };
                return Ok(None);
            };
            self.stage = Stage::Unchecked(self.proof(&lemmas, argument.clone()));
        }
        Ok(match &self.stage {
            Stage::Lasso(Lasso { states, loop_start }) => {
                let states = states.iter().map(|state| state[..self.system.latches.len()].to_vec()).collect();
                Some(Verdict::Trace(Lasso { states, loop_start: *loop_start }))
            }
            Stage::Unchecked(proof) => Some(Verdict::Proof(Proof { assumed: proof.check(budget)?, ..proof.clone() })),
            _ => None,
        })
    }

    /// `None` if the lemmas are not inductive for want of some renamings.
    fn shrink(&self, lemmas: &[Lemma], needed: &Needed, budget: &Budget) -> Result<Option<Vec<Lemma>>, Halt> {
        let shrinks = self.techniques.has(Technique::SmallInvariants);
        if lemmas.is_empty() || !shrinks && lemmas.iter().all(|lemma| lemma.is_whole) {
            return Ok(Some(lemmas.to_vec()));
        }
        let shrinker = Shrinker::new(&self.machine, self.machine.step, lemmas, budget)?;
        let effort = if shrinks { LEAST_SHRINKING.max(self.search.spent / 8) } else { 0 };
        Ok(match needed {
            Needed::Exclude(target) => shrinker.excluding(&self.machine, &self.group, *target, effort, budget)?,
            Needed::Keep(places) => Some(shrinker.keeping(places.clone(), budget)?),
        })
    }

    fn proof(&self, lemmas: &[Lemma], mut argument: Argument) -> Proof {
        let mut invariant = Vec::new();
        for lemma in lemmas {
            let mut clauses: Vec<_> = lemma.cubes.iter().map(|cube| negated(cube)).collect();
            let is_flagged = clauses[0].iter().any(|literal| literal.latch() == self.system.latches.len());
            match &mut argument {
                Argument::Ranking(ranking) if is_flagged => ranking.after_bad.append(&mut clauses),
                _ => invariant.push(Orbit { clauses, is_whole: lemma.is_whole && self.group.is_full() }),
            }
        }
        invariant.sort_by(|a, b| (a.clauses[0].len(), &a.clauses[0]).cmp(&(b.clauses[0].len(), &b.clauses[0])));
        Proof { system: self.system.clone(), assumed: self.assumed.clone(), invariant, argument }
    }
}
