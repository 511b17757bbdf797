//! Takes the functions that an instance shows through the phases, against a command that has been lowered.

use std::borrow::Cow;

use tombac_budget::{Budget, StopReason};
use tombac_frontend::Functions;

use crate::check::check_library_bodies;
use crate::lower::{Lowered, lower_functions};
use crate::model::Model;
use crate::modules::{INTEGER, Location};
use crate::world::{Func, FuncId};

impl Model {
    /// As in Alloy: those of every module but `util/integer` that have no parameters, and whose type is not empty.
    pub(crate) fn shown_functions(&self) -> Vec<FuncId> {
        let is_shown = |func: &Func| {
            let file = self.world[func.module].file;
            func.params.is_empty()
                && func.returns.is_some_and(|returns| self.world[returns].ty.has_tuple())
                && self.files.files[file].location != Location::Builtin(INTEGER)
                && self.files.fallback != Some(file)
        };
        (0..).map(FuncId).zip(&self.world.funcs).filter(|(_, func)| is_shown(func)).map(|(id, _)| id).collect()
    }

    pub(crate) fn lower_functions(
        &self,
        lowered: Lowered,
        funcs: &[FuncId],
        budget: &Budget,
    ) -> Result<Functions, StopReason> {
        let mut world = Cow::Borrowed(&self.world);
        if funcs.iter().any(|&func| world[func].body.is_none()) {
            check_library_bodies(world.to_mut(), &self.files, funcs, budget)?;
        }
        Ok(lower_functions(&world, &self.files, lowered, funcs, budget))
    }
}
