//! Names each module by one of the paths of aliases that lead to it.

use std::cmp::Ordering;
use std::collections::VecDeque;

use tombac_budget::{Meter, StopReason};

use crate::world::{ModuleId, World};

/// Whether a path has a `$`, and its length.
type Rank = (bool, usize);

fn rank(prefix: &str) -> Rank {
    (prefix.contains('$'), prefix.bytes().filter(|&byte| byte == b'/').count())
}

/// Alloy takes a path with no `$`, then the shortest, then the first by the alphabet.
pub(super) fn choose(world: &mut World, meter: &mut Meter) -> Result<(), StopReason> {
    let mut ranks: Vec<Rank> = world.modules.iter().map(|module| rank(&module.prefix)).collect();
    let mut pending: VecDeque<_> = (0..world.modules.len() as u32).map(ModuleId).collect();
    let spelling = |prefix: &str| prefix.trim_end_matches('/').to_lowercase();
    while let Some(from) = pending.pop_front() {
        for import in world[from].opens.clone() {
            meter.spend(1 + world[from].prefix.len() / 32)?;
            let (to, before, step) = (import.module, ranks[from.index()], rank(&import.alias));
            let offered = (before.0 || step.0, before.1 + step.1 + 1);
            let order = offered.cmp(&ranks[to.index()]);
            if order == Ordering::Greater {
                continue;
            }
            let (prefix, current) = (format!("{}{}/", world[from].prefix, import.alias), &world[to].prefix);
            if order == Ordering::Less || (prefix != *current && spelling(&prefix) < spelling(current)) {
                for (name, sig) in world[to].sigs.clone() {
                    world[sig].name = format!("{prefix}{name}");
                }
                (world[to].prefix, ranks[to.index()]) = (prefix, offered);
                pending.push_back(to);
            }
        }
    }
    Ok(())
}
