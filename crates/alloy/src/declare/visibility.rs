//! Which modules' names each module may use without a qualifier: those it opens, and on through opens that are public.

use bitvec::bitvec;
use tombac_budget::{Meter, StopReason};

use super::graph::Graph;
use crate::world::{ModuleId, World};

/// For one module, as far as the modules have been opened.
pub(super) fn update(world: &mut World, id: ModuleId, meter: &mut Meter) -> Result<(), StopReason> {
    let (mut visible, mut pending) = (bitvec![0; world.modules.len()], vec![id]);
    while let Some(module) = pending.pop() {
        if !visible.replace(module.index(), true) {
            let imports = &world[module].opens;
            pending.extend(imports.iter().filter(|import| module == id || !import.private).map(|import| import.module));
            meter.spend(imports.len())?;
        }
    }
    world[id].visible = visible;
    Ok(())
}

/// For every module, with one union of bit sets for each open.
pub(super) fn update_all(world: &mut World, meter: &mut Meter) -> Result<(), StopReason> {
    let count = world.modules.len();
    let edges = (0..).zip(&world.modules).flat_map(|(id, module)| module.opens.iter().map(move |to| (id, to.module.0)));
    let mut exported = vec![bitvec![0; count]; count];
    for id in Graph::new(count, edges).post_order().into_iter().map(ModuleId) {
        let (mut public, mut private) = (bitvec![0; count], bitvec![0; count]);
        public.set(id.index(), true);
        for import in &world[id].opens {
            *(if import.private { &mut private } else { &mut public }) |= &exported[import.module.index()];
            meter.spend(1 + count / 256)?;
        }
        world[id].visible = private | &public;
        exported[id.index()] = public;
    }
    Ok(())
}
