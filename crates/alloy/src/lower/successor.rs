//! The successor relation on integers.
//!
//! Over wide integers it cannot be listed, so its usual uses (`max`, `min`, `i.next`, `in nexts[i]`) become comparisons.

use tombac_bounds::TupleSet;
use tombac_logic::{Comparison, Decl, Expr, IntBinary, Node, Ray};

use super::state::Lowerer;
use crate::stack::deeper;
use crate::world::SigId;

impl Lowerer<'_> {
    /// The relation from each atom of `Int` or `seq/Int` to the next greater one.
    pub(super) fn successor(&mut self, sig: SigId) -> Expr {
        let is_all = sig == SigId::INT;
        if let Some(known) = self.successors[usize::from(is_all)] {
            return known;
        }
        let (universe, indexes) = (self.out.problem.bounds.universe(), 0..i64::from(self.out.schema.max_seq));
        let relation = if is_all && universe.any_int().is_some() {
            self.wide_successor()
        } else {
            let atoms = universe.ints().filter(|(value, _)| is_all || indexes.contains(value));
            let atoms: Vec<_> = atoms.map(|(_, atom)| atom).collect();
            self.constant(&format!("{}/next", self.world[sig].name), TupleSet::from_tuples(2, atoms.windows(2)))
        };
        *self.successors[usize::from(is_all)].insert(relation)
    }

    /// `{ a, b: Int | a < b and a = b - 1 }`. The subtraction cannot overflow where it matters.
    fn wide_successor(&mut self) -> Expr {
        let logic = self.logic();
        let (ints, variables) = (logic.ints(), ["a", "b"].map(|name| logic.new_variable(name, 1)));
        let [a, b] = variables.map(|variable| {
            let atom = logic.variable(variable);
            logic.sum_atoms(atom)
        });
        let (is_less, minus_one) = (logic.compare(Comparison::Less, a, b), logic.constant(-1));
        let before = logic.int_binary(IntBinary::Add, b, minus_one);
        let is_adjacent = logic.compare(Comparison::Equal, a, before);
        let body = logic.and(is_less, is_adjacent);
        logic.comprehension(&variables.map(|variable| Decl::one(variable, ints)), body)
    }

    /// If a relation is made of the wide successor: whether it leads upwards, and whether it is a closure.
    fn as_wide_step(&self, mut relation: Expr) -> Option<(bool, bool)> {
        let next = self.successors[1].filter(|_| self.out.problem.bounds.universe().any_int().is_some())?;
        let (mut upwards, mut is_closed) = (true, false);
        while relation != next {
            match *self.node(relation) {
                Node::Transpose(inner) => (relation, upwards) = (inner, !upwards),
                Node::Closure(inner) => (relation, is_closed) = (inner, true),
                _ => return None,
            }
        }
        Some((upwards, is_closed))
    }

    /// The join of a set with the wide successor or its closure, where that can be said without the relation.
    pub(super) fn wide_join(&mut self, left: Expr, right: Expr) -> Option<Expr> {
        let (set, (upwards, is_closed)) = match (self.as_wide_step(left), self.as_wide_step(right)) {
            (_, Some(step)) if self.arity(left) == 1 => (left, step),
            (Some((upwards, is_closed)), _) if self.arity(right) == 1 => (right, (!upwards, is_closed)),
            _ => return None,
        };
        if !is_closed && !self.is_scalar(set) {
            return None;
        }
        let ((least, greatest), ints) = (self.out.table.ints.limits(), self.logic().ints());
        let base = self.logic().intersection(set, ints);
        if is_closed {
            let (ray, plain) = (Ray { base, upwards }, self.logic().join(left, right));
            self.rays.insert(plain, ray);
            return Some(plain);
        }
        let logic = self.logic();
        let (value, end, minus_one) =
            (logic.sum_atoms(base), logic.constant(if upwards { greatest } else { least }), logic.constant(-1));
        let (is_present, is_end) = (logic.some(base), logic.compare(Comparison::Equal, value, end));
        let has_room = logic.not(is_end);
        let exists = logic.and(is_present, has_room);
        let neighbour = logic.int_binary(if upwards { IntBinary::Subtract } else { IntBinary::Add }, value, minus_one);
        let (neighbour, none) = (logic.int_atom(neighbour), logic.empty(1));
        Some(logic.if_expr(exists, neighbour, none))
    }

    /// Whether a set plainly has at most one atom.
    fn is_scalar(&self, mut set: Expr) -> bool {
        loop {
            let relation = match *self.node(set) {
                Node::IntAtom(_) | Node::Atom(_) | Node::Empty(_) => return true,
                Node::Variable(variable) => return self.scalars.contains(&variable),
                Node::IfExpr(_, then, otherwise) => {
                    return deeper(|| matches!(self.node(otherwise), Node::Empty(_)) && self.is_scalar(then));
                }
                Node::Join(owner, field) if self.arity(field) == 2 => {
                    set = owner;
                    field
                }
                _ if self.out.table.singletons.contains(&set) => return true,
                _ => return self.is_functional(set),
            };
            if !self.is_functional(relation) {
                return false;
            }
        }
    }

    fn is_functional(&self, expr: Expr) -> bool {
        let expr = if let Node::Prime(inner) = *self.node(expr) { inner } else { expr };
        matches!(*self.node(expr), Node::Relation(relation) if self.out.problem.bounds.bound(relation).functional)
    }

    /// `set & ray` if `inside`, and otherwise `set - ray`. `None` unless `ray` is one.
    pub(super) fn filter_by_ray(&mut self, set: Expr, ray: Expr, inside: bool) -> Option<Expr> {
        let ray = *self.rays.get(&ray)?;
        Some(self.logic().filter_by_ray(set, ray, inside))
    }

    /// `seq/Int <: next` over wide integers, which `rest` uses.
    pub(super) fn wide_index_successor(&mut self, set: Expr, relation: Expr) -> Option<Expr> {
        if set != self.sig(SigId::SEQ_INT) || self.as_wide_step(relation)? != (true, false) {
            return None;
        }
        let (within, length) = (self.successor(SigId::SEQ_INT), i64::from(self.out.schema.max_seq));
        let logic = self.logic();
        let [last, beyond] = [length - 1, length].map(|index| {
            let index = logic.constant(index);
            logic.int_atom(index)
        });
        let edge = logic.product(last, beyond);
        Some(if length == 0 { within } else { logic.union(within, edge) })
    }
}
