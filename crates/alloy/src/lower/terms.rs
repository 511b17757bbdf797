//! Lowers expressions and formulas. A `let` or a call is substituted, and the arena shares what repeats.

use tombac_logic::{Comparison, Expr, Formula, Int, IntBinary, IntUnary, Node, Overflow};
use tombac_syntax::ast::{self, BinaryOp, NaryOp, UnaryOp};
use tombac_syntax::{Code, Diagnostic, Remedy, Span};

use super::state::{Lowerer, Result, Value};
use crate::codes;
use crate::stack::deeper;
use crate::world::{Bitwise, Op, SigId, Term, TermId, VarId};

impl Lowerer<'_> {
    pub(super) fn formula(&mut self, id: TermId) -> Result<Formula> {
        match self.value(id)? {
            Value::Formula(formula) => Ok(formula),
            _ => unreachable!("the checker found a formula here"),
        }
    }

    pub(super) fn expr(&mut self, id: TermId) -> Result<Expr> {
        let value = match self.value(id)? {
            Value::Int(int) => Value::Int(self.without_count_of_number(int)),
            value => value,
        };
        Ok(self.set_of(value))
    }

    /// An operand of `=`, `+`, `-` or `<:`, or a second branch: the places where Alloy keeps `#` on a number.
    fn uncast(&mut self, id: TermId) -> Result<Expr> {
        let value = self.value(id)?;
        Ok(self.set_of(value))
    }

    /// Alloy reads `#n`, where `n` is computed as a number, as `n` itself.
    fn without_count_of_number(&self, int: Int) -> Int {
        let logic = &self.out.problem.logic;
        match *logic.node(int) {
            // A conditional between numbers is a set to Alloy.
            Node::Cardinality(set) => match *logic.node(set) {
                Node::IntAtom(number) if !matches!(logic.node(number), Node::IfInt(..)) => number,
                _ => int,
            },
            _ => int,
        }
    }

    fn set_of(&mut self, value: Value) -> Expr {
        match value {
            Value::Expr(expr) => expr,
            Value::Int(int) => self.logic().int_atom(int),
            Value::Formula(_) => unreachable!("the checker found a relation here"),
        }
    }

    pub(super) fn int(&mut self, id: TermId) -> Result<Int> {
        match self.value(id)? {
            Value::Int(int) => Ok(self.without_count_of_number(int)),
            Value::Expr(set) => {
                let sum = self.logic().sum_atoms(set);
                self.record_span(sum, self.world[id].span);
                Ok(sum)
            }
            Value::Formula(_) => unreachable!("the checker found an integer here"),
        }
    }

    pub(super) fn record_span(&mut self, int: Int, span: Span) -> Value {
        let span = self.site(span);
        self.out.integer_spans.entry(int).or_insert(span);
        Value::Int(int)
    }

    pub(super) fn number(&mut self, number: i64, span: Span) -> Int {
        let constant = self.logic().constant(number);
        self.record_span(constant, span);
        constant
    }

    pub(super) fn value(&mut self, id: TermId) -> Result<Value> {
        self.steps += 1;
        self.spend(4)?;
        // Calls with ever new arguments can grow a small model exponentially.
        let limit = self.out.table.max_cells.max(1 << 20);
        if self.steps > limit.saturating_mul(2) || self.out.problem.logic.len() as u64 > limit / 4 {
            return Err(Diagnostic::error(
                Code::TOO_LARGE,
                self.span,
                "the problem is too large once its calls are expanded",
            )
            .with_help("unroll less")
            .with_remedy(Remedy::RaiseMemoryLimit)
            .into());
        }
        let world = self.world;
        deeper(|| self.term(&world[id]))
    }

    fn term(&mut self, term: &Term) -> Result<Value> {
        let (args, span) = (&term.args[..], term.span);
        Ok(Value::Expr(match term.op {
            Op::Iden => {
                let univ = self.sig(SigId::UNIV);
                self.logic().identity(univ)
            }
            Op::Empty => self.logic().empty(1),
            Op::Min => return Ok(Value::Int(self.number(self.out.table.ints.extremes().0, span))),
            Op::Max => return Ok(Value::Int(self.number(self.out.table.ints.extremes().1, span))),
            Op::Next => self.successor(SigId::INT),
            Op::Number(number) => {
                let constant = self.number(number, span);
                self.logic().int_atom(constant)
            }
            Op::String(string) => match self.out.table.strings.get(&string) {
                Some(&atom) => self.logic().atom(atom),
                None => {
                    return Err(Diagnostic::error(
                        codes::UNKNOWN_STRING,
                        span,
                        "this string is not among the command's atoms",
                    )
                    .into());
                }
            },
            Op::Sig(sig) => self.sig(sig),
            Op::Field(field) => self.field(field),
            Op::Var(var) => return Ok(self.env[var.index()].expect("a variable is bound where it is used")),
            Op::Switch(index) => {
                let switch = self.logic().switches().nth(index as usize).expect("the model's switches come first");
                return Ok(Value::Formula(self.logic().switch(switch)));
            }
            Op::Multiplicity(_) | Op::Exactly | Op::Stripped => self.expr(args[0])?,
            Op::Arrow(..) => {
                let (left, right) = (self.expr(args[0])?, self.expr(args[1])?);
                self.logic().product(left, right)
            }
            Op::Unary(op) => return self.unary(op, args[0], span),
            Op::Binary(op) if !term.op.is_arithmetic() => return self.binary(op, args[0], args[1]),
            Op::Binary(_) | Op::Bitwise(_) => return self.arithmetic(term),
            Op::Nary(op) => return self.nary(op, args, span),
            Op::IfElse => return self.if_else(args, span),
            Op::Let(var) => {
                let value = self.value(args[0])?;
                return self.with_bindings(&[(var, value)], |this| this.value(args[1]));
            }
            Op::Bind(binder) => return self.binder(binder, args, span),
            Op::Call(func) => return self.call(func, args, span),
            Op::Disjoint => {
                let parts = self.exprs(args)?;
                return Ok(Value::Formula(self.disjoint(&parts)));
            }
            Op::TotalOrder => return self.total_order(term).map(Value::Formula),
            _ => unreachable!("only checking makes {:?}", term.op),
        }))
    }

    pub(super) fn exprs(&mut self, ids: &[TermId]) -> Result<Vec<Expr>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    pub(super) fn with_bindings<T>(&mut self, bindings: &[(VarId, Value)], body: impl FnOnce(&mut Self) -> T) -> T {
        let outer: Vec<_> = bindings.iter().map(|&(var, value)| self.env[var.index()].replace(value)).collect();
        let result = body(self);
        bindings.iter().zip(outer).for_each(|((var, _), value)| self.env[var.index()] = value);
        result
    }

    fn unary(&mut self, op: UnaryOp, arg: TermId, span: Span) -> Result<Value> {
        if op == UnaryOp::Sum {
            let sum = self.int(arg)?;
            return Ok(Value::Expr(self.logic().int_atom(sum)));
        }
        if self.world[arg].ty.is_formula {
            let (formula, logic) = (self.formula(arg)?, self.logic());
            return Ok(Value::Formula(match op {
                UnaryOp::Always => logic.always(formula),
                UnaryOp::Eventually => logic.eventually(formula),
                UnaryOp::After => logic.after(formula),
                UnaryOp::Historically => logic.historically(formula),
                UnaryOp::Once => logic.once(formula),
                UnaryOp::Before => logic.before(formula),
                _ => logic.not(formula),
            }));
        }
        let (expr, univ) = (self.expr(arg)?, self.sig(SigId::UNIV));
        let logic = &mut self.out.problem.logic;
        Ok(match op {
            UnaryOp::No => Value::Formula(logic.no(expr)),
            UnaryOp::Some => Value::Formula(logic.some(expr)),
            UnaryOp::Lone => Value::Formula(logic.lone(expr)),
            UnaryOp::One => Value::Formula(logic.one(expr)),
            UnaryOp::Transpose => Value::Expr(logic.transpose(expr)),
            UnaryOp::Closure => Value::Expr(logic.closure(expr)),
            UnaryOp::ReflexiveClosure => {
                let star = logic.reflexive_closure(expr, univ);
                // With a `var` signature, a value may hold atoms that are not in `univ` just now.
                if !self.world.has_var_sig && self.out.table.shortcuts.reflexive_joins {
                    self.closures.insert(star, logic.closure(expr));
                }
                Value::Expr(star)
            }
            UnaryOp::Cardinality => {
                let count = logic.cardinality(expr);
                self.record_span(count, span)
            }
            _ => Value::Expr(match *logic.node(expr) {
                Node::Product(owner, rest) if self.out.table.singletons.contains(&owner) => {
                    let (owner, rest) = (logic.prime(owner), logic.prime(rest));
                    logic.product(owner, rest)
                }
                _ => logic.prime(expr),
            }),
        })
    }

    /// A join that sees through the field of a `one sig`, and spares a reflexive closure its identity.
    ///
    /// The first has no switch, since Alloy does it too and verdicts depend on it: it makes an order's fields plain.
    pub(super) fn join(&mut self, left: Expr, right: Expr) -> Expr {
        if let Node::Product(owner, rest) = *self.node(right)
            && owner == left
            && self.out.table.singletons.contains(&owner)
        {
            return rest;
        }
        if let Some(joined) = self.wide_join(left, right) {
            return joined;
        }
        let logic = &mut self.out.problem.logic;
        let (same, further) = match (self.closures.get(&left), self.closures.get(&right)) {
            (_, Some(&closure)) => (left, logic.join(left, closure)),
            (Some(&closure), _) => (right, logic.join(closure, right)),
            _ => return logic.join(left, right),
        };
        logic.union(same, further)
    }

    fn binary(&mut self, op: BinaryOp, left: TermId, right: TermId) -> Result<Value> {
        match op {
            BinaryOp::Compare { op, negated } => {
                let formula = self.comparison(op, left, right)?;
                Ok(Value::Formula(if negated { self.logic().not(formula) } else { formula }))
            }
            BinaryOp::Join | BinaryOp::DomainRestrict | BinaryOp::RangeRestrict => {
                let operand = if op == BinaryOp::DomainRestrict { Self::uncast } else { Self::expr };
                let (left, right) = (operand(self, left)?, operand(self, right)?);
                Ok(Value::Expr(match op {
                    BinaryOp::Join => self.join(left, right),
                    BinaryOp::DomainRestrict => self
                        .wide_index_successor(left, right)
                        .unwrap_or_else(|| self.logic().domain_restriction(left, right)),
                    _ => self.logic().range_restriction(left, right),
                }))
            }
            _ => {
                let (left, right, logic) = (self.formula(left)?, self.formula(right)?, self.logic());
                Ok(Value::Formula(match op {
                    BinaryOp::Implies => logic.implies(left, right),
                    BinaryOp::Iff => logic.iff(left, right),
                    BinaryOp::Until => logic.until(left, right),
                    BinaryOp::Releases => logic.releases(left, right),
                    BinaryOp::Since => logic.since(left, right),
                    BinaryOp::Triggered => logic.triggered(left, right),
                    _ => {
                        let then = logic.after(right);
                        logic.and(left, then)
                    }
                }))
            }
        }
    }

    fn comparison(&mut self, op: ast::Comparison, left: TermId, right: TermId) -> Result<Formula> {
        let (comparison, left, right) = match op {
            ast::Comparison::In => {
                let left = self.expr(left)?;
                return self.membership(left, right);
            }
            ast::Comparison::Equal => {
                let (left, right) = (self.uncast(left)?, self.uncast(right)?);
                return Ok(self.logic().equal(left, right));
            }
            ast::Comparison::Less => (Comparison::Less, left, right),
            ast::Comparison::LessOrEqual => (Comparison::LessOrEqual, left, right),
            ast::Comparison::Greater => (Comparison::Less, right, left),
            ast::Comparison::GreaterOrEqual => (Comparison::LessOrEqual, right, left),
        };
        let (left, right) = (self.int(left)?, self.int(right)?);
        Ok(self.logic().compare(comparison, left, right))
    }

    fn arithmetic(&mut self, term: &Term) -> Result<Value> {
        let left = self.int(term.args[0])?;
        let op = match term.op {
            Op::Bitwise(Bitwise::Not) => {
                let result = self.logic().int_unary(IntUnary::Not, left);
                return Ok(self.record_span(result, term.span));
            }
            Op::Bitwise(Bitwise::And) => IntBinary::And,
            Op::Bitwise(Bitwise::Or) => IntBinary::Or,
            Op::Bitwise(Bitwise::Xor) => IntBinary::Xor,
            Op::Binary(BinaryOp::Add) => IntBinary::Add,
            Op::Binary(BinaryOp::Subtract) => IntBinary::Subtract,
            Op::Binary(BinaryOp::Multiply) => IntBinary::Multiply,
            Op::Binary(BinaryOp::Divide) => IntBinary::Divide,
            Op::Binary(BinaryOp::Remainder) => IntBinary::Remainder,
            Op::Binary(BinaryOp::ShiftLeft) => IntBinary::ShiftLeft,
            Op::Binary(BinaryOp::ShiftRightSigned) => IntBinary::ShiftRight,
            _ => IntBinary::ShiftRightUnsigned,
        };
        let right = self.int(term.args[1])?;
        let result = self.logic().int_binary(op, left, right);
        Ok(self.record_span(result, term.span))
    }

    fn nary(&mut self, op: NaryOp, args: &[TermId], span: Span) -> Result<Value> {
        if matches!(op, NaryOp::And | NaryOp::Or) {
            let parts = args.iter().map(|&arg| self.formula(arg)).collect::<Result<Vec<_>>>()?;
            return Ok(Value::Formula(if op == NaryOp::And {
                self.logic().and_all(parts)
            } else {
                self.logic().or_all(parts)
            }));
        }
        // Alloy reads `0 - 8` as the least integer at 4 bits, and likewise at other widths.
        let least = self.out.table.ints.limits().0;
        if let (NaryOp::Difference, &[zero, number]) = (op, args)
            && (self.world[zero].op, self.world[number].op) == (Op::Number(0), Op::Number(least.wrapping_neg()))
        {
            return Ok(Value::Int(self.number(least, span)));
        }
        let parts = match op {
            NaryOp::Union | NaryOp::Difference => args.iter().map(|&arg| self.uncast(arg)).collect::<Result<_>>()?,
            _ => self.exprs(args)?,
        };
        let filtered = match (op, &parts[..]) {
            (NaryOp::Difference, &[set, ray]) => self.filter_by_ray(set, ray, false),
            (NaryOp::Intersection, &[a, b]) => {
                self.filter_by_ray(a, b, true).or_else(|| self.filter_by_ray(b, a, true))
            }
            _ => None,
        };
        if let Some(filtered) = filtered {
            return Ok(Value::Expr(filtered));
        }
        let (arity, logic) = (self.arity(parts[0]), self.logic());
        let rest = parts[1..].iter().copied();
        Ok(Value::Expr(match op {
            NaryOp::Difference => {
                let removed = logic.union_all(arity, rest);
                logic.difference(parts[0], removed)
            }
            NaryOp::Intersection => balanced(&parts, &mut |a, b| logic.intersection(a, b)),
            NaryOp::Override => balanced(&parts, &mut |a, b| logic.override_with(a, b)),
            _ => logic.union_all(arity, parts),
        }))
    }

    /// Under `0 Int` a wrapping number has no atom, so a conditional between sets loses it.
    fn as_atoms(&mut self, set: Expr) -> Expr {
        let has_no_atom = self.out.table.ints.bitwidth == 0 && self.out.problem.overflow == Overflow::Wrap;
        if has_no_atom && matches!(self.node(set), Node::IntAtom(_)) { self.logic().empty(1) } else { set }
    }

    fn if_else(&mut self, args: &[TermId], span: Span) -> Result<Value> {
        let condition = self.formula(args[0])?;
        // As in Alloy, the first branch decides whether the second is a set or is summed.
        Ok(match self.value(args[1])? {
            Value::Int(then) if self.world.switches.choices.contains(&args[0]) => {
                let (then, otherwise) = (self.logic().int_atom(then), self.uncast(args[2])?);
                Value::Expr(self.logic().if_expr(condition, then, otherwise))
            }
            Value::Formula(then) => {
                let otherwise = self.formula(args[2])?;
                Value::Formula(self.logic().if_formula(condition, then, otherwise))
            }
            Value::Expr(then) => {
                let otherwise = self.uncast(args[2])?;
                let is_choice = self.world.switches.choices.contains(&args[0]);
                let [then, otherwise] = [then, otherwise].map(|set| if is_choice { set } else { self.as_atoms(set) });
                Value::Expr(self.logic().if_expr(condition, then, otherwise))
            }
            Value::Int(then) => {
                let otherwise = self.int(args[2])?;
                let chosen = self.logic().if_int(condition, then, otherwise);
                self.record_span(chosen, span)
            }
        })
    }
}

/// Applies an associative operator so that a long chain stays shallow. A short one is grouped as written.
fn balanced(parts: &[Expr], combine: &mut impl FnMut(Expr, Expr) -> Expr) -> Expr {
    if parts.len() <= 8 {
        return parts[1..].iter().fold(parts[0], |left, &right| combine(left, right));
    }
    let (left, right) = parts.split_at(parts.len() / 2);
    let (left, right) = (balanced(left, combine), balanced(right, combine));
    combine(left, right)
}
