//! The general simplex method (Dutertre and de Moura, 2006) with Bland's rule: variables have bounds, and there is no
//! objective. It finds rational solutions, and keeps each row as integers over one denominator.

use tombac_budget::{Budget, StopReason};

use super::{Bound, Effort, Int, LOWER, Tags, UPPER};

/// An entry that does not fit a machine word costs about this much more for each word.
const WORK_PER_LONG_WORD: u64 = 16;

/// Rows of coefficients, with the bounds on the sum of each. No lower bound is above its upper bound.
#[derive(Clone, Default)]
pub struct System {
    pub variables: usize,
    pub rows: Vec<Vec<Int>>,
    pub bounds: Vec<[Bound; 2]>,
}

/// `denominator * basic = sum of coefficient * non-basic`, with a positive denominator.
struct Equation {
    basic: usize,
    denominator: Int,
    coefficients: Vec<Int>,
}

/// The system's variables come first, and then one for the sum of each row. Every variable stands for an integer, and
/// non-basic ones sit at integers within their bounds.
pub struct Tableau {
    equations: Vec<Equation>,
    /// The non-basic variable of each column, with its value.
    columns: Vec<(usize, Int)>,
    bounds: Vec<[Bound; 2]>,
    effort: Effort,
}

impl Tableau {
    /// It must not be used again once it has stopped or given up.
    pub fn new(system: &System, effort: Effort) -> Self {
        let equation =
            |(basic, row): (usize, &Vec<Int>)| Equation { basic, denominator: Int::ONE, coefficients: row.clone() };
        Self {
            equations: (system.variables..).zip(&system.rows).map(equation).collect(),
            columns: (0..system.variables).map(|variable| (variable, Int::ZERO)).collect(),
            bounds: (0..system.variables).map(|_| [None, None]).chain(system.bounds.iter().cloned()).collect(),
            effort,
        }
    }

    pub fn bounds(&self) -> &[[Bound; 2]] {
        &self.bounds
    }

    /// The lower bound must not be above the upper one.
    pub fn set_bounds(&mut self, variable: usize, bounds: [Bound; 2]) {
        if let Some((_, value)) = self.columns.iter_mut().find(|column| column.0 == variable) {
            match &bounds {
                [Some((lower, _)), _] if *value < *lower => *value = lower.clone(),
                [_, Some((upper, _))] if *value > *upper => *value = upper.clone(),
                _ => {}
            }
        }
        self.bounds[variable] = bounds;
    }

    /// The values of the system's variables rounded down, and the variables that this changed.
    pub fn rounded_down(&self) -> (Vec<Int>, Vec<usize>) {
        let count = self.columns.len();
        let (mut point, mut fractional) = (vec![Int::ZERO; count], Vec::new());
        for (variable, value) in self.columns.iter().filter(|column| column.0 < count) {
            point[*variable] = value.clone();
        }
        for equation in self.equations.iter().filter(|equation| equation.basic < count) {
            let numerator = self.numerator(equation);
            point[equation.basic] = numerator.div_floor(&equation.denominator);
            if !(numerator % &equation.denominator).is_zero() {
                fractional.push(equation.basic);
            }
        }
        (point, fractional)
    }

    /// The GCD test: the bounds that fix an equation's constant part, if that is no multiple of what its free part can
    /// be.
    pub fn divisibility_conflict(&self) -> Option<Tags> {
        self.equations.iter().find_map(|equation| {
            let (mut divisor, mut constant, mut tags) = (equation.denominator.clone(), Int::ZERO, Vec::new());
            for (factor, column) in equation.coefficients.iter().zip(&self.columns).filter(|part| !part.0.is_zero()) {
                match &self.bounds[column.0] {
                    [Some(lower), Some(upper)] if lower.0 == upper.0 => {
                        constant = constant + factor * &lower.0;
                        tags.extend(lower.1.into_iter().chain(upper.1));
                    }
                    _ => divisor = factor.gcd(&divisor),
                }
            }
            (!(constant % divisor).is_zero()).then_some(tags)
        })
    }

    fn numerator(&self, equation: &Equation) -> Int {
        let parts = equation.coefficients.iter().zip(&self.columns).filter(|part| !part.0.is_zero());
        parts.map(|(factor, column)| factor * &column.1).sum()
    }

