//! The lemmas of IC3, by how many steps they are known to hold for.

use tombac_budget::Budget;

use crate::unbounded::cube::{Cube, LatchLit, State, is_subset, signature};
use crate::unbounded::encoding::Encoding;

/// The level of the lemmas that are inductive among themselves.
pub const FOREVER: usize = usize::MAX;

/// Cubes with no state that can be reached within the lemma's level of steps.
#[derive(Clone)]
pub struct Lemma {
    /// The representative, then its renamings.
    pub cubes: Vec<Cube>,
    signatures: Vec<u64>,
    /// If not, the renamings were too many and there is just the representative.
    pub is_whole: bool,
    /// A state of its frame that steps into the representative, when it was last tried one level up.
    obstacle: Option<State>,
}

impl Lemma {
    pub fn new(cubes: Vec<Cube>, is_whole: bool) -> Self {
        Self { signatures: cubes.iter().map(|cube| signature(cube)).collect(), cubes, is_whole, obstacle: None }
    }

    pub fn representative(&self) -> &Cube {
        &self.cubes[0]
    }

    fn instances(&self) -> impl Iterator<Item = (&u64, &Cube)> {
        self.signatures.iter().zip(&self.cubes)
    }

    fn excludes(&self, cube: &[LatchLit], bits: u64) -> bool {
        self.instances().any(|(own_bits, own)| own_bits & !bits == 0 && is_subset(own, cube))
    }

    fn subsumes(&self, other: &Self) -> bool {
        let (own, bits) = (self.representative(), self.signatures[0]);
        match (self.is_whole, other.cubes.len()) {
            _ if own.len() > other.representative().len() => false,
            (_, 1) => self.excludes(other.representative(), other.signatures[0]),
            (true, _) => other.instances().any(|(its_bits, its)| bits & !its_bits == 0 && is_subset(own, its)),
            (false, _) => false,
        }
    }
}

/// The lemmas that hold up to one level and are not known to hold further.
struct Level {
    /// The activation literal of their clauses.
    guard: i32,
    lemmas: Vec<Lemma>,
    /// The clauses under the guard whose lemmas have moved on or been subsumed.
    garbage: usize,
}

impl Level {
    fn new(solver: &mut Encoding) -> Self {
        Self { guard: solver.sat.new_variable(), lemmas: Vec::new(), garbage: 0 }
    }
}

/// Frame `k` is the conjunction of the lemmas of level `k` and above. Level 0 has none: its guard selects the start.
pub struct Frames {
    levels: Vec<Level>,
    forever: Level,
}

impl Frames {
    pub fn new(solver: &mut Encoding) -> Self {
        Self { levels: vec![Level::new(solver), Level::new(solver)], forever: Level::new(solver) }
    }

    /// Switches all their clauses off for good.
    pub fn retire(&self, solver: &mut Encoding) {
        self.levels.iter().chain([&self.forever]).for_each(|level| solver.sat.add_clause(&[-level.guard]));
        solver.sat.simplify();
    }

    pub fn top(&self) -> usize {
        self.levels.len() - 1
    }

    pub fn extend(&mut self, solver: &mut Encoding) {
        self.levels.push(Level::new(solver));
    }

    fn level(&self, level: usize) -> &Level {
        self.levels.get(level).unwrap_or(&self.forever)
    }

    pub fn lemmas(&self, level: usize) -> &[Lemma] {
        &self.level(level).lemmas
    }

    /// The lemmas of a frame.
    pub fn frame(&self, level: usize) -> impl Iterator<Item = &Lemma> {
        self.levels.iter().skip(level).chain([&self.forever]).flat_map(|level| &level.lemmas)
    }

    pub fn start_guard(&self) -> i32 {
        self.levels[0].guard
    }

    /// The assumptions that select a frame. Those of any two frames begin alike as far as they can.
    pub fn guards(&self, frame: usize) -> impl Iterator<Item = i32> {
        let levels = self.levels.iter().enumerate().rev();
        let guards = levels.map(move |(level, own)| if level >= frame { own.guard } else { -own.guard });
        std::iter::once(self.forever.guard).chain(guards)
    }

    /// The weakest frame that suffices for the last refutation, which assumed `frame`.
    pub fn weakest_used(&self, frame: usize, solver: &Encoding) -> usize {
        (frame..self.levels.len()).find(|&level| solver.is_in_core(self.levels[level].guard)).unwrap_or(FOREVER)
    }

    /// The highest level, from `lowest` up, at which one lemma excludes all of the cube.
    pub fn level_excluding(&self, cube: &[LatchLit], lowest: usize) -> Option<usize> {
        let bits = signature(cube);
        let mut levels = std::iter::once(FOREVER).chain((lowest..self.levels.len()).rev());
        levels.find(|&level| self.lemmas(level).iter().any(|lemma| lemma.excludes(cube, bits)))
    }

    /// Adds a lemma, and drops those from level `lowest` up to its own that it subsumes.
    pub fn add(&mut self, lemma: Lemma, level: usize, lowest: usize, solver: &mut Encoding) {
        let forever = (level == FOREVER).then_some(&mut self.forever);
        for own in self.levels.iter_mut().take(level.saturating_add(1)).skip(lowest).chain(forever) {
            let subsumed = own.lemmas.extract_if(.., |other| lemma.subsumes(other));
            own.garbage += subsumed.map(|other| other.cubes.len()).sum::<usize>();
        }
        let own = self.levels.get_mut(level).unwrap_or(&mut self.forever);
        solver.exclude(own.guard, &lemma.cubes);
        own.lemmas.push(lemma);
    }

    pub fn obstruct(&mut self, level: usize, place: usize, obstacle: State) {
        self.levels[level].lemmas[place].obstacle = Some(obstacle);
    }

    /// Whether the state that kept a lemma from moving up is still in its frame.
    pub fn is_obstructed(&self, lemma: &Lemma, level: usize, budget: &Budget) -> bool {
        let Some(state) = &lemma.obstacle else { return false };
        let mut visited = 0;
        let mut cubes = self.frame(level).flat_map(|lemma| &lemma.cubes).inspect(|_| visited += 1);
        let is_excluded = cubes.any(|cube| cube.iter().all(|literal| literal.holds_in(state)));
        budget.charge(visited / 4);
        !is_excluded
    }

    pub fn remove(&mut self, level: usize, place: usize) -> Lemma {
        let lemma = self.levels[level].lemmas.remove(place);
        self.levels[level].garbage += lemma.cubes.len();
        Lemma { obstacle: None, ..lemma }
    }

    /// Gives each level that is mostly garbage a new guard and its clauses anew.
    pub fn collect_garbage(&mut self, solver: &mut Encoding) {
        const LEAST_GARBAGE: usize = 300;
        let live = |level: &Level| level.lemmas.iter().map(|lemma| lemma.cubes.len()).sum::<usize>();
        let wasteful = self.levels.iter_mut().chain([&mut self.forever]).filter(|level| level.garbage > live(level));
        let wasteful: Vec<&mut Level> = wasteful.collect();
        if wasteful.iter().map(|level| level.garbage).sum::<usize>() < LEAST_GARBAGE {
            return;
        }
        for level in wasteful {
            solver.sat.add_clause(&[-level.guard]);
            (level.guard, level.garbage) = (solver.sat.new_variable(), 0);
            level.lemmas.iter().for_each(|lemma| solver.exclude(level.guard, &lemma.cubes));
        }
        solver.sat.simplify();
    }
}
