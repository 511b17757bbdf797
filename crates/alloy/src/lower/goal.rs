//! States the facts and the command's goal, one constraint for each conjunct.

use rustc_hash::FxHashSet;
use tombac_frontend::OriginKind;
use tombac_logic::Formula;
use tombac_syntax::Span;
use tombac_syntax::ast::{CommandKind, NaryOp};

use super::state::{Call, Lowerer, Result};
use crate::command::{Goal, Link};
use crate::stack::deeper;
use crate::world::{FuncId, Op, SigId, TermId};

impl<'a> Lowerer<'a> {
    pub(super) fn state_facts(&mut self) -> Result<()> {
        let world = self.world;
        for &sig in world.sig_order.iter().filter(|&&sig| world.enum_order(sig).is_none()) {
            let mut pending: Vec<TermId> = world[sig].fact.into_iter().collect();
            while let Some(id) = pending.pop() {
                if world[id].op == Op::Nary(NaryOp::And) {
                    pending.extend(world[id].args.iter().rev());
                    continue;
                }
                let formula = self.for_each_atom(sig, |this, _| this.formula(id))?;
                let formula = self.logic().always(formula);
                self.state_fact(formula, self.declared_at(sig, world[id].span), world[id].span);
            }
        }
        let mut seen = FxHashSet::default();
        for &(fact, module) in &world.facts {
            self.call_site = Some(world[module].opened_at);
            // The facts about meta signatures have no place.
            let is_implied = self.files.is_builtin(world[fact].span) || world[fact].span == Span::default();
            let kind = if is_implied { OriginKind::Declaration } else { OriginKind::Fact };
            self.state_conjuncts(fact, kind, &mut seen)?;
        }
        Ok(())
    }

    /// What a built-in module declares is placed at the `open`.
    pub(super) fn declared_at(&self, sig: SigId, span: Span) -> Span {
        if self.files.is_builtin(span) { self.world[self.world[sig].module].opened_at } else { span }
    }

    fn state_fact(&mut self, formula: Formula, shown: Span, written: Span) {
        self.state(formula, if shown == written { OriginKind::Fact } else { OriginKind::Declaration }, shown);
    }

    pub(super) fn state_goal(&mut self, link: &'a Link) -> Result<()> {
        (self.owner, self.call_site) = (link.name.rsplit('/').next().unwrap_or_default(), Some(link.span));
        match (link.goal, link.kind) {
            (Goal::None, _) => Ok(()),
            (Goal::Func(func), _) => self.state_run(func),
            (Goal::Formula(term), CommandKind::Run) => {
                self.state_conjuncts(term, OriginKind::Goal, &mut FxHashSet::default())
            }
            (Goal::Formula(term), CommandKind::Check) => {
                let claim = self.formula(term)?;
                let refuted = self.logic().not(claim);
                self.state(refuted, OriginKind::Goal, self.site(self.world[term].span));
                Ok(())
            }
        }
    }

    /// Only here do the bounds of parameters and of a result constrain anything.
    fn state_run(&mut self, func: FuncId) -> Result<()> {
        let declared = &self.world[func];
        let body = declared.body.expect("a function that is run has been checked");
        if declared.params.is_empty() && declared.returns.is_none() {
            return self.state_conjuncts(body, OriginKind::Goal, &mut FxHashSet::default());
        }
        let mut scope = self.open(declared.groups.iter().map(|(group, bound)| (group, *bound)))?;
        let holds = match declared.returns {
            None => self.formula(body)?,
            Some(returns) => {
                let result = self.expr(body)?;
                self.membership(result, returns)?
            }
        };
        let holds = self.logic().and_all(scope.guards.drain(..).chain([holds]));
        let formula = self.logic().exists(&scope.decls, holds);
        self.close(scope);
        self.state(formula, OriginKind::Goal, self.site(self.world[body].span));
        Ok(())
    }

    /// Looks through `let` and through calls of the model's own predicates. `seen` holds the calls already stated.
    fn state_conjuncts(&mut self, id: TermId, kind: OriginKind, seen: &mut FxHashSet<Call>) -> Result<()> {
        self.spend(1)?;
        let (world, term) = (self.world, &self.world[id]);
        deeper(|| match term.op {
            Op::Nary(NaryOp::And) => term.args.iter().try_for_each(|&arg| self.state_conjuncts(arg, kind, seen)),
            Op::Let(var) => {
                let value = self.value(term.args[0])?;
                self.with_bindings(&[(var, value)], |this| this.state_conjuncts(term.args[1], kind, seen))
            }
            Op::Call(func) if self.depths[func.index()] == 0 && !self.files.is_builtin(world[func].span) => {
                let call = self.arguments(func, &term.args)?;
                if !seen.insert(call.clone()) {
                    return Ok(());
                }
                self.inside_call(&call, term.span, |this, body| this.state_conjuncts(body, kind, seen))
            }
            _ => {
                let formula = self.formula(id)?;
                self.state(formula, kind, self.site(term.span));
                Ok(())
            }
        })
    }
}
