//! Gives each field a relation, and states what its declaration implies beyond its bounds.

use tombac_bounds::TupleSet;
use tombac_frontend::{FieldSchema, OriginKind};
use tombac_logic::{Decl, Expr, Formula, Traits};

use super::range::Range;
use super::state::{Lowerer, Result, Value};
use super::upper::Factor;
use crate::partial::Target;
use crate::world::{FieldDecl, FieldId, Op, SigId, TermId, Type};

impl Lowerer<'_> {
    pub(super) fn declare_fields(&mut self, ranges: &[Range]) -> Result<()> {
        let world = self.world;
        let mut decls: Vec<(SigId, &FieldDecl)> = Vec::new();
        for &sig in &world.sig_order {
            match world.enum_order(sig) {
                Some((members, fields)) => self.fix_order(members, fields, ranges),
                None => decls.extend(world[sig].decls.iter().map(|decl| (sig, decl))),
            }
        }
        // In the order they were checked in, a definition mentions only what comes before it.
        decls.sort_by_key(|(_, decl)| decl.fields[0]);
        let mut open = Vec::new();
        for (sig, decl) in decls {
            if world[sig].is_one() && world.is_plain_definition(decl.bound) {
                let (owner, value) = (self.sig(sig), self.expr(decl.bound)?);
                for field in &decl.fields {
                    self.out.table.fields[field.index()] = Some(self.logic().product(owner, value));
                }
                if decl.disjoint {
                    self.state_disjoint(sig, decl);
                }
                continue;
            }
            let name = format!("{}.{}", world[sig].name, world[decl.fields[0]].name);
            let mut factors = Vec::new();
            self.factors(decl.bound, ranges, &name, &mut factors)?;
            if self.declare_given_fields(decl, &ranges[sig.index()], &factors)? {
                open.push((sig, decl, factors));
                continue;
            }
            let owner = (!self.is_ownerless(sig)).then_some(&ranges[sig.index()].upper);
            let columns: Vec<_> = owner.into_iter().chain(factors.iter().map(|factor| &factor.upper)).collect();
            for &field in &decl.fields {
                let upper = self.field_upper(field, &columns, ranges, &name)?;
                self.add_field_relation(field, TupleSet::empty(upper.arity()), upper, world.is_functional(decl.bound));
            }
            open.push((sig, decl, factors));
        }
        for (sig, decl, factors) in open {
            for &field in &decl.fields {
                let formula = self.field_constraint(field, decl.bound, &factors, ranges[sig.index()].is_exact())?;
                let formula = self.where_present(decl, formula)?;
                self.state_declared(formula, self.declared_at(sig, decl.span));
                self.keep_functional(field, decl);
            }
            self.claim_uppers(decl, &factors, ranges)?;
            self.state_disjoint(sig, decl);
        }
        world.sig_order.iter().flat_map(|&sig| world[sig].fields()).for_each(|field| self.describe_field(field));
        Ok(())
    }

    /// In a family, a field need not meet its declaration where it is absent.
    pub(super) fn where_present(&mut self, decl: &FieldDecl, formula: Formula) -> Result<Formula> {
        let Some(&condition) = self.world.switches.fields.get(&decl.span) else { return Ok(formula) };
        let is_present = self.formula(condition)?;
        Ok(self.logic().implies(is_present, formula))
    }

    /// The mark of a function must follow from the constraints, also where a family's field is absent.
    fn keep_functional(&mut self, field: FieldId, decl: &FieldDecl) {
        let relation = self.out.table.field_relations[field.index()].expect("the field has a relation");
        if self.world.switches.fields.contains_key(&decl.span) && self.out.problem.bounds.bound(relation).functional {
            let value = self.logic().relation(relation);
            let is_function = self.logic().is_function(value);
            self.state_declared(is_function, decl.span);
        }
    }

    /// Returns whether the partial instance bounds these fields.
    fn declare_given_fields(&mut self, decl: &FieldDecl, owner: &Range, factors: &[Factor]) -> Result<bool> {
        let is_ownerless = self.is_ownerless(self.world[decl.fields[0]].owner);
        if (is_ownerless && !owner.is_exact()) || !decl.fields.iter().any(|&field| self.is_given(Target::Field(field)))
        {
            return Ok(false);
        }
        let columns: Vec<_> = std::iter::once(&owner.upper).chain(factors.iter().map(|factor| &factor.upper)).collect();
        let skipped = usize::from(is_ownerless);
        let stored =
            |set: TupleSet| TupleSet::from_tuples(set.arity() - skipped, set.iter().map(|row| &row[skipped..]));
        for &field in &decl.fields {
            let Range { lower, upper } = self.given_range(Target::Field(field), &columns)?;
            let (lower, upper) = (stored(lower), stored(upper));
            let prefixes = || lower.iter().map(|tuple| &tuple[..tuple.len() - 1]);
            let has_one_each = prefixes().zip(prefixes().skip(1)).all(|(a, b)| a != b);
            let is_functional = has_one_each && self.world.is_functional(decl.bound);
            self.add_field_relation(field, lower, upper, is_functional);
        }
        Ok(true)
    }

    /// The fields of a constant `one sig` need no column for it.
    pub(super) fn is_ownerless(&self, sig: SigId) -> bool {
        self.world[sig].is_one() && !self.world[sig].is_var
    }

    pub(super) fn field(&self, field: FieldId) -> Expr {
        self.out.table.fields[field.index()].expect("a field is declared before it is used")
    }

    fn add_field_relation(&mut self, id: FieldId, lower: TupleSet, upper: TupleSet, is_functional: bool) {
        let field = &self.world[id];
        let name = format!("{}.{}", self.world[field.owner].name, field.name);
        let relation = self.add_relation(&name, lower, upper, field.is_var, field.span);
        self.out.problem.bounds.set_functional(relation, is_functional);
        let (owner, mut value) = (self.sig(field.owner), self.logic().relation(relation));
        if self.is_ownerless(field.owner) {
            value = self.logic().product(owner, value);
        }
        (self.out.table.fields[id.index()], self.out.table.field_relations[id.index()]) = (Some(value), Some(relation));
    }

    fn fix_order(&mut self, members: SigId, [first, next]: [FieldId; 2], ranges: &[Range]) {
        let atoms: Vec<_> =
            self.world[members].children.iter().map(|member| ranges[member.index()].lower.flat()[0]).collect();
        let (start, pairs) = (TupleSet::from_atoms([atoms[0]]), TupleSet::from_tuples(2, atoms.windows(2)));
        self.add_field_relation(first, start.clone(), start, true);
        self.add_field_relation(next, pairs.clone(), pairs, true);
    }

    fn field_constraint(
        &mut self,
        field: FieldId,
        bound: TermId,
        factors: &[Factor],
        is_owner_exact: bool,
    ) -> Result<Formula> {
        let (world, sig) = (self.world, self.world[field].owner);
        let (owner, value) = (self.sig(sig), self.field(field));
        let is_ownerless = self.is_ownerless(sig);
        let stored = if is_ownerless { self.join(owner, value) } else { value };
        let mut parts = Vec::new();
        if !is_ownerless && !is_owner_exact {
            let owners = self.logic().projection(stored, &[0]);
            parts.push(self.logic().subset(owners, owner));
        }
        if world.may_leave_its_type(bound) {
            let typed = self.type_value(&world[field].ty);
            parts.push(self.logic().subset(value, typed));
        }
        let mut is_per_atom =
            world[bound].op == Op::Exactly || world[sig].this.is_some_and(|this| world.mentions(bound, this));
        if !is_per_atom {
            // An undefined bound must not matter while the signature is empty.
            let domain = self.expr(bound)?;
            is_per_atom = self.logic().traits(domain).has(Traits::ARITHMETIC);
        }
        let mut start = usize::from(!is_ownerless);
        for factor in factors.iter().filter(|_| !is_per_atom) {
            let columns: Vec<usize> = (start..start + factor.upper.arity()).collect();
            start += columns.len();
            if !factor.is_exact {
                let used = if columns.len() == self.arity(stored) {
                    stored
                } else {
                    self.logic().projection(stored, &columns)
                };
                let allowed = self.expr(factor.term)?;
                parts.push(self.logic().subset(used, allowed));
            }
        }
        parts.push(self.for_each_atom(sig, |this, atom| {
            let image = this.join(atom, value);
            if is_per_atom { this.membership(image, bound) } else { this.multiplicities(image, bound) }
        })?);
        Ok(self.logic().and_all(parts))
    }

    /// All the tuples of a type that exist in the current state.
    fn type_value(&mut self, ty: &Type) -> Expr {
        let (sigs, logic) = (&self.out.table.sigs, &mut self.out.problem.logic);
        let mut products = Vec::new();
        for product in &ty.products {
            products.extend(product.iter().map(|sig| sigs[sig.index()]).reduce(|a, b| logic.product(a, b)));
        }
        logic.union_all(ty.products[0].len(), products)
    }

    /// `all this: sig | body`
    pub(super) fn for_each_atom(
        &mut self,
        sig: SigId,
        body: impl FnOnce(&mut Self, Expr) -> Result<Formula>,
    ) -> Result<Formula> {
        let set = self.sig(sig);
        let variable = (!self.world[sig].is_one()).then(|| self.logic().new_variable("this", 1));
        self.scalars.extend(variable);
        let atom = variable.map_or(set, |variable| self.logic().variable(variable));
        if let Some(this) = self.world[sig].this {
            self.env[this.index()] = Some(Value::Expr(atom));
        }
        let body = body(self, atom)?;
        Ok(match variable {
            Some(variable) if body != self.logic().bool(true) => self.logic().all(&[Decl::one(variable, set)], body),
            _ => body,
        })
    }

    fn state_disjoint(&mut self, sig: SigId, decl: &FieldDecl) {
        let values: Vec<Expr> = decl.fields.iter().map(|&field| self.field(field)).collect();
        let mut parts = Vec::new();
        if decl.disjoint {
            parts.push(self.disjoint(&values));
        }
        if decl.disjoint_values && !self.world[sig].is_one() {
            let (set, logic) = (self.sig(sig), self.logic());
            let variables = ["this", "that"].map(|name| logic.new_variable(name, 1));
            let [this, that] = variables.map(|variable| logic.variable(variable));
            for value in values {
                let (ours, theirs) = (logic.join(this, value), logic.join(that, value));
                let shared = logic.intersection(ours, theirs);
                let (same, apart) = (logic.equal(this, that), logic.no(shared));
                let body = logic.or(same, apart);
                parts.push(logic.all(&variables.map(|variable| Decl::one(variable, set)), body));
            }
        }
        let formula = self.logic().and_all(parts);
        if self.world[decl.fields[0]].is_var {
            self.state_declared(formula, decl.span);
        } else {
            self.state(formula, OriginKind::Declaration, decl.span);
        }
    }

    fn describe_field(&mut self, id: FieldId) {
        let (field, owner) = (&self.world[id], &self.world[self.world[id].owner]);
        self.out.schema.fields.push(FieldSchema {
            name: field.name.clone(),
            owner: owner.name.clone(),
            types: self.world.type_names(&field.ty),
            is_var: field.is_var,
            is_private: field.is_private,
            is_meta: owner.is_meta,
            value: self.field(id),
        });
    }
}
