//! Lowers `pred/totalOrder`.

use rustc_hash::FxHashSet;
use tombac_logic::{Decl, Expr, Formula, Node};

use super::state::{Lowerer, Result, StrictOrder};
use crate::world::Term;

impl Lowerer<'_> {
    /// Alloy fills an ordered set to its upper bound if those are all the atoms made for one signature. So an ordered
    /// subset of an undivided signature is that whole signature, at its full scope. Of several orders over the same
    /// atoms, only the one whose `next` relation has the first name does this.
    pub(super) fn fill_ordered_sets(&mut self) {
        if self.strict_orders.is_empty() {
            return;
        }
        let (problem, atom_sigs) = (&mut self.out.problem, &self.out.table.atom_sigs);
        let demanded: FxHashSet<Formula> = problem.constraints.iter().copied().collect();
        let mut orders = std::mem::take(&mut self.strict_orders);
        orders.retain(|order| demanded.contains(&order.formula));
        orders.sort_by_cached_key(|order| {
            let name = &problem.bounds.bound(order.next).name;
            if name.contains('/') { name.clone() } else { format!("this/{name}") }
        });
        let mut filled = FxHashSet::default();
        for StrictOrder { set, .. } in orders {
            let upper = problem.bounds.bound(set).upper.clone();
            let (Some(first), Some(last)) = (upper.flat().first(), upper.flat().last()) else { continue };
            let Some(&owner) = atom_sigs.get(first.index()) else { continue };
            // The atoms of one signature are made one after another.
            let is_made = |index: usize| atom_sigs.get(index) == Some(&owner);
            let are_all = is_made(last.index())
                && last.index() - first.index() + 1 == upper.len()
                && !is_made(first.index().wrapping_sub(1))
                && !is_made(last.index() + 1);
            // A partial instance leaves atoms open to signatures that they were not made for.
            let is_given = self.given.as_ref().is_some_and(|given| given.plan.sigs[owner.index()].is_affected);
            if are_all && !is_given && filled.insert(owner) {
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
        let plain = |expr: Expr| match *self.node(self.alloy_relation(expr)?) {
            Node::Relation(relation) if !relation.is_mutable() => Some(relation),
            _ => None,
        };
        let relations = plain(first).and(plain(set).zip(plain(next)));
        let is_strict = relations.is_some();
        let has_atoms = match *self.node(set) {
            Node::Relation(relation) => !self.out.problem.bounds.bound(relation).lower.is_empty(),
            _ => false,
        };
        let (is_declared_inside, logic) = (self.files.is_builtin(term.span), &mut self.out.problem.logic);
        if is_strict || is_declared_inside {
            let (order, is_empty) = (logic.total_order(set, first, next), logic.no(set));
            self.strict_orders.extend(relations.map(|(set, next)| StrictOrder { formula: order, set, next }));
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
