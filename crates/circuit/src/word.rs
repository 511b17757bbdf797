//! Bit vectors, lowest bit first. Operands of one operation have one width, and results wrap at it.

use crate::{Circuit, Lit};

pub type Word = Vec<Lit>;

/// The low `width` bits of a two's complement value.
pub fn constant(value: i128, width: usize) -> Word {
    (0..width).map(|bit| Lit::constant(value >> bit.min(127) & 1 == 1)).collect()
}

pub fn inputs(circuit: &mut Circuit, width: usize) -> Word {
    (0..width).map(|_| circuit.input()).collect()
}

pub fn sign(a: &[Lit]) -> Lit {
    a.last().copied().unwrap_or(Lit::FALSE)
}

/// Cuts a word to `width`, or fills it up with `fill`.
pub fn resize(a: &[Lit], width: usize, fill: Lit) -> Word {
    (0..width).map(|bit| a.get(bit).copied().unwrap_or(fill)).collect()
}

pub fn sign_resize(a: &[Lit], width: usize) -> Word {
    resize(a, width, sign(a))
}

pub fn not(a: &[Lit]) -> Word {
    a.iter().map(|&bit| !bit).collect()
}

/// Applies a gate, such as `Circuit::xor`, to each pair of bits.
pub fn bitwise(circuit: &mut Circuit, a: &[Lit], b: &[Lit], gate: fn(&mut Circuit, Lit, Lit) -> Lit) -> Word {
    a.iter().zip(b).map(|(&a, &b)| gate(circuit, a, b)).collect()
}

pub fn ite(circuit: &mut Circuit, condition: Lit, then: &[Lit], otherwise: &[Lit]) -> Word {
    then.iter().zip(otherwise).map(|(&then, &otherwise)| circuit.ite(condition, then, otherwise)).collect()
}

pub fn equal(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Lit {
    let same = bitwise(circuit, a, b, Circuit::iff);
    circuit.and_all(same)
}

pub fn less_unsigned(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Lit {
    a.iter().zip(b).fold(Lit::FALSE, |below, (&a, &b)| majority(circuit, !a, b, below))
}

pub fn less_signed(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Lit {
    let Some(top) = a.len().checked_sub(1) else { return Lit::FALSE };
    let below = less_unsigned(circuit, &a[..top], &b[..top]);
    majority(circuit, a[top], !b[top], below)
}

fn majority(circuit: &mut Circuit, a: Lit, b: Lit, c: Lit) -> Lit {
    let mut sorted = [a, b, c];
    sorted.sort_unstable();
    match sorted {
        [Lit::TRUE, x, y] => circuit.or(x, y),
        [Lit::FALSE, x, y] => circuit.and(x, y),
        _ => {
            let differ = circuit.xor(a, b);
            circuit.ite(differ, c, a.min(b))
        }
    }
}

/// The sum and the carry.
pub fn full_add(circuit: &mut Circuit, a: Lit, b: Lit, carry: Lit) -> (Lit, Lit) {
    let differ = circuit.xor(a, b);
    (circuit.xor(differ, carry), majority(circuit, a, b, carry))
}

/// The sum and the carry out.
pub fn add_with_carry(circuit: &mut Circuit, a: &[Lit], b: &[Lit], mut carry: Lit) -> (Word, Lit) {
    let mut sum = Vec::with_capacity(a.len());
    for (&a, &b) in a.iter().zip(b) {
        let bit;
        (bit, carry) = full_add(circuit, a, b, carry);
        sum.push(bit);
    }
    (sum, carry)
}

pub fn add(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Word {
    add_with_carry(circuit, a, b, Lit::FALSE).0
}

pub fn subtract(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Word {
    add_with_carry(circuit, a, &not(b), Lit::TRUE).0
}

pub fn negate(circuit: &mut Circuit, a: &[Lit]) -> Word {
    negate_if(circuit, a, Lit::TRUE)
}

pub fn negate_if(circuit: &mut Circuit, a: &[Lit], condition: Lit) -> Word {
    // Negation flips the bits above the lowest set one.
    let mut lower_is_set = Lit::FALSE;
    let negated = |&bit: &Lit| {
        let flip = circuit.and(condition, lower_is_set);
        lower_is_set = circuit.or(lower_is_set, bit);
        circuit.xor(bit, flip)
    };
    a.iter().map(negated).collect()
}

/// Adds up bits, those in `columns[i]` being worth 2^i. The result has one bit for each column.
pub fn add_columns(circuit: &mut Circuit, columns: Vec<Vec<Lit>>) -> Word {
    let mut carries = Vec::new();
    let mut sum = Vec::with_capacity(columns.len());
    for mut column in columns {
        column.append(&mut carries);
        column.retain(|&bit| bit != Lit::FALSE);
        let mut next = 0;
        while column.len() - next > 1 {
            let third = column.get(next + 2).copied();
            let (bit, carry) = full_add(circuit, column[next], column[next + 1], third.unwrap_or(Lit::FALSE));
            next += 2 + usize::from(third.is_some());
            column.push(bit);
            carries.push(carry);
        }
        sum.push(column.get(next).copied().unwrap_or(Lit::FALSE));
    }
    sum
}

pub fn multiply(circuit: &mut Circuit, a: &[Lit], b: &[Lit]) -> Word {
    // One order of operands, so that a product and its commuted form share their gates.
    let (a, b) = (a.min(b), a.max(b));
    let column = |place: usize| (0..=place).map(|i| circuit.and(a[i], b[place - i])).collect();
    let columns = (0..a.len()).map(column).collect();
    add_columns(circuit, columns)
}

/// The quotient and the remainder. Dividing by zero gives all ones and the dividend, as in SMT-LIB.
pub fn divide_unsigned(circuit: &mut Circuit, dividend: &[Lit], divisor: &[Lit]) -> (Word, Word) {
    let mut quotient = vec![Lit::FALSE; dividend.len()];
    let mut remainder = Word::new();
    for (place, &bit) in dividend.iter().enumerate().rev() {
        remainder.insert(0, bit);
        let (low, high) = divisor.split_at(remainder.len());
        let (difference, no_borrow) = add_with_carry(circuit, &remainder, &not(low), Lit::TRUE);
        quotient[place] = circuit.and_all(high.iter().map(|&bit| !bit).chain([no_borrow]));
        remainder = ite(circuit, quotient[place], &difference, &remainder);
    }
    (quotient, remainder)
}

/// Shifts by an unsigned amount of any width. An amount past the width leaves zeros.
pub fn shift_left(circuit: &mut Circuit, a: &[Lit], amount: &[Lit]) -> Word {
    let reversed: Word = a.iter().rev().copied().collect();
    shift_right(circuit, &reversed, amount, Lit::FALSE).into_iter().rev().collect()
}

/// Shifts by an unsigned amount of any width, filling with `fill`.
pub fn shift_right(circuit: &mut Circuit, a: &[Lit], amount: &[Lit], fill: Lit) -> Word {
    let stages = amount.len().min(a.len().next_power_of_two().trailing_zeros() as usize);
    let mut shifted = a.to_vec();
    for (stage, &bit) in amount[..stages].iter().enumerate() {
        shifted = ite(circuit, bit, &resize(&shifted[1 << stage..], a.len(), fill), &shifted);
    }
    let past_the_end = circuit.or_all(amount[stages..].iter().copied());
    ite(circuit, past_the_end, &vec![fill; a.len()], &shifted)
}
