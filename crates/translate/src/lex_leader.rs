//! Symmetry breaking by lex-leader constraints (Crawford, Ginsberg, Luks and Roy).
//!
//! Read all cells in one fixed order as a binary number. Of the instances that renaming turns into each other, one
//! has the greatest number, so it is safe to demand that swapping two neighbouring atoms does not raise it. Comparing
//! only the first cells that a swap moves demands less, and so is safe too.

use rustc_hash::FxHashMap;
use tombac_bounds::{Atom, SymmetryClasses};
use tombac_budget::Budget;
use tombac_circuit::{Circuit, Lit};
use tombac_logic::{Formula, Node, NodeId, Problem};

use crate::cells::Cells;
use crate::error::Result;
use crate::matrix::Matrix;
use crate::settings::Shortcut;

/// Pairs of cells compared for one swap.
const COMPARED_PAIRS: usize = 50;

/// The atoms that neither the bounds nor the constraints tell apart.
pub(crate) fn symmetry_classes(
    problem: &Problem,
    constraints: &[Formula],
    shortcut: Shortcut,
    budget: &Budget,
) -> Result<SymmetryClasses> {
    let mut classes = SymmetryClasses::of(&problem.bounds, budget)?;
    if shortcut.is_off() {
        problem.bounds.universe().atoms().for_each(|atom| classes.isolate(atom));
    } else if !shortcut.is_faulty {
        named_atoms(problem, constraints.iter().map(|constraint| constraint.0)).for_each(|atom| classes.isolate(atom));
    }
    Ok(classes)
}

pub(crate) fn named_atoms(problem: &Problem, roots: impl Iterator<Item = NodeId>) -> impl Iterator<Item = Atom> {
    let logic = &problem.logic;
    let names_any = logic.nodes().any(|(_, node)| matches!(node, Node::Atom(_)));
    let reached = if names_any { logic.reachable(&roots.collect::<Vec<_>>(), |_| true) } else { Vec::new() };
    reached.into_iter().filter_map(|id| match *logic.node(id) {
        Node::Atom(atom) => Some(atom),
        _ => None,
    })
}

/// One constraint for each swap. Every value in `order` must be renamed along with the atoms, and so must `paths`.
///
/// `paths` is the closure of a relation with no cycle. Each class is then numbered so that paths only lead down, and
/// the greatest number is sought among those numberings alone: a swap that would turn a path round is not compared.
pub(crate) fn lex_leaders(
    circuit: &mut Circuit,
    classes: &[Vec<Atom>],
    order: &[&Cells],
    paths: &Matrix,
) -> Result<Vec<Lit>> {
    let swaps: Vec<[Atom; 2]> =
        classes.iter().flat_map(|class| class.windows(2)).map(|pair| [pair[0], pair[1]]).collect();
    // A cell comes before its image exactly if the first swapped atom in it is the lower one.
    let swap_from: FxHashMap<Atom, usize> = swaps.iter().zip(0..).map(|(swap, index)| (swap[0], index)).collect();
    let mut pairs: Vec<Vec<(Lit, Lit)>> = vec![Vec::new(); swaps.len()];
    for cells in order.iter().filter(|cells| cells.bits.iter().any(|bit| bit.as_constant().is_none())) {
        for (cell, tuple) in cells.shape.tuples.iter().enumerate() {
            circuit.spend(1)?;
            for (column, atom) in tuple.iter().enumerate() {
                let Some(&index) = swap_from.get(atom) else { continue };
                let [low, high] = swaps[index];
                if pairs[index].len() >= COMPARED_PAIRS || tuple[..column].iter().any(|&a| a == low || a == high) {
                    continue;
                }
                let swap = |atom: Atom| atom.swapped(low, high);
                let mut images = cells.shape.image(cell, swap).into_iter().flat_map(|image| cells.shape.bits_of(image));
                for bit in cells.shape.bits_of(cell) {
                    let pair = (cells.bits[bit], images.next().map_or(Lit::FALSE, |image| cells.bits[image]));
                    if pair.0 != pair.1 && !pairs[index].contains(&pair) {
                        pairs[index].push(pair);
                    }
                }
            }
        }
    }
    let class_of: FxHashMap<Atom, usize> =
        classes.iter().zip(0..).flat_map(|(class, n)| class.iter().map(move |&a| (a, n))).collect();
    let leads_up =
        |pair: &[Atom]| pair[0] < pair[1] && class_of.get(&pair[0]).is_some_and(|n| class_of.get(&pair[1]) == Some(n));
    let mut constraints: Vec<Lit> = paths.cells().filter(|(pair, _)| leads_up(pair)).map(|(_, path)| !path).collect();
    for (&[low, high], pairs) in swaps.iter().zip(&pairs) {
        let is_greatest = at_least_as_great(circuit, pairs);
        constraints.push(circuit.or(paths.get(&[high, low]), is_greatest));
    }
    Ok(constraints)
}

fn at_least_as_great(circuit: &mut Circuit, pairs: &[(Lit, Lit)]) -> Lit {
    let (mut is_tied, mut conditions) = (Lit::TRUE, Vec::new());
    for &(own, image) in pairs {
        conditions.push(circuit.or_all([!is_tied, own, !image]));
        // Given that condition, the pair is equal unless this bit wins.
        let does_not_win = circuit.or(!own, image);
        is_tied = circuit.and(is_tied, does_not_win);
    }
    circuit.and_all(conditions)
}
