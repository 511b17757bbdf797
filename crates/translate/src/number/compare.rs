//! Comparisons, in the form that propagates best for the operands.

use super::{Form, Number, UNARY_COUNT};
use tombac_circuit::{Circuit, Lit, word};

/// A long count is still sorted as far as a threshold up to this.
const LOW_THRESHOLD: i128 = 32;

impl Number {
    pub fn at_least(&self, circuit: &mut Circuit, bound: i128) -> Lit {
        let (low, high) = self.range();
        if bound <= low || bound > high {
            return Lit::constant(bound <= low);
        }
        match &*self.0 {
            Form::Count(count) => {
                let needed = (bound - low + i128::from(count.weight) - 1) / i128::from(count.weight);
                if count.terms.len() <= UNARY_COUNT || needed <= LOW_THRESHOLD {
                    return circuit.at_least(&count.terms, needed as usize);
                }
            }
            Form::Table(table) => {
                let first = table.values.partition_point(|&value| i128::from(value) < bound);
                return match &table.thresholds {
                    Some(thresholds) => thresholds[first],
                    None => circuit.or_all(table.is[first..].iter().copied()),
                };
            }
            Form::Bits(_) => {}
        }
        let bits = self.bits(circuit);
        !word::less_signed(circuit, &bits, &word::constant(bound, bits.len()))
    }

    pub fn is_within(&self, circuit: &mut Circuit, low: i128, high: i128) -> Lit {
        let width = super::bits::width_of(low).max(super::bits::width_of(high));
        if let Form::Bits(bits) = &*self.0
            && bits.len() > width
        {
            // The upper bits only have to repeat the sign, which needs no comparator.
            let mut conditions: Vec<Lit> = bits[width..].iter().map(|&bit| circuit.iff(bit, bits[width - 1])).collect();
            conditions.push(Self::from_bits(bits[..width].to_vec()).is_within(circuit, low, high));
            return circuit.and_all(conditions);
        }
        let (above_low, above_high) = (self.at_least(circuit, low), self.at_least(circuit, high + 1));
        circuit.and(above_low, !above_high)
    }

    pub fn is(&self, circuit: &mut Circuit, value: i64) -> Lit {
        let (low, high) = self.range();
        match &*self.0 {
            _ if !(low..=high).contains(&value.into()) => Lit::FALSE,
            Form::Table(table) => table.values.binary_search(&value).map_or(Lit::FALSE, |place| table.is[place]),
            Form::Bits(bits) => word::equal(circuit, bits, &word::constant(value.into(), bits.len())),
            Form::Count(_) => {
                let passed = self.at_least(circuit, i128::from(value) + 1);
                let reached = self.at_least(circuit, value.into());
                circuit.and(reached, !passed)
            }
        }
    }

    /// The negation of [`Self::equal`], built to propagate when it is true: for each value, not both have it.
    pub fn differs(&self, circuit: &mut Circuit, other: &Self) -> Lit {
        if self.cases().min(other.cases()) > Some(1)
            && let (Some(a), Some(b)) = (self.table(circuit), other.table(circuit))
        {
            let shared = a.cases().filter_map(|(value, is)| Some((is, b.is[b.values.binary_search(&value).ok()?])));
            let both: Vec<Lit> = shared.map(|(a, b)| circuit.and(a, b)).collect();
            return !circuit.or_all(both);
        }
        !self.equal(circuit, other)
    }

    pub fn equal(&self, circuit: &mut Circuit, other: &Self) -> Lit {
        match (self.as_constant(), other.as_constant()) {
            (Some(value), _) => other.is(circuit, value),
            (_, Some(value)) => self.is(circuit, value),
            _ if self.is_order_encoded() || other.is_order_encoded() => {
                let (up, down) = (self.at_most(circuit, other), other.at_most(circuit, self));
                circuit.and(up, down)
            }
            _ => {
                if let (Form::Table(a), Form::Table(b)) = (&*self.0, &*other.0) {
                    let forwards = a.cases().map(|(value, is)| (is, value, other));
                    let mut agreements = Vec::new();
                    for (is, value, partner) in forwards.chain(b.cases().map(|(value, is)| (is, value, self))) {
                        let partner_is = partner.is(circuit, value);
                        agreements.push(circuit.implies(is, partner_is));
                    }
                    return circuit.and_all(agreements);
                }
                let (a, b) = Self::aligned(circuit, self, other);
                word::equal(circuit, &a, &b)
            }
        }
    }

    pub fn at_most(&self, circuit: &mut Circuit, other: &Self) -> Lit {
        if let Some(value) = self.as_constant() {
            return other.at_least(circuit, value.into());
        }
        if let Some(value) = other.as_constant() {
            return !self.at_least(circuit, i128::from(value) + 1);
        }
        let mut conditions = Vec::new();
        if let (Some(_), Some(_)) = (self.cases(), other.cases())
            && let (Some(a), Some(b)) = (self.table(circuit), other.table(circuit))
        {
            let (own, others) = (a.order_encoding(circuit), b.order_encoding(circuit));
            for (&value, &reached) in a.values.iter().zip(&own) {
                conditions.push(circuit.implies(reached, others[b.values.partition_point(|&v| v < value)]));
            }
        } else if let Some(table) = self.is_order_encoded().then(|| self.table(circuit)).flatten() {
            for (&value, reached) in table.values.iter().zip(table.order_encoding(circuit)) {
                let matched = other.at_least(circuit, value.into());
                conditions.push(circuit.implies(reached, matched));
            }
        } else if let Some(table) = other.is_order_encoded().then(|| other.table(circuit)).flatten() {
            for (&value, &passed) in table.values.iter().zip(&table.order_encoding(circuit)[1..]) {
                let exceeds = self.at_least(circuit, i128::from(value) + 1);
                conditions.push(circuit.implies(exceeds, passed));
            }
        } else {
            let (a, b) = Self::aligned(circuit, self, other);
            return !word::less_signed(circuit, &b, &a);
        }
        circuit.and_all(conditions)
    }

    fn is_order_encoded(&self) -> bool {
        match &*self.0 {
            Form::Table(table) => table.thresholds.is_some(),
            _ => self.cases().is_some(),
        }
    }
}
