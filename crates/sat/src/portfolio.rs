//! Three engines taking turns on one query.
//!
//! Most queries need a few hundred conflicts at most, and then loading the clauses is the whole cost, so each goes to
//! the small engine first. A hard one is shared with CaDiCaL, which is the best at long refutations, and with a second
//! small engine that ignores the optional clauses, which is often the first to find a model. An engine that wins gets
//! a larger share of later queries. Turns are counted in conflicts, so with one thread the answer is always the same.

use std::sync::{Mutex, PoisonError};

use tombac_budget::Budget;

use crate::cadical::Cadical;
use crate::engine::{Answer, Engine, Query};
use crate::quick::Quick;

const FIRST_TURN: u64 = 1500;
const GREATEST_SHARE: u64 = 16;

/// The small engine, then the one that ignores optional clauses, then CaDiCaL.
pub(crate) struct Portfolio {
    quick: Quick,
    rivals: Option<(Quick, Cadical)>,
    shares: [u64; 3],
}

impl Default for Portfolio {
    fn default() -> Self {
        Self { quick: Quick::default(), rivals: None, shares: [1, 2, 12] }
    }
}

/// Who may take the next turn, and how the query stands.
struct Rota<'a> {
    /// Empty while that engine is running.
    idle: [Option<&'a mut dyn Engine>; 3],
    spent: [u64; 3],
    shares: [u64; 3],
    conflicts_left: u64,
    winner: Option<(usize, Answer)>,
}

impl<'a> Rota<'a> {
    /// The idle engine that is furthest behind its share, and the length of its turn.
    fn next_turn(&mut self) -> Option<(usize, &'a mut dyn Engine, u64)> {
        let waiting = (0..3).filter(|&seat| self.idle[seat].is_some());
        let seat = waiting.min_by_key(|&seat| self.spent[seat] / self.shares[seat])?;
        let conflicts = (FIRST_TURN * self.shares[seat] + self.spent[seat] / 2).min(self.conflicts_left);
        self.spent[seat] += conflicts;
        self.conflicts_left -= conflicts;
        Some((seat, self.idle[seat].take()?, conflicts)).filter(|_| conflicts > 0)
    }
}

fn for_seat<'a>(query: &Query<'a>, seat: usize, conflicts: u64) -> Query<'a> {
    let optional = query.optional.map(|guard| if seat == 1 { -guard } else { guard });
    Query { conflicts: Some(conflicts), optional, ..*query }
}

/// Takes one turn. Returns whether the query is still open.
fn take_turn(rota: &Mutex<Rota>, query: &Query, race: &Budget) -> bool {
    let lock = || rota.lock().unwrap_or_else(PoisonError::into_inner);
    let Some((seat, engine, conflicts)) = lock().next_turn() else { return false };
    let answer = engine.solve(&for_seat(query, seat, conflicts), race);
    let mut rota = lock();
    rota.idle[seat] = Some(engine);
    if answer != Answer::Undecided {
        rota.winner.get_or_insert((seat, answer));
        race.cancel();
    }
    !race.is_spent()
}

impl Portfolio {
    pub fn prefer(&mut self, literal: i32, variables: usize) {
        self.quick.prefer(literal, variables);
        self.rivals.iter_mut().for_each(|(unbound, _)| unbound.prefer(literal, variables));
    }

    fn share_out(&mut self, query: &Query, conflicts_left: u64, budget: &Budget) -> Answer {
        let (unbound, cadical) = self.rivals.get_or_insert_with(|| (Quick::with_calm_spells(), Cadical::new()));
        let idle: [Option<&mut dyn Engine>; 3] = [Some(&mut self.quick), Some(unbound), Some(cadical)];
        let rota =
            Mutex::new(Rota { idle, spent: [FIRST_TURN, 0, 0], shares: self.shares, conflicts_left, winner: None });
        let race = budget.child();
        std::thread::scope(|scope| {
            let mut helpers = 0;
            loop {
                while let Some(core) = (helpers < 2).then(|| budget.spare_cores().borrow()).flatten() {
                    helpers += 1;
                    let (rota, race) = (&rota, &race);
                    scope.spawn(move || {
                        while take_turn(rota, query, race) {}
                        drop(core);
                    });
                }
                if !take_turn(&rota, query, &race) {
                    break;
                }
            }
        });
        let Some((winner, answer)) = rota.into_inner().unwrap_or_else(PoisonError::into_inner).winner else {
            return Answer::Undecided;
        };
        for (seat, share) in self.shares.iter_mut().enumerate() {
            *share = if seat == winner { *share * 2 } else { *share * 3 / 4 }.clamp(1, GREATEST_SHARE);
        }
        answer
    }
}

impl Engine for Portfolio {
    fn solve(&mut self, query: &Query, budget: &Budget) -> Answer {
        let allowed = query.conflicts.unwrap_or(u64::MAX);
        let first = allowed.min(FIRST_TURN);
        let answer = match &mut self.rivals {
            Some((unbound, _)) if self.shares[1] > 2 * self.shares[0] => {
                unbound.solve(&for_seat(query, 1, first), budget)
            }
            _ => self.quick.solve(&for_seat(query, 0, first), budget),
        };
        if answer != Answer::Undecided || first == allowed || budget.is_spent() {
            return answer;
        }
        self.share_out(query, allowed - first, budget)
    }
}
