//! Total orders: fixed outright where the atoms are interchangeable, and otherwise a constraint like any other.

use tombac_bounds::{Atom, Bounds, Relation, SymmetryClasses, TupleSet};
use tombac_budget::Budget;
use tombac_circuit::Lit;
use tombac_logic::{Expr, Formula, Logic, Node, Problem};

use crate::algebra::Algebra;
use crate::error::Result;
use crate::lex_leader::symmetry_classes;
use crate::matrix::Matrix;
use crate::settings::{Settings, Shortcut};

/// Gives exact bounds to each order that `constraints` demand over an exact set of interchangeable atoms. Any such
/// order is the chosen one with the atoms renamed, so no instance is lost but for its names.
pub fn pin_total_orders(
    problem: &mut Problem,
    constraints: &[Formula],
    settings: &Settings,
    budget: &Budget,
) -> Result<()> {
    let orders = demanded_orders(&problem.logic, constraints);
    if orders.is_empty() || !settings.pinned_orders.is_on() {
        return Ok(());
    }
    let mut classes = symmetry_classes(problem, constraints, settings.interchangeable, budget)?;
    for order in orders {
        pin(&mut problem.bounds, &problem.logic, order, &mut classes, settings.pinned_orders);
    }
    Ok(())
}

fn demanded_orders(logic: &Logic, constraints: &[Formula]) -> Vec<(Expr, Relation, Relation)> {
    let mut pending: Vec<Formula> = constraints.iter().rev().copied().collect();
    let mut orders = Vec::new();
    while let Some(formula) = pending.pop() {
        match *logic.node(formula) {
            Node::And(ref parts) => pending.extend(parts.iter().rev()),
            Node::TotalOrder { set, first, next } => {
                if let (&Node::Relation(first), &Node::Relation(next)) = (logic.node(first), logic.node(next))
                    && !(first.is_mutable() || next.is_mutable())
                {
                    orders.push((set, first, next));
                }
            }
            _ => {}
        }
    }
    orders
}

fn pin(
    bounds: &mut Bounds,
    logic: &Logic,
    (set, first, next): (Expr, Relation, Relation),
    classes: &mut SymmetryClasses,
    shortcut: Shortcut,
) {
    let &Node::Relation(set) = logic.node(set) else { return };
    let atoms: Vec<Atom> = bounds.bound(set).upper.flat().to_vec();
    if atoms.is_empty()
        || !bounds.bound(set).is_exact()
        || !shortcut.claims(atoms.iter().all(|&atom| classes.interchangeable(atom, atoms[0])))
    {
        return;
    }
    let values = [(first, TupleSet::from_atoms([atoms[0]])), (next, TupleSet::from_tuples(2, atoms.windows(2)))];
    let is_allowed = |(relation, value): &(Relation, TupleSet)| {
        bounds.bound(*relation).lower.is_subset(value) && value.is_subset(&bounds.bound(*relation).upper)
    };
    if values.iter().all(is_allowed) {
        for (relation, value) in values {
            bounds.rebound(relation, value.clone(), value).expect("the value lies within the old bounds");
        }
        atoms.iter().for_each(|&atom| classes.isolate(atom));
    }
}

impl Algebra {
    /// Every atom but the one first has exactly one predecessor, none has two successors, and there is no cycle.
    pub fn is_total_order(&mut self, set: &Matrix, first: &Matrix, next: &Matrix) -> Result<Lit> {
        let (sources, targets) = (self.projection(next, &[0])?, self.projection(next, &[1])?);
        let starts = self.difference(set, &targets)?;
        let mut conditions = vec![
            self.some(first),
            self.at_most(first, 1)?,
            self.equal(first, &starts)?,
            self.subset(&sources, set)?,
            self.subset(&targets, set)?,
        ];
        for (atom, _) in set.cells() {
            let atom = Matrix::singleton(atom);
            let (after, before) = (self.join(&atom, next)?, self.join(next, &atom)?);
            conditions.extend([self.at_most(&after, 1)?, self.at_most(&before, 1)?]);
        }
        conditions.push(if next.has_symbolic || !self.eliminates_vertices {
            let (reach, diagonal) = (self.closure(next)?, self.identity(set));
            let loops = self.intersection(&reach, &diagonal)?;
            !self.some(&loops)
        } else {
            !self.has_cycle(next)?
        });
        Ok(self.circuit.and_all(conditions))
    }
}