    /// Moves to a rational solution, or else returns bounds that conflict.
    pub fn relax(&mut self, budget: &Budget) -> Result<Result<(), Tags>, StopReason> {
        loop {
            budget.spend(self.equations.len() as u64)?;
            let Some((row, side, limit, tag)) = self.first_violation() else { return Ok(Ok(())) };
            let mut reasons = Vec::from_iter(tag);
            let mut entering: Option<usize> = None;
            for (column, factor) in self.equations[row].coefficients.iter().enumerate().filter(|part| !part.1.is_zero())
            {
                let (variable, value) = &self.columns[column];
                let must_rise = factor.is_negative() == (side == UPPER);
                match &self.bounds[*variable][usize::from(must_rise)] {
                    Some((limit, tag)) if limit == value => reasons.extend(*tag),
                    _ if entering.is_none_or(|best| *variable < self.columns[best].0) => entering = Some(column),
                    _ => {}
                }
            }
            let Some(column) = entering else { return Ok(Err(reasons)) };
            self.pivot(row, column, limit, budget)?;
        }
    }

    /// The row of the least basic variable that is out of bounds, with the side, limit and tag of the bound.
    fn first_violation(&self) -> Option<(usize, usize, Int, Option<usize>)> {
        let mut first: Option<(usize, usize)> = None;
        for (row, equation) in self.equations.iter().enumerate() {
            if first.is_some_and(|(other, _)| self.equations[other].basic < equation.basic) {
                continue;
            }
            let value = self.numerator(equation);
            match &self.bounds[equation.basic] {
                [Some((lower, _)), _] if value < lower * &equation.denominator => first = Some((row, LOWER)),
                [_, Some((upper, _))] if value > upper * &equation.denominator => first = Some((row, UPPER)),
                _ => {}
            }
        }
        let (row, side) = first?;
        let (limit, tag) = self.bounds[self.equations[row].basic][side].clone()?;
        Some((row, side, limit, tag))
    }

    /// Exchanges a row's basic variable, which takes `value`, with a column's.
    fn pivot(&mut self, row: usize, column: usize, value: Int, budget: &Budget) -> Result<(), StopReason> {
        let old = &self.equations[row];
        let sign = if old.coefficients[column].is_negative() { Int::MINUS_ONE } else { Int::ONE };
        let mut solved = Equation {
            basic: self.columns[column].0,
            denominator: old.coefficients[column].abs(),
            coefficients: old.coefficients.iter().map(|factor| -(factor * &sign)).collect(),
        };
        solved.coefficients[column] = sign * &old.denominator;
        self.columns[column] = (old.basic, value);
        let mut work = 0;
        for (_, equation) in self.equations.iter_mut().enumerate().filter(|other| other.0 != row) {
            if equation.coefficients[column].is_zero() {
                continue;
            }
            let factor = std::mem::take(&mut equation.coefficients[column]);
            for (own, other) in equation.coefficients.iter_mut().zip(&solved.coefficients) {
                if !(own.is_zero() && other.is_zero()) {
                    *own = &*own * &solved.denominator + &factor * other;
                }
            }
            equation.denominator = &equation.denominator * &solved.denominator;
            let words = equation.denominator.bits() / 64;
            work += equation.coefficients.len() as u64 * (1 + words * WORK_PER_LONG_WORD);
            if words > 0 {
                budget.spend(std::mem::take(&mut work))?;
            }
            if !equation.denominator.is_unit() {
                equation.cancel_common_factor();
                if matches!(self.effort, Effort::Limited { max_bits } if equation.denominator.bits() > max_bits) {
                    return Err(StopReason::GaveUp);
                }
            }
        }
        self.equations[row] = solved;
        budget.charge(work);
        Ok(())
    }
}

impl Equation {
    fn cancel_common_factor(&mut self) {
        let mut divisor = self.denominator.clone();
        for factor in &self.coefficients {
            divisor = factor.gcd(&divisor);
            if divisor.is_unit() {
                return;
            }
        }
        self.denominator = &self.denominator / &divisor;
        self.coefficients.iter_mut().for_each(|factor| *factor = &*factor / &divisor);
    }
}
