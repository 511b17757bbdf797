//! The relational join.

use smallvec::SmallVec;
use tombac_circuit::Lit;

use crate::algebra::Algebra;
use crate::error::Result;
use crate::matrix::{Matrix, is_symbolic};

/// This many matches are sorted without a look at the budget.
const SORTED_AT_ONCE: usize = 1 << 16;

impl Algebra {
    pub fn join(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let last = a.arity - 1;
        let meets_symbolic = (a.has_symbolic && a.tuples().any(|tuple| is_symbolic(tuple[last])))
            || (b.has_symbolic && b.tuples().any(|tuple| is_symbolic(tuple[0])));
        let result = if meets_symbolic { self.join_by_aliases(a, b)? } else { self.join_by_index(a, b)? };
        Ok(self.collapsed(result.known_functional(a.functional && b.functional && b.arity > 1)))
    }

    /// Each run of `a` with one prefix yields one run of the result, so only that run's matches need sorting.
    fn join_by_index(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let last = a.arity - 1;
        let mut result = Matrix::new(a.arity + b.arity - 2);
        // A key for the first two atoms of the suffix, the cell of `b`, and the literal of the cell of `a`.
        let mut matches = SmallVec::<[(u64, u32, Lit); 32]>::new();
        let mut ways = SmallVec::<[Lit; 32]>::new();
        let left_selects = self.is_function(a);
        let right_selects = !left_selects && b.arity == 1 && self.is_function(b);
        for group in a.groups(last) {
            let prefix = &a.tuple(group.start)[..last];
            let (is_single, mut from) = (group.len() == 1, 0);
            for cell in group {
                let (partners, left) = (b.starting_with(a.tuple(cell)[last], from), a.lits()[cell]);
                from = partners.end;
                self.spend(1 + partners.len())?;
                for partner in partners {
                    let suffix = &b.tuple(partner)[1..];
                    if is_single {
                        result.push_parts(prefix, suffix, self.circuit.and(left, b.lits()[partner]));
                    } else {
                        let key = suffix.iter().take(2).fold(0, |key, atom| key << 32 | u64::from(atom.0));
                        matches.push((key, partner as u32, left));
                    }
                }
            }
            let suffix = |&(_, partner, _): &(u64, u32, Lit)| &b.tuple(partner as usize)[1..];
            let is_long = b.arity > 3;
            if is_long {
                self.circuit.meter().sort_by(&mut matches, |x, y| suffix(x).cmp(suffix(y)))?;
            } else if matches.len() > SORTED_AT_ONCE {
                self.circuit.meter().sort_by(&mut matches, |x, y| (x.0, x.1).cmp(&(y.0, y.1)))?;
            } else {
                matches.sort_unstable_by_key(|&(key, partner, _)| (key, partner));
            }
            for same in matches.chunk_by(|x, y| x.0 == y.0 && (!is_long || suffix(x) == suffix(y))) {
                self.circuit.spend(1)?;
                let pairs = same.iter().map(|&(_, partner, left)| (left, b.lits()[partner as usize]));
                let joined = if left_selects {
                    self.circuit.select(pairs)
                } else if right_selects {
                    self.circuit.select(pairs.map(|(left, right)| (right, left)))
                } else {
                    ways.extend(pairs.map(|(left, right)| self.circuit.and(left, right)));
                    self.circuit.or_all(ways.drain(..))
                };
                result.push_parts(prefix, suffix(&same[0]), joined);
            }
            matches.clear();
        }
        Ok(result)
    }

    fn join_by_aliases(&mut self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let last = a.arity - 1;
        let mut loose = Matrix::new(a.arity + b.arity - 2);
        for (front, left) in a.cells() {
            self.spend(b.len())?;
            for (back, right) in b.cells() {
                let meet = self.alias(front[last], back[0]);
                loose.push_parts(&front[..last], &back[1..], self.circuit.and_all([left, meet, right]));
            }
        }
        self.sorted(&loose)
    }
}
