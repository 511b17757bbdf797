//! Finds the calls of predicates that make the steps of a trace.
//!
//! This decides only which calls are worth asking about. Whether one is true of a step is for an evaluator to say.

mod shape;

use rustc_hash::FxHashSet;
use tombac_budget::Budget;
use tombac_frontend::{Action, Actions, Role};
use tombac_logic::{Decl, Formula, NodeId};
use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, CommandKind, NaryOp, Quantifier, UnaryOp};

use self::shape::{Shapes, is_frame};
use super::state::{Call, Lowered, Lowerer, Result, Value};
use crate::command::{Goal, Link};
use crate::modules::Files;
use crate::stack::deeper;
use crate::world::{FuncId, Group, Op, SigId, TermId, World};

/// The choices that an `always` offers, and then the other predicates with primes that are asked to hold.
pub(crate) fn find_actions(
    world: &World,
    files: &Files,
    mut lowered: Lowered,
    link: &Link,
    budget: &Budget,
) -> Result<Option<Actions>> {
    let mut lowerer = Lowerer::after_solving(world, files, &mut lowered, link.span, budget);
    let mut search = Search {
        shapes: Shapes::new(world),
        takes_mentions: false,
        skips_always: false,
        decls: Vec::new(),
        guards: Vec::new(),
        seen: FxHashSet::default(),
        actions: Vec::new(),
    };
    lowerer.seek_in_command(&mut search, link)?;
    (search.takes_mentions, search.skips_always) = (true, !search.actions.is_empty());
    search.seen.clear();
    lowerer.seek_in_command(&mut search, link)?;
    let actions = search.actions;
    Ok((!actions.is_empty()).then_some(Actions { logic: lowered.problem.logic, actions }))
}

struct Search<'a> {
    shapes: Shapes<'a>,
    /// Whether any call that looks one state ahead is an action.
    takes_mentions: bool,
    /// Whether what holds of every step has given its actions already.
    skips_always: bool,
    /// The quantified variables in scope.
    decls: Vec<Decl>,
    /// What must hold for the current term to be the one that applies.
    guards: Vec<Formula>,
    /// The calls already looked into, with their polarity.
    seen: FxHashSet<(Call, bool)>,
    actions: Vec<Action>,
}

