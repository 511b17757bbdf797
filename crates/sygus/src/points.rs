//! Test inputs. They are drawn from a fixed seed, and lean towards the values at which programs tend to differ.

use num_bigint::BigInt;

use crate::spec::Spec;
use crate::term::{Sort, Terms, Value};

/// `count` rows with one value for each sort. The last row is all zeros.
pub fn draw(terms: &Terms, spec: &Spec, sorts: &[Sort], count: usize) -> Vec<Vec<Value>> {
    let mut random = fastrand::Rng::with_seed(0x5e9a5);
    let constants: Vec<Vec<Value>> = sorts.iter().map(|&sort| spec.constants(sort).take(64).collect()).collect();
    let mut value = |row: usize, sort: Sort, constants: &[Value]| {
        let width = sort.width();
        // The first rows are plain random ones, which tell the most programs apart.
        let kind = if row < 4 { 0 } else { random.u8(..8) };
        let number: BigInt = match (sort, kind) {
            (Sort::Bool, _) => random.u8(..2).into(),
            (_, 7) if !constants.is_empty() => {
                terms.numbers.decode(sort, constants[random.usize(..constants.len())]) + random.i8(-1..=1)
            }
            (Sort::Int, 0 | 1) => random.i8(-20..=20).into(),
            (Sort::Int, 2) => random.i16(-300..=300).into(),
            (Sort::Int, _) => random.i8(-3..=4).into(),
            (_, 3) => random.i8(-1..=2).into(),
            (_, 4) => random.u32(..=width).into(),
            (_, 5) => (BigInt::from(1) << random.u32(..width)) - random.u8(..2),
            (_, 6) => BigInt::from(random.u64(..)) << random.u32(..width),
            _ => BigInt::from_signed_bytes_le(&(0..width.div_ceil(8)).map(|_| random.u8(..)).collect::<Vec<_>>()),
        };
        terms.numbers.encode(sort, number)
    };
    let row = |row| sorts.iter().zip(&constants).map(|(&sort, constants)| value(row, sort, constants)).collect();
    (0..count.saturating_sub(1)).map(row).chain([vec![0; sorts.len()]]).take(count).collect()
}
