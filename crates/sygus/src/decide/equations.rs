//! Substitutes equations away before the simplex method sees the rest.
//!
//! Most rows that come from a program say that one variable is another plus a little, and the tableau is dense.

use std::collections::BTreeMap;

use num_integer::Integer;
use tombac_budget::Budget;

use super::simplex::{self, Feasibility, Row, product};

const MAX_TABLEAU: usize = 1 << 20;

/// The tags of some bounds.
type Tags = Vec<usize>;
/// Variables in ascending order, with their coefficients.
type Form = Vec<(usize, i128)>;
/// A lower and an upper bound, each with the bounds that it follows from.
type Limits = [Option<(i128, Tags)>; 2];

/// A sum of variables with coefficients and a constant, equal to a row's own sum if the tagged bounds hold.
#[derive(Clone, Default)]
struct Sum {
    parts: Form,
    constant: i128,
    tags: Tags,
}

struct Substitution {
    /// What each variable was replaced by, in terms of variables that were not replaced until later.
    values: Vec<Option<Sum>>,
    replaced: Vec<usize>,
}

/// A point within the rows' bounds, or else sets of bounds that cannot hold together. `None` if neither was reached.
pub fn solve(variables: usize, rows: Vec<Row>, budget: &Budget) -> Option<Result<Vec<i128>, Vec<Tags>>> {
    let mut substitution = Substitution { values: vec![None; variables], replaced: Vec::new() };
    let mut others = Vec::new();
    for row in rows {
        budget.check().ok()?;
        if !substitution.take_equation(&row)? {
            others.push(row);
        }
    }

    let (limits, clashes) = substitution.limits(others)?;
    if !clashes.is_empty() {
        return Some(Err(clashes));
    }

    let mut left: Vec<usize> = limits.keys().flatten().map(|part| part.0).collect();
    left.sort_unstable();
    left.dedup();
    if left.len() * limits.len() > MAX_TABLEAU {
        return None;
    }
    let mut meanings: Vec<Tags> = Vec::new();
    let row = |(form, bounds): (Form, Limits)| Row {
        coefficients: form
            .iter()
            .map(|&(variable, factor)| (left.partition_point(|&v| v < variable), factor))
            .collect(),
        bounds: bounds.map(|bound| {
            let (limit, tags) = bound?;
            meanings.push(tags);
            Some((limit, Some(meanings.len() - 1)))
        }),
    };
    let rows: Vec<Row> = limits.into_iter().map(row).collect();
    Some(match simplex::solve(left.len(), &rows, budget)? {
        Feasibility::Conflict(tags) => Err(vec![tags.iter().flat_map(|&tag| &meanings[tag]).copied().collect()]),
        Feasibility::Point(values) => {
            let mut point = vec![0; variables];
            left.iter().zip(values).for_each(|(&variable, value)| point[variable] = value);
            Ok(substitution.complete(point)?)
        }
    })
}

impl Substitution {
    /// Whether the row is an equation that gives one of its variables in terms of the others.
    fn take_equation(&mut self, row: &Row) -> Option<bool> {
        let [Some(lower), Some(upper)] = row.bounds else { return Some(false) };
        if lower.0 != upper.0 {
            return Some(false);
        }
        let mut sum = self.apply(&row.coefficients)?;
        let Some(at) = sum.parts.iter().rposition(|part| part.1.abs() == 1) else { return Some(false) };
        let (variable, sign) = sum.parts.remove(at);
        sum.parts.iter_mut().for_each(|part| part.1 *= -sign);
        sum.constant = product(lower.0 - sum.constant, sign)?;
        sum.tags.extend(lower.1.into_iter().chain(upper.1));
        self.values[variable] = Some(sum);
        self.replaced.push(variable);
        Some(true)
    }

    /// The tightest bounds that rows put on each form of the variables that are left, and the bounds that plainly clash.
    fn limits(&self, rows: Vec<Row>) -> Option<(BTreeMap<Form, Limits>, Vec<Tags>)> {
        let mut limits: BTreeMap<Form, Limits> = BTreeMap::new();
        let mut clashes = Vec::new();
        for row in rows {
            let sum = self.apply(&row.coefficients)?;
            let sign = sum.parts.first().map_or(1, |part| part.1.signum());
            let divisor = sum.parts.iter().fold(0, |divisor: i128, part| divisor.gcd(&part.1)).max(1);
            let form: Vec<_> =
                sum.parts.iter().map(|&(variable, factor)| (variable, sign * factor / divisor)).collect();
            for (side, bound) in row.bounds.into_iter().enumerate() {
                let Some((limit, tag)) = bound else { continue };
                let (is_upper, limit) = ((side == 1) == (sign > 0), sign * product(limit - sum.constant, 1)?);
                let limit =
                    if is_upper { Integer::div_floor(&limit, &divisor) } else { Integer::div_ceil(&limit, &divisor) };
                let is_tighter_than = |other: i128| if is_upper { limit < other } else { limit > other };
                let tags = || sum.tags.iter().copied().chain(tag).collect::<Tags>();
                if form.is_empty() {
                    clashes.extend(is_tighter_than(0).then(tags));
                    continue;
                }
                let known = &mut limits.entry(form.clone()).or_default()[usize::from(is_upper)];
                if known.as_ref().is_none_or(|other| is_tighter_than(other.0)) {
                    *known = Some((limit, tags()));
                }
            }
        }
        for bounds in limits.values() {
            if let [Some(lower), Some(upper)] = bounds
                && lower.0 > upper.0
            {
                clashes.push([&lower.1[..], &upper.1].concat());
            }
        }
        Some((limits, clashes))
    }

    /// A sum without the replaced variables, with its parts in order.
    fn apply(&self, coefficients: &[(usize, i128)]) -> Option<Sum> {
        let mut sum = Sum { parts: coefficients.to_vec(), ..Sum::default() };
        // In the order of replacement, no variable comes back.
        for &variable in &self.replaced {
            let Ok(at) = sum.parts.binary_search_by_key(&variable, |part| part.0) else { continue };
            let (factor, value) = (sum.parts.remove(at).1, self.values[variable].as_ref()?);
            for &(other, coefficient) in &value.parts {
                let scaled = product(factor, coefficient)?;
                match sum.parts.binary_search_by_key(&other, |part| part.0) {
                    Ok(at) if sum.parts[at].1 == -scaled => drop(sum.parts.remove(at)),
                    Ok(at) => sum.parts[at].1 = product(sum.parts[at].1 + scaled, 1)?,
                    Err(at) => sum.parts.insert(at, (other, scaled)),
                }
            }
            sum.constant = product(sum.constant + product(factor, value.constant)?, 1)?;
            sum.tags.extend(&value.tags);
        }
        sum.tags.sort_unstable();
        sum.tags.dedup();
        Some(sum)
    }

    /// Fills in the replaced variables.
    fn complete(&self, mut point: Vec<i128>) -> Option<Vec<i128>> {
        for &variable in self.replaced.iter().rev() {
            let value = self.values[variable].as_ref()?;
            let add = |total: i128, &(other, factor): &(usize, i128)| total.checked_add(product(factor, point[other])?);
            point[variable] = value.parts.iter().try_fold(value.constant, add)?;
        }
        Some(point)
    }
}
