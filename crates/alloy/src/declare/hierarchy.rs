//! Links each signature to its parents, and gives it its type.

use tombac_syntax::Diagnostic;
use tombac_syntax::ast::{Name, SigParent};

use super::modules::PendingSig;
use crate::codes;
use crate::types::{Hierarchy, Type};
use crate::world::{Parents, SigId, World};

pub(super) fn link(world: &mut World, pending: &[PendingSig]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for &PendingSig { id, syntax } in pending {
        let module = world[id].module;
        let mut find = |name: &Name| world.sig_named(module, &name.text, name.span).map_err(|e| errors.push(e)).ok();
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
    }
    errors.extend(pending.iter().filter_map(|sig| misplaced(world, sig)));
    if errors.is_empty() {
        errors.extend(arrange(world).err());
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

/// Derives the order, the children, the hierarchy and the types from the parents.
pub(super) fn arrange(world: &mut World) -> Result<(), Diagnostic> {
    let all = (0..world.sigs.len() as u32).map(SigId);
    world.sig_order = parents_first(world)?;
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
    Ok(())
}

fn parents_first(world: &World) -> Result<Vec<SigId>, Diagnostic> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; world.sigs.len()];
    let mut order = Vec::new();
    let mut stack: Vec<_> = (0..world.sigs.len() as u32).rev().map(|index| (SigId(index), true)).collect();
    while let Some((id, entering)) = stack.pop() {
        match (states[id.index()], entering) {
            _ if id.is_builtin() => {}
            (State::New, _) => {
                states[id.index()] = State::Open;
                stack.push((id, false));
                stack.extend(world[id].all_parents().iter().map(|&parent| (parent, true)));
            }
            (State::Open, true) => {
                let path = stack.iter().filter(|(_, entering)| !entering).map(|&(sig, _)| sig);
                let cycle = path.skip_while(|&sig| sig != id).chain([id]);
                let names: Vec<_> = cycle.map(|sig| world[sig].name.as_str()).collect();
                return Err(Diagnostic::error(
                    codes::HIERARCHY_CYCLE,
                    world[id].span,
                    format!("`{}` is its own ancestor", world[id].name),
                )
                .with_note(format!("the cycle is {}", names.join(" -> "))));
            }
            (State::Open, false) => {
                states[id.index()] = State::Done;
                order.push(id);
            }
            (State::Done, _) => {}
        }
    }
    Ok(order)
}
