//! Finds the premises of a check, and lowers each together with what leads to it.

use tombac_budget::Budget;
use tombac_frontend::{Premise, PremiseKind};
use tombac_logic::{Decl, Formula, Logic};
use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, CommandKind, NaryOp, Quantifier, UnaryOp};

use super::state::{Lowered, Lowerer, Result};
use crate::command::{Goal, Link};
use crate::modules::Files;
use crate::stack::deeper;
use crate::world::{BinderId, Op, TermId, World};

/// A generated check may have thousands.
const MAX_PREMISES: usize = 32;

/// One thing that a counterexample goes through on its way to a part of the check.
enum Frame {
    Variables(Vec<Decl>, Formula),
    Condition(Formula),
    Time(fn(&mut Logic, Formula) -> Formula),
}

#[derive(Default)]
struct Walk {
    frames: Vec<Frame>,
    outer: Option<usize>,
    found: Vec<Premise>,
}

pub(crate) fn lower_premises(
    world: &World,
    files: &Files,
    link: &Link,
    lowered: &mut Lowered,
    budget: &Budget,
) -> Result<Vec<Premise>> {
    let mut walk = Walk::default();
    if let (Goal::Formula(claim), CommandKind::Check) = (link.goal, link.kind) {
        let lowerer = Lowerer::new(world, files, lowered, link.span, budget);
        Lowerer { has_instances: true, ..lowerer }.premises(claim, &mut walk)?;
    }
    Ok(walk.found)
}

impl Lowerer<'_> {
    fn premises(&mut self, id: TermId, walk: &mut Walk) -> Result<()> {
        self.spend(4)?;
        if walk.found.len() >= MAX_PREMISES {
            return Ok(());
        }
        let (world, term) = (self.world, &self.world[id]);
        let args = &term.args[..];
        deeper(|| match term.op {
            Op::Nary(NaryOp::And) => args.iter().try_for_each(|&arg| self.premises(arg, walk)),
            Op::Let(var) => {
                let value = self.value(args[0])?;
                self.with_bindings(&[(var, value)], |this| this.premises(args[1], walk))
            }
            // A predicate that is concluded from a condition is written for other cases too, as an invariant is in
            // `init implies invariant`. That it has nothing to say of this one is no mistake.
            Op::Call(_) if walk.frames.iter().any(|frame| matches!(frame, Frame::Condition(_))) => Ok(()),
            Op::Call(func) if self.depths[func.index()] == 0 && !self.files.is_builtin(world[func].span) => {
                let call = self.arguments(func, args)?;
                self.inside_call(&call, term.span, |this, body| this.premises(body, walk))
            }
            Op::Unary(UnaryOp::Always) => self.within(Frame::Time(Logic::eventually), args[0], walk),
            Op::Unary(UnaryOp::After) => self.within(Frame::Time(Logic::after), args[0], walk),
            Op::Unary(UnaryOp::Historically) => self.within(Frame::Time(Logic::once), args[0], walk),
            Op::Binary(BinaryOp::Implies) => self.condition(args[0], args[1], walk),
            Op::Bind(binder) if matches!(world[binder].quantifier, Some(Quantifier::All | Quantifier::No)) => {
                self.domain(binder, args, walk)
            }
            _ => Ok(()),
        })
    }

    fn within(&mut self, frame: Frame, body: TermId, walk: &mut Walk) -> Result<()> {
        walk.frames.push(frame);
        self.premises(body, walk)?;
        walk.frames.pop();
        Ok(())
    }

    fn condition(&mut self, condition: TermId, conclusion: TermId, walk: &mut Walk) -> Result<()> {
        let (frame, span) = (Frame::Condition(self.formula(condition)?), self.world[condition].span);
        self.assuming(frame, PremiseKind::Condition, span, walk, |this, walk| this.premises(conclusion, walk))
    }

    fn domain(&mut self, id: BinderId, args: &[TermId], walk: &mut Walk) -> Result<()> {
        let (world, binder) = (self.world, &self.world[id]);
        let (bounds, rest) = args.split_at(binder.groups.len());
        let mut scope = self.open(binder.groups.iter().zip(bounds.iter().copied()))?;
        let guard = self.logic().and_all(scope.guards.drain(..));
        let first = world[binder.groups[0].vars[0]].span;
        let span = bounds.iter().fold(first, |span, &bound| span.to(world[bound].span));
        let frame = Frame::Variables(scope.decls.clone(), guard);
        self.assuming(frame, PremiseKind::Domain, span, walk, |this, walk| match (binder.quantifier, rest) {
            (Some(Quantifier::All), &[body]) => this.premises(body, walk),
            (Some(Quantifier::All), &[when, body]) => this.condition(when, body, walk),
            _ => Ok(()),
        })?;
        self.close(scope);
        Ok(())
    }

    /// Lists a premise, and goes on inside it.
    fn assuming(
        &mut self,
        frame: Frame,
        kind: PremiseKind,
        span: Span,
        walk: &mut Walk,
        inside: impl FnOnce(&mut Self, &mut Walk) -> Result<()>,
    ) -> Result<()> {
        walk.frames.push(frame);
        self.spend(4 * walk.frames.len())?;
        let logic = self.logic();
        let mut met = logic.bool(true);
        for frame in walk.frames.iter().rev() {
            met = match frame {
                Frame::Variables(decls, guard) => {
                    let body = logic.and(*guard, met);
                    logic.exists(decls, body)
                }
                Frame::Condition(condition) => logic.and(*condition, met),
                Frame::Time(operator) => operator(logic, met),
            };
        }
        let outer = walk.outer.replace(walk.found.len());
        let span = if self.files.is_builtin(span) { self.span } else { span };
        walk.found.push(Premise { kind, span, met, outer });
        inside(self, walk)?;
        walk.outer = outer;
        walk.frames.pop();
        Ok(())
    }
}
