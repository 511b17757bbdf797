//! The upper bounds of fields, which are narrower than their types where the declaration or a fact allows.

use tombac_bounds::{Atom, TupleSet};
use tombac_syntax::ast::NaryOp;

use super::range::Range;
use super::state::{Lowerer, Result, TUPLES_PER_UNIT};
use crate::partial::Target;
use crate::stack::deeper;
use crate::world::{FieldDecl, FieldId, Op, TermId, Type};

/// A field with more possible tuples than this takes its upper bound from a fact that lists them, if there is one.
/// Smaller ones leave that to the engine, so that the fact can be dropped when looking for a core.
const HUGE_FIELD: u64 = 1 << 20;

/// One factor of a field's bound, which is a product of them.
pub(super) struct Factor {
    pub term: TermId,
    pub upper: TupleSet,
    /// Whether the factor always holds all of `upper`.
    pub is_exact: bool,
}

impl Lowerer<'_> {
    pub(super) fn field_upper(
        &mut self,
        field: FieldId,
        columns: &[&TupleSet],
        ranges: &[Range],
        name: &str,
    ) -> Result<TupleSet> {
        let is_huge = columns.iter().fold(1u64, |size, set| size.saturating_mul(set.len() as u64)) > HUGE_FIELD;
        let may_list = is_huge && !columns.iter().any(|set| self.holds_wide_int(set));
        match if may_list { self.listed_upper(field, ranges, name)? } else { None } {
            Some(listed) => Ok(listed.filter(|tuple| is_in_product(tuple, columns.iter().copied()))),
            None => self.product(columns.iter().copied(), name),
        }
    }

    /// The tuples that a fact lists for a field.
    fn listed_upper(&mut self, field: FieldId, ranges: &[Range], name: &str) -> Result<Option<TupleSet>> {
        if !self.out.table.shortcuts.narrow_bounds {
            return Ok(None);
        }
        self.spend(self.world.terms.len())?;
        let listing = self.world.listing(field, self.is_ownerless(self.world[field].owner));
        listing.map(|listing| Ok(self.upper(listing, ranges, name)?.0)).transpose()
    }

    fn holds_wide_int(&self, set: &TupleSet) -> bool {
        self.out.problem.bounds.universe().any_int().is_some_and(|any| set.flat().contains(&any))
    }

    /// Claims that each factor of a bound keeps to the tuples found for it.
    ///
    /// A listing is claimed whatever the size of its field, since only a field that it did not narrow can refute it.
    pub(super) fn claim_uppers(&mut self, decl: &FieldDecl, factors: &[Factor], ranges: &[Range]) -> Result<()> {
        if !self.lists_claims {
            return Ok(());
        }
        let (sig, name) = (self.world[decl.fields[0]].owner, Target::Field(decl.fields[0]).name(self.world));
        for factor in factors {
            if self.holds_wide_int(&factor.upper) {
                continue;
            }
            let upper = self.constant(&format!("upper bound in {name}"), factor.upper.clone());
            let keeps = self.for_each_atom(sig, |this, _| {
                let value = this.expr(factor.term)?;
                Ok(if factor.is_exact { this.logic().equal(value, upper) } else { this.logic().subset(value, upper) })
            })?;
            let keeps = self.where_present(decl, keeps)?;
            let keeps = self.logic().always(keeps);
            self.claim(format!("the bound of `{name}` has the tuples found for it"), keeps);
        }
        for &field in &decl.fields {
            let name = Target::Field(field).name(self.world);
            let listed = self.listed_upper(field, ranges, &name)?.filter(|listed| !self.holds_wide_int(listed));
            let (Some(listed), Some(relation)) = (listed, self.out.table.field_relations[field.index()]) else {
                continue;
            };
            let (value, listed) = (self.logic().relation(relation), self.constant(&format!("listed {name}"), listed));
            let keeps = self.logic().subset(value, listed);
            self.claim(format!("`{name}` has only the tuples that a fact lists"), keeps);
        }
        Ok(())
    }

    pub(super) fn factors(
        &mut self,
        id: TermId,
        ranges: &[Range],
        name: &str,
        factors: &mut Vec<Factor>,
    ) -> Result<()> {
        let term = &self.world[id];
        if matches!(term.op, Op::Multiplicity(_) | Op::Arrow(..) | Op::Stripped | Op::Exactly) {
            return term.args.iter().try_for_each(|&arg| deeper(|| self.factors(arg, ranges, name, factors)));
        }
        let (upper, is_exact) = self.upper(id, ranges, name)?;
        factors.push(Factor { term: id, upper, is_exact });
        Ok(())
    }

    /// The tuples that an expression may hold, and whether it always holds them all.
    fn upper(&mut self, id: TermId, ranges: &[Range], name: &str) -> Result<(TupleSet, bool)> {
        let term = &self.world[id];
        self.spend(if let Op::Sig(sig) = term.op {
            ranges[sig.index()].upper.len().div_ceil(TUPLES_PER_UNIT)
        } else {
            1
        })?;
        let literal =
            if let Op::Number(number) = term.op { self.out.problem.bounds.universe().int_atom(number) } else { None };
        // A type would bring in the placeholder for wide integers, which few relations can hold.
        let is_wide = self.out.problem.bounds.universe().any_int().is_some();
        let narrows = self.out.table.shortcuts.narrow_bounds || is_wide;
        let mut operands = |args: &[TermId]| -> Result<Vec<(TupleSet, bool)>> {
            args.iter().map(|&arg| deeper(|| self.upper(arg, ranges, name))).collect()
        };
        let (parts, is_exact) = match term.op {
            _ if !narrows => (self.type_upper(&term.ty, ranges, name)?, false),
            Op::Sig(sig) => (vec![ranges[sig.index()].upper.clone()], ranges[sig.index()].is_exact()),
            Op::Nary(NaryOp::Difference) if term.ty != Type::int() => {
                (vec![operands(&term.args[..1])?.remove(0).0], false)
            }
            Op::Nary(NaryOp::Union) | Op::Arrow(..) => {
                let (mut parts, exact): (Vec<_>, Vec<_>) = operands(&term.args)?.into_iter().unzip();
                if matches!(term.op, Op::Arrow(..)) {
                    parts = vec![self.product(parts.iter(), name)?];
                }
                (parts, !exact.contains(&false))
            }
            Op::Number(_) if literal.is_some() => (vec![TupleSet::from_atoms(literal)], true),
            _ => (self.type_upper(&term.ty, ranges, name)?, false),
        };
        Ok((self.union(parts)?, is_exact))
    }

    fn type_upper(&mut self, ty: &Type, ranges: &[Range], name: &str) -> Result<Vec<TupleSet>> {
        let products = ty.products.iter();
        products.map(|product| self.product(product.iter().map(|sig| &ranges[sig.index()].upper), name)).collect()
    }

    fn union(&mut self, mut parts: Vec<TupleSet>) -> Result<TupleSet> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        self.meter.reserve::<&[Atom]>(parts.iter().map(TupleSet::len).sum())?;
        let mut tuples: Vec<&[Atom]> = parts.iter().flat_map(TupleSet::iter).collect();
        self.meter.sort_by(&mut tuples, Ord::cmp)?;
        let mut union = TupleSet::empty(parts[0].arity());
        for tuple in tuples {
            self.spend(1)?;
            union.push(tuple, &[]);
        }
        Ok(union)
    }

    pub(super) fn product<'t>(
        &mut self,
        factors: impl Iterator<Item = &'t TupleSet> + Clone,
        name: &str,
    ) -> Result<TupleSet> {
        let (size, arity) = factors
            .clone()
            .fold((1u128, 0), |(size, arity), set| (size.saturating_mul(set.len() as u128), arity + set.arity()));
        if size == 0 {
            return Ok(TupleSet::empty(arity));
        }
        // Tuples of many columns count as several.
        self.reserve(size, name)?;
        self.reserve(size * (arity as u128 / 8), name)?;
        self.meter.reserve::<Atom>((size as usize).saturating_mul(arity))?;
        let mut factors = factors;
        let mut product = factors.next().expect("a product has a factor").clone();
        for factor in factors {
            product =
                product.try_product(factor, |tuples| self.meter.spend(tuples.div_ceil(TUPLES_PER_UNIT)).map(drop))?;
        }
        Ok(product)
    }
}

fn is_in_product<'t>(mut tuple: &[Atom], mut factors: impl Iterator<Item = &'t TupleSet>) -> bool {
    factors.all(|factor| tuple.split_off(..factor.arity()).is_some_and(|part| factor.contains(part)))
}
