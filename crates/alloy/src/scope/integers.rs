//! The integers of a command: a bit width and, in the Alloy* dialect, a list of those that are atoms.

use tombac_bounds::Universe;
use tombac_syntax::ast::{IntAtoms, IntScope};
use tombac_syntax::{Code, Diagnostic, Span};

use crate::codes;
use crate::world::Summary;

const DEFAULT_BITWIDTH: u32 = 4;
const MAX_LISTED: i128 = 1 << 22;

#[derive(Clone, Debug)]
pub(crate) struct IntRange {
    pub bitwidth: u32,
    /// Ascending. `None` is every integer of the bit width.
    pub atoms: Option<Vec<i64>>,
}

impl IntRange {
    /// `used` supplies the atoms that `literals` stands for. `forced` replaces the width that the scope gives.
    pub fn derive(scope: &IntScope, used: &[&Summary], forced: Option<u32>, span: Span) -> Result<Self, Diagnostic> {
        let given = forced.or(scope.bitwidth);
        if given.is_some_and(|width| width > Universe::MAX_BIT_WIDTH) {
            return Err(Diagnostic::error(
                codes::INVALID_SCOPE,
                span,
                format!("integers have at most {} bits", Universe::MAX_BIT_WIDTH),
            ));
        }
        if scope.atoms.is_empty() || scope.atoms.contains(&IntAtoms::All) {
            return Ok(Self { bitwidth: given.unwrap_or(DEFAULT_BITWIDTH), atoms: None });
        }
        let mut atoms = Vec::new();
        for part in &scope.atoms {
            match *part {
                IntAtoms::Range { start, end, step } => {
                    if atoms.len() as i128 + (i128::from(end) - i128::from(start)) / i128::from(step) > MAX_LISTED {
                        return Err(too_many(span));
                    }
                    atoms.extend((start..end).step_by(step as usize).chain([end]));
                }
                // Alloy* finds -1 and 0 in a fact of its `util/integer`.
                _ => atoms.extend(used.iter().flat_map(|used| &used.numbers).map(|&(number, _)| number).chain([-1, 0])),
            }
        }
        let needed = atoms.iter().map(|&atom| Self::width_of(atom)).fold(DEFAULT_BITWIDTH, u32::max);
        let mut range = Self { bitwidth: given.unwrap_or(needed), atoms: None };
        atoms.iter_mut().for_each(|atom| *atom = range.wrap(*atom));
        atoms.sort_unstable();
        atoms.dedup();
        range.atoms = (range.bitwidth > 0).then_some(atoms);
        Ok(range)
    }

    pub fn width_of(number: i64) -> u32 {
        65 - (number ^ (number >> 63)).leading_zeros()
    }

    /// The number with the same low bits that fits the width.
    pub fn wrap(&self, number: i64) -> i64 {
        let spare = 64 - self.bitwidth;
        number.checked_shl(spare).map_or(0, |shifted| shifted >> spare)
    }

    /// The least and greatest numbers of the width. At width 0 there are none, and these are 0 and -1.
    pub fn limits(&self) -> (i64, i64) {
        self.bitwidth.checked_sub(1).map_or((0, -1), |bits| (-1 << bits, !(-1 << bits)))
    }

    /// The least and greatest atoms.
    pub fn extremes(&self) -> (i64, i64) {
        match self.atoms.as_deref() {
            Some(atoms @ [least, ..]) => (*least, atoms[atoms.len() - 1]),
            _ => self.limits(),
        }
    }

    pub fn len(&self) -> u128 {
        let (least, greatest) = self.limits();
        self.atoms.as_ref().map_or((i128::from(greatest) - i128::from(least) + 1) as u128, |atoms| atoms.len() as u128)
    }

    pub fn contains(&self, number: i64) -> bool {
        let (least, greatest) = self.limits();
        self.atoms.as_ref().map_or((least..=greatest).contains(&number), |atoms| atoms.binary_search(&number).is_ok())
    }

    pub fn list(&self, span: Span) -> Result<Vec<i64>, Diagnostic> {
        let (least, greatest) = self.limits();
        match &self.atoms {
            Some(atoms) => Ok(atoms.clone()),
            None if self.len() > MAX_LISTED as u128 => Err(too_many(span)),
            None => Ok((least..=greatest).collect()),
        }
    }
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::TOO_LARGE,
        span,
        format!("this scope needs an atom for each of more than {MAX_LISTED} integers"),
    )
}
