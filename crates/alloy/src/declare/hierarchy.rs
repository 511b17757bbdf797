//! Links each signature to its parents, and gives it its type.

use tombac_budget::{Meter, StopReason};
use tombac_syntax::Diagnostic;
use tombac_syntax::ast::{Name, SigParent};

use super::graph::Graph;
use super::instances::PendingSig;
use crate::codes;
use crate::diagnostics::{MAX_SUGGESTIONS, unknown};
use crate::world::{Hierarchy, Parents, SigId, Type, World};

pub(super) fn link(
    world: &mut World,
    pending: &[PendingSig],
    meter: &mut Meter,
) -> Result<Vec<Diagnostic>, StopReason> {
    let mut errors = Vec::new();
    for &PendingSig { id, syntax } in pending {
        let (module, known_errors) = (world[id].module, errors.len());
        let suggests = known_errors < MAX_SUGGESTIONS;
        let mut find = |Name { text, span }: &Name| {
            let found = if suggests || !world.find_sigs(module, text).is_empty() {
                world.sig_named(module, text, *span)
            } else {
                Err(unknown("signature", text, *span, std::iter::empty()))
            };
            found.map_err(|error| errors.push(error)).ok()
        };
        world[id].parents = match &syntax.parent {
            SigParent::None => continue,
            SigParent::Extends(name) => Parents::Extends(find(name).unwrap_or(SigId::UNIV)),
            SigParent::In(names) | SigParent::Equals(names) => {
                let mut of: Vec<SigId> = names.iter().map(|name| find(name).unwrap_or(SigId::UNIV)).collect();
                of.sort_unstable();
                of.dedup();
                of.retain(|&parent| parent != SigId::NONE);
                if of.contains(&SigId::UNIV) {
                    of = vec![SigId::UNIV];
                }
                Parents::Subset { of, exact: matches!(syntax.parent, SigParent::Equals(_)) }
            }
        };
        meter.spend(1 + (errors.len() - known_errors) * if suggests { world.sigs.len() } else { 1 })?;
    }
    let misplaced: Vec<_> = pending.iter().filter_map(|sig| Some((sig.id, misplaced(world, sig)?))).collect();
    for (id, error) in misplaced {
        world[id].parents = Parents::Extends(SigId::UNIV);
        errors.push(error);
    }
    errors.extend(break_cycles(world));
    meter.spend(8 * world.sigs.len())?;
    arrange(world);
    Ok(errors)
}

/// An edge leads from each of the model's own signatures to each of its parents.
fn parent_graph(world: &World) -> Graph {
    let own = (0..).zip(&world.sigs).filter(|&(id, _)| !SigId(id).is_builtin());
    let edges = own.flat_map(|(id, sig)| sig.all_parents().iter().rev().map(move |parent| (id, parent.0)));
    Graph::new(world.sigs.len(), edges)
}

/// Makes the signatures on a cycle top-level.
fn break_cycles(world: &mut World) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for cycle in parent_graph(world).cycles() {
        let names: Vec<_> = cycle.path.iter().map(|&sig| world.sig_name(SigId(sig))).collect();
        let (span, message) = (world[SigId(cycle.path[0])].span, format!("`{}` is its own ancestor", names[0]));
        let error = Diagnostic::error(codes::HIERARCHY_CYCLE, span, message);
        errors.push(error.with_note(format!("the cycle is {}", names.join(" -> "))));
        cycle.members.into_iter().for_each(|sig| world[SigId(sig)].parents = Parents::Extends(SigId::UNIV));
    }
    errors
}

fn misplaced(world: &World, pending: &PendingSig) -> Option<Diagnostic> {
    let sig = &world[pending.id];
    let SigParent::Extends(name) = &pending.syntax.parent else {
        return sig
            .all_parents()
            .is_empty()
            .then(|| Diagnostic::error(codes::INVALID_PARENT, sig.span, "a subset of `none` is always empty"));
    };
    let id = sig.parent()?;
    let (parent, text) = (&world[id], &name.text);
    let error = |message: String| Diagnostic::error(codes::INVALID_PARENT, name.span, message);
    let use_in = format!("write `in {text}` to declare a subset of it");
    if id.is_builtin() {
        (id != SigId::UNIV).then(|| error(format!("cannot extend the built-in signature `{text}`")).with_help(use_in))
    } else if parent.parent().is_none() {
        Some(error(format!("cannot extend `{text}`, which is a subset signature")).with_help(use_in))
    } else if parent.parent().is_some_and(|grandparent| world[grandparent].is_enum) {
        Some(error(format!("cannot extend `{text}`, which is a member of an enum")))
    } else {
        (parent.is_enum && !sig.is_one()).then(|| error(format!("only a `one sig` can extend the enum `{text}`")))
    }
}

/// Derives the order, the children, the hierarchy and the types from the parents, which have no cycle.
pub(crate) fn arrange(world: &mut World) {
    let all = (0..world.sigs.len() as u32).map(SigId);
    world.sig_order = parent_graph(world).post_order().into_iter().map(SigId).filter(|sig| !sig.is_builtin()).collect();
    world.has_var_sig = world.sigs.iter().any(|sig| sig.is_var);
    world.hierarchy = Hierarchy::new(all.clone().map(|id| world[id].parent().unwrap_or(SigId::UNIV)).collect());
    for id in all {
        world[id].children.clear();
        world[id].ty = Type::of(&[id]);
    }
    for id in world.sig_order.clone() {
        match world[id].parents.clone() {
            Parents::Extends(parent) => {
                world[parent].children.push(id);
                // The members of an enum all have its type, so that comparing two of them is no mistake.
                if world[parent].is_enum {
                    world[id].ty = Type::of(&[parent]);
                }
            }
            Parents::Subset { of, .. } => world[id].ty = world.hierarchy.union(of.iter().map(|&sig| &world[sig].ty)),
        }
    }
}
