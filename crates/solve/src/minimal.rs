//! Instances from which nothing can be removed.
//!
//! An instance is shrunk by asking for one strictly inside it until there is none. Each question is a problem of its
//! own, with the instance as its upper bound, so it is tiny and free of the main search's symmetry breaking.

use tombac_bounds::{Bounds, Instance};
use tombac_logic::{Formula, Logic, Problem};

use crate::pin::{Pins, ever, rebound, same_length};
use crate::{Budget, Halt, Options, solve};

/// Holds of the instances that have every tuple of this one. For a trace, those that also repeat as it does.
pub(crate) fn above(logic: &mut Logic, bounds: &Bounds, instance: &Instance) -> Formula {
    Pins { logic, bounds }.compare_throughout(instance, |logic, relation, value| logic.subset(value, relation))
}

/// After a stop, `instance` is the smallest found so far.
pub(crate) fn shrink(
    problem: &Problem,
    instance: &mut Instance,
    options: &Options,
    budget: &Budget,
) -> Result<(), Halt> {
    loop {
        let mut inside = problem.clone();
        rebound(&mut inside, instance, |relation, lower| Some((lower.clone(), ever(instance, relation))));
        inside.steps = same_length(problem, instance);
        let (logic, bounds) = (&mut inside.logic, &inside.bounds);
        let no_more = Pins { logic, bounds }.compare_throughout(instance, Logic::subset);
        let no_less = above(logic, bounds, instance);
        inside.constraints.extend([no_more, logic.not(no_less)]);
        match solve(&inside, options, budget)? {
            Some(smaller) => *instance = Instance { loop_start: instance.loop_start, ..smaller },
            None => return Ok(()),
        }
    }
}
