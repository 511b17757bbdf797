//! Gives each signature a value, and states what its declaration and scope imply beyond its bounds.

use tombac_bounds::TupleSet;
use tombac_frontend::{OriginKind, SigSchema};
use tombac_logic::{Decl, Expr, Multiplicity};

use super::multiplicity::convert;
use super::range::Range;
use super::state::{Lowerer, Result, TUPLES_PER_UNIT};
use crate::partial::Target;
use crate::scope::Sizes;
use crate::world::{Parents, SigId};

impl Lowerer<'_> {
    pub(super) fn declare_sigs(&mut self, scopes: &Sizes, ranges: &mut [Range]) -> Result<()> {
        let world = self.world;
        let (extending, subsets): (Vec<SigId>, Vec<SigId>) =
            world.sig_order.iter().partition(|&&sig| world[sig].parent().is_some());
        // An abstract signature needs no relation of its own, unless its scope says what that relation is.
        let mut is_union = vec![false; world.sigs.len()];
        for &sig in extending.iter().rev().filter(|&&sig| world[sig].is_abstract && !world[sig].children.is_empty()) {
            let follows_child = matches!(world[sig].children[..], [only] if world[only].is_var);
            if (!scopes.sigs[sig.index()].1 || follows_child) && !self.has_own_bound(sig) {
                ranges[sig.index()] = union_of(&world[sig].children, ranges);
                is_union[sig.index()] = !ranges[sig.index()].is_exact();
                self.spend_on(&ranges[sig.index()])?;
            }
        }
        for &sig in extending.iter().filter(|sig| !is_union[sig.index()]) {
            self.add_sig_relation(sig, &ranges[sig.index()]);
            self.spend_on(&ranges[sig.index()])?;
        }
        for &sig in extending.iter().rev().filter(|sig| is_union[sig.index()]) {
            self.out.table.sigs[sig.index()] = self.union_of_sigs(&world[sig].children);
        }
        self.declare_builtins(ranges);
        extending.iter().rev().for_each(|&sig| self.note_parent(sig));
        for &sig in &extending {
            self.state_children(sig, is_union[sig.index()], ranges);
            self.state_scope(sig, scopes.sigs[sig.index()], &ranges[sig.index()]);
            self.spend_on(&ranges[sig.index()])?;
        }
        for &sig in &subsets {
            self.declare_subset(sig, scopes.int_subsets.iter().any(|&(scoped, _)| scoped == sig), ranges)?;
        }
        for &sig in &world.sig_order {
            self.state_multiplicity(sig, &ranges[sig.index()]);
            self.describe_sig(sig);
        }
        Ok(())
    }

    fn spend_on(&mut self, range: &Range) -> Result<()> {
        self.spend(16 + range.upper.len() / TUPLES_PER_UNIT)
    }

    fn add_sig_relation(&mut self, id: SigId, range: &Range) {
        let sig = &self.world[id];
        let relation = self.add_relation(&sig.name, range.lower.clone(), range.upper.clone(), sig.is_var, sig.span);
        let is_lone = matches!(sig.multiplicity.map(convert), Some(Multiplicity::One | Multiplicity::Lone));
        self.out.problem.bounds.set_functional(relation, is_lone && range.lower.is_empty());
        self.out.table.sig_relations.push(relation);
        self.out.table.sigs[id.index()] = self.logic().relation(relation);
    }

    /// In Alloy a parent is a union, unless it is abstract and has one child. Children are noted first.
    fn note_parent(&mut self, id: SigId) {
        let sig = &self.world[id];
        let relation = match sig.children[..] {
            [] => return,
            [only] if sig.is_abstract => self.alloy_relation(self.sig(only)),
            _ => None,
        };
        self.parents.insert(self.sig(id), relation);
    }

    /// What a value is to Alloy, or `None` if it is a parent that Alloy holds as a union.
    pub(super) fn alloy_relation(&self, value: Expr) -> Option<Expr> {
        self.parents.get(&value).copied().unwrap_or(Some(value))
    }

    pub(super) fn union_of_sigs(&mut self, sigs: &[SigId]) -> Expr {
        let parts: Vec<Expr> = sigs.iter().map(|&sig| self.sig(sig)).collect();
        self.logic().union_all(1, parts)
    }

    fn declare_builtins(&mut self, ranges: &mut [Range]) {
        self.out.table.sigs[SigId::INT.index()] = self.logic().ints();
        self.out.schema.strings = ranges[SigId::STRING.index()].upper.flat().to_vec();
        // Declared even if no formula mentions it, since otherwise it could not be asked about afterwards.
        for sig in [SigId::SEQ_INT, SigId::STRING] {
            if !ranges[sig.index()].upper.is_empty() {
                self.out.table.sigs[sig.index()] =
                    self.constant(&self.world[sig].name, ranges[sig.index()].upper.clone());
            }
        }
        let mut top_level = self.world[SigId::UNIV].children.clone();
        let named = union_of(&top_level, ranges).lower.len();
        top_level.extend([SigId::INT, SigId::STRING]);
        ranges[SigId::UNIV.index()] = union_of(&top_level, ranges);
        let is_everything = named == self.out.table.atom_sigs.len();
        self.out.table.sigs[SigId::UNIV.index()] =
            if is_everything { self.logic().univ() } else { self.union_of_sigs(&top_level) };
    }

    fn state_children(&mut self, id: SigId, is_union: bool, ranges: &[Range]) {
        let (world, range) = (self.world, &ranges[id.index()]);
        let (sig, value) = (&world[id], self.sig(id));
        if sig.children.is_empty() {
            return;
        }
        // The bounds keep a child whose atoms are known inside its parent and apart from its siblings.
        let open: Vec<SigId> = sig.children.iter().copied().filter(|child| !ranges[child.index()].is_exact()).collect();
        let (all, uncertain) = (self.union_of_sigs(&sig.children), self.union_of_sigs(&open));
        if !is_union && !range.is_exact() && !open.is_empty() {
            let inside = self.logic().subset(uncertain, value);
            self.state_declared(inside, sig.span);
        }
        if !is_union && sig.is_abstract && union_of(&sig.children, ranges).lower.len() < range.upper.len() {
            let covered = self.logic().subset(value, all);
            self.state_declared(covered, sig.span);
        }
        let mut parts: Vec<Expr> = open.iter().map(|&child| self.sig(child)).collect();
        if sig.children.iter().any(|&child| world[child].is_var) {
            // An atom may come and go, but never moves to a sibling, or between a child and the parent's own atoms.
            if !sig.is_abstract {
                parts.push(self.logic().difference(value, all));
            }
            if parts.len() > 1 {
                let atoms = self.constant(&format!("atoms of {}", sig.name), range.upper.clone());
                parts.iter_mut().for_each(|part| *part = self.ever(*part, atoms));
            }
            if is_union && !sig.is_var && sig.children.len() > 1 {
                let later = self.logic().prime(value);
                let unchanged = self.logic().equal(later, value);
                self.state_declared(unchanged, sig.span);
            }
        }
        let apart = self.disjoint(&parts);
        self.state(apart, OriginKind::Declaration, sig.span);
    }

    /// The atoms that are in a set in some state.
    fn ever(&mut self, set: Expr, atoms: Expr) -> Expr {
        let logic = self.logic();
        let variable = logic.new_variable("atom", 1);
        let atom = logic.variable(variable);
        let member = logic.subset(atom, set);
        match logic.eventually(member) {
            sometimes if sometimes == member => set,
            sometimes => logic.comprehension(&[Decl::one(variable, atoms)], sometimes),
        }
    }

    fn state_scope(&mut self, id: SigId, (size, is_exact): (u64, bool), range: &Range) {
        let (sig, size, mut value) = (&self.world[id], size as usize, self.sig(id));
        let formula = if is_exact && range.lower.len() < size {
            self.logic().exactly(value, size)
        } else if range.upper.len() > size && !sig.is_one() {
            if sig.is_var {
                let atoms = self.constant(&format!("atoms of {}", sig.name), range.upper.clone());
                value = self.ever(value, atoms);
            }
            self.logic().at_most(value, size)
        } else {
            return;
        };
        self.state(formula, OriginKind::Scope, self.span);
    }

    fn declare_subset(&mut self, id: SigId, has_scope: bool, ranges: &mut [Range]) -> Result<()> {
        let sig = &self.world[id];
        let Parents::Subset { of, exact } = &sig.parents else { return Ok(()) };
        let (parents, whole) = (self.union_of_sigs(of), union_of(of, ranges));
        self.reserve(whole.upper.len() as u128, &sig.name)?;
        if *exact && !has_scope {
            (self.out.table.sigs[id.index()], ranges[id.index()]) = (parents, whole);
            return Ok(());
        }
        if !has_scope && self.is_given(Target::Sig(id)) {
            ranges[id.index()] = self.given_range(Target::Sig(id), &[&whole.upper])?;
        } else if !has_scope {
            ranges[id.index()] = Range { lower: TupleSet::empty(1), upper: whole.upper.clone() };
        }
        self.add_sig_relation(id, &ranges[id.index()]);
        if !whole.is_exact() || has_scope {
            let value = self.sig(id);
            let inside = self.logic().subset(value, parents);
            self.state_declared(inside, sig.span);
        }
        Ok(())
    }

    fn state_multiplicity(&mut self, id: SigId, range: &Range) {
        let (sig, value) = (&self.world[id], self.sig(id));
        let Some(multiplicity) = sig.multiplicity.map(convert) else { return };
        if sig.is_one() && !sig.is_var {
            self.out.table.singletons.insert(value);
        }
        let any_int = self.out.problem.bounds.universe().any_int();
        let is_lone = range.upper.len() <= 1 && any_int.is_none_or(|any| range.upper.flat() != [any]);
        if (multiplicity != Multiplicity::Some && !is_lone)
            || (multiplicity != Multiplicity::Lone && range.lower.is_empty())
        {
            let sized = self.logic().multiplicity(multiplicity, value);
            if sig.is_var {
                self.state_declared(sized, sig.span)
            } else {
                self.state(sized, OriginKind::Declaration, sig.span)
            }
        }
    }

    fn describe_sig(&mut self, id: SigId) {
        let (sig, name) = (&self.world[id], |sig: &SigId| self.world[*sig].name.clone());
        let (subset_of, is_exact) = match &sig.parents {
            Parents::Extends(_) => (Vec::new(), false),
            Parents::Subset { of, exact } => (of.iter().map(name).collect(), *exact),
        };
        self.out.schema.sigs.push(SigSchema {
            name: sig.name.clone(),
            span: self.declared_at(id, sig.span),
            extends: sig.parent().filter(|&parent| parent != SigId::UNIV).as_ref().map(name),
            subset_of,
            multiplicity: sig.multiplicity.map(convert),
            is_abstract: sig.is_abstract,
            is_enum: sig.is_enum,
            is_exact,
            is_var: sig.is_var,
            is_private: sig.is_private,
            is_meta: sig.is_meta,
            value: self.sig(id),
        });
    }
}

fn union_of(sigs: &[SigId], ranges: &[Range]) -> Range {
    let all = |side: fn(&Range) -> &TupleSet| {
        TupleSet::from_atoms(sigs.iter().flat_map(|sig| side(&ranges[sig.index()]).flat()).copied())
    };
    Range { lower: all(|range| &range.lower), upper: all(|range| &range.upper) }
}
