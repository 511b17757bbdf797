//! Membership in a bound that may have multiplicities.

use tombac_logic::{Decl, Expr, Formula, Multiplicity};
use tombac_syntax::ast;

use super::state::{Lowerer, Result};
use crate::stack::deeper;
use crate::world::{Op, SigId, TermId};

pub(super) fn convert(multiplicity: ast::Multiplicity) -> Multiplicity {
    match multiplicity {
        ast::Multiplicity::Set => Multiplicity::Set,
        ast::Multiplicity::One => Multiplicity::One,
        ast::Multiplicity::Some => Multiplicity::Some,
        ast::Multiplicity::Lone | ast::Multiplicity::Seq => Multiplicity::Lone,
    }
}

impl Lowerer<'_> {
    /// `relation in bound`
    pub(super) fn membership(&mut self, relation: Expr, bound: TermId) -> Result<Formula> {
        let domain = self.expr(bound)?;
        if self.world[bound].op == Op::Exactly {
            return Ok(self.logic().equal(relation, domain));
        }
        if let Some(&ray) = self.rays.get(&domain) {
            let (inside, counts) = (self.logic().subset_of_ray(relation, ray), self.multiplicities(relation, bound)?);
            return Ok(self.logic().and(inside, counts));
        }
        let (inside, counts) = (self.logic().subset(relation, domain), self.multiplicities(relation, bound)?);
        Ok(self.logic().and(inside, counts))
    }

    /// What the multiplicities of a bound add for a relation that lies inside it.
    pub(super) fn multiplicities(&mut self, relation: Expr, bound: TermId) -> Result<Formula> {
        let term = &self.world[bound];
        match (term.op, &term.args[..]) {
            (Op::Multiplicity(multiplicity), _) => Ok(self.logic().multiplicity(convert(multiplicity), relation)),
            (Op::Arrow(towards_left, towards_right), &[left, right]) if term.has_multiplicity => deeper(|| {
                let mut parts = vec![
                    self.each_image(relation, left, convert(towards_right), right, true)?,
                    self.each_image(relation, right, convert(towards_left), left, false)?,
                ];
                if towards_right == ast::Multiplicity::Seq {
                    parts.push(self.has_no_gap(relation));
                }
                Ok(self.logic().and_all(parts))
            }),
            _ => Ok(self.logic().bool(true)),
        }
    }

    /// The image of each tuple of `from` has the given size, and the multiplicities of `to`.
    fn each_image(
        &mut self,
        relation: Expr,
        from: TermId,
        size: Multiplicity,
        to: TermId,
        forwards: bool,
    ) -> Result<Formula> {
        if size == Multiplicity::Set && !self.world[to].has_multiplicity {
            return Ok(self.logic().bool(true));
        }
        let domain = self.expr(from)?;
        let (arity, logic) = (self.arity(domain), self.logic());
        let variable = logic.new_variable("tuple", arity);
        let tuple = logic.variable(variable);
        let mut image = relation;
        for step in 0..arity {
            let column = if forwards { step } else { arity - 1 - step };
            let atom = if arity == 1 { tuple } else { logic.projection(tuple, &[column]) };
            image = if forwards { logic.join(atom, image) } else { logic.join(image, atom) };
        }
        // Alloy counts only the tuples that, each by itself, meet the multiplicities inside `from`.
        let counts = self.multiplicities(tuple, from)?;
        let (sized, typed) = (self.logic().multiplicity(size, image), self.multiplicities(image, to)?);
        let logic = self.logic();
        let body = logic.and(sized, typed);
        let body = logic.implies(counts, body);
        Ok(logic.all(&[Decl::one(variable, domain)], body))
    }

    /// Each index of a sequence but 0 follows another.
    fn has_no_gap(&mut self, sequence: Expr) -> Formula {
        let next = self.successor(SigId::SEQ_INT);
        let logic = self.logic();
        let indexes = logic.projection(sequence, &[0]);
        let before = logic.join(next, indexes);
        logic.subset(before, indexes)
    }
}
