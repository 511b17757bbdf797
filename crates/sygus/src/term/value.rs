//! Sorts, and values that always fit one machine word.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    BitVec(u32),
}

impl Sort {
    /// The number of bits. An integer counts as the word that stands for it.
    pub fn width(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Int => 64,
            Self::BitVec(width) => width,
        }
    }

    /// Whether a [`Value`] of this sort is the bits themselves.
    pub fn is_narrow(self) -> bool {
        self != Self::Int && self.width() <= 64
    }

    /// The bits of a [`Value`] that this sort uses.
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.width().min(64))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("Bool"),
            Self::Int => f.write_str("Int"),
            Self::BitVec(width) => write!(f, "(_ BitVec {width})"),
        }
    }
}

/// A value whose sort is known from context. Two values of one sort are equal exactly when their words are.
///
/// Booleans and bit vectors of up to 64 bits are their bits. Integers and wider bit vectors are in two's
/// complement when smaller than 2^62 in size, and otherwise name an entry of [`Numbers`].
pub type Value = u64;

const FIRST_LARGE: u64 = 1 << 62;

/// The integer that a value stands for, unless it is a large one.
#[inline(always)]
pub fn small(value: Value) -> Option<i64> {
    (value.wrapping_add(FIRST_LARGE) as i64 >= 0).then_some(value as i64)
}

/// The large numbers of one problem, each stored once.
#[derive(Debug, Default)]
pub struct Numbers {
    table: Mutex<Table>,
    guessed: AtomicBool,
}

#[derive(Debug, Default)]
struct Table {
    numbers: Vec<BigInt>,
    positions: FxHashMap<BigInt, u64>,
    bytes: usize,
}

impl Numbers {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of a number. A bit vector takes the number modulo its range.
    pub fn encode(&self, sort: Sort, mut number: BigInt) -> Value {
        if sort != Sort::Int {
            number &= (BigInt::from(1) << sort.width()) - 1;
        }
        if sort.is_narrow() {
            return number.to_u64().expect("the number was cut to at most 64 bits");
        }
        if let Some(inline) = number.to_i64().and_then(|word| small(word as u64)) {
            return inline as u64;
        }
        let mut table = self.table();
        if let Some(&known) = table.positions.get(&number) {
            return known;
        }
        let value = FIRST_LARGE + table.numbers.len() as u64;
        table.bytes += 128 + number.bits() as usize / 4;
        table.numbers.push(number.clone());
        table.positions.insert(number, value);
        value
    }

    /// The number behind a value. A bit vector reads as unsigned.
    pub fn decode(&self, sort: Sort, value: Value) -> BigInt {
        match small(value) {
            _ if sort.is_narrow() => value.into(),
            Some(inline) => inline.into(),
            None => self.table().numbers[(value - FIRST_LARGE) as usize].clone(),
        }
    }

    /// The value as an SMT-LIB term.
    pub fn show(&self, sort: Sort, value: Value) -> String {
        let number = self.decode(sort, value);
        let width = sort.width() as usize;
        match sort {
            Sort::Bool => (value == 1).to_string(),
            Sort::Int if number.is_negative() => format!("(- {})", -number),
            Sort::Int => number.to_string(),
            Sort::BitVec(_) if width.is_multiple_of(4) => format!("#x{}", padded(number.to_str_radix(16), width / 4)),
            Sort::BitVec(_) => format!("#b{}", padded(number.to_str_radix(2), width)),
        }
    }

    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        self.table().bytes
    }

    /// Stands in for a result that has no known value, such as an integer divided by zero. It is unlikely to
    /// meet a specification by chance.
    pub fn guess(&self) -> Value {
        self.guessed.store(true, Ordering::Relaxed);
        0x1f_3a97
    }

    /// Whether any evaluation has relied on [`Self::guess`]. If so, evaluation proves nothing.
    pub fn has_guessed(&self) -> bool {
        self.guessed.load(Ordering::Relaxed)
    }
}

fn padded(digits: String, length: usize) -> String {
    "0".repeat(length - digits.len()) + &digits
}
