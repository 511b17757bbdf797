//! The second phase: makes the modules, enters the names that they declare, and arranges the signatures.
//!
//! It looks at no expression, so fields and the parameters of functions are left to the type checker.

mod graph;
mod hierarchy;
mod instances;
mod prefixes;
mod visibility;

use tombac_budget::{Budget, Meter, StopReason};
use tombac_syntax::Diagnostic;

pub(crate) use self::hierarchy::arrange;
use self::instances::Instantiator;
pub(crate) use self::instances::PendingSig;
use crate::codes;
use crate::diagnostics::Diagnosed;
use crate::modules::Files;
use crate::world::World;

pub(crate) struct Declarations<'a> {
    pub world: World,
    pub sigs: Vec<PendingSig<'a>>,
}

/// A signature whose parent is wrong becomes top-level, and a parameter whose argument is wrong stays unbound.
pub(crate) fn declare<'a>(files: &'a Files, budget: &Budget) -> Result<Diagnosed<Declarations<'a>>, StopReason> {
    let Instantiator { mut world, sigs, exact, mut errors, .. } = Instantiator::run(files, budget)?;
    let wrong_parents = hierarchy::link(&mut world, &sigs, &mut Meter::new(budget))?;
    // Otherwise a parent may be missing only because its module or parameter is.
    if errors.is_empty() {
        errors = wrong_parents;
    }
    for (sig, span) in exact {
        world[sig].is_forced_exact = true;
        if world[sig].is_var {
            let message = format!("this module needs a fixed set, but `{}` is `var`", world.sig_name(sig));
            errors.push(Diagnostic::error(codes::MODULE_ARGUMENTS, span, message));
        }
    }
    Ok(Diagnosed { value: Declarations { world, sigs }, errors })
}
