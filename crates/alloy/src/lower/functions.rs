//! Lowers the functions without parameters, which Alloy's visualiser shows beside the relations.

use tombac_budget::Budget;
use tombac_frontend::{Function, Functions};

use super::state::{Lowered, Lowerer};
use crate::modules::Files;
use crate::world::{FuncId, ModuleId, World};

/// For one function, so that a huge one leaves the budget to the others.
const WORK_PER_FUNCTION: u64 = 200_000;

/// Each of `funcs` has a checked body.
pub(crate) fn lower_functions(
    world: &World,
    files: &Files,
    mut lowered: Lowered,
    funcs: &[FuncId],
    budget: &Budget,
) -> Functions {
    let mut functions = Vec::new();
    for &func in funcs {
        let declared = &world[func];
        let own_budget = Budget::default().with_work(WORK_PER_FUNCTION);
        let value = budget.check().map_err(Into::into).and_then(|()| {
            let mut lowerer = Lowerer::after_solving(world, files, &mut lowered, declared.span, &own_budget);
            lowerer.inside_call(&(func, Default::default()), declared.span, Lowerer::expr)
        });
        budget.charge(own_budget.work_done());
        let module = if declared.module == ModuleId::ROOT { "this/" } else { "" };
        functions.push(Function {
            name: format!("${module}{}", world.func_name(func)),
            types: declared.returns.map(|returns| world.type_names(&world[returns].ty)).unwrap_or_default(),
            is_private: declared.is_private,
            is_library: files.is_builtin(declared.span),
            value,
        });
    }
    Functions { logic: lowered.problem.logic, functions }
}
