//! Integer feasibility by a method that always ends, after Bromberger's reduction of unbounded problems to bounded ones
//! (2018).
//!
//! A change of variables sets apart the directions in which the rational solutions are bounded, and branching on those
//! alone must end. In the other directions the solutions widen without limit, so they hold a unit cube, and with it an
//! integer point. As in Lenstra's algorithm, the bounded directions get a reduced basis, which makes the search branch
//! across the thin side of a region with large coefficients and not along it.

use tombac_budget::{Budget, StopReason};

use super::branch::{Order, branch_and_bound};
use super::lattice::Basis;
use super::simplex::{System, Tableau};
use super::{Effort, Int, LOWER, Tags, UPPER};

/// A row that has only one integer value counts as this many bits thinner than a row that has two.
const FIXED_ROW_BITS: u64 = 32;

/// Reducing a basis costs as much as many branches, so the echelon basis is first given this many.
const ECHELON_BRANCHES: usize = 400;

/// A point, or else bounds that conflict.
pub type Found = Result<Vec<Int>, Tags>;

/// The system must have a rational solution.
pub fn solve(system: &System, effort: Effort, budget: &Budget) -> Result<Found, StopReason> {
    solve_with(system, effort, ECHELON_BRANCHES, budget)
}

pub(super) fn solve_with(
    system: &System,
    effort: Effort,
    echelon_branches: usize,
    budget: &Budget,
) -> Result<Found, StopReason> {
    let rows = bounded_rows(system, effort, budget)?;
    let mut basis = Basis::new(system);
    let bounded = basis.set_apart(&rows, budget)?;
    let search = |basis: &Basis, order, max_branches| {
        let system = System { variables: system.variables, rows: basis.rows(), bounds: system.bounds.clone() };
        Ok(branch(&system, bounded, order, max_branches, effort, budget)?.map(|point| basis.original(&point)))
    };
    match (search(&basis, Order::Ascending, echelon_branches), effort) {
        (Err(StopReason::GaveUp), Effort::Complete) => {
            basis.reduce(bounded, &weights(system, &rows, budget)?, budget)?;
            search(&basis, Order::Descending, usize::MAX)
        }
        (found, _) => found,
    }
}

/// Branches on the first `bounded` variables of a system in which all others are unbounded.
fn branch(
    system: &System,
    bounded: usize,
    order: Order,
    max_branches: usize,
    effort: Effort,
    budget: &Budget,
) -> Result<Found, StopReason> {
    let mut tableau = Tableau::new(system, effort);
    if let Err(conflict) = branch_and_bound(&mut tableau, bounded, order, max_branches, budget)? {
        return Ok(Err(conflict));
    }
    let (mut point, fractional) = tableau.rounded_down();
    if !fractional.is_empty() {
        point = corner_of_unit_cube(system, &mut tableau, &point[..bounded], budget)?;
    }
    Ok(Ok(point))
}

/// The rows whose sums have a least and a greatest value, whether or not they state both. Those that do come first,
/// from the narrowest.
///
/// This looks for a direction that leaves every row of one bound further from it. The rows of a conflict cancel each
/// other, so none of them can move in any such direction.
fn bounded_rows(system: &System, effort: Effort, budget: &Budget) -> Result<Vec<usize>, StopReason> {
    let at_zero = || [Some((Int::ZERO, None)), Some((Int::ZERO, None))];
    let (mut directions, mut bounded) = (Tableau::new(system, effort), Vec::new());
    for (row, bounds) in system.bounds.iter().enumerate() {
        let bounds = match bounds {
            [None, _] => [None, Some((Int::MINUS_ONE, Some(row)))],
            [_, None] => [Some((Int::ONE, Some(row))), None],
            _ => {
                bounded.push(row);
                at_zero()
            }
        };
        directions.set_bounds(system.variables + row, bounds);
    }
    bounded.sort_by_cached_key(|&row| {
        let [lower, upper] = &system.bounds[row];
        lower.as_ref().zip(upper.as_ref()).map(|(lower, upper)| &upper.0 - &lower.0)
    });
    while let Err(rows) = directions.relax(budget)? {
        rows.iter().for_each(|row| directions.set_bounds(system.variables + row, at_zero()));
        bounded.extend(rows);
    }
    Ok(bounded)
}

/// Each bounded row with a weight in inverse proportion to the width of its range. Weighted so, the solutions are about
/// as wide in one direction as in another.
fn weights(system: &System, rows: &[usize], budget: &Budget) -> Result<Vec<(usize, Int)>, StopReason> {
    let (mut tableau, mut widths) = (Tableau::new(system, Effort::Complete), Vec::new());
    for &row in rows {
        let mut width = u64::MAX;
        for side in [LOWER, UPPER].into_iter().filter(|&side| system.bounds[row][side].is_some()) {
            width = width.min(slack_bits(&mut tableau, system.variables + row, side, budget)?);
        }
        widths.push(if width == 0 { 0 } else { width + FIXED_ROW_BITS });
    }
    let widest = widths.iter().copied().max().unwrap_or(0);
    Ok(rows.iter().zip(widths).map(|(&row, width)| (row, Int::power_of_two(widest - width))).collect())
}

/// The least `n` such that a bounded variable cannot be `2^n` away from its bound on one side.
fn slack_bits(tableau: &mut Tableau, variable: usize, side: usize, budget: &Budget) -> Result<u64, StopReason> {
    let bounds = tableau.bounds()[variable].clone();
    let mut can_reach = |bits: u64| {
        let (mut moved, step) = (bounds.clone(), Int::power_of_two(bits));
        moved[side] =
            moved[side].take().map(|(limit, _)| (if side == LOWER { limit + step } else { limit - step }, None));
        if matches!(&moved, [Some(lower), Some(upper)] if lower.0 > upper.0) {
            return Ok(false);
        }
        tableau.set_bounds(variable, moved);
        tableau.relax(budget).map(|found| found.is_ok())
    };
    let (mut low, mut high) = (0, 0);
    while can_reach(high)? {
        (low, high) = (high + 1, 2 * high + 1);
    }
    while low < high {
        let middle = low.midpoint(high);
        if can_reach(middle)? { low = middle + 1 } else { high = middle }
    }
    tableau.set_bounds(variable, bounds);
    Ok(low)
}

/// An integer point that starts with `fixed`, the values of the bounded variables. It is a rational point rounded down,
/// which is far enough from every bound for the rounding to cross none.
fn corner_of_unit_cube(
    system: &System,
    tableau: &mut Tableau,
    fixed: &[Int],
    budget: &Budget,
) -> Result<Vec<Int>, StopReason> {
    for (variable, value) in fixed.iter().enumerate() {
        tableau.set_bounds(variable, [Some((value.clone(), None)), Some((value.clone(), None))]);
    }
    for (variable, (row, [lower, upper])) in (system.variables..).zip(system.rows.iter().zip(&system.bounds)) {
        let free = || row[fixed.len()..].iter();
        let most_lost: Int = free().filter(|factor| !factor.is_negative()).cloned().sum();
        let most_gained: Int = free().filter(|factor| factor.is_negative()).map(Int::abs).sum();
        let lower = lower.as_ref().map(|(limit, _)| (limit + most_lost, None));
        let upper = upper.as_ref().map(|(limit, _)| (limit - most_gained, None));
        tableau.set_bounds(variable, [lower, upper]);
    }
    tableau.relax(budget)?.expect("some direction leads away from every bound that the free variables touch");
    Ok(tableau.rounded_down().0)
}
