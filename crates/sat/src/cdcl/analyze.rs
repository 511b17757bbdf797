//! Learning from a conflict.

use super::clauses::Clauses;
use super::propagate::Conflict;
use super::{Cdcl, Literal, Reason, variable};

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    Unseen,
    /// In the learnt clause, or implied by it.
    Seen,
    /// Found not to be implied by the learnt clause.
    Poisoned,
}

#[derive(Default)]
pub(super) struct Scratch {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    learnt: Vec<Literal>,
    /// The conflict at which each level last appeared in a learnt clause.
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Scratch {
    pub fn grow(&mut self, slots: usize) {
        self.marks.resize(slots, Mark::Unseen);
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.marks[variable] = mark;
        self.marked.push(variable);
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|variable| self.marks[variable] = Mark::Unseen);
    }
}

/// The false literals that forced another.
fn antecedents<'a>(clauses: &'a Clauses, reason: &'a Reason) -> &'a [Literal] {
    match reason {
        Reason::Decision => &[],
        Reason::Binary(other) => std::slice::from_ref(other),
        Reason::Clause(clause) => &clauses.literals(*clause)[1..],
    }
}

impl Cdcl {
    fn level(&self, literal: Literal) -> u32 {
        self.assignments[variable(literal)].level
    }

    /// Learns the first-UIP clause, jumps back and asserts it. Returns its glue.
    pub(super) fn learn(&mut self, conflict: Conflict) -> u32 {
        let mut scratch = std::mem::take(&mut self.analysis);
        self.resolve(conflict, &mut scratch);
        let mut learnt = std::mem::take(&mut scratch.learnt);

        scratch.stamp += 1;
        scratch.level_stamps.resize(scratch.level_stamps.len().max(self.levels.len() + 1), 0);
        let mut glue = 0;
        for &literal in &learnt {
            let stamp = &mut scratch.level_stamps[self.level(literal) as usize];
            glue += u32::from(std::mem::replace(stamp, scratch.stamp) != scratch.stamp);
        }
        let asserted = learnt[0];
        learnt.retain(|&literal| literal == asserted || !self.is_redundant(literal, &mut scratch, 0));
        scratch.clear();

        let deepest = (1..learnt.len()).max_by_key(|&place| self.level(learnt[place]));
        let reason = if let Some(place) = deepest {
            learnt.swap(1, place);
            self.backtrack(self.level(learnt[1]) as usize);
            self.attach(&learnt, Some(glue))
        } else {
            self.backtrack(0);
            Reason::Decision
        };
        self.assign(asserted, reason);
        scratch.learnt = learnt;
        self.analysis = scratch;
        glue
    }

    fn resolve(&mut self, (first, mut reason): Conflict, scratch: &mut Scratch) {
        scratch.learnt.clear();
        scratch.learnt.push(0);
        let (mut first, mut open, mut place) = (Some(first), 0, self.trail.len());
        loop {
            if let Reason::Clause(clause) = reason {
                self.clauses.mark_used(clause);
            }
            for &literal in first.take().iter().chain(antecedents(&self.clauses, &reason)) {
                let level = self.assignments[variable(literal)].level as usize;
                if level > 0 && scratch.marks[variable(literal)] == Mark::Unseen {
                    scratch.mark(variable(literal), Mark::Seen);
                    self.order.bump(variable(literal));
                    if level == self.levels.len() { open += 1 } else { scratch.learnt.push(literal) }
                }
            }
            place -= 1;
            while scratch.marks[variable(self.trail[place])] == Mark::Unseen {
                place -= 1;
            }
            open -= 1;
            if open == 0 {
                scratch.learnt[0] = self.trail[place] ^ 1;
                return;
            }
            reason = self.assignments[variable(self.trail[place])].reason;
        }
    }

    /// Clause minimisation: whether the other literals of the learnt clause force this one.
    fn is_redundant(&self, literal: Literal, scratch: &mut Scratch, depth: u32) -> bool {
        let assignment = self.assignments[variable(literal)];
        let mark = scratch.marks[variable(literal)];
        if assignment.level == 0 || (depth > 0 && mark == Mark::Seen) {
            return true;
        }
        let level_is_absent = scratch.level_stamps[assignment.level as usize] != scratch.stamp;
        if assignment.reason == Reason::Decision || mark == Mark::Poisoned || level_is_absent || depth > 200 {
            return false;
        }
        let implied =
            antecedents(&self.clauses, &assignment.reason).iter().all(|&l| self.is_redundant(l, scratch, depth + 1));
        if depth > 0 {
            scratch.mark(variable(literal), if implied { Mark::Seen } else { Mark::Poisoned });
        }
        implied
    }

    /// The decisions that led to the values of a literal and of the antecedents in a reason.
    pub(super) fn decisions_behind(&mut self, (first, reason): Conflict) -> Vec<Literal> {
        self.decisions_behind_all(&[&[first], antecedents(&self.clauses, &reason)].concat())
    }

    /// The decisions that led to the values of these literals.
    pub(super) fn decisions_behind_all(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let mut decisions = Vec::new();
        for &literal in literals {
            self.analysis.mark(variable(literal), Mark::Seen);
        }
        for &literal in self.trail[self.levels.first().copied().unwrap_or(self.trail.len())..].iter().rev() {
            if self.analysis.marks[variable(literal)] == Mark::Seen {
                let reason = self.assignments[variable(literal)].reason;
                decisions.extend((reason == Reason::Decision).then_some(literal));
                for &antecedent in antecedents(&self.clauses, &reason) {
                    self.analysis.mark(variable(antecedent), Mark::Seen);
                }
            }
        }
        self.analysis.clear();
        decisions
    }
}
