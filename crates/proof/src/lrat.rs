//! Reading a proof, a step at a time.
//!
//! As text a step is `ID LITERALS 0 HINTS 0` or `ID d IDS 0`. In binary it is `a ID LITERALS 0 HINTS 0` or `d IDS 0`.

use std::io::BufRead;

use tombac_budget::Budget;

use crate::Error;
use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    Derive { id: i64, clause: &'a [i32], hints: &'a [i64] },
    Delete(&'a [i64]),
}

pub struct LratReader<R> {
    scanner: Scanner<R>,
    is_binary: bool,
    clause: Vec<i32>,
    ids: Vec<i64>,
}

impl<R: BufRead> LratReader<R> {
    /// The first byte tells the two forms apart.
    pub fn new(input: R, budget: &Budget) -> Result<Self, Error> {
        let mut scanner = Scanner::new(input, budget);
        let is_binary = matches!(scanner.peek()?, Some(b'a' | b'd'));
        Ok(Self { scanner, is_binary, clause: Vec::new(), ids: Vec::new() })
    }

    /// `None` at the end of the input.
    pub fn next_step(&mut self) -> Result<Option<Step<'_>>, Error> {
        let scanner = &mut self.scanner;
        let derived = if self.is_binary {
            match scanner.take_if(|_| true)? {
                None => return Ok(None),
                Some(b'a') => Some(scanner.binary()?),
                Some(b'd') => None,
                Some(_) => return Err(scanner.expected("`a` or `d`")),
            }
        } else if scanner.skip_blanks()? {
            let id = scanner.decimal()?;
            scanner.skip_blanks()?;
            (!scanner.take(b'd')?).then_some(id)
        } else {
            return Ok(None);
        };
        if derived.is_some() {
            scanner.list(self.is_binary, i32::MAX.into(), &mut self.clause)?;
        }
        scanner.list(self.is_binary, i64::MAX, &mut self.ids)?;
        Ok(Some(match derived {
            Some(id) => Step::Derive { id, clause: &self.clause, hints: &self.ids },
            None => Step::Delete(&self.ids),
        }))
    }
}
