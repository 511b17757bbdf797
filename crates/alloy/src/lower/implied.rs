//! The declarations and scopes in full, with nothing left to the bounds.
//!
//! The rest of lowering states only what the bounds do not already guarantee. These formulas are for doubting that: they
//! are claims for the audit, or constraints when the shortcut is off. They look at no bound, so they share no mistake
//! with it.

use tombac_bounds::TupleSet;
use tombac_frontend::OriginKind;
use tombac_logic::{Comparison, Decl, Expr, Formula, Node};
use tombac_syntax::Span;

use super::multiplicity::convert;
use super::state::{Lowerer, Result};
use crate::partial::Target;
use crate::scope::Sizes;
use crate::world::SigId;

impl Lowerer<'_> {
    pub(super) fn restate_implied(&mut self, scopes: &Sizes) -> Result<()> {
        if self.out.table.shortcuts.implied_declarations && !self.lists_claims {
            return Ok(());
        }
        let world = self.world;
        self.restate_universe();
        for &sig in &world.sig_order {
            self.restate_hierarchy(sig);
            self.restate_size(sig, scopes);
            self.restate_fields(sig)?;
            self.spend(64)?;
        }
        for (sig, next) in [SigId::SEQ_INT, SigId::INT].into_iter().zip(self.successors) {
            if let Some(next) = next.filter(|&next| matches!(self.node(next), Node::Relation(_))) {
                self.restate_successor(sig, next);
            }
        }
        Ok(())
    }

    fn restate(&mut self, fact: String, formula: Formula, kind: OriginKind, span: Span) {
        if self.out.table.shortcuts.implied_declarations {
            self.claim(fact, formula);
        } else {
            self.state(formula, kind, span);
        }
    }

    fn restate_always(&mut self, fact: String, formula: Formula, span: Span) {
        let formula = self.logic().always(formula);
        self.restate(fact, formula, OriginKind::Declaration, span);
    }

    fn values(&self, sigs: &[SigId]) -> Vec<Expr> {
        sigs.iter().map(|&sig| self.sig(sig)).collect()
    }

    fn restate_universe(&mut self) {
        let top_level = &self.world[SigId::UNIV].children;
        let apart = self.disjoint(&self.values(top_level));
        self.restate("the top-level signatures are disjoint".into(), apart, OriginKind::Scope, self.span);
        if *self.node(self.sig(SigId::UNIV)) == Node::Univ {
            let made = self.out.problem.bounds.universe().atoms().take(self.out.table.atom_sigs.len());
            let made = TupleSet::from_atoms(made);
            let (made, present) = (self.constant("atoms of signatures", made), self.union_of_sigs(top_level));
            let covered = self.logic().subset(made, present);
            let covered = self.logic().always(covered);
            self.restate("`univ` holds every atom".into(), covered, OriginKind::Scope, self.span);
        }
    }

    fn restate_hierarchy(&mut self, id: SigId) {
        let (sig, value) = (&self.world[id], self.sig(id));
        let (name, span) = (&sig.name, self.declared_at(id, sig.span));
        if !sig.is_top_level() {
            let parents = self.union_of_sigs(sig.all_parents());
            if parents != value {
                let inside = self.logic().subset(value, parents);
                self.restate_always(format!("`{name}` lies within its parents"), inside, span);
            }
        }
        if sig.children.len() > 1 {
            let apart = self.disjoint(&self.values(&sig.children));
            // As in Alloy, a child that varies only through its own `var` child is kept apart in the first state alone.
            let has_var_child = sig.children.iter().any(|&child| self.world[child].is_var);
            let apart = if has_var_child { self.logic().always(apart) } else { apart };
            self.restate(format!("the children of `{name}` are disjoint"), apart, OriginKind::Declaration, span);
        }
        if sig.is_abstract && !sig.children.is_empty() {
            let children = self.union_of_sigs(&sig.children);
            let covered = self.logic().subset(value, children);
            self.restate_always(format!("`{name}` has only its children's atoms"), covered, span);
        }
    }

    fn restate_size(&mut self, id: SigId, scopes: &Sizes) {
        let (sig, value) = (&self.world[id], self.sig(id));
        if let Some(multiplicity) = sig.multiplicity {
            let sized = self.logic().multiplicity(convert(multiplicity), value);
            let sized = if sig.is_var { self.logic().always(sized) } else { sized };
            let (fact, span) = (format!("`{}` meets its multiplicity", sig.name), self.declared_at(id, sig.span));
            self.restate(fact, sized, OriginKind::Declaration, span);
        }
        // As in Alloy, a `one sig` has its atom whatever scope it inherits.
        if sig.parent().is_some() && !sig.is_one() {
            let ((size, is_exact), logic) = (scopes.sigs[id.index()], self.logic());
            let sized =
                if is_exact { logic.exactly(value, size as usize) } else { logic.at_most(value, size as usize) };
            self.restate(format!("`{}` meets its scope", sig.name), sized, OriginKind::Scope, self.span);
        }
    }

    fn restate_fields(&mut self, sig: SigId) -> Result<()> {
        let world = self.world;
        for decl in &world[sig].decls {
            for &field in &decl.fields {
                let (owner, value) = (self.sig(sig), self.field(field));
                let typed = self.for_each_atom(sig, |this, atom| {
                    let image = this.join(atom, value);
                    this.membership(image, decl.bound)
                })?;
                let logic = self.logic();
                let owners = logic.projection(value, &[0]);
                let owned = logic.subset(owners, owner);
                let declared = logic.and(owned, typed);
                let declared = self.where_present(decl, declared)?;
                let fact = format!("`{}` meets its declaration", Target::Field(field).name(world));
                self.restate_always(fact, declared, self.declared_at(sig, decl.span));
            }
        }
        if let (Some((members, _)), Some(order)) = (world.enum_order(sig), world[sig].fact) {
            let order = self.for_each_atom(sig, |this, _| this.formula(order))?;
            self.restate_always(format!("`{}` is totally ordered", world[members].name), order, world[members].span);
        }
        Ok(())
    }

    /// A one-to-one relation that leads upwards from all numbers but one can only be the successor.
    fn restate_successor(&mut self, sig: SigId, next: Expr) {
        let (numbers, logic) = (self.sig(sig), self.logic());
        let [from, to] = ["from", "to"].map(|name| logic.new_variable(name, 1));
        let (source, target) = (logic.variable(from), logic.variable(to));
        let (after, before) = (logic.join(source, next), logic.join(next, source));
        let (less, greater) = (logic.sum_atoms(source), logic.sum_atoms(target));
        let ascends = logic.compare(Comparison::Less, less, greater);
        let each = [logic.lone(after), logic.lone(before), logic.all(&[Decl::one(to, after)], ascends)];
        let (each, with_next) = (logic.and_all(each), logic.join(next, numbers));
        let last = logic.difference(numbers, with_next);
        let parts = [logic.all(&[Decl::one(from, numbers)], each), logic.lone(last)];
        let is_successor = logic.and_all(parts);
        let fact = format!("`next` leads through `{}` in ascending order", self.world[sig].name);
        self.restate(fact, is_successor, OriginKind::Scope, self.span);
    }
}
