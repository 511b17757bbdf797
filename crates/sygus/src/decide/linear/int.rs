//! Integers of any size. Nearly all of them fit a machine word, where `BigInt` would allocate for each.

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// A number is `Large` only if it cannot be `Small`, so equal numbers look alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Large(Box<BigInt>),
}

use Int::{Large, Small};

impl Int {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);
    pub const MINUS_ONE: Self = Small(-1);

    pub fn power_of_two(exponent: u64) -> Self {
        (BigInt::from(1) << exponent).into()
    }

    pub fn to_big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(number) => Cow::Owned((*number).into()),
            Large(number) => Cow::Borrowed(number),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    /// Whether it is 1 or -1.
    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Small(number) => *number < 0,
            Large(number) => number.is_negative(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of bits in its absolute value.
    pub fn bits(&self) -> u64 {
        match self {
            Small(number) => u64::from(u64::BITS - number.unsigned_abs().leading_zeros()),
            Large(number) => number.bits(),
        }
    }

    /// The quotient by a positive number, rounded down.
    pub fn div_floor(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_div_euclid, Integer::div_floor)
    }

    /// The quotient by a positive number, rounded up.
    pub fn div_ceil(&self, divisor: &Self) -> Self {
        -(-self).div_floor(divisor)
    }

    /// Never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        // Euclid's algorithm, until both fit a word. `BigInt`'s own method is quadratic even where one number is small.
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            if let (Small(a), Small(b)) = (&a, &b)
                && let Ok(divisor) = i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs()))
            {
                return Small(divisor);
            }
            let rest = &a % &b;
            (a, b) = (b, rest);
        }
        a.abs()
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        large: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        if let (Small(a), Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Small(result);
        }
        self.combine_large(other, large)
    }

    #[cold]
    fn combine_large(&self, other: &Self, large: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        large(&self.to_big(), &other.to_big()).into()
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Int {
    fn from(number: i64) -> Self {
        Small(number)
    }
}

impl From<BigInt> for Int {
    fn from(number: BigInt) -> Self {
        number.to_i64().map_or_else(|| Large(Box::new(number)), Small)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl<T: Borrow<Int>> $name<T> for &Int {
            type Output = Int;

            #[inline(always)]
            fn $method(self, other: T) -> Int {
                self.combine(other.borrow(), i64::$checked, |a, b| $name::$method(a, b))
            }
        }

        impl<T: Borrow<Int>> $name<T> for Int {
            type Output = Int;

            #[inline(always)]
            fn $method(self, other: T) -> Int {
                $name::$method(&self, other)
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);
operator!(Div, div, checked_div);
operator!(Rem, rem, checked_rem);

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl std::iter::Sum for Int {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::ZERO, |sum, part| sum + part)
    }
}
