//! Checks the shared parts of a built term once each, so that the checked term is as small as the graph.
//!
//! Each shared value becomes the variable of a `let`. One with overloaded names becomes a variable for each type that
//! its uses want, so it means just what it would if it were written out at every use.

use smallvec::smallvec;
use tombac_syntax::Span;
use tombac_syntax::ast::{Expr, Name};

use super::state::{Checker, Sort};
use crate::world::{Op, TermId, Type, Var};

impl Checker<'_> {
    pub(super) fn sharing(&mut self, bindings: &[(Name, Expr)], body: &Expr, span: Span) -> TermId {
        let scope = self.shared.len() as u32;
        self.shared.push(Vec::new());
        for (name, value) in bindings {
            let value = self.term(value);
            let stand_in = self.stand_in(scope, value);
            self.bind(&name.text, stand_in);
        }
        let body = self.settled(body, Sort::Value);
        bindings.iter().for_each(|(name, _)| self.unbind(&name.text));
        let variables = self.shared.pop().expect("it was pushed above");
        variables
            .into_iter()
            .rev()
            .fold(body, |body, (var, value)| self.build(Op::Let(var), smallvec![value, body], span))
    }

    /// The term that takes the place of `value` at each use.
    fn stand_in(&mut self, scope: u32, value: TermId) -> TermId {
        let term = &self.world[value];
        if term.ty.is_invalid() || term.has_multiplicity || self.awaits_arguments(value) {
            return value;
        } else if !term.is_ambiguous {
            return self.variable_for(scope, value);
        }
        let stand_in = self.add(Op::Shared(scope), smallvec![value], term.ty.clone(), term.span);
        self.world[stand_in].size = 1;
        stand_in
    }

    /// Whether one of its readings is a call that a use may still complete.
    fn awaits_arguments(&self, value: TermId) -> bool {
        let is_incomplete = |&reading: &TermId| match (self.world[reading].op, &self.world[reading].args) {
            (Op::PartialCall(func), args) => {
                args.len() < self.world[func].params.len() && self.misfit(func, args).is_none()
            }
            _ => false,
        };
        self.world[value].op == Op::Choice && self.world[value].args.iter().any(is_incomplete)
    }

    pub(super) fn resolve_shared(&mut self, scope: u32, value: TermId, relevant: &Type) -> TermId {
        let value = self.resolve(value, relevant);
        if self.world[value].ty.is_invalid() { value } else { self.variable_for(scope, value) }
    }

    fn variable_for(&mut self, scope: u32, value: TermId) -> TermId {
        let term = &self.world[value];
        let span = term.span;
        let var = self.world.add_var(Var { name: String::new(), span, ty: term.ty.clone(), may_vary: term.may_vary });
        self.shared[scope as usize].push((var, value));
        self.leaf(Op::Var(var), span)
    }
}
