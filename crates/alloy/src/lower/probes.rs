//! For each predicate and branch, the condition under which an instance reaches it.
//!
//! The walk goes down from the facts and the goal. On the way back up, each condition is wrapped in what lies around
//! it: a quantifier becomes `some`, a temporal operator `eventually` or `once`, and a branch adds its condition.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use tombac_budget::Budget;
use tombac_frontend::{LowerError, Probe, ProbeKind};
use tombac_logic::{Decl, Formula, Logic};
use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, CommandKind, NaryOp, Quantifier, UnaryOp};

use super::state::{Call, Lowered, Lowerer, Result, Value};
use crate::command::{Command, Goal, Link};
use crate::modules::Files;
use crate::stack::deeper;
use crate::world::{BinderId, FuncId, ModuleId, Op, SigId, TermId, VarId, World};

/// What the text around a formula wants of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stance {
    /// Only the instances in which it holds count, as for a fact or a premise.
    Assumed,
    /// It may hold or fail, as an assertion may.
    Open,
    /// It is meant to fail, so an arm or a predicate that never holds is no news.
    Denied,
}

impl Stance {
    fn negated(self) -> Self {
        if self == Self::Denied { Self::Open } else { Self::Denied }
    }

    fn unassumed(self) -> Self {
        if self == Self::Assumed { Self::Open } else { self }
    }
}

/// The condition under which one use of a part is reached, in terms of the variables in scope.
#[derive(Clone, Copy)]
struct Reach {
    part: usize,
    condition: Formula,
    /// A predicate is asked only whether it holds itself, so that it is not blamed for a conjunct beside it. That ends
    /// at a temporal operator, since the formula around that decides which states there are.
    ignores_siblings: bool,
}

/// What is known of a part from all its uses.
#[derive(Default)]
struct Uses {
    /// The innermost part around each use, if there is one.
    enclosing: FxHashSet<Option<usize>>,
    only_calls: Option<usize>,
    /// The branch of each `implies` whose premise has this part, and must hold for it to count.
    conclusions: FxHashSet<usize>,
}

struct Prober<'a> {
    lowerer: Lowerer<'a>,
    parts: IndexMap<(Span, ProbeKind), Uses>,
    enclosing: Option<usize>,
    /// A parameter or a `let` stands for an expression, whose branches are reached wherever the name is.
    in_values: FxHashMap<VarId, Vec<Reach>>,
    in_calls: FxHashMap<(Call, Stance), Vec<Reach>>,
}

