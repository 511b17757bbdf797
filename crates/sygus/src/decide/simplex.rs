//! Decides a conjunction of linear bounds over the integers.
//!
//! This is the general simplex method, in which variables have bounds and there is no objective, with Bland's
//! rule, under branch and bound. Arithmetic is exact, and gives up where it would overflow.

use num_integer::Integer;
use tombac_budget::Budget;

/// Branching need not end on an unbounded problem.
const FIRST_BRANCHES: usize = 24;
const MAX_BRANCHES: usize = 400;

/// A bound with the caller's tag for it. A bound that branching adds has none.
pub type Bound = Option<(i128, Option<usize>)>;

/// A sum of variables with coefficients, and its lower and upper bound.
pub struct Row {
    pub coefficients: Vec<(usize, i128)>,
    pub bounds: [Bound; 2],
}

#[derive(Debug, PartialEq)]
pub enum Feasibility {
    Point(Vec<i128>),
    /// The tags of bounds that cannot all hold.
    Conflict(Vec<usize>),
}

/// `denominator * basic = sum of coefficient * non-basic`, with a positive denominator.
#[derive(Clone)]
struct Equation {
    basic: usize,
    denominator: i128,
    coefficients: Vec<i128>,
}

/// Every variable stands for an integer, and non-basic ones sit at integers within their bounds.
#[derive(Clone)]
struct Tableau {
    equations: Vec<Equation>,
    /// The non-basic variable of each column, with its value.
    columns: Vec<(usize, i128)>,
    bounds: Vec<[Bound; 2]>,
    /// How many of the first variables are known to have finitely many values.
    bounded: usize,
}

/// `None` if neither answer was reached.
pub fn solve(variables: usize, rows: &[Row], budget: &Budget) -> Option<Feasibility> {
    let columns = (0..variables).map(|variable| (variable, 0)).collect();
    let mut tableau = Tableau { equations: Vec::new(), columns, bounds: vec![[None; 2]; variables], bounded: 0 };
    for row in rows {
        if let [Some(lower), Some(upper)] = row.bounds
            && lower.0 > upper.0
        {
            return Some(Feasibility::Conflict(lower.1.into_iter().chain(upper.1).collect()));
        }
        let mut coefficients = vec![0; variables];
        row.coefficients.iter().for_each(|&(variable, factor)| coefficients[variable] = factor);
        tableau.equations.push(Equation { basic: tableau.bounds.len(), denominator: 1, coefficients });
        tableau.bounds.push(row.bounds);
    }
    tableau.clone().branch(&mut { FIRST_BRANCHES }, budget).or_else(|| {
        let basis = tableau.triangulate()?;
        Some(match tableau.branch(&mut { MAX_BRANCHES }, budget)? {
            Feasibility::Point(point) => {
                let original = |row: &Vec<i128>| {
                    row.iter().zip(&point).try_fold(0_i128, |sum, (&a, &b)| sum.checked_add(product(a, b)?))
                };
                Feasibility::Point(basis.iter().map(original).collect::<Option<_>>()?)
            }
            conflict => conflict,
        })
    })
}

impl Tableau {
    /// Changes variables, one to one on the integers, so that each row with two bounds brings in at most one new
    /// variable. Those variables are then bounded, and branching on them ends. Returns each old variable in terms of
    /// the new ones.
    fn triangulate(&mut self) -> Option<Vec<Vec<i128>>> {
        let count = self.columns.len();
        let mut basis: Vec<Vec<i128>> =
            (0..count).map(|row| (0..count).map(|at| i128::from(at == row)).collect()).collect();
        let span = |(row, equation): (usize, &Equation)| match self.bounds[equation.basic] {
            [Some(lower), Some(upper)] => Some((upper.0 - lower.0, row)),
            _ => None,
        };
        let mut narrowest_first: Vec<(i128, usize)> = self.equations.iter().enumerate().filter_map(span).collect();
        narrowest_first.sort_unstable();
        for (_, row) in narrowest_first {
            let first = self.bounded;
            for other in first + 1..count {
                // Euclid's algorithm on two columns.
                while self.equations[row].coefficients[other] != 0 {
                    let times = self.equations[row].coefficients[first] / self.equations[row].coefficients[other];
                    for line in self.equations.iter_mut().map(|equation| &mut equation.coefficients).chain(&mut basis) {
                        line[first] = product(line[first], 1)? - product(times, line[other])?;
                        line.swap(first, other);
                    }
                }
            }
            self.bounded += usize::from(self.equations[row].coefficients.get(first).is_some_and(|&factor| factor != 0));
        }
        Some(basis)
    }

