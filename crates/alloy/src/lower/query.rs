//! Lowers a lone expression against a command that has been lowered.

use tombac_bounds::{Atom, TupleSet};
use tombac_budget::Budget;
use tombac_frontend::Query;
use tombac_logic::Node;

use super::state::{Lowered, Lowerer, Result};
use crate::modules::Files;
use crate::world::{SigId, StringId, TermId, Type, VarId, World};

/// `world` is the model's, with the expression's terms added and its strings after the first `own_strings`.
pub(crate) fn lower_query(
    (world, own_strings): (&World, usize),
    files: &Files,
    lowered: &mut Lowered,
    term: TermId,
    given: &[(VarId, &TupleSet)],
    budget: &Budget,
) -> Result<Query> {
    // A string that the command never mentions may still be one of its atoms, made to fill the scope.
    let universe = lowered.problem.bounds.universe();
    for (index, text) in world.strings.iter().enumerate() {
        let id = StringId(index as u32);
        if !lowered.table.strings.contains_key(&id) || index >= own_strings {
            budget.spend(lowered.schema.strings.len() as u64)?;
            let quoted = format!("\"{text}\"");
            let atom = lowered.schema.strings.iter().find(|&&atom| universe.name(atom) == quoted);
            lowered.table.strings.remove(&id);
            lowered.table.strings.extend(atom.map(|&atom| (id, atom)));
        }
    }
    let mut lowerer = Lowerer::after_solving(world, files, lowered, world[term].span, budget);
    for &(var, tuples) in given {
        lowerer.env[var.index()] = Some(Query::Expr(lowerer.constant("", tuples.clone())));
    }
    Ok(match lowerer.value(term)? {
        Query::Expr(expr) => match *lowerer.node(expr) {
            Node::IntAtom(int) => Query::Int(int),
            _ => Query::Expr(expr),
        },
        value => value,
    })
}

/// An atom named after a signature has that type. Other atoms have the type of the signature they were made for.
pub(crate) fn type_of(world: &World, lowered: &Lowered, name: &str, tuples: &TupleSet) -> Type {
    let named = name.rsplit_once('$').and_then(|(base, _)| world.sigs.iter().find(|sig| sig.name == base));
    let sig_of = |atom: &Atom| match lowered.table.atom_sigs.get(atom.index()) {
        Some(&owner) => world[owner].ty.products[0][0],
        None if lowered.schema.strings.contains(atom) => SigId::STRING,
        None => SigId::INT,
    };
    match named {
        Some(sig) if tuples.arity() == 1 => sig.ty.clone(),
        _ if tuples.is_empty() => Type::of(&vec![SigId::UNIV; tuples.arity()]),
        _ => world.hierarchy.collect(tuples.iter().map(|tuple| tuple.iter().map(sig_of).collect())),
    }
}
