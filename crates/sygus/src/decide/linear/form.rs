//! Linear forms with exact coefficients.

use super::Int;

/// `constant` plus each variable times its coefficient. Variables are in order, and no coefficient is zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form<V> {
    pub parts: Vec<(V, Int)>,
    pub constant: Int,
}

impl<V: Copy + Ord> Form<V> {
    pub fn constant(constant: Int) -> Self {
        Self { parts: Vec::new(), constant }
    }

    pub fn variable(variable: V) -> Self {
        Self { parts: vec![(variable, Int::ONE)], constant: Int::ZERO }
    }

    /// `self + factor * other`.
    pub fn plus_multiple(&self, factor: &Int, other: &Self) -> Self {
        let mut parts = Vec::with_capacity(self.parts.len() + other.parts.len());
        let mut own = self.parts.iter().peekable();
        for (variable, coefficient) in &other.parts {
            parts.extend(std::iter::from_fn(|| own.next_if(|part| part.0 < *variable)).cloned());
            let sum = factor * coefficient + own.next_if(|part| part.0 == *variable).map_or(&Int::ZERO, |part| &part.1);
            if !sum.is_zero() {
                parts.push((*variable, sum));
            }
        }
        parts.extend(own.cloned());
        Self { parts, constant: &self.constant + factor * &other.constant }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.plus_multiple(&Int::ONE, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus_multiple(&Int::MINUS_ONE, other)
    }

    pub fn times(&self, factor: &Int) -> Self {
        Self::constant(Int::ZERO).plus_multiple(factor, self)
    }

    pub fn negated(&self) -> Self {
        self.times(&Int::MINUS_ONE)
    }

    pub fn with_constant(&self, constant: Int) -> Self {
        Self { parts: self.parts.clone(), constant }
    }

    /// The number of bits in its largest number.
    pub fn bits(&self) -> u64 {
        self.parts.iter().fold(self.constant.bits(), |bits, part| bits.max(part.1.bits()))
    }

    /// The parts scaled to coprime coefficients of which the first is positive, and what they were divided by.
    pub fn primitive_parts(&self) -> (Vec<(V, Int)>, Int) {
        let Some(first) = self.parts.first() else { return (Vec::new(), Int::ONE) };
        let divisor = self.parts.iter().fold(Int::ZERO, |divisor, part| part.1.gcd(&divisor));
        let divisor = if first.1.is_negative() { -divisor } else { divisor };
        (self.parts.iter().map(|(variable, factor)| (*variable, factor / &divisor)).collect(), divisor)
    }
}
