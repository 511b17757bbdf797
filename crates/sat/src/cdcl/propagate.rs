//! Unit propagation over two watched literals.

use super::clauses::{BINARY, HEADER, Watch};
use super::{Cdcl, Literal, Reason, TICKS_PER_PROPAGATION};

/// A clause that is false: one of its literals, and the reason that it would have had.
pub(super) type Conflict = (Literal, Reason);

impl Cdcl {
    pub(super) fn propagate(&mut self) -> Option<Conflict> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.propagations += 1;
            let falsified = literal ^ 1;
            let mut watches = std::mem::take(&mut self.watches[falsified as usize]);
            self.ticks += TICKS_PER_PROPAGATION + watches.len() as u64;
            let conflict = self.visit(falsified, &mut watches);
            self.watches[falsified as usize] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline]
    fn visit(&mut self, falsified: Literal, watches: &mut Vec<Watch>) -> Option<Conflict> {
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            let (implied, reason) = if self.value(watch.blocker) > 0 {
                continue;
            } else if watch.clause == BINARY {
                (watch.blocker, Reason::Binary(falsified))
            } else {
                let start = watch.clause as usize;
                let length = self.clauses.words[start] as usize;
                let literals = &mut self.clauses.words[start + HEADER..][..length];
                let other = literals[0] ^ literals[1] ^ falsified;
                watches[kept - 1].blocker = other;
                if self.values[other as usize] > 0 {
                    continue;
                }
                literals[0] = other;
                if let Some(offset) = literals[2..].iter().position(|&literal| self.values[literal as usize] >= 0) {
                    literals[1] = std::mem::replace(&mut literals[2 + offset], falsified);
                    self.watches[literals[1] as usize].push(Watch { blocker: other, clause: watch.clause });
                    kept -= 1;
                    continue;
                }
                literals[1] = falsified;
                (other, Reason::Clause(watch.clause))
            };
            if self.value(implied) < 0 {
                conflict = Some((implied, reason));
                break;
            }
            self.assign(implied, reason);
        }
        if kept < next {
            watches.drain(kept..next);
        }
        conflict
    }
}
