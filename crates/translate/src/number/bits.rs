//! Exact arithmetic on two's complement words of any widths. A result is as wide as it needs to be, up to `limit`,
//! where it wraps.

use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit};

/// The bits that `value` needs, its sign included.
pub(super) fn width_of(value: i128) -> usize {
    129 - if value < 0 { value.leading_ones() } else { value.leading_zeros() } as usize
}

pub(super) fn add(circuit: &mut Circuit, a: &[Lit], b: &[Lit], subtract: bool, limit: usize) -> Word {
    let width = limit.min(a.len().max(b.len()) + 1);
    let (a, b) = (word::sign_resize(a, width), word::sign_resize(b, width));
    if subtract { word::subtract(circuit, &a, &b) } else { word::add(circuit, &a, &b) }
}

/// Adds in a balanced tree, which keeps the words narrow.
pub(super) fn total(circuit: &mut Circuit, mut words: Vec<Word>) -> Word {
    while words.len() > 1 {
        let pair_sum = |pair: &[Word]| match pair {
            [a, b] => add(circuit, a, b, false, usize::MAX),
            _ => pair[0].clone(),
        };
        words = words.chunks(2).map(pair_sum).collect();
    }
    words.pop().unwrap_or_else(|| vec![Lit::FALSE])
}

fn magnitude(circuit: &mut Circuit, a: &[Lit], width: usize) -> Word {
    word::resize(&word::negate_if(circuit, a, word::sign(a)), width, Lit::FALSE)
}

pub(super) fn multiply(circuit: &mut Circuit, a: &[Lit], b: &[Lit], limit: usize) -> Word {
    let width = limit.min(a.len() + b.len());
    if a.len().min(b.len()) >= width {
        return word::multiply(circuit, &a[..width], &b[..width]);
    }
    // Magnitudes have no long runs of sign bits to multiply.
    let negative = circuit.xor(word::sign(a), word::sign(b));
    let (a, b) = (magnitude(circuit, a, width), magnitude(circuit, b, width));
    let product = word::multiply(circuit, &a, &b);
    word::negate_if(circuit, &product, negative)
}

/// The quotient rounded towards zero, and the remainder. For a zero divisor: minus the dividend's sign, and the dividend.
pub(super) fn divide(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> (Word, Word) {
    let width = a.len().max(b.len());
    let (dividend, divisor) = (magnitude(circuit, a, width), magnitude(circuit, b, width));
    let (quotient, remainder) = word::divide_unsigned(circuit, &dividend, &divisor);
    let signed = |circuit: &mut Circuit, size: &[Lit], width: usize, negative: Lit| {
        word::negate_if(circuit, &word::resize(&size[..width], width + 1, Lit::FALSE), negative)
    };
    let signs_differ = circuit.xor(word::sign(a), word::sign(b));
    let quotient = signed(circuit, &quotient, a.len(), signs_differ);
    let (divides, is_nonzero) = (circuit.or_all(b.iter().copied()), circuit.or_all(a.iter().copied()));
    let by_zero = word::sign_resize(&[is_nonzero, circuit.and(is_nonzero, !word::sign(a))], quotient.len());
    let remainder = signed(circuit, &remainder, a.len(), word::sign(a));
    (word::ite(circuit, divides, &quotient, &by_zero), remainder[..a.len()].to_vec())
}
