//! A minimal set of constraints that has no instance.
//!
//! Each group of constraints is put behind a switch. A refutation names the switches that it used, and each of those
//! is then switched off in turn, staying off if there is still no instance.

use tombac_logic::{Problem, Switch};

use crate::{Budget, Halt, InternalError, Options, Outcome, Session, StopReason};

pub struct Core {
    /// Indexes into the groups given, in ascending order.
    pub groups: Vec<usize>,
    /// Why the core is not known to be minimal. The groups have no instance even then.
    pub stopped: Option<StopReason>,
}

/// `problem` must have no instance. Each group lists indexes of its constraints; those in no group always hold.
pub fn unsat_core(problem: &Problem, groups: &[&[usize]], options: &Options, budget: &Budget) -> Result<Core, Halt> {
    let (problem, switches) = guarded(problem, groups);
    let mut session = Session::new(problem, Options { audit: false, ..options.clone() });
    let mut kept = vec![true; groups.len()];
    let mut stopped = None;
    // The first turn leaves nothing out, since the refutation alone usually clears most groups.
    for left_out in std::iter::once(None).chain((0..groups.len()).map(Some)) {
        if left_out.is_some_and(|group| !kept[group]) {
            continue;
        }
        let is_on = |group: usize| kept[group] && Some(group) != left_out;
        let assumptions: Vec<(Switch, bool)> = (0..groups.len()).map(|group| (switches[group], is_on(group))).collect();
        match session.solve(&assumptions, budget, &mut ())? {
            Outcome::Unsat(used) => {
                kept = assumptions.iter().map(|(switch, on)| *on && used.contains(switch)).collect()
            }
            Outcome::Sat(_) if left_out.is_some() => {}
            Outcome::Sat(_) => return Err(InternalError::WrongRefutation.into()),
            Outcome::Unknown(reason) => {
                stopped = Some(reason);
                break;
            }
        }
    }
    Ok(Core { groups: (0..groups.len()).filter(|&group| kept[group]).collect(), stopped })
}

fn guarded(problem: &Problem, groups: &[&[usize]]) -> (Problem, Vec<Switch>) {
    let mut problem = problem.clone();
    let switches: Vec<Switch> = groups.iter().map(|_| problem.logic.new_switch()).collect();
    for (&switch, group) in switches.iter().zip(groups) {
        let is_on = problem.logic.switch(switch);
        for &index in *group {
            problem.constraints[index] = problem.logic.implies(is_on, problem.constraints[index]);
        }
    }
    // Otherwise a multiplicity would hold whatever its switch says. A wide integer cannot be held without it.
    let any_int = problem.bounds.universe().any_int();
    for relation in problem.bounds.relations().to_vec() {
        if any_int.is_none_or(|any_int| !problem.bounds.bound(relation).upper.flat().contains(&any_int)) {
            problem.bounds.set_functional(relation, false);
        }
    }
    (problem, switches)
}
