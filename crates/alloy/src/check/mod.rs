//! The third phase: turns every expression into a typed term, each kind of declaration after those it may mention.

mod binders;
mod build;
mod causes;
mod commands;
mod explain;
mod expr;
mod fields;
mod fixes;
mod meta;
mod names;
mod paragraphs;
mod query;
mod readings;
mod resolve;
mod review;
mod sharing;
mod state;
mod summary;
mod unchecked;
mod variation;

use tombac_budget::{Budget, Meter, StopReason};
use tombac_syntax::Diagnostic;

pub(crate) use self::query::{check_library_bodies, check_query};
use self::state::Checker;
pub(crate) use self::state::{Readings, Sort};
use crate::command::Command;
use crate::declare::Declarations;
use crate::diagnostics::Diagnosed;
use crate::modules::Files;
use crate::world::World;

pub(crate) struct Typed {
    pub world: World,
    pub commands: Vec<Command>,
    pub warnings: Vec<Diagnostic>,
    /// Whether a prime stands on something constant, as it does when it was meant as part of a name.
    pub has_idle_prime: bool,
    /// Only for an editor.
    pub readings: Option<Readings>,
}

/// An ill-typed fact is left out, an ill-typed body or goal is missing, and a field with a wrong bound has no type.
pub(crate) fn check(
    files: &Files,
    declarations: Declarations,
    budget: &Budget,
) -> Result<Diagnosed<Typed>, StopReason> {
    check_keeping(None, files, declarations, budget)
}

/// As [`check`], and keeps the reading of each name.
pub(crate) fn check_for_editor(
    files: &Files,
    declarations: Declarations,
    budget: &Budget,
) -> Result<Diagnosed<Typed>, StopReason> {
    check_keeping(Some(Readings::default()), files, declarations, budget)
}

fn check_keeping(
    readings: Option<Readings>,
    files: &Files,
    declarations: Declarations,
    budget: &Budget,
) -> Result<Diagnosed<Typed>, StopReason> {
    let Declarations { mut world, sigs } = declarations;
    let mut checker = Checker::new(&mut world, files, budget);
    checker.readings = readings;
    checker.declare_fields(&sigs, false);
    checker.world.func_ids().for_each(|func| checker.declare_func(func));
    checker.declare_fields(&sigs, true);
    checker.reject_field_clashes();
    if files.files.iter().any(|file| file.syntax.uses_meta) {
        checker.declare_meta();
    }
    for func in checker.world.func_ids() {
        if !files.is_builtin(checker.world[func].span) {
            checker.define_func(func);
        }
    }
    checker.define_facts(&sigs);
    let mut commands = commands::declare(&mut checker);
    checker.define_callees();
    checker.empty_absent_sigs();
    checker.drop_repeats();
    checker.warnings.extend(unchecked::unchecked_assertions(&files.files[0].syntax));
    checker.read_unused_macros();

    let Checker { errors, warnings, has_idle_prime, readings, stopped, .. } = checker;
    stopped.map_or(Ok(()), Err)?;
    summary::summarize(&mut world, &mut commands, &mut Meter::new(budget))?;
    world.shrink_to_fit();
    Ok(Diagnosed { value: Typed { world, commands, warnings, has_idle_prime, readings }, errors })
}