    fn branch(&mut self, branches: &mut usize, budget: &Budget) -> Option<Feasibility> {
        if let Some(conflict) = self.relax(budget)? {
            return Some(Feasibility::Conflict(conflict));
        }
        let mut point = vec![0; self.columns.len()];
        for &(variable, value) in self.columns.iter().filter(|column| column.0 < self.columns.len()) {
            point[variable] = value;
        }
        let mut fractional = Vec::new();
        for equation in self.equations.iter().filter(|equation| equation.basic < self.columns.len()) {
            let (floor, rest) = self.numerator(equation)?.div_mod_floor(&equation.denominator);
            point[equation.basic] = floor;
            fractional.extend((rest != 0).then_some((equation.basic, floor)));
        }
        if fractional.is_empty() {
            return Some(Feasibility::Point(point));
        }
        if let Some(conflict) = self.equations.iter().find_map(|equation| self.indivisible(equation)) {
            return Some(Feasibility::Conflict(conflict));
        }
        *branches = branches.checked_sub(1)?;
        // Taking turns keeps one variable from being chased for ever while another would end the search.
        let first_bounded = fractional.iter().filter(|part| part.0 < self.bounded).min();
        let (variable, floor) = *first_bounded.unwrap_or(&fractional[*branches % fractional.len()]);
        let mut sides = [(1, floor), (0, floor + 1)];
        sides.sort_by_key(|side| side.1.abs());
        let mut reasons = Vec::new();
        for (side, limit) in sides {
            let mut narrower = self.clone();
            narrower.bounds[variable][side] = Some((limit, None));
            match narrower.branch(branches, budget)? {
                Feasibility::Conflict(tags) => reasons.extend(tags),
                point => return Some(point),
            }
        }
        reasons.sort_unstable();
        reasons.dedup();
        Some(Feasibility::Conflict(reasons))
    }

    /// The bounds that fix an equation's constant part, if that is no multiple of what its free part can be.
    fn indivisible(&self, equation: &Equation) -> Option<Vec<usize>> {
        let (mut divisor, mut constant, mut tags) = (equation.denominator, 0_i128, Vec::new());
        for (&factor, &(variable, _)) in equation.coefficients.iter().zip(&self.columns).filter(|part| *part.0 != 0) {
            match self.bounds[variable] {
                [Some(lower), Some(upper)] if lower.0 == upper.0 => {
                    constant = constant.checked_add(factor.checked_mul(lower.0)?)?;
                    tags.extend(lower.1.into_iter().chain(upper.1));
                }
                _ => divisor = divisor.gcd(&factor),
            }
        }
        (constant % divisor != 0).then_some(tags)
    }

    fn numerator(&self, equation: &Equation) -> Option<i128> {
        let mut parts = equation.coefficients.iter().zip(&self.columns).filter(|part| *part.0 != 0);
        parts.try_fold(0_i128, |sum, (&factor, column)| sum.checked_add(product(factor, column.1)?))
    }

    /// Finds a rational solution, or else returns a conflict.
    fn relax(&mut self, budget: &Budget) -> Option<Option<Vec<usize>>> {
        loop {
            budget.check().ok()?;
            let mut broken: Option<(usize, usize, usize)> = None;
            for (row, equation) in self.equations.iter().enumerate() {
                if broken.is_some_and(|(variable, ..)| variable < equation.basic) {
                    continue;
                }
                let value = self.numerator(equation)?;
                for (side, bound) in self.bounds[equation.basic].iter().enumerate() {
                    let Some((limit, _)) = *bound else { continue };
                    let limit = product(limit, equation.denominator)?;
                    if if side == 0 { value < limit } else { value > limit } {
                        broken = Some((equation.basic, row, side));
                    }
                }
            }
            let Some((variable, row, side)) = broken else { return Some(None) };
            let (limit, tag) = self.bounds[variable][side]?;
            let mut reasons = Vec::from_iter(tag);
            let mut entering: Option<usize> = None;
            for (column, &factor) in self.equations[row].coefficients.iter().enumerate().filter(|part| *part.1 != 0) {
                let (other, value) = self.columns[column];
                match self.bounds[other][usize::from((factor > 0) == (side == 0))] {
                    Some((limit, tag)) if limit == value => reasons.extend(tag),
                    _ if entering.is_none_or(|best| other < self.columns[best].0) => entering = Some(column),
                    _ => {}
                }
            }
            let Some(column) = entering else { return Some(Some(reasons)) };
            self.pivot(row, column, limit)?;
        }
    }

    /// Exchanges a row's basic variable, which takes `value`, with a column's.
    fn pivot(&mut self, row: usize, column: usize, value: i128) -> Option<()> {
        let old = &self.equations[row];
        let sign = old.coefficients[column].signum();
        let mut solved = Equation {
            basic: self.columns[column].0,
            denominator: old.coefficients[column].abs(),
            coefficients: old.coefficients.iter().map(|factor| -sign * factor).collect(),
        };
        solved.coefficients[column] = sign * old.denominator;
        self.columns[column] = (old.basic, value);
        for (_, equation) in self.equations.iter_mut().enumerate().filter(|other| other.0 != row) {
            let factor = std::mem::take(&mut equation.coefficients[column]);
            if factor == 0 {
                continue;
            }
            for (own, &other) in equation.coefficients.iter_mut().zip(&solved.coefficients) {
                *own = product(*own, solved.denominator)? + product(factor, other)?;
            }
            equation.denominator = product(equation.denominator, solved.denominator)?;
            if equation.denominator > 1 {
                let divisor =
                    equation.coefficients.iter().fold(equation.denominator, |divisor, factor| divisor.gcd(factor));
                equation.denominator /= divisor;
                equation.coefficients.iter_mut().for_each(|factor| *factor /= divisor);
            }
        }
        self.equations[row] = solved;
        Some(())
    }
}

/// A product that is small enough to add to another.
#[inline]
pub fn product(a: i128, b: i128) -> Option<i128> {
    const LIMIT: u128 = 1 << 125;
    match (i32::try_from(a), i32::try_from(b)) {
        (Ok(a), Ok(b)) => Some((i64::from(a) * i64::from(b)).into()),
        _ => a.checked_mul(b).filter(|product| product.unsigned_abs() < LIMIT),
    }
}
