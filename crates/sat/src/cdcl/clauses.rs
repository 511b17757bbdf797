//! Clause storage, and forgetting learnt clauses.

use super::{Cdcl, Literal, Reason, variable};

pub(super) const BINARY: u32 = u32::MAX;

/// A binary clause lives in its two watches alone.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. While it is true the clause need not be read.
    pub blocker: Literal,
    pub clause: u32,
}

/// Words before a clause's literals: its length, then its glue shifted over the flags.
pub(super) const HEADER: usize = 2;
const USED: u32 = 1;
const DROPPED: u32 = 2;
const VIVIFIED: u32 = 4;
const GLUE_SHIFT: u32 = 3;
/// The glue of a learnt clause is the number of decision levels in it. One with no more than this is kept while in use.
const TIER_TWO_GLUE: u32 = 6;

#[derive(Default)]
pub(super) struct Clauses {
    pub words: Vec<u32>,
    learnt: Vec<u32>,
}

impl Clauses {
    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.words[clause as usize + HEADER..][..self.words[clause as usize] as usize]
    }

    pub fn mark_used(&mut self, clause: u32) {
        self.words[clause as usize + 1] |= USED;
    }

    /// The good learnt clauses that have not been vivified yet, the best first.
    pub fn take_unvivified(&mut self) -> Vec<u32> {
        let is_due =
            |&clause: &u32| self.words[clause as usize + 1] & VIVIFIED == 0 && self.glue(clause) <= TIER_TWO_GLUE;
        let mut due: Vec<u32> = self.learnt.iter().copied().filter(is_due).collect();
        due.iter().for_each(|&clause| self.words[clause as usize + 1] |= VIVIFIED);
        due.sort_by_key(|&clause| (self.glue(clause), !clause));
        due
    }

    fn glue(&self, clause: u32) -> u32 {
        self.words[clause as usize + 1] >> GLUE_SHIFT
    }
}

impl Cdcl {
    /// Stores and watches a clause, learnt if it has a `glue`. Returns the reason it gives its first literal.
    pub(super) fn attach(&mut self, literals: &[Literal], glue: Option<u32>) -> Reason {
        let (first, second) = (literals[0], literals[1]);
        let clause = if literals.len() == 2 { BINARY } else { self.clauses.words.len() as u32 };
        self.watches[first as usize].push(Watch { blocker: second, clause });
        self.watches[second as usize].push(Watch { blocker: first, clause });
        if clause == BINARY {
            return Reason::Binary(second);
        }
        self.clauses.words.extend([literals.len() as u32, glue.unwrap_or(0) << GLUE_SHIFT | USED]);
        self.clauses.words.extend_from_slice(literals);
        if glue.is_some_and(|glue| glue > 0) {
            self.clauses.learnt.push(clause);
        }
        Reason::Clause(clause)
    }

    /// Puts a shorter clause in the place of a learnt one.
    pub(super) fn replace(&mut self, clause: u32, literals: &[Literal]) {
        self.clauses.words[clause as usize + 1] |= DROPPED;
        if let Reason::Clause(new) = self.attach(literals, Some(self.clauses.glue(clause).min(literals.len() as u32))) {
            self.clauses.words[new as usize + 1] |= VIVIFIED;
        }
    }

    /// Drops the worse half of the learnt clauses, sparing good ones in recent use. Must run at level 0.
    pub(super) fn reduce(&mut self) {
        let clauses = &mut self.clauses;
        let mut candidates = std::mem::take(&mut clauses.learnt);
        candidates.retain(|&clause| clauses.glue(clause) > 2 && clauses.words[clause as usize + 1] & DROPPED == 0);
        let is_used = |clause: u32| clauses.words[clause as usize + 1] & USED != 0;
        candidates.sort_by_key(|&c| (!is_used(c) || clauses.glue(c) > TIER_TWO_GLUE, !is_used(c), clauses.glue(c), !c));
        let spared =
            candidates.iter().filter(|&&clause| is_used(clause) && clauses.glue(clause) <= TIER_TWO_GLUE).count();
        for (rank, &clause) in candidates.iter().enumerate() {
            let flags = &mut clauses.words[clause as usize + 1];
            *flags = *flags & !USED | if rank > (candidates.len() + spared) / 2 { DROPPED } else { 0 };
        }
        self.collect_garbage();
    }

    /// Rebuilds the store and the watches without dropped and satisfied clauses. Must run at level 0.
    pub(super) fn collect_garbage(&mut self) {
        self.has_garbage = false;
        self.ticks += (self.watches.len() + self.clauses.words.len()) as u64;
        for &literal in &self.trail {
            self.assignments[variable(literal)].reason = Reason::Decision;
        }
        let values = &self.values;
        for watches in &mut self.watches {
            watches.retain(|watch| watch.clause == BINARY && values[watch.blocker as usize] <= 0);
        }
        let old = std::mem::take(&mut self.clauses);
        self.clauses.words.reserve(old.words.len());
        let (mut clause, mut open) = (0, Vec::new());
        while (clause as usize) < old.words.len() {
            let (literals, flags) = (old.literals(clause), old.words[clause as usize + 1]);
            if flags & DROPPED == 0 && literals.iter().all(|&literal| self.value(literal) <= 0) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| self.value(literal) == 0));
                if let Reason::Clause(moved) = self.attach(&open, Some(old.glue(clause))) {
                    self.clauses.words[moved as usize + 1] = flags;
                }
            }
            clause += (HEADER + literals.len()) as u32;
        }
    }
}
