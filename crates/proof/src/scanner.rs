//! Bytes and numbers from a stream.

use std::io::BufRead;

use tombac_budget::{Budget, Meter};

use crate::Error;

pub(crate) struct Scanner<R> {
    input: R,
    offset: u64,
    meter: Meter,
}

impl<R: BufRead> Scanner<R> {
    pub fn new(input: R, budget: &Budget) -> Self {
        Self { input, offset: 0, meter: Meter::new(budget) }
    }

    pub fn expected(&self, expected: &'static str) -> Error {
        Error::Malformed { offset: self.offset, expected }
    }

    pub fn peek(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.input.fill_buf()?.first().copied())
    }

    /// Takes the next byte if it is wanted.
    pub fn take_if(&mut self, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Error> {
        let byte = self.peek()?.filter(|&byte| is_wanted(byte));
        if byte.is_some() {
            self.input.consume(1);
            self.offset += 1;
            self.meter.spend(1)?;
        }
        Ok(byte)
    }

    pub fn take(&mut self, wanted: u8) -> Result<bool, Error> {
        Ok(self.take_if(|byte| byte == wanted)?.is_some())
    }

    /// Skips white space, and comments from `c` to the end of the line. Returns whether anything is left.
    pub fn skip_blanks(&mut self) -> Result<bool, Error> {
        loop {
            while self.take_if(|byte| byte.is_ascii_whitespace())?.is_some() {}
            if !self.take(b'c')? {
                return Ok(self.peek()?.is_some());
            }
            while self.take_if(|byte| byte != b'\n')?.is_some() {}
        }
    }

    pub fn decimal(&mut self) -> Result<i64, Error> {
        self.skip_blanks()?;
        let (sign, mut value) = (if self.take(b'-')? { -1 } else { 1 }, None);
        while let Some(digit) = self.take_if(|byte| byte.is_ascii_digit())? {
            let longer = value.unwrap_or(0i64).checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()));
            value = Some(longer.ok_or_else(|| self.expected("a number below 2^63"))?);
        }
        let is_delimited = self.peek()?.is_none_or(|byte| byte.is_ascii_whitespace());
        value.filter(|_| is_delimited).map(|value| sign * value).ok_or_else(|| self.expected("a number"))
    }

    /// Seven bits a byte, the lowest first, with the top bit set in all but the last. The lowest bit of all is the sign.
    pub fn binary(&mut self) -> Result<i64, Error> {
        let mut bits = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.take_if(|_| true)?.ok_or_else(|| self.expected("a number"))?;
            bits |= i64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(if bits & 1 == 0 { bits >> 1 } else { -(bits >> 1) });
            }
        }
        Err(self.expected("a number below 2^62"))
    }

    /// Reads the numbers up to a 0. None may be larger than `limit` in magnitude.
    pub fn list<T: TryFrom<i64>>(&mut self, is_binary: bool, limit: i64, list: &mut Vec<T>) -> Result<(), Error> {
        list.clear();
        loop {
            let number = if is_binary { self.binary()? } else { self.decimal()? };
            if number == 0 {
                return Ok(());
            }
            if list.len() == list.capacity() {
                self.meter.reserve::<T>(2 * list.len())?;
            }
            let fitting = T::try_from(number).ok().filter(|_| number.abs() <= limit);
            list.push(fitting.ok_or_else(|| self.expected("a variable within range"))?);
        }
    }
}
