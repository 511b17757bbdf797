//! Symmetry breaking.
//!
//! Swapping two atoms turns every instance into an instance if neither is an integer, no constraint names either, and
//! the swap maps each bound to itself. Only atoms with consecutive numbers are tried.

use std::collections::BTreeSet;

use tombac_bounds::{Atom, Bounds, TupleSet};
use tombac_logic::{Formula, Node, Problem};

use crate::Result;
use crate::gates::{Gates, Lit, TRUE};
use crate::matrix::{Tuple, cell};
use crate::translator::State;

/// A lex-leader constraint compares this many pairs of cells. Any prefix of the comparison is sound.
const COMPARED_CELLS: usize = 50;

/// The tuple with `atom` and the next atom exchanged.
fn swapped(tuple: &[Atom], atom: Atom) -> Tuple {
    tuple.iter().map(|each| each.swapped(atom, Atom(atom.0 + 1))).collect()
}

/// The atoms that can be swapped with the next.
fn swappable(problem: &Problem, bounds: &Bounds, gates: &mut Gates) -> Result<BTreeSet<Atom>> {
    let mut fixed: BTreeSet<Atom> = bounds.universe().ints().map(|(_, atom)| atom).collect();
    let (mut pending, mut seen) = (Vec::from_iter(problem.constraints.iter().map(|root| root.0)), BTreeSet::new());
    while let Some(id) = pending.pop() {
        match problem.logic.node(id) {
            Node::Atom(atom) => _ = fixed.insert(*atom),
            node if seen.insert(id) => node.for_each_child(|child| pending.push(child)),
            _ => {}
        }
    }
    let mut found: BTreeSet<Atom> = (1..bounds.universe().len() as u32).map(|next| Atom(next - 1)).collect();
    found.retain(|atom| !fixed.contains(atom) && !fixed.contains(&Atom(atom.0 + 1)));
    let bounds = bounds.relations().iter().map(|&relation| bounds.bound(relation));
    for set in bounds.flat_map(|bound| [&bound.lower, &bound.upper]) {
        for tuple in set.iter() {
            gates.spend(2 * tuple.len())?;
            // A swap moves the tuple only if it is of one of its atoms with the next, or with the one before.
            for atom in tuple.iter().flat_map(|&atom| [atom, Atom(atom.0.saturating_sub(1))]) {
                if found.contains(&atom) && !set.contains(&swapped(tuple, atom)) {
                    found.remove(&atom);
                }
            }
        }
    }
    Ok(found)
}

/// Where the constraints demand a total order on an exact set whose atoms can be permuted freely, any instance can be
/// renamed so that the order ascends. Puts that order in the bounds, and returns whether there was any.
pub fn fix_total_orders(problem: &Problem, bounds: &mut Bounds, gates: &mut Gates) -> Result<bool> {
    let (logic, mut has_fixed) = (&problem.logic, false);
    let (mut pending, mut seen): (Vec<Formula>, _) = (problem.constraints.clone(), BTreeSet::new());
    while let Some(formula) = pending.pop() {
        let operands = match *logic.node(formula) {
            Node::TotalOrder { set, first, next } => [set, first, next].map(|expr| logic.node(expr)),
            Node::And(ref parts) if seen.insert(formula) => {
                pending.extend(parts);
                continue;
            }
            _ => continue,
        };
        let [&Node::Relation(set), &Node::Relation(first), &Node::Relation(next)] = operands else { continue };
        let (atoms, swappable) = (bounds.bound(set).upper.flat(), swappable(problem, bounds, gates)?);
        let is_free = atoms.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0 && swappable.contains(&pair[0]));
        if atoms.len() < 2 || !is_free || !bounds.bound(set).is_exact() || first.is_mutable() || next.is_mutable() {
            continue;
        }
        let values = [(first, TupleSet::from_atoms([atoms[0]])), (next, TupleSet::from_tuples(2, atoms.windows(2)))];
        for (relation, value) in values {
            // If the bounds exclude this value they exclude its renamings, and there is no instance to lose.
            let bound = bounds.bound(relation);
            if bound.lower.is_subset(&value) && value.is_subset(&bound.upper) {
                bounds.rebound(relation, value.clone(), value).expect("the value lies within the bounds");
                has_fixed = true;
            }
        }
    }
    Ok(has_fixed)
}

/// For each swap, the condition that it does not make the cells lexicographically greater. The order of cells is the
/// same for all swaps, so the greatest renaming of an instance meets them all.
pub fn lex_leaders(problem: &Problem, bounds: &Bounds, states: &[State], gates: &mut Gates) -> Result<Vec<Lit>> {
    let mut matrices = Vec::from_iter(&states[0]);
    for state in &states[1..] {
        matrices.extend(bounds.relations().iter().filter(|it| it.is_mutable()).map(|it| &state[it.index()]));
    }
    let mut conditions = Vec::new();
    for atom in swappable(problem, bounds, gates)? {
        let mut pairs = Vec::new();
        for (matrix, (tuple, &own)) in matrices.iter().flat_map(|matrix| matrix.iter().map(move |cell| (matrix, cell)))
        {
            gates.spend(1)?;
            let image = swapped(tuple, atom);
            // The later cell of a pair compares equal if the earlier did.
            if *tuple < image && own != TRUE {
                pairs.push((own, cell(matrix, &image)));
            }
            if pairs.len() == COMPARED_CELLS {
                break;
            }
        }
        let mut equal_so_far = TRUE;
        for (own, image) in pairs {
            conditions.push(gates.any([!equal_so_far, own, !image]));
            let differ = gates.xor(own, image);
            equal_so_far = gates.and(equal_so_far, !differ);
        }
    }
    Ok(conditions)
}
