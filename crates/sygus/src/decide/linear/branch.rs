//! Branch and bound, depth first.

use tombac_budget::{Budget, StopReason};

use super::simplex::Tableau;
use super::{Int, LOWER, Tags, UPPER};

/// Which of the variables with a fractional value to split on.
#[derive(Clone, Copy)]
pub enum Order {
    /// Each in turn, so that one is not chased for ever while another would end the search.
    Rotating,
    /// In an echelon basis, each row fixes the first variable that the rows before it leave open.
    Ascending,
    /// In a reduced basis, the last variable has the fewest values.
    Descending,
}

/// Leaves the tableau at a solution in which the first `integral` variables are integers, or else returns bounds that
/// rule one out. It gives up after `max_branches`.
pub fn branch_and_bound(
    tableau: &mut Tableau,
    integral: usize,
    order: Order,
    max_branches: usize,
    budget: &Budget,
) -> Result<Result<(), Tags>, StopReason> {
    // For each branch that is still to be searched, the bounds of the integral variables.
    let mut pending = Vec::new();
    let (mut reasons, mut branches) = (Vec::new(), 0);
    loop {
        let conflict = match tableau.relax(budget)? {
            Err(conflict) => conflict,
            Ok(()) => {
                let (mut floors, mut fractional) = tableau.rounded_down();
                fractional.retain(|&variable| variable < integral);
                let Some(&last) = fractional.iter().max() else { return Ok(Ok(())) };
                if let Some(conflict) = tableau.divisibility_conflict() {
                    conflict
                } else if branches == max_branches {
                    return Err(StopReason::GaveUp);
                } else {
                    branches += 1;
                    let variable = match order {
                        Order::Rotating => fractional[branches % fractional.len()],
                        Order::Ascending => fractional.iter().copied().fold(last, usize::min),
                        Order::Descending => last,
                    };
                    let floor = floors.swap_remove(variable);
                    // The side nearer to zero goes first, for small counterexamples.
                    let mut sides = [(LOWER, &floor + Int::ONE), (UPPER, floor)];
                    sides.sort_by_key(|side| side.1.abs());
                    let [(near, near_limit), (far, far_limit)] = sides;
                    let mut later = tableau.bounds()[..integral].to_vec();
                    let mut now = later[variable].clone();
                    (now[near], later[variable][far]) = (Some((near_limit, None)), Some((far_limit, None)));
                    tableau.set_bounds(variable, now);
                    pending.push(later);
                    continue;
                }
            }
        };
        reasons.extend(conflict);
        reasons.sort_unstable();
        reasons.dedup();
        let Some(bounds) = pending.pop() else { return Ok(Err(reasons)) };
        bounds.into_iter().enumerate().for_each(|(variable, bounds)| tableau.set_bounds(variable, bounds));
    }
}
