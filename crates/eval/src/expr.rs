//! The tuples of an expression.

use std::rc::Rc;

use smallvec::SmallVec;
use tombac_bounds::{Atom, TupleSet};
use tombac_budget::{Meter, StopReason};
use tombac_logic::{Decl, Expr, Formula, Node, Overflow};

use crate::evaluator::{COPIED_PER_UNIT, Evaluator, NODE_WORK, Set};
use crate::sets;
use crate::truth::{NoValue, Truth, Valued};

impl Evaluator<'_> {
    pub(crate) fn set(&mut self, expr: Expr, time: usize) -> Valued<Set> {
        match *self.logic.node(expr) {
            Node::Variable(variable) => Ok(self.binding(variable).value.clone()),
            Node::Atom(atom) => Ok(self.singleton(atom)),
            _ => self.memoized((expr.0, true, time), |memo| &mut memo.sets, |this, time| this.build(expr, time)),
        }
    }

    fn build(&mut self, expr: Expr, time: usize) -> Valued<Set> {
        let logic = self.logic;
        self.spend(NODE_WORK)?;
        Ok(Rc::new(match *logic.node(expr) {
            Node::Relation(relation) => {
                let tuples = self.instance.tuples(relation, time);
                self.spend(tuples.len() / COPIED_PER_UNIT)?;
                tuples.clone()
            }
            Node::Empty(arity) => TupleSet::empty(arity),
            Node::Univ => self.list_atoms(true)?,
            Node::Ints => self.list_atoms(false)?,
            Node::Identity(set) => self.project(set, &[0, 0], time)?,
            Node::Union(ref parts) => {
                let parts = parts.iter().map(|&part| self.set(part, time)).collect::<Valued<SmallVec<[Set; 4]>>>()?;
                let parts: SmallVec<[&TupleSet; 4]> = parts.iter().map(|part| &**part).collect();
                self.metered(|_, meter| sets::union(logic.arity(expr), &parts, meter))?
            }
            Node::Intersection(a, b) => {
                let a_is_type = matches!(logic.node(a), Node::Product(..) | Node::Univ | Node::Ints);
                let (listed, tested) = if a_is_type { (b, a) } else { (a, b) };
                self.keep(listed, tested, time, true, |tuple| tuple)?
            }
            Node::Difference(a, b) => self.keep(a, b, time, false, |tuple| tuple)?,
            Node::DomainRestriction(set, relation) => self.keep(relation, set, time, true, |tuple| &tuple[..1])?,
            Node::RangeRestriction(relation, set) => {
                self.keep(relation, set, time, true, |tuple| &tuple[tuple.len() - 1..])?
            }
            Node::Override(a, b) => self.combine(a, b, time, sets::override_with)?,
            Node::Join(a, b) => self.combine(a, b, time, sets::join)?,
            Node::Product(a, b) => self.combine(a, b, time, sets::product)?,
            Node::Transpose(relation) => self.project(relation, &[1, 0], time)?,
            Node::Closure(relation) => {
                let relation = self.set(relation, time)?;
                self.metered(|_, meter| sets::closure(&relation, meter))?
            }
            Node::Projection(relation, ref columns) => self.project(relation, columns, time)?,
            Node::IfExpr(condition, then, otherwise) => {
                let branch = if self.condition(condition, time)? { then } else { otherwise };
                return self.set(branch, time);
            }
            Node::Comprehension(ref decls, body) => {
                let mut found = TupleSet::empty(decls.len());
                self.comprehend(decls, body, time, &mut Vec::new(), &mut found)?;
                found
            }
            Node::IntAtom(value) => {
                let number = self.number(value, time)?;
                match self.atom_of(number) {
                    Some(atom) => return Ok(self.singleton(atom)),
                    None if self.overflow == Overflow::Wrap => TupleSet::empty(1),
                    None => return Err(NoValue::Undefined),
                }
            }
            Node::IntBits(value) => {
                let (number, width) = (self.number(value, time)?, self.universe.bit_width());
                let set_bits = (0..width).filter(|bit| number >> bit & 1 == 1);
                let place_values = set_bits.map(|bit| if bit + 1 == width { -1 << bit } else { 1 << bit });
                TupleSet::from_atoms(place_values.filter_map(|value| self.atom_of(value)))
            }
            Node::Prime(inner) => return self.set(inner, time + 1),
            ref other => unreachable!("{other:?} is not an expression"),
        }))
    }

    fn combine(
        &mut self,
        a: Expr,
        b: Expr,
        time: usize,
        operator: fn(&TupleSet, &TupleSet, &mut Meter) -> Result<TupleSet, StopReason>,
    ) -> Valued<TupleSet> {
        let (a, b) = (self.set(a, time)?, self.set(b, time)?);
        self.metered(|_, meter| operator(&a, &b, meter))
    }

    fn project(&mut self, relation: Expr, columns: &[usize], time: usize) -> Valued<TupleSet> {
        let relation = self.set(relation, time)?;
        self.metered(|_, meter| sets::project(&relation, columns, meter))
    }

    /// The tuples of `listed` of which `part` is in `tested`, or is not.
    fn keep(
        &mut self,
        listed: Expr,
        tested: Expr,
        time: usize,
        inside: bool,
        part: fn(&[Atom]) -> &[Atom],
    ) -> Valued<TupleSet> {
        let (listed, tested) = (self.set(listed, time)?, self.members(tested, time)?);
        self.metered(|this, meter| sets::filter(&listed, meter, |tuple| this.is_member(part(tuple), &tested) == inside))
    }

    /// Which branch of a conditional expression is selected.
    pub(crate) fn condition(&mut self, condition: Formula, time: usize) -> Valued<bool> {
        if self.is_two_valued(condition) {
            let holds = self.truth(condition, true, time);
            return exclusive(holds, !holds);
        }
        self.repeating(|this| exclusive(this.truth(condition, true, time), this.truth(condition, false, time)))
    }

    /// A domain that can be walked through.
    pub(crate) fn finite_domain(&mut self, decl: Decl, time: usize) -> Valued<Set> {
        let domain = self.set(decl.domain, time)?;
        if self.is_unbounded(&domain) { Err(NoValue::Unknown) } else { Ok(domain) }
    }

    fn comprehend(
        &mut self,
        decls: &[Decl],
        body: Formula,
        time: usize,
        prefix: &mut Vec<Atom>,
        found: &mut TupleSet,
    ) -> Valued<()> {
        let Some(&decl) = decls.get(prefix.len()) else {
            let holds = self.truth(body, true, time);
            let fails = if self.is_two_valued(body) { !holds } else { self.fails_for(decls, prefix, body, time) };
            if exclusive(holds, fails)? {
                found.push(prefix, &[]);
            }
            return Ok(());
        };
        for &atom in self.finite_domain(decl, time)?.flat() {
            self.spend(1)?;
            let value = self.singleton(atom);
            prefix.push(atom);
            self.with_binding(decl, value, false, |this| this.comprehend(decls, body, time, prefix, found))?;
            prefix.pop();
        }
        Ok(())
    }

    /// Whether `body` fails with the variables bound again, as universals.
    fn fails_for(&mut self, decls: &[Decl], atoms: &[Atom], body: Formula, time: usize) -> Truth {
        let Some(&decl) = decls.first() else { return self.truth(body, false, time) };
        let value = self.singleton(atoms[0]);
        self.with_binding(decl, value, true, |this| this.fails_for(&decls[1..], &atoms[1..], body, time))
    }
}

fn exclusive(holds: Truth, fails: Truth) -> Valued<bool> {
    match (holds, fails) {
        (Truth::Unknown, _) | (_, Truth::Unknown) => Err(NoValue::Unknown),
        _ if holds == fails => Err(NoValue::Undefined),
        _ => Ok(holds == Truth::True),
    }
}
