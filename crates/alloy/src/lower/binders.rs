//! Lowers quantifiers, sums and comprehensions.

use tombac_frontend::VariableSchema;
use tombac_logic::{Decl, Expr, Formula, Multiplicity};
use tombac_syntax::Span;
use tombac_syntax::ast::Quantifier;

use super::multiplicity::convert;
use super::state::{Lowerer, Result, Value};
use crate::world::{BinderId, Group, Op, TermId, VarId};

/// Up to this many atoms, `disj` is stated pair by pair, which is simplest for the solver.
const MAX_PAIRWISE: usize = 16;

/// Variables that are in scope until [`Lowerer::close`].
#[derive(Default)]
pub(super) struct Scope {
    pub decls: Vec<Decl>,
    /// What `disj` and the multiplicities of arrows add to the declarations.
    pub guards: Vec<Formula>,
    outer: Vec<(VarId, Option<Value>)>,
}

impl Lowerer<'_> {
    pub(super) fn binder(&mut self, id: BinderId, args: &[TermId], span: Span) -> Result<Value> {
        let binder = &self.world[id];
        let mut scope = self.open(binder.groups.iter().zip(args.iter().copied()))?;
        let (&body, domains) = args[binder.groups.len()..].split_last().expect("a binder has a body");
        for &domain in domains {
            scope.guards.push(self.formula(domain)?);
        }
        let (guard, decls) = (self.logic().and_all(scope.guards.drain(..)), &scope.decls);
        let value = if binder.quantifier == Some(Quantifier::Sum) {
            let (term, logic) = (self.int(body)?, self.logic());
            let zero = logic.constant(0);
            let term = logic.if_int(guard, term, zero);
            let sum = logic.sum(decls, term);
            self.record_span(sum, span)
        } else {
            let (body, logic) = (self.formula(body)?, self.logic());
            let body = match binder.quantifier {
                Some(Quantifier::All) => logic.implies(guard, body),
                _ => logic.and(guard, body),
            };
            match binder.quantifier {
                None => Value::Expr(logic.comprehension(decls, body)),
                Some(Quantifier::All) => Value::Formula(logic.all(decls, body)),
                Some(Quantifier::No) => {
                    let refuted = logic.not(body);
                    Value::Formula(logic.all(decls, refuted))
                }
                Some(Quantifier::One) => Value::Formula(logic.counted(Multiplicity::One, decls, body)),
                Some(Quantifier::Lone) => Value::Formula(logic.counted(Multiplicity::Lone, decls, body)),
                Some(_) => Value::Formula(logic.exists(decls, body)),
            }
        };
        self.close(scope);
        Ok(value)
    }

    pub(super) fn open<'g>(&mut self, groups: impl Iterator<Item = (&'g Group, TermId)>) -> Result<Scope> {
        let mut scope = Scope::default();
        for (group, bound) in groups {
            let domain = self.expr(bound)?;
            let (multiplicity, has_arrows) = match self.world[bound].op {
                Op::Multiplicity(multiplicity) => (convert(multiplicity), false),
                _ => (Multiplicity::Set, true),
            };
            let mut values = Vec::new();
            for &var in &group.vars {
                self.spend(16)?;
                let declared = &self.world[var];
                let name = match self.owner {
                    owner if owner.is_empty() || owner.contains('$') => declared.name.clone(),
                    owner => format!("{owner}_{}", declared.name),
                };
                let arity = self.arity(domain);
                let variable = self.logic().new_variable(name.as_str(), arity);
                let schema =
                    VariableSchema { name, types: self.world.type_names(&declared.ty), span: self.site(declared.span) };
                self.out.variables.insert(variable, schema);
                self.scalars.extend((multiplicity == Multiplicity::One).then_some(variable));
                let value = self.logic().variable(variable);
                scope.decls.push(Decl { variable, multiplicity, domain });
                scope.outer.push((var, self.env[var.index()].replace(Value::Expr(value))));
                if has_arrows {
                    scope.guards.push(self.multiplicities(value, bound)?);
                }
                values.push(value);
            }
            if group.disjoint {
                scope.guards.push(self.distinct(&values, multiplicity));
            }
        }
        Ok(scope)
    }

    pub(super) fn close(&mut self, scope: Scope) {
        scope.outer.into_iter().rev().for_each(|(var, value)| self.env[var.index()] = value);
    }

    fn distinct(&mut self, values: &[Expr], multiplicity: Multiplicity) -> Formula {
        if multiplicity != Multiplicity::One || values.len() > MAX_PAIRWISE {
            return self.disjoint(values);
        }
        let (mut pairs, logic) = (Vec::new(), self.logic());
        for (position, &later) in values.iter().enumerate() {
            for &earlier in &values[..position] {
                let same = logic.equal(earlier, later);
                pairs.push(logic.not(same));
            }
        }
        logic.and_all(pairs)
    }
}
