//! Whether a fair cycle can be reached.
//!
//! One IC3 finds a reachable state that may lie on such a cycle. From there another tries to meet each condition of
//! justice in turn and to come back. Where that fails, its invariant is a wall (see [`super::recurrence`]), and the
//! search backs up. This is the depth-first search of rlive (Xia, Cimatti, Griggio and Li), with the walls and the way
//! back of FAIR (Bradley, Somenzi, Hassan and Zhang).

use std::sync::Arc;

use tombac_budget::{Budget, StopReason};
use tombac_circuit::Lit;

use super::cube::{State, cube_of};
use super::ic3::{Ic3, Lemma, Reachability};
use super::machine::{Machine, cube_gate};
use super::proof::Wall;
use super::recurrence::Recurrence;
use super::shrink::Shrinker;
use super::symmetry::Group;
use crate::{Halt, Technique, Techniques};

const MOST_RENAMED_WALLS: usize = 200;
/// The work spent on making one wall hold more states.
const WALL_EFFORT: u64 = 20_000;

/// The last state steps to the one at `loop_start`.
pub(crate) struct Lasso {
    pub states: Vec<State>,
    pub loop_start: usize,
}

pub(super) enum Fairness {
    Lasso(Lasso),
    /// The lemmas exclude `target`: a step within the walls that meets the first condition of justice.
    Never {
        lemmas: Vec<Lemma>,
        target: Lit,
        walls: Vec<Wall>,
    },
}

/// A place on the path to go on from.
#[derive(Clone, Copy)]
struct Branch {
    /// The states of the path up to there.
    length: usize,
    /// The state that the cycle is to come back to.
    anchor: usize,
}

/// What the search from the end of the path is for.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// A step that may be on a fair cycle, by way of any steps.
    Enter,
    Justice,
    Return,
}

struct Probe {
    aim: Aim,
    step: Lit,
    target: Lit,
}

pub(super) struct Liveness {
    group: Arc<Group>,
    techniques: Techniques,
    recurrence: Recurrence,
    from_init: Option<Ic3>,
    from_path: Ic3,
    /// What `from_path` is doing.
    probe: Option<Probe>,
    /// From an initial state.
    path: Vec<State>,
    branches: Vec<Branch>,
}

impl Liveness {
    /// `stem` may be empty. Otherwise a cycle is first sought beyond it.
    pub fn new(
        machine: &mut Machine,
        stem: &[State],
        group: Arc<Group>,
        techniques: Techniques,
        budget: &Budget,
    ) -> Result<Self, StopReason> {
        Ok(Self {
            recurrence: Recurrence::new(machine, techniques.has(Technique::MonotoneLatches), budget)?,
            from_init: None,
            from_path: Ic3::for_single_states(machine, techniques, budget)?,
            probe: None,
            path: stem.to_vec(),
            branches: Vec::new(),
            group,
            techniques,
        })
    }

    pub fn run(&mut self, machine: &mut Machine, budget: &Budget) -> Result<Fairness, Halt> {
        loop {
            self.recurrence.update(machine, budget)?;
            if self.path.is_empty() {
                let target = machine.circuit.and(self.recurrence.step, machine.justice[0]);
                let ic3 = match &mut self.from_init {
                    Some(ic3) => ic3,
                    none => none.insert(Ic3::new(machine, target, self.group.clone(), self.techniques, budget)?),
                };
                ic3.narrow_target(machine, target, budget)?;
                match ic3.run(machine, budget)? {
                    Reachability::Path(path) => self.enter(path),
                    Reachability::Invariant(lemmas) => {
                        return Ok(Fairness::Never { lemmas, target, walls: self.recurrence.walls.clone() });
                    }
                }
            } else if self.probe.is_some() {
                self.pursue(machine, budget)?;
            } else if let Some(lasso) = self.aim(machine, budget)? {
                return Ok(Fairness::Lasso(lasso));
            }
        }
    }

    /// Takes a path whose last step may be on a fair cycle.
    fn enter(&mut self, path: Vec<State>) {
        let anchor = path.len() - 2;
        self.branches = vec![Branch { length: anchor + 1, anchor }, Branch { length: anchor + 2, anchor }];
        self.path = path;
    }

    /// Starts the next search from the end of the path, unless the path has closed a fair cycle.
    fn aim(&mut self, machine: &mut Machine, budget: &Budget) -> Result<Option<Lasso>, StopReason> {
        let (recurrent, last) = (self.recurrence.step, self.path.len() - 1);
        let probe = match self.branches.last() {
            None => Probe {
                aim: Aim::Enter,
                step: machine.step,
                target: machine.circuit.and(recurrent, machine.justice[0]),
            },
            Some(&Branch { anchor, .. }) => {
                let mut unmet = machine.justice.clone();
                for start in (anchor..last).rev() {
                    if !unmet.is_empty() {
                        let mut model = machine.model(&self.path[start], &self.path[start + 1]);
                        unmet.retain(|&justice| !model.value(&machine.circuit, justice));
                    }
                    if unmet.is_empty() && self.path[start] == self.path[last] {
                        return Ok(Some(Lasso { states: self.path[..last].to_vec(), loop_start: start }));
                    }
                }
                let (aim, target) = match unmet.first() {
                    Some(&justice) => (Aim::Justice, machine.circuit.and(recurrent, justice)),
                    None => (Aim::Return, cube_gate(&mut machine.circuit, &machine.now, &cube_of(&self.path[anchor]))),
                };
                Probe { aim, step: recurrent, target }
            }
        };
        self.from_path.restart(machine, &self.path[last], probe.step, probe.target, budget)?;
        self.probe = Some(probe);
        Ok(None)
    }

    fn pursue(&mut self, machine: &mut Machine, budget: &Budget) -> Result<(), Halt> {
        let Some(Probe { aim, step, target }) = self.probe else { return Ok(()) };
        match self.from_path.run(machine, budget)? {
            Reachability::Path(mut states) => {
                if aim == Aim::Return {
                    states.pop();
                }
                self.path.extend(states.drain(1..));
                match self.branches.last() {
                    Some(&branch) => self.branches.push(Branch { length: self.path.len(), ..branch }),
                    None => {
                        let path = std::mem::take(&mut self.path);
                        self.enter(path);
                    }
                }
            }
            Reachability::Invariant(lemmas) => {
                let shrinker = Shrinker::new(machine, step, &lemmas, budget)?;
                let lemmas =
                    shrinker.excluding(machine, &Group::default(), target, WALL_EFFORT, budget)?.unwrap_or(lemmas);
                let outside = lemmas.into_iter().flat_map(|lemma| lemma.cubes).collect();
                self.recurrence.propose(self.group.renamings(outside, MOST_RENAMED_WALLS));
                if let Some(Branch { length, .. }) = self.branches.pop().filter(|_| aim == Aim::Return) {
                    self.branches.push(Branch { length, anchor: length - 1 });
                }
                self.path.truncate(self.branches.last().map_or(0, |branch| branch.length));
            }
        }
        self.probe = None;
        Ok(())
    }
}
