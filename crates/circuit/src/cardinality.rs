//! Counting in unary, so that a bound on a count propagates.
//!
//! Halves are sorted and merged. Short runs merge as in a totalizer, longer ones by Batcher's odd-even scheme, and
//! every merge stops at the highest count asked for.

use std::sync::Arc;

use crate::{Circuit, Lit};

/// Up to this many literals, `at_most_one` forbids each pair.
const PAIRWISE: usize = 6;
/// Up to this product of lengths, a direct merge is the smaller.
const DIRECT_MERGE: usize = 16;

impl Circuit {
    pub fn at_most_one(&mut self, lits: &[Lit]) -> Lit {
        let mut conditions = Vec::new();
        let mut level = lits.to_vec();
        // The commander encoding: pairs are forbidden within each group, and its disjunction goes on to the next round.
        while level.len() > 1 {
            let group_size = if level.len() <= PAIRWISE { PAIRWISE } else { 4 };
            for group in level.chunks(group_size) {
                for (place, &a) in group.iter().enumerate() {
                    conditions.extend(group[..place].iter().map(|&b| !self.and(a, b)));
                }
            }
            if level.len() <= PAIRWISE {
                break;
            }
            level = level.chunks(group_size).map(|group| self.or_all(group.iter().copied())).collect();
        }
        self.and_all(conditions)
    }

    pub fn at_least(&mut self, lits: &[Lit], count: usize) -> Lit {
        let certain = lits.iter().filter(|&&lit| lit == Lit::TRUE).count();
        let open: Vec<Lit> = lits.iter().copied().filter(|lit| lit.as_constant().is_none()).collect();
        match count.saturating_sub(certain) {
            0 => Lit::TRUE,
            count if count > open.len() => Lit::FALSE,
            1 => self.or_all(open),
            2 => !self.at_most_one(&open),
            count if count == open.len() => self.and_all(open),
            // Sorting up to the next power of two lets nearby bounds, as in an equality, share one network.
            count => self.sort(&open, (count + 1).next_power_of_two().max(8))[count - 1],
        }
    }

    /// Entry `i` says that more than `i` of `lits` are true. There are at least `limit` entries, or one for each literal.
    pub fn sort(&mut self, lits: &[Lit], limit: usize) -> Arc<[Lit]> {
        let limit = limit.min(lits.len());
        if let Some(known) = self.sorted.get(lits).filter(|known| known.len() >= limit) {
            return known.clone();
        }
        let sorted: Arc<[Lit]> = self.sort_halves(lits, limit).into();
        self.sorted.insert(lits.into(), sorted.clone());
        sorted
    }

    fn sort_halves(&mut self, lits: &[Lit], limit: usize) -> Vec<Lit> {
        if lits.len() <= 1 {
            return lits.to_vec();
        }
        let (left, right) = lits.split_at(lits.len() / 2);
        let (left, right) = (self.sort_halves(left, limit), self.sort_halves(right, limit));
        self.merge(&left, &right, limit)
    }

    fn merge(&mut self, a: &[Lit], b: &[Lit], limit: usize) -> Vec<Lit> {
        let (a, b) = (&a[..a.len().min(limit)], &b[..b.len().min(limit)]);
        let length = limit.min(a.len() + b.len());
        if a.len() * b.len() <= DIRECT_MERGE {
            let reaches = |run: &[Lit], count: usize| if count == 0 { Lit::TRUE } else { run[count - 1] };
            let output = |total: usize| {
                let splits = total.saturating_sub(b.len())..=total.min(a.len());
                let ways: Vec<Lit> = splits.map(|i| self.and(reaches(a, i), reaches(b, total - i))).collect();
                self.or_all(ways)
            };
            return (1..=length).map(output).collect();
        }
        let alternate = |run: &[Lit], first: usize| run.iter().skip(first).step_by(2).copied().collect::<Vec<_>>();
        let evens = self.merge(&alternate(a, 0), &alternate(b, 0), length / 2 + 1);
        let odds = self.merge(&alternate(a, 1), &alternate(b, 1), length / 2);
        let entry = |run: &[Lit], place: usize| run.get(place).copied().unwrap_or(Lit::FALSE);
        let output = |place: usize| match place {
            0 => evens[0],
            _ if place % 2 == 1 => self.or(entry(&evens, place / 2 + 1), entry(&odds, place / 2)),
            _ => self.and(entry(&evens, place / 2), entry(&odds, place / 2 - 1)),
        };
        (0..length).map(output).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Circuit, Lit, Model};

    #[test]
    fn thresholds_agree_with_counting() {
        let mut random = fastrand::Rng::with_seed(3);
        for size in (0..40).chain([70, 133]) {
            let mut circuit = Circuit::new();
            let inputs: Vec<Lit> = (0..size).map(|_| circuit.input()).collect();
            let thresholds: Vec<Lit> = (0..size + 2).map(|count| circuit.at_least(&inputs, count)).collect();
            for count in (0..=size).cycle().take(3 * size + 1) {
                let mut model = Model::with_true_inputs(random.choose_multiple(inputs.iter().copied(), count));
                for (bound, &lit) in thresholds.iter().enumerate() {
                    assert_eq!(model.value(&circuit, lit), count >= bound, "{count} of {size} against {bound}");
                }
            }
        }
    }
}
