//! Substitutes equations away before the simplex method sees the rest.
//!
//! Most rows that come from a program say that one variable is another plus a little, and the tableau is dense.

use std::collections::BTreeMap;

use tombac_budget::{Budget, StopReason};

use super::branch::{Order, branch_and_bound};
use super::simplex::{System, Tableau};
use super::{Effort, Feasibility, Form, Int, LOWER, Row, Tags, UPPER, complete};

/// Plain branching is quickest where it ends at once, but need not end at all.
const PLAIN_BRANCHES: usize = 24;
/// The complete method holds this many copies of a tableau at once.
const TABLEAU_COPIES: usize = 4;

/// Variables in ascending order, with their coefficients.
type Parts = Vec<(usize, Int)>;
/// A lower and an upper bound, each with the bounds that it follows from.
type Limits = [Option<(Int, Tags)>; 2];

/// A form that equals a row's own sum if the tagged bounds hold.
#[derive(Clone)]
struct Rewritten {
    form: Form<usize>,
    tags: Tags,
}

/// Each replaced variable with its value, in terms of variables that were not replaced until later.
#[derive(Default)]
struct Substitution(Vec<(usize, Rewritten)>);

/// Decides whether some integer point is within the bounds of all rows.
pub fn solve(variables: usize, rows: Vec<Row>, effort: Effort, budget: &Budget) -> Result<Feasibility, StopReason> {
    let (mut substitution, mut others) = (Substitution::default(), Vec::new());
    for row in rows {
        budget.check()?;
        if !substitution.take_equation(&row) {
            others.push(row);
        }
    }
    let (limits, conflicts) = substitution.limits(others, budget)?;
    if !conflicts.is_empty() {
        return Ok(Feasibility::Conflicts(conflicts));
    }

    let mut left: Vec<usize> = limits.keys().flatten().map(|part| part.0).collect();
    left.sort_unstable();
    left.dedup();
    budget.check_room_for((left.len() * limits.len() * size_of::<Int>() * TABLEAU_COPIES) as u64)?;
    let (mut system, mut meanings) = (System { variables: left.len(), ..System::default() }, Vec::new());
    for (parts, bounds) in limits {
        let mut coefficients = vec![Int::ZERO; left.len()];
        for (variable, factor) in parts {
            coefficients[left.partition_point(|&other| other < variable)] = factor;
        }
        system.rows.push(coefficients);
        system.bounds.push(bounds.map(|bound| {
            let (limit, tags) = bound?;
            meanings.push(tags);
            Some((limit, Some(meanings.len() - 1)))
        }));
    }
    Ok(match search(&system, effort, budget)? {
        Err(tags) => Feasibility::Conflicts(vec![tags.iter().flat_map(|&tag| &meanings[tag]).copied().collect()]),
        Ok(values) => {
            let mut point = vec![Int::ZERO; variables];
            left.iter().zip(values).for_each(|(&variable, value)| point[variable] = value);
            substitution.fill_in(&mut point);
            Feasibility::Point(point)
        }
    })
}

fn search(system: &System, effort: Effort, budget: &Budget) -> Result<complete::Found, StopReason> {
    let mut tableau = Tableau::new(system, effort);
    match branch_and_bound(&mut tableau, system.variables, Order::Rotating, PLAIN_BRANCHES, budget) {
        Err(StopReason::GaveUp) => complete::solve(system, effort, budget),
        ended => Ok(ended?.map(|()| tableau.rounded_down().0)),
    }
}

impl Substitution {
    /// Whether the row is an equation that gives one of its variables in terms of the others.
    fn take_equation(&mut self, row: &Row) -> bool {
        let [Some(lower), Some(upper)] = &row.bounds else { return false };
        if lower.0 != upper.0 {
            return false;
        }
        let Rewritten { mut form, mut tags } = self.apply(row.coefficients.clone());
        let Some(at) = form.parts.iter().rposition(|part| part.1.is_unit()) else { return false };
        let (variable, sign) = form.parts.remove(at);
        form.constant = form.constant - &lower.0;
        tags.extend(lower.1.into_iter().chain(upper.1));
        self.0.push((variable, Rewritten { form: form.times(&-sign), tags }));
        true
    }

    /// The tightest bounds that rows put on each sum of the variables that are left, and the bounds that plainly clash.
    fn limits(&self, rows: Vec<Row>, budget: &Budget) -> Result<(BTreeMap<Parts, Limits>, Vec<Tags>), StopReason> {
        let mut limits: BTreeMap<Parts, Limits> = BTreeMap::new();
        let mut conflicts = Vec::new();
        for row in rows {
            budget.check()?;
            let sum = self.apply(row.coefficients);
            let (parts, divisor) = sum.form.primitive_parts();
            for (side, bound) in row.bounds.into_iter().enumerate() {
                let Some((limit, tag)) = bound else { continue };
                let (is_upper, limit) = match divisor.is_negative() {
                    false => (side == UPPER, limit - &sum.form.constant),
                    true => (side == LOWER, &sum.form.constant - limit),
                };
                let limit = if is_upper { limit.div_floor(&divisor.abs()) } else { limit.div_ceil(&divisor.abs()) };
                let is_tighter_than = |other: &Int| if is_upper { limit < *other } else { limit > *other };
                let tags = || sum.tags.iter().copied().chain(tag).collect::<Tags>();
                if parts.is_empty() {
                    conflicts.extend(is_tighter_than(&Int::ZERO).then(tags));
                    continue;
                }
                let known = &mut limits.entry(parts.clone()).or_default()[usize::from(is_upper)];
                if known.as_ref().is_none_or(|other| is_tighter_than(&other.0)) {
                    *known = Some((limit, tags()));
                }
            }
        }
        for bounds in limits.values() {
            if let [Some(lower), Some(upper)] = bounds
                && lower.0 > upper.0
            {
                conflicts.push([&lower.1[..], &upper.1].concat());
            }
        }
        Ok((limits, conflicts))
    }

    /// A sum without the replaced variables.
    fn apply(&self, parts: Parts) -> Rewritten {
        let (mut form, mut tags) = (Form { parts, constant: Int::ZERO }, Vec::new());
        // In the order of replacement, no variable comes back.
        for (variable, value) in &self.0 {
            if let Ok(at) = form.parts.binary_search_by_key(variable, |part| part.0) {
                let factor = form.parts.remove(at).1;
                form = form.plus_multiple(&factor, &value.form);
                tags.extend(&value.tags);
            }
        }
        tags.sort_unstable();
        tags.dedup();
        Rewritten { form, tags }
    }

    /// Gives the replaced variables their values.
    fn fill_in(&self, point: &mut [Int]) {
        for (variable, Rewritten { form, .. }) in self.0.iter().rev() {
            let sum: Int = form.parts.iter().map(|(other, factor)| factor * &point[*other]).sum();
            point[*variable] = sum + &form.constant;
        }
    }
}