impl Lowerer<'_> {
    fn seek_in_command(&mut self, search: &mut Search, link: &Link) -> Result<()> {
        let world = self.world;
        world.facts.iter().try_for_each(|&(fact, _)| self.seek(search, fact, true))?;
        if !search.takes_mentions {
            world.sig_order.iter().try_for_each(|&sig| self.seek_in_appended_fact(search, sig))?;
        }
        match link.goal {
            Goal::None => Ok(()),
            Goal::Formula(goal) => self.seek(search, goal, link.kind == CommandKind::Run),
            Goal::Func(func) if world[func].returns.is_some() => Ok(()),
            // Such a predicate is a scenario or a property, and no action.
            Goal::Func(func) if world[func].params.is_empty() => {
                self.inside_call(&(func, Default::default()), link.span, |this, body| this.seek(search, body, true))
            }
            Goal::Func(func) => {
                let groups = world[func].groups.iter().map(|(group, bound)| (group, *bound));
                self.in_scope(search, groups, |this, search| {
                    let params = search.decls.iter().map(|decl| this.logic().variable(decl.variable)).collect();
                    this.seek_in_call(search, (func, params), link.span, true)
                })
            }
        }
    }

    /// Such a fact holds of each atom in every state.
    fn seek_in_appended_fact(&mut self, search: &mut Search, sig: SigId) -> Result<()> {
        let declared = &self.world[sig];
        let Some(fact) = declared.fact.filter(|&fact| search.shapes.lookahead(fact).next) else { return Ok(()) };
        let Some(this) = declared.this else { return self.seek_in_step(search, fact, false) };
        let variable = self.logic().new_variable("this", 1);
        search.decls.push(Decl::one(variable, self.sig(sig)));
        let atom = Value::Expr(self.logic().variable(variable));
        self.with_bindings(&[(this, atom)], |this| this.seek_in_step(search, fact, false))?;
        search.decls.pop();
        Ok(())
    }

    /// In a formula about a whole trace, which holds if `positive` and else fails.
    fn seek(&mut self, search: &mut Search, id: TermId, positive: bool) -> Result<()> {
        let (world, term) = (self.world, &self.world[id]);
        let lookahead = search.shapes.lookahead(id);
        if !lookahead.next || !(lookahead.further || search.takes_mentions) {
            return Ok(());
        }
        self.spend(1)?;
        let args = &term.args[..];
        deeper(|| match term.op {
            Op::Unary(UnaryOp::Always) | Op::Binary(BinaryOp::Until) if positive && !search.takes_mentions => {
                self.seek_in_step(search, args[0], false)
            }
            Op::Unary(UnaryOp::Always) | Op::Binary(BinaryOp::Until) if positive && search.skips_always => Ok(()),
            Op::Unary(UnaryOp::Not) => self.seek(search, args[0], !positive),
            Op::Binary(BinaryOp::Implies) => {
                self.seek(search, args[0], !positive)?;
                self.seek(search, args[1], positive)
            }
            Op::IfElse => args[1..].iter().try_for_each(|&arg| self.seek(search, arg, positive)),
            Op::Let(var) => {
                let value = self.value(args[0])?;
                self.with_bindings(&[(var, value)], |this| this.seek(search, args[1], positive))
            }
            Op::Bind(binder) => {
                let positive = positive != (world[binder].quantifier == Some(Quantifier::No));
                self.in_scope(search, world[binder].groups.iter().zip(args.iter().copied()), |this, search| {
                    this.seek(search, args[args.len() - 1], positive)
                })
            }
            Op::Call(func) if self.is_open_to_search(func) => {
                let call = self.arguments(func, args)?;
                self.seek_in_call(search, call, term.span, positive)
            }
            op if op.is_temporal() || matches!(op, Op::Nary(NaryOp::And | NaryOp::Or)) => {
                args.iter().try_for_each(|&arg| self.seek(search, arg, positive))
            }
            _ => Ok(()),
        })
    }

    fn seek_in_call(&mut self, search: &mut Search, call: Call, span: Span, positive: bool) -> Result<()> {
        if !search.seen.insert((call.clone(), positive)) {
            return Ok(());
        }
        let lookahead = self.world[call.0].body.map(|body| search.shapes.lookahead(body)).unwrap_or_default();
        if search.takes_mentions && positive && lookahead.next && !lookahead.further {
            return self.add_action(search, &call, span);
        }
        self.inside_call(&call, span, |this, body| this.seek(search, body, positive))
    }

    /// In a formula that holds of every step or, once `is_chosen`, in one of its alternatives.
    fn seek_in_step(&mut self, search: &mut Search, id: TermId, is_chosen: bool) -> Result<()> {
        let (world, term) = (self.world, &self.world[id]);
        if !search.shapes.lookahead(id).next {
            return Ok(());
        }
        self.spend(1)?;
        let args = &term.args[..];
        deeper(|| match term.op {
            Op::Nary(NaryOp::Or) => args.iter().try_for_each(|&arg| self.seek_in_step(search, arg, true)),
            Op::Nary(NaryOp::And) if is_chosen => self.seek_in_conjuncts(search, args),
            Op::Nary(NaryOp::And) => args.iter().try_for_each(|&arg| self.seek_in_step(search, arg, false)),
            Op::Binary(BinaryOp::Implies) => {
                let condition = self.formula(args[0])?;
                self.seek_given(search, &[condition], args[1], is_chosen)
            }
            Op::IfElse => {
                let condition = self.formula(args[0])?;
                self.seek_given(search, &[condition], args[1], true)?;
                let otherwise = self.logic().not(condition);
                self.seek_given(search, &[otherwise], args[2], true)
            }
            Op::Let(var) => {
                let value = self.value(args[0])?;
                self.with_bindings(&[(var, value)], |this| this.seek_in_step(search, args[1], is_chosen))
            }
            Op::Bind(binder) if world[binder].quantifier != Some(Quantifier::No) => {
                let is_chosen = is_chosen || world[binder].quantifier != Some(Quantifier::All);
                let (&body, conditions) = args[world[binder].groups.len()..].split_last().expect("a binder has a body");
                self.in_scope(search, world[binder].groups.iter().zip(args.iter().copied()), |this, search| {
                    let conditions = conditions.iter().map(|&each| this.formula(each)).collect::<Result<Vec<_>>>()?;
                    this.seek_given(search, &conditions, body, is_chosen)
                })
            }
            Op::Call(func) if self.is_open_to_search(func) => {
                let call = self.arguments(func, args)?;
                if is_chosen {
                    return self.add_action(search, &call, term.span);
                }
                self.inside_call(&call, term.span, |this, body| this.seek_in_step(search, body, false))
            }
            Op::Unary(UnaryOp::Always) => self.seek_in_step(search, args[0], false),
            Op::Unary(UnaryOp::Some | UnaryOp::One) if !is_chosen => self.seek_in_events(search, args[0]),
            _ => Ok(()),
        })
    }

    /// In the set of `always some events`, whose parts are comprehensions over actions: `{ e: Send, m: M | send[m] }`.
    fn seek_in_events(&mut self, search: &mut Search, id: TermId) -> Result<()> {
        let (world, term) = (self.world, &self.world[id]);
        if !search.shapes.lookahead(id).next {
            return Ok(());
        }
        self.spend(1)?;
        let args = &term.args[..];
        deeper(|| match term.op {
            Op::Bind(binder) if world[binder].quantifier.is_none() => self.seek_in_step(search, id, true),
            Op::IfElse => self.seek_in_step(search, args[0], true),
            Op::Nary(NaryOp::Union) | Op::Binary(BinaryOp::Join) => {
                args.iter().try_for_each(|&arg| self.seek_in_events(search, arg))
            }
            Op::Call(func) if self.depths[func.index()] == 0 => {
                let call = self.arguments(func, args)?;
                self.inside_call(&call, term.span, |this, body| this.seek_in_events(search, body))
            }
            _ => Ok(()),
        })
    }

    /// An alternative is named after its effects, and not after the frame conditions beside them.
    fn seek_in_conjuncts(&mut self, search: &mut Search, conjuncts: &[TermId]) -> Result<()> {
        let formulas = conjuncts.iter().map(|&each| self.formula(each)).collect::<Result<Vec<_>>>()?;
        let places = (0..conjuncts.len()).filter(|&place| search.shapes.lookahead(conjuncts[place]).next);
        let (frames, effects): (Vec<_>, Vec<_>) = places.partition(|&place| is_frame(self.logic(), formulas[place]));
        for place in if effects.is_empty() { frames } else { effects } {
            self.spend(formulas.len())?;
            let others = [&formulas[..place], &formulas[place + 1..]].concat();
            self.seek_given(search, &others, conjuncts[place], true)?;
        }
        Ok(())
    }

    fn seek_given(&mut self, search: &mut Search, guards: &[Formula], id: TermId, is_chosen: bool) -> Result<()> {
        let outer = search.guards.len();
        search.guards.extend(guards);
        self.seek_in_step(search, id, is_chosen)?;
        search.guards.truncate(outer);
        Ok(())
    }

    fn in_scope<'g>(
        &mut self,
        search: &mut Search,
        groups: impl Iterator<Item = (&'g Group, TermId)>,
        seek: impl FnOnce(&mut Self, &mut Search) -> Result<()>,
    ) -> Result<()> {
        let (scope, outer) = (self.open(groups)?, (search.decls.len(), search.guards.len()));
        search.decls.extend(&scope.decls);
        search.guards.extend(&scope.guards);
        seek(self, search)?;
        search.decls.truncate(outer.0);
        search.guards.truncate(outer.1);
        self.close(scope);
        Ok(())
    }

    fn is_open_to_search(&self, func: FuncId) -> bool {
        let declared = &self.world[func];
        declared.returns.is_none() && self.depths[func.index()] == 0 && !self.files.is_builtin(declared.span)
    }

    fn add_action(&mut self, search: &mut Search, call: &Call, span: Span) -> Result<()> {
        let (func, arguments) = call;
        let earlier = search.actions.len();
        if search.shapes.is_group(*func) {
            self.inside_call(call, span, |this, body| this.seek_in_step(search, body, false))?;
        }
        let role = match (search.actions.len() > earlier, search.takes_mentions) {
            (true, _) => Role::Group,
            (false, true) => Role::Mentioned,
            (false, false) => Role::Alternative,
        };
        let body = self.inside_call(call, span, Self::formula)?;
        self.spend(search.guards.len() + search.decls.len())?;
        let logic = &mut self.out.problem.logic;
        let formula = logic.and_all(search.guards.iter().copied().chain([body]));
        // One `some` often serves all the alternatives, each of which uses few of its variables.
        let mut users: Vec<NodeId> = arguments.iter().map(|argument| argument.0).chain([formula.0]).collect();
        let mut decls = Vec::new();
        for &decl in search.decls.iter().rev() {
            if users.iter().any(|&user| logic.mentions(user, decl.variable)) {
                users.push(decl.domain.0);
                decls.insert(0, decl);
            }
        }
        search.actions.push(Action {
            name: self.world.func_name(*func),
            span: self.world[*func].span,
            call: span,
            role,
            is_frame: is_frame(logic, body),
            decls,
            arguments: arguments.to_vec(),
            formula,
        });
        Ok(())
    }
}
