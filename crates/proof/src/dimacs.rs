//! Reading a formula.

use std::io::BufRead;

use tombac_budget::Budget;

use crate::scanner::Scanner;
use crate::{Checker, Error};

/// A checker that holds the formula. The header must be true of it, since the proof numbers its clauses.
pub fn read_dimacs(input: impl BufRead, budget: &Budget) -> Result<Checker, Error> {
    let mut scanner = Scanner::new(input, budget);
    scanner.skip_blanks()?;
    for &byte in b"p cnf " {
        if !scanner.take(byte)? {
            return Err(scanner.expected("`p cnf`"));
        }
    }
    let (variables, clauses) = (scanner.decimal()?, scanner.decimal()?);
    if !(0..=i32::MAX.into()).contains(&variables) || clauses < 0 {
        return Err(scanner.expected("the numbers of variables and of clauses"));
    }
    let (mut checker, mut clause) = (Checker::new(budget), Vec::new());
    for _ in 0..clauses {
        scanner.list(false, variables, &mut clause)?;
        checker.assume(&clause)?;
    }
    if scanner.skip_blanks()? { Err(scanner.expected("the end of the formula")) } else { Ok(checker) }
}
