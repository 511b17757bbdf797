//! A number as a literal for each value that it can have.

use tombac_circuit::word::Word;
use tombac_circuit::{Circuit, Lit};

/// Exactly one of `is` holds.
#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Ascending, and never empty.
    pub values: Vec<i64>,
    pub is: Vec<Lit>,
    /// The order encoding, "at least this value", kept when the number came from a count. It propagates better than `is`.
    pub thresholds: Option<Vec<Lit>>,
}

impl Table {
    pub fn constant(value: i64) -> Self {
        Self { values: vec![value], is: vec![Lit::TRUE], thresholds: None }
    }

    /// From cases of which exactly one holds. Values may repeat.
    pub fn from_cases(circuit: &mut Circuit, mut cases: Vec<(i64, Lit)>) -> Self {
        cases.retain(|&(_, lit)| lit != Lit::FALSE);
        cases.sort_unstable();
        let merged = |same: &[(i64, Lit)]| (same[0].0, circuit.or_all(same.iter().map(|&(_, lit)| lit)));
        let (values, mut is): (Vec<i64>, Vec<Lit>) = cases.chunk_by(|a, b| a.0 == b.0).map(merged).unzip();
        if values.len() <= 1 {
            return Self::constant(values.first().copied().unwrap_or(0));
        }
        if let [first, second] = &mut is[..] {
            *second = !*first;
        }
        Self { values, is, thresholds: None }
    }

    pub fn from_thresholds(circuit: &mut Circuit, values: Vec<i64>, thresholds: Vec<Lit>) -> Self {
        let above = thresholds[1..].iter().chain([&Lit::FALSE]);
        let is = thresholds.iter().zip(above).map(|(&reached, &passed)| circuit.and(reached, !passed)).collect();
        Self { values, is, thresholds: Some(thresholds) }
    }

    pub fn cases(&self) -> impl Iterator<Item = (i64, Lit)> + '_ {
        self.values.iter().copied().zip(self.is.iter().copied())
    }

    /// The table in which each value is replaced by its image.
    pub fn map(&self, circuit: &mut Circuit, images: &[i64]) -> Self {
        match &self.thresholds {
            Some(thresholds) if images.is_sorted() => {
                let mut order_encoding: Vec<(i64, Lit)> =
                    images.iter().copied().zip(thresholds.iter().copied()).collect();
                order_encoding.dedup_by_key(|&mut (image, _)| image);
                let (values, thresholds) = order_encoding.into_iter().unzip();
                Self::from_thresholds(circuit, values, thresholds)
            }
            _ => Self::from_cases(circuit, images.iter().copied().zip(self.is.iter().copied()).collect()),
        }
    }

    pub fn ite(circuit: &mut Circuit, condition: Lit, then: &Self, otherwise: &Self) -> Self {
        let guarded =
            then.cases().map(|case| (case, condition)).chain(otherwise.cases().map(|case| (case, !condition)));
        let cases = guarded.map(|((value, is), guard)| (value, circuit.and(is, guard))).collect();
        Self::from_cases(circuit, cases)
    }

    /// The order encoding: "at least this value" for each value, then false.
    pub fn order_encoding(&self, circuit: &mut Circuit) -> Vec<Lit> {
        let mut order_encoding = self.thresholds.clone().unwrap_or_else(|| {
            let mut above = Lit::FALSE;
            let mut order_encoding = vec![Lit::TRUE; self.values.len()];
            for place in (1..self.values.len()).rev() {
                above = circuit.or(above, self.is[place]);
                order_encoding[place] = above;
            }
            order_encoding
        });
        order_encoding.push(Lit::FALSE);
        order_encoding
    }

    pub fn bits(&self, circuit: &mut Circuit, width: usize) -> Word {
        let bit = |bit: usize| {
            let is_set = |value: i64| value >> bit.min(63) & 1 == 1;
            if self.values.iter().all(|&value| is_set(value)) {
                return Lit::TRUE;
            }
            circuit.or_all(self.cases().filter(|&(value, _)| is_set(value)).map(|(_, is)| is))
        };
        (0..width).map(bit).collect()
    }
}
