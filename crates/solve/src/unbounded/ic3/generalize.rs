//! Inductive generalisation: dropping literals from a cube while it can still be blocked.

use tombac_budget::{Budget, StopReason};

use super::{Blocked, Ic3};
use crate::Technique;
use crate::unbounded::cube::{Cube, LatchLit, State};
use crate::unbounded::machine::Machine;

/// How many counterexamples to generalisation are blocked in a row for the sake of one literal.
const MOST_CTGS: usize = 3;
/// How many cubes may be blocked for one of them, itself included.
const CUBES_PER_CTG: usize = 3;
const ACTIVITY_DECAY: f64 = 0.99;

/// How often latches of each kind have been in recent lemmas.
pub struct Activity {
    scores: Vec<f64>,
    increment: f64,
}

impl Activity {
    pub fn new(latches: usize) -> Self {
        Self { scores: vec![0.0; latches], increment: 1.0 }
    }

    pub fn bump(&mut self, kinds: impl Iterator<Item = usize>) {
        kinds.for_each(|kind| self.scores[kind] += self.increment);
        self.increment /= ACTIVITY_DECAY;
        if self.increment > 1e100 {
            self.scores.iter_mut().chain([&mut self.increment]).for_each(|score| *score *= 1e-100);
        }
    }
}

impl Ic3 {
    /// The literals of a cube, those least likely to be in a lemma first.
    pub(super) fn by_activity(&self, cube: &[LatchLit]) -> Vec<LatchLit> {
        let score = |literal: &LatchLit| self.activity.scores[self.group.kind(literal.latch())];
        let mut literals = cube.to_vec();
        literals.sort_by(|a, b| score(a).total_cmp(&score(b)));
        literals
    }

    /// Shortens a cube that is blocked at `level`, and adds it as a lemma at the highest level that it holds for, which
    /// is returned.
    pub(super) fn learn(
        &mut self,
        machine: &Machine,
        mut blocked: Blocked,
        level: usize,
        may_block_ctgs: bool,
        budget: &Budget,
    ) -> Result<usize, StopReason> {
        // Relations start out sparse, so that a tuple is absent is seldom the lasting reason. What never changes goes
        // last: with it a lemma may hold for good, and without it only for a few steps.
        let mut literals = self.by_activity(&blocked.cube);
        literals.sort_by_key(|literal| if machine.is_frozen(literal.latch()) { 2 } else { u8::from(literal.value()) });
        let mut needed = Vec::new();
        for literal in literals {
            if blocked.cube.binary_search(&literal).is_err() {
                continue;
            }
            let rest = blocked.cube.iter().copied().filter(|&other| other != literal).collect();
            match self.down(machine, rest, level, &needed, may_block_ctgs, budget)? {
                Some(shorter) => blocked = shorter,
                None => needed.push(literal),
            }
        }
        while blocked.level < self.frames.top() {
            let Some(further) = self.try_to_block(&blocked.cube, blocked.level + 1, budget)? else { break };
            blocked = further;
        }
        self.activity.bump(blocked.cube.iter().map(|literal| self.group.kind(literal.latch())));
        Ok(self.add_lemma(blocked, budget))
    }

    /// A part of the cube that can be blocked and has all the `needed` literals (Bradley and Manna's *down*). A
    /// predecessor that stands in the way is a counterexample to generalisation, or CTG, and is itself blocked one
    /// level lower if that is easy (Hassan, Bradley and Somenzi).
    fn down(
        &mut self,
        machine: &Machine,
        mut cube: Cube,
        level: usize,
        needed: &[LatchLit],
        may_block_ctgs: bool,
        budget: &Budget,
    ) -> Result<Option<Blocked>, StopReason> {
        let mut ctgs = 0;
        while self.start.state_in(&cube, budget)?.is_none() {
            if let Some(blocked) = self.try_to_block(&cube, level, budget)? {
                return Ok(Some(blocked));
            }
            if !may_block_ctgs {
                break;
            }
            let predecessor: State = self.solver.state();
            if ctgs < MOST_CTGS && level > 1 && self.techniques.has(Technique::Ctgs) {
                let (ctg, mut cubes_left) = (self.lift_model(machine, self.step.gate, &cube, budget), CUBES_PER_CTG);
                if self.block_ctg(machine, &ctg, level - 1, &mut cubes_left, budget)? {
                    ctgs += 1;
                    continue;
                }
            }
            if needed.iter().any(|literal| !literal.holds_in(&predecessor) && cube.binary_search(literal).is_ok()) {
                break;
            }
            cube.retain(|literal| literal.holds_in(&predecessor));
            ctgs = 0;
        }
        Ok(None)
    }

    /// Tries to block a cube, and for that a few of its predecessors.
    fn block_ctg(
        &mut self,
        machine: &Machine,
        cube: &Cube,
        level: usize,
        cubes_left: &mut usize,
        budget: &Budget,
    ) -> Result<bool, StopReason> {
        if self.start.state_in(cube, budget)?.is_some() {
            return Ok(false);
        }
        *cubes_left -= 1;
        loop {
            if let Some(blocked) = self.try_to_block(cube, level, budget)? {
                return self.learn(machine, blocked, level, false, budget).map(|_| true);
            }
            if *cubes_left == 0 || level == 1 {
                return Ok(false);
            }
            let predecessor = self.lift_model(machine, self.step.gate, cube, budget);
            if !self.block_ctg(machine, &predecessor, level - 1, cubes_left, budget)? {
                return Ok(false);
            }
        }
    }
}
