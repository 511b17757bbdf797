//! Three engines taking turns on one query.
//!
//! Most queries need a few hundred conflicts at most, and then loading the clauses is the whole cost, so each goes to
//! the built-in engine first. A hard one is shared with CaDiCaL, which is the best at long refutations, and with a
//! relaxed copy of the built-in engine that ignores the optional clauses, which is often the first to find a model. An
//! engine that wins gets a larger share of later queries. Turns are counted in conflicts, so with one thread the answer
//! is always the same.

use std::sync::{Mutex, PoisonError};

use tombac_budget::{Budget, StopReason};

use crate::cadical::Cadical;
use crate::cdcl::Cdcl;
use crate::engine::{Engine, OUT_OF_CONFLICTS, Outcome, Query};

const FIRST_TURN: u64 = 1500;
const GREATEST_SHARE: u64 = 16;

/// Places in the arrays that have an entry for each engine. CaDiCaL's is the last.
const PRIMARY: usize = 0;
const RELAXED: usize = 1;
const ENGINES: usize = 3;

pub(crate) struct Portfolio {
    primary: Cdcl,
    /// The relaxed engine and CaDiCaL, made at the first hard query.
    others: Option<(Cdcl, Cadical)>,
    shares: [u64; ENGINES],
    /// The conflicts after which a query counts as hard.
    first_turn: u64,
}

impl Default for Portfolio {
    fn default() -> Self {
        Self::with_first_turn(FIRST_TURN)
    }
}

/// Which engine runs next on one query, and how the query stands.
struct Schedule<'a> {
    /// Empty while that engine is running.
    idle: [Option<&'a mut dyn Engine>; ENGINES],
    spent: [u64; ENGINES],
    shares: [u64; ENGINES],
    first_turn: u64,
    conflicts_left: u64,
    winner: Option<(usize, Outcome)>,
}

impl<'a> Schedule<'a> {
    /// The idle engine that is furthest behind its share, and the length of its turn.
    fn next_turn(&mut self) -> Option<(usize, &'a mut dyn Engine, u64)> {
        let waiting = (0..ENGINES).filter(|&place| self.idle[place].is_some());
        let place = waiting.min_by_key(|&place| self.spent[place] / self.shares[place])?;
        let conflicts = (self.first_turn * self.shares[place] + self.spent[place] / 2).min(self.conflicts_left);
        self.spent[place] += conflicts;
        self.conflicts_left -= conflicts;
        Some((place, self.idle[place].take()?, conflicts)).filter(|_| conflicts > 0)
    }
}

fn query_for<'a>(place: usize, query: &Query<'a>, conflicts: u64) -> Query<'a> {
    let optional = query.optional.map(|guard| if place == RELAXED { -guard } else { guard });
    Query { conflicts: Some(conflicts), optional, ..*query }
}

/// Takes one turn, and cancels `race` on an answer. Returns whether the query is still open.
fn take_turn(schedule: &Mutex<Schedule>, query: &Query, race: &Budget) -> bool {
    let lock = || schedule.lock().unwrap_or_else(PoisonError::into_inner);
    let Some((place, engine, conflicts)) = lock().next_turn() else { return false };
    let answer = engine.solve(&query_for(place, query, conflicts), race);
    let mut schedule = lock();
    schedule.idle[place] = Some(engine);
    if let Ok(answer @ (Outcome::Sat(_) | Outcome::Unsat(_))) = answer {
        schedule.winner.get_or_insert((place, answer));
        race.cancel();
    }
    !race.is_spent()
}

impl Portfolio {
    pub fn with_first_turn(first_turn: u64) -> Self {
        Self { primary: Cdcl::default(), others: None, shares: [1, 2, 12], first_turn }
    }

    pub fn prefer(&mut self, literal: i32, variables: usize) {
        self.primary.prefer(literal, variables);
        self.others.iter_mut().for_each(|(relaxed, _)| relaxed.prefer(literal, variables));
    }

    /// Runs all three engines, side by side on as many cores as are idle.
    fn race(&mut self, query: &Query, conflicts_left: u64, budget: &Budget) -> Result<Outcome, StopReason> {
        let (relaxed, cadical) = self.others.get_or_insert_with(|| (Cdcl::with_stable_mode(), Cadical::new()));
        let schedule = Mutex::new(Schedule {
            idle: [Some(&mut self.primary), Some(relaxed), Some(cadical)],
            spent: [self.first_turn, 0, 0],
            shares: self.shares,
            first_turn: self.first_turn,
            conflicts_left,
            winner: None,
        });
        let race = budget.child();
        std::thread::scope(|scope| {
            let mut threads = 1;
            loop {
                while let Some(core) = (threads < ENGINES).then(|| budget.spare_cores().borrow()).flatten() {
                    threads += 1;
                    let (schedule, race) = (&schedule, &race);
                    // If the system refuses a thread, this one takes its turns.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                        while take_turn(schedule, query, race) {}
                        drop(core);
                    });
                }
                if !take_turn(&schedule, query, &race) {
                    break;
                }
            }
        });
        let Some((winner, answer)) = schedule.into_inner().unwrap_or_else(PoisonError::into_inner).winner else {
            return budget.check().map(|()| OUT_OF_CONFLICTS);
        };
        for (place, share) in self.shares.iter_mut().enumerate() {
            *share = if place == winner { *share * 2 } else { *share * 3 / 4 }.clamp(1, GREATEST_SHARE);
        }
        Ok(answer)
    }
}

impl Engine for Portfolio {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Result<Outcome, StopReason> {
        let allowed = query.conflicts.unwrap_or(u64::MAX);
        let first = allowed.min(self.first_turn);
        let answer = match &mut self.others {
            Some((relaxed, _)) if self.shares[RELAXED] > 2 * self.shares[PRIMARY] => {
                relaxed.solve(&query_for(RELAXED, query, first), budget)?
            }
            _ => self.primary.solve(&query_for(PRIMARY, query, first), budget)?,
        };
        if answer != OUT_OF_CONFLICTS || first == allowed {
            return Ok(answer);
        }
        self.race(query, allowed - first, budget)
    }
}
