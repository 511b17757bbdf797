//! Lowers `pred/totalOrder`.

use rustc_hash::FxHashMap;
use tombac_bounds::Relation;
use tombac_logic::{Decl, Expr, Formula, Node};

use super::{Lowerer, Result};
use crate::term::{Op, Term};
use crate::world::SigId;

impl Lowerer<'_> {
    /// Alloy fills an ordered set to its upper bound if those are all the atoms made for one signature, and no other
    /// order has them. So an ordered subset of an undivided signature is that whole signature, at its full scope.
    pub(super) fn fill_ordered_sets(&mut self) {
        let (problem, makers) = (&mut self.out.problem, &self.out.table.makers);
        let mut by_maker: FxHashMap<SigId, Vec<Relation>> = FxHashMap::default();
        for &(_, set) in self.strict_orders.iter().filter(|(order, _)| problem.constraints.contains(order)) {
            let Node::Relation(set) = *problem.logic.node(set) else { continue };
            let atoms = problem.bounds.bound(set).upper.flat();
            let Some(&maker) = atoms.first().and_then(|atom| makers.get(atom.index())) else { continue };
            // A partial instance leaves atoms open to signatures that they were not made for.
            if self.given.as_ref().is_some_and(|given| given.plan.sigs[maker.index()].is_affected) {
                continue;
            }
            let made = (0..makers.len()).filter(|&index| makers[index] == maker);
            if atoms.iter().map(|atom| atom.index()).eq(made) {
                by_maker.entry(maker).or_default().push(set);
            }
        }
        for sets in by_maker.values() {
            if let [set] = sets[..] {
                let upper = problem.bounds.bound(set).upper.clone();
                problem.bounds.rebound(set, upper.clone(), upper).expect("the two bounds are equal");
                problem.bounds.set_functional(set, false);
            }
        }
    }

    /// Over three plain relations, Alloy's predicate needs a non-empty set and keeps `first` and `next` inside it.
    /// Over anything else it does neither.
    pub(super) fn total_order(&mut self, term: &Term) -> Result<Formula> {
        let [set, first, next] = self.exprs(&term.args)?[..] else {
            unreachable!("the checker counted three arguments")
        };
        let is_plain = |expr: Expr| matches!(self.node(expr), Node::Relation(relation) if !relation.is_mutable());
        let is_leaf = !matches!(self.world[term.args[0]].op, Op::Sig(sig) if !self.world[sig].children.is_empty());
        let is_strict = is_leaf && [set, first, next].into_iter().all(is_plain);
        let has_atoms = match *self.node(set) {
            Node::Relation(relation) => !self.out.problem.bounds.bound(relation).lower.is_empty(),
            _ => false,
        };
        let (is_declared_inside, logic) = (self.files.is_builtin(term.span), &mut self.out.problem.logic);
        if is_strict || is_declared_inside {
            let (order, is_empty) = (logic.total_order(set, first, next), logic.no(set));
            self.strict_orders.extend(is_strict.then_some((order, set)));
            return Ok(if is_strict || has_atoms { order } else { logic.or(is_empty, order) });
        }
        let (later, variable) = (logic.closure(next), logic.new_variable("element", 1));
        let element = logic.variable(variable);
        let (after_first, before_first, with_next) =
            (logic.join(first, later), logic.join(next, first), logic.join(next, set));
        let (reached, last) = (logic.union(first, after_first), logic.difference(set, with_next));
        let (before, after, beyond) =
            (logic.join(next, element), logic.join(element, next), logic.join(element, later));
        let mut each = Vec::new();
        for (end, neighbours) in [(first, before), (last, after)] {
            let (is_end, has_one) = (logic.equal(element, end), logic.one(neighbours));
            each.push(logic.or(is_end, has_one));
        }
        let loops = logic.subset(element, beyond);
        each.push(logic.not(loops));
        let each = logic.and_all(each);
        let parts = [logic.all(&[Decl::one(variable, set)], each), logic.subset(set, reached), logic.no(before_first)];
        Ok(logic.and_all(parts))
    }
}
