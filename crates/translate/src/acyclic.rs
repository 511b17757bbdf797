//! Recognising "nothing reaches itself", which needs far less than the whole closure.

use std::rc::Rc;

use tombac_bounds::Atom;
use tombac_circuit::Lit;
use tombac_logic::{Decl, Expr, Formula, Node, Traits};

use crate::error::Result;
use crate::matrix::{Matrix, is_symbolic};
use crate::translator::Translator;

/// A test for a cycle in `edges`. Renaming an instance renames the edges too, provided that it moves none of the
/// `fixed_atoms`, which are the values of the relation's free variables.
pub(crate) struct CycleTest {
    pub has_cycle: Lit,
    pub edges: Rc<Matrix>,
    pub fixed_atoms: Vec<Atom>,
}

impl Translator<'_> {
    /// `some ^r & iden`, perhaps restricted to some sets, if that is what `some expr` says.
    pub fn loop_in_closure(&mut self, expr: Expr) -> Result<Option<Lit>> {
        let (mut pending, mut sets, mut closures, mut is_diagonal) = (vec![expr], Vec::new(), Vec::new(), false);
        while let Some(part) = pending.pop() {
            match *self.logic.node(part) {
                Node::Intersection(a, b) if pending.len() + sets.len() < 8 => pending.extend([a, b]),
                Node::DomainRestriction(set, rest) | Node::RangeRestriction(rest, set) => {
                    sets.push(set);
                    pending.push(rest);
                }
                Node::Identity(set) => {
                    sets.push(set);
                    is_diagonal = true;
                }
                Node::Closure(relation) => closures.push(relation),
                _ => return Ok(None),
            }
        }
        let (&[relation], true) = (&closures[..], is_diagonal) else { return Ok(None) };
        let edges = self.expr(relation)?;
        let sources = self.algebra.projection(&edges, &[0])?;
        let membership = sets.into_iter().map(|set| self.members(&sources, 0..1, set)).collect::<Result<Vec<_>>>()?;
        self.cycle_through(relation, edges, &membership)
    }

    /// `all x: domain | x not in x.^r`, if that is what the quantifier, or for an existential its negation, says.
    pub fn no_member_loops(&mut self, domain: &Matrix, decl: Decl, body: Formula, is_all: bool) -> Result<Option<Lit>> {
        let logic = self.logic;
        let is_variable = |expr: Expr| *logic.node(expr) == Node::Variable(decl.variable);
        let reaches = match *logic.node(body) {
            Node::Not(inner) if is_all => inner,
            _ if !is_all => body,
            _ => return Ok(None),
        };
        let Node::Subset(member, reached) = *logic.node(reaches) else { return Ok(None) };
        let Node::Join(a, b) = *logic.node(reached) else { return Ok(None) };
        let (start, closure) = if is_variable(a) { (a, b) } else { (b, a) };
        let Node::Closure(relation) = *logic.node(closure) else { return Ok(None) };
        if domain.arity != 1
            || !is_variable(member)
            || !is_variable(start)
            || logic.mentions(relation, decl.variable)
            || self.is_partial(body)
        {
            return Ok(None);
        }
        let edges = self.expr(relation)?;
        let sources = self.algebra.projection(&edges, &[0])?;
        let membership: Vec<Lit> = sources.tuples().map(|atom| self.algebra.contains(domain, atom)).collect();
        Ok(self.cycle_through(relation, edges, &[membership])?.map(|cycle| !cycle))
    }

    /// Whether a cycle passes through an atom that is in all of `sets`, each of which has a literal for every atom with
    /// an outgoing edge. `None` unless the bounds or the facts so far show that every such atom is in them, which makes
    /// it a test for any cycle at all.
    fn cycle_through(&mut self, relation: Expr, edges: Rc<Matrix>, sets: &[Vec<Lit>]) -> Result<Option<Lit>> {
        let shortcut = self.settings.vertex_elimination;
        if edges.has_symbolic || shortcut.is_off() {
            return Ok(None);
        }
        let rows = sets.iter().flat_map(|set| edges.groups(1).zip(set));
        let needed = rows.flat_map(|(row, &membership)| edges.lits()[row].iter().map(move |&edge| (edge, membership)));
        if !shortcut.claims(self.all_entailed(needed, "an atom with an edge is in a set")) {
            return Ok(None);
        }
        let has_cycle = self.algebra.has_cycle(&edges)?;
        if let Some(fixed_atoms) = self.fixed_atoms(relation) {
            self.cycle_tests.push(CycleTest { has_cycle, edges, fixed_atoms });
        }
        Ok(Some(has_cycle))
    }

    /// The atoms that the variables of a relation stand for, provided that the rest of them are skolems.
    fn fixed_atoms(&self, relation: Expr) -> Option<Vec<Atom>> {
        let mut fixed_atoms = Vec::new();
        for binding in self.logic.free_variables(relation).iter().map(|&variable| self.bound(variable)) {
            if !self.skolems.iter().any(|skolem| skolem.binding.id == binding.id) {
                fixed_atoms.push(u32::try_from(binding.id).ok().map(Atom).filter(|&atom| !is_symbolic(atom))?);
            }
        }
        (!self.logic.traits(relation).has(Traits::TIMED | Traits::ARITHMETIC | Traits::HIGHER_ORDER))
            .then_some(fixed_atoms)
    }
}
