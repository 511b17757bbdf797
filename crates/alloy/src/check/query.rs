//! Checks a lone expression against a model that has been checked.

use tombac_budget::{Budget, StopReason};
use tombac_syntax::ast::{Expr, ExprKind};

use super::state::{Checker, Place, Sort};
use crate::diagnostics::Diagnosed;
use crate::modules::Files;
use crate::world::{FuncId, ModuleId, TermId, VarId, World};

/// Adds the expression's terms to `world`. There is no term if it is ill-typed.
///
/// It may name the variables of `given`, and use the first name of each alias for the second.
pub(crate) fn check_query(
    world: &mut World,
    files: &Files,
    syntax: &Expr,
    given: impl Iterator<Item = VarId>,
    aliases: &[(String, String)],
    budget: &Budget,
) -> Result<Diagnosed<Option<TermId>>, StopReason> {
    let mut checker = Checker::new(world, files, budget);
    checker.searched = checker.world.terms.len();
    checker.enter(ModuleId::ROOT, Place::Body);
    given.for_each(|var| checker.bind_var(var));
    for (alias, name) in aliases {
        let meant = checker.check(&Expr { kind: ExprKind::Name(name.clone()), span: syntax.span }, Sort::Value);
        meant.into_iter().for_each(|meant| checker.bind(alias, meant));
    }
    let term = checker.check(syntax, Sort::Value);
    checker.define_callees();
    checker.stopped.map_or(Ok(Diagnosed { value: term, errors: checker.errors }), Err)
}

/// Checks those of the functions that are the library's and that nothing has called.
pub(crate) fn check_library_bodies(
    world: &mut World,
    files: &Files,
    funcs: &[FuncId],
    budget: &Budget,
) -> Result<(), StopReason> {
    let mut checker = Checker::new(world, files, budget);
    checker.searched = checker.world.terms.len();
    funcs.iter().for_each(|&func| checker.require_body(func));
    checker.define_callees();
    checker.stopped.map_or(Ok(()), Err)
}