/// `link` is the one that `lowered` was made for, and `commands` are all of the model's.
pub(crate) fn probes(
    world: &World,
    files: &Files,
    commands: &[Command],
    link: &Link,
    assumes_goal: bool,
    lowered: &mut Lowered,
    budget: &Budget,
) -> Result<Vec<Probe>> {
    let mut prober = Prober {
        lowerer: Lowerer::new(world, files, lowered, link.span, budget),
        parts: IndexMap::new(),
        enclosing: None,
        in_values: FxHashMap::default(),
        in_calls: FxHashMap::default(),
    };
    let mut reaches = prober.facts()?;
    let is_assumed = assumes_goal && link.kind == CommandKind::Run;
    reaches.extend(prober.goal(link.goal, if is_assumed { Stance::Assumed } else { Stance::Open })?);
    let in_use: FxHashSet<usize> = reaches.iter().map(|reach| reach.part).collect();
    for func in uncalled(world, commands) {
        match prober.run(func, Stance::Assumed) {
            Ok(found) => {
                let found = prober.in_time(found, Logic::eventually);
                reaches.extend(found.into_iter().filter(|reach| !in_use.contains(&reach.part)));
            }
            // It recurses or names a string, and the command does not provide for that.
            Err(LowerError::Refused(_)) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(prober.finish(reaches))
}

/// The root module's predicates and functions that nothing calls or runs.
fn uncalled(world: &World, commands: &[Command]) -> Vec<FuncId> {
    let links = commands.iter().flat_map(|command| &command.links).map(|link| &link.summary);
    let mut called: FxHashSet<FuncId> = links.chain([&world.background]).flat_map(|it| &it.callees).copied().collect();
    let funcs = || (0..world.funcs.len() as u32).map(FuncId);
    for func in funcs() {
        called.extend(world[func].summary.callees.iter().filter(|&&callee| callee != func));
    }
    funcs().filter(|&func| world[func].module == ModuleId::ROOT && !called.contains(&func)).collect()
}

impl<'a> Prober<'a> {
    fn facts(&mut self) -> Result<Vec<Reach>> {
        let (world, mut reaches) = (self.lowerer.world, Vec::new());
        for &sig in &world.sig_order {
            if let Some(fact) = world[sig].fact.filter(|&fact| self.is_own(world[fact].span)) {
                reaches.extend(self.appended_fact(sig, fact)?);
            }
        }
        for &(fact, _) in &world.facts {
            if self.is_own(world[fact].span) {
                reaches.extend(self.walk(fact, Stance::Assumed)?);
            }
        }
        Ok(reaches)
    }

    fn appended_fact(&mut self, sig: SigId, fact: TermId) -> Result<Vec<Reach>> {
        let variable = self.logic().new_variable("this", 1);
        self.lowerer.scalars.insert(variable);
        let atom = Value::Expr(self.logic().variable(variable));
        self.lowerer.world[sig].this.inspect(|this| self.lowerer.env[this.index()] = Some(atom));
        let reaches = self.walk(fact, Stance::Assumed)?;
        let reaches = self.for_some(reaches, &[Decl::one(variable, self.lowerer.sig(sig))], &[]);
        Ok(self.in_time(reaches, Logic::eventually))
    }

    fn goal(&mut self, goal: Goal, stance: Stance) -> Result<Vec<Reach>> {
        match goal {
            Goal::None => Ok(Vec::new()),
            Goal::Func(func) => self.run(func, stance),
            Goal::Formula(term) => self.where_chosen(term, stance),
        }
    }

    /// With any arguments that its declaration allows.
    fn run(&mut self, func: FuncId, stance: Stance) -> Result<Vec<Reach>> {
        let declared = &self.lowerer.world[func];
        let Some(body) = declared.body.filter(|_| self.is_own(declared.span)) else { return Ok(Vec::new()) };
        let scope = self.lowerer.open(declared.groups.iter().map(|(group, bound)| (group, *bound)))?;
        let reaches = if declared.returns.is_some() {
            self.walk(body, Stance::Open)?
        } else {
            let (part, condition) = (self.predicate(func), self.lowerer.formula(body)?);
            let mut reaches = self.inside(Some(part), |this| this.where_chosen(body, stance))?;
            reaches.push(Reach { part, condition, ignores_siblings: true });
            reaches
        };
        let reaches = self.for_some(reaches, &scope.decls, &scope.guards);
        self.lowerer.close(scope);
        Ok(reaches)
    }

    fn walk(&mut self, id: TermId, stance: Stance) -> Result<Vec<Reach>> {
        self.lowerer.spend(4)?;
        let term = &self.lowerer.world[id];
        let reaches = deeper(|| match (term.op, &term.args[..]) {
            (Op::Var(var), _) => Ok(self.in_values.get(&var).cloned().unwrap_or_default()),
            (Op::Nary(NaryOp::And), parts) => self.walk_all(parts, stance),
            (Op::Nary(NaryOp::Or), arms) if stance == Stance::Denied => self.walk_all(arms, stance),
            (Op::Nary(NaryOp::Or), arms) => self.alternatives(arms, stance),
            (Op::Binary(BinaryOp::Implies) | Op::IfElse, [condition, branches @ ..]) => {
                self.conditional(*condition, branches, stance)
            }
            (Op::Unary(UnaryOp::Not), &[operand]) => self.walk(operand, stance.negated()),
            (Op::Let(var), &[value, body]) => {
                let (in_value, value) = (self.walk(value, Stance::Open)?, self.lowerer.value(value)?);
                self.with_values([(var, value, in_value)], |this| this.walk(body, stance))
            }
            (Op::Bind(binder), args) => self.binder(binder, args, stance),
            (Op::Call(func), args) => self.call(func, args, stance),
            (op, args) if op.is_temporal() => self.temporal(op, args, stance),
            (_, args) => self.walk_all(args, Stance::Open),
        })?;
        self.lowerer.spend(reaches.len())?;
        Ok(reaches)
    }

    fn walk_all(&mut self, ids: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        let reaches = ids.iter().map(|&id| self.walk(id, stance)).collect::<Result<Vec<_>>>()?;
        Ok(self.one_for_each_part(reaches.concat()))
    }

    /// What is reached within a formula while it holds.
    fn assuming(&mut self, id: TermId) -> Result<Vec<Reach>> {
        let mut reaches = self.walk(id, Stance::Assumed)?;
        if reaches.iter().any(|reach| !reach.ignores_siblings) {
            let holds = self.lowerer.formula(id)?;
            for reach in reaches.iter_mut().filter(|reach| !reach.ignores_siblings) {
                reach.condition = self.logic().and(holds, reach.condition);
            }
        }
        Ok(reaches)
    }

    /// For an operand that need not hold just because the formula around it does.
    fn where_chosen(&mut self, id: TermId, stance: Stance) -> Result<Vec<Reach>> {
        if stance == Stance::Assumed { self.assuming(id) } else { self.walk(id, stance) }
    }

    fn alternatives(&mut self, arms: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        let mut reaches = Vec::new();
        for &arm in arms {
            let (part, callee) = (self.branch(arm, ProbeKind::Alternative), self.only_callee(arm));
            // A dead arm that is just a call is better reported by the name of its predicate.
            let enclosing = part.filter(|_| callee.is_none()).or(self.enclosing);
            reaches.extend(self.inside(enclosing, |this| this.where_chosen(arm, stance))?);
            if let Some(part) = part {
                self.parts[part].only_calls = callee.map(|callee| self.predicate(callee));
                reaches.push(Reach { part, condition: self.lowerer.formula(arm)?, ignores_siblings: false });
            }
        }
        Ok(self.one_for_each_part(reaches))
    }

    /// The predicate of `p[x]` or of `some x: A | p[x]`.
    fn only_callee(&self, mut id: TermId) -> Option<FuncId> {
        let world = self.lowerer.world;
        loop {
            id = match (world[id].op, &world[id].args[..]) {
                (Op::Call(func), _) => return self.is_own(world[func].span).then_some(func),
                (Op::Nary(NaryOp::And), &[only]) => only,
                (Op::Bind(binder), &[.., body]) if world[binder].quantifier == Some(Quantifier::Some) => body,
                _ => return None,
            };
        }
    }

    fn conditional(&mut self, condition: TermId, branches: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        // With an `else`, a condition that fails matters as much as one that holds.
        let mut reaches =
            if branches.len() == 1 { self.assuming(condition)? } else { self.walk(condition, Stance::Open)? };
        if let &[branch] = branches
            && let Some(conclusion) = self.branch(branch, ProbeKind::Then)
        {
            for reach in reaches.iter().filter(|reach| !reach.ignores_siblings && reach.part != conclusion) {
                self.parts[reach.part].conclusions.insert(conclusion);
            }
        }
        let holds = self.lowerer.formula(condition)?;
        let sides = [(ProbeKind::Then, holds), (ProbeKind::Else, self.logic().not(holds))];
        for (&branch, (kind, condition)) in branches.iter().zip(sides) {
            let part = self.branch(branch, kind);
            for reach in self.inside(part.or(self.enclosing), |this| this.walk(branch, stance))? {
                reaches.push(Reach { condition: self.logic().and(condition, reach.condition), ..reach });
            }
            reaches.extend(part.map(|part| Reach { part, condition, ignores_siblings: false }));
        }
        Ok(self.one_for_each_part(reaches))
    }

    fn binder(&mut self, id: BinderId, args: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        let binder = &self.lowerer.world[id];
        let mut scope = self.lowerer.open(binder.groups.iter().zip(args.iter().copied()))?;
        let (&body, domains) = args[binder.groups.len()..].split_last().expect("a binder has a body");
        let (mut reaches, mut declared) = (Vec::new(), 0);
        for (group, &bound) in binder.groups.iter().zip(args) {
            let in_bound = self.walk(bound, Stance::Open)?;
            reaches.extend(self.for_some(in_bound, &scope.decls[..declared], &[]));
            declared += group.vars.len();
        }
        for &domain in domains {
            let in_domain = self.assuming(domain)?;
            reaches.extend(self.for_some(in_domain, &scope.decls, &scope.guards));
            scope.guards.push(self.lowerer.formula(domain)?);
        }
        let in_body = match binder.quantifier {
            Some(Quantifier::All) => self.walk(body, stance),
            Some(Quantifier::No) => self.walk(body, stance.negated()),
            Some(Quantifier::Some | Quantifier::One) => self.where_chosen(body, stance),
            _ => self.walk(body, Stance::Open),
        }?;
        reaches.extend(self.for_some(in_body, &scope.decls, &scope.guards));
        self.lowerer.close(scope);
        Ok(reaches)
    }

    fn call(&mut self, func: FuncId, args: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        let (declared, unroll) = (&self.lowerer.world[func], self.lowerer.out.table.unroll);
        let in_args = args.iter().map(|&arg| self.walk(arg, Stance::Open)).collect::<Result<Vec<_>>>()?;
        let (is_own, has_plain_args) = (self.is_own(declared.span), in_args.iter().all(Vec::is_empty));
        if !is_own && has_plain_args || self.lowerer.depths[func.index()] > unroll.unwrap_or(0) {
            return Ok(Vec::new());
        }
        let is_predicate = declared.returns.is_none();
        let stance = if is_predicate { stance } else { Stance::Open };
        let part = (is_own && is_predicate && stance != Stance::Denied).then(|| self.predicate(func));
        let key = (self.lowerer.arguments(func, args)?, stance);
        // Where recursion is cut off depends on how deep it began.
        let is_reusable = has_plain_args && unroll.is_none();
        if let Some(known) = self.in_calls.get(&key).filter(|_| is_reusable) {
            return Ok(known.clone());
        }
        let values = declared.params.iter().zip(&key.0.1).zip(in_args);
        let values = values.map(|((&param, &arg), in_arg)| (param, Value::Expr(arg), in_arg));
        let body = declared.body.expect("a function that is called has been checked");
        self.lowerer.depths[func.index()] += 1;
        let in_body = self.with_values(values, |this| this.inside(part, |this| this.walk(body, stance)));
        self.lowerer.depths[func.index()] -= 1;
        let mut reaches = in_body?;
        if let Some(part) = part {
            let Value::Formula(condition) = self.lowerer.call(func, args, declared.span)? else {
                unreachable!("a predicate gives a formula")
            };
            reaches.push(Reach { part, condition, ignores_siblings: true });
        }
        self.in_calls.extend(is_reusable.then(|| (key, reaches.clone())));
        Ok(reaches)
    }

    fn temporal(&mut self, op: Op, args: &[TermId], stance: Stance) -> Result<Vec<Reach>> {
        use BinaryOp::{Releases, Sequence, Since, Triggered, Until};
        use UnaryOp::{After, Before, Eventually, Historically, Once, Prime};
        let (now, shifted) = args.split_at(usize::from(op == Op::Binary(Sequence)));
        let reaches = match op {
            Op::Unary(Eventually | Once) => self.where_chosen(args[0], stance),
            Op::Binary(Until | Releases | Since | Triggered) => self.walk_all(args, stance.unassumed()),
            _ => self.walk_all(shifted, stance),
        }?;
        let shift = match op {
            Op::Unary(Prime | After) | Op::Binary(Sequence) => Logic::after,
            Op::Unary(Before) => Logic::before,
            Op::Unary(Historically | Once) | Op::Binary(Since | Triggered) => Logic::once,
            _ => Logic::eventually,
        };
        Ok([self.in_time(reaches, shift), self.walk_all(now, stance)?].concat())
    }

    fn in_time(&mut self, reaches: Vec<Reach>, shift: fn(&mut Logic, Formula) -> Formula) -> Vec<Reach> {
        let shifted = |Reach { part, condition, .. }| Reach {
            part,
            condition: shift(self.lowerer.logic(), condition),
            ignores_siblings: false,
        };
        reaches.into_iter().map(shifted).collect()
    }

    fn for_some(&mut self, mut reaches: Vec<Reach>, decls: &[Decl], guards: &[Formula]) -> Vec<Reach> {
        for reach in &mut reaches {
            let guarded = self.logic().and_all(guards.iter().copied().chain([reach.condition]));
            reach.condition = self.logic().exists(decls, guarded);
        }
        reaches
    }

    /// Without this, the list would double with each level of predicates that call the next one twice.
    fn one_for_each_part(&mut self, mut reaches: Vec<Reach>) -> Vec<Reach> {
        let key = |reach: &Reach| (reach.part, reach.ignores_siblings);
        reaches.sort_unstable_by_key(|reach| (key(reach), reach.condition));
        reaches.dedup_by_key(|reach| (key(reach), reach.condition));
        let any = |uses: &[Reach]| Reach {
            condition: self.lowerer.logic().or_all(uses.iter().map(|reach| reach.condition)),
            ..uses[0]
        };
        reaches.chunk_by(|a, b| key(a) == key(b)).map(any).collect()
    }

    fn with_values<T>(
        &mut self,
        values: impl IntoIterator<Item = (VarId, Value, Vec<Reach>)>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let bind = |(var, value, reaches): (VarId, Value, Vec<Reach>)| {
            (var, self.lowerer.env[var.index()].replace(value), self.in_values.insert(var, reaches))
        };
        let outer: Vec<_> = values.into_iter().map(bind).collect();
        let result = body(self);
        for (var, value, reaches) in outer {
            self.lowerer.env[var.index()] = value;
            self.in_values.insert(var, reaches.unwrap_or_default());
        }
        result
    }

    fn inside<T>(&mut self, part: Option<usize>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.enclosing, part);
        let result = body(self);
        self.enclosing = outer;
        result
    }

    fn predicate(&mut self, func: FuncId) -> usize {
        self.part(self.lowerer.world[func].span, ProbeKind::Predicate)
    }

    fn branch(&mut self, id: TermId, kind: ProbeKind) -> Option<usize> {
        let span = self.lowerer.world[id].span;
        self.is_own(span).then(|| self.part(span, kind))
    }

    /// Records a use of a part here.
    fn part(&mut self, span: Span, kind: ProbeKind) -> usize {
        let entry = self.parts.entry((span, kind));
        let part = entry.index();
        entry.or_default().enclosing.extend(Some(self.enclosing).filter(|&outer| outer != Some(part)));
        part
    }

    fn is_own(&self, span: Span) -> bool {
        !self.lowerer.files.is_builtin(span)
    }

    fn logic(&mut self) -> &mut Logic {
        self.lowerer.logic()
    }

    /// A part in an argument or a `let` that is never used has no condition, and gets no probe.
    fn finish(mut self, reaches: Vec<Reach>) -> Vec<Probe> {
        let reaches = reaches.into_iter().map(|reach| Reach { ignores_siblings: false, ..reach }).collect();
        let reaches = self.one_for_each_part(reaches);
        let index_of = |part: Option<usize>| reaches.binary_search_by_key(&part?, |reach| reach.part).ok();
        let probe = |reach: &Reach| {
            let (&(span, kind), uses) = self.parts.get_index(reach.part).expect("each part was recorded");
            let enclosing: Option<Vec<usize>> = uses.enclosing.iter().map(|&part| index_of(part)).collect();
            let conclusions = uses.conclusions.iter().map(|&part| index_of(Some(part))).collect();
            let callee = index_of(uses.only_calls).map(|callee| vec![callee]);
            let causes = [enclosing, conclusions, callee].into_iter().flatten();
            Probe { kind, span, formula: reach.condition, causes: causes.collect() }
        };
        reaches.iter().map(probe).collect()
    }
}
