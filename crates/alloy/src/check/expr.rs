//! Checks an expression, by Alloy's rules.
//!
//! There are two passes. The first goes up: it gives each term its bounding type, and keeps every reading of an
//! overloaded name. The second goes down with the part of each type that matters to the parent, and picks one reading.

use smallvec::smallvec;
use tombac_syntax::ast::{BinaryOp, Builtin, Expr, ExprKind, Multiplicity, NaryOp};
use tombac_syntax::{Code, Diagnostic, OLDER_DISJ, Span};

use super::state::{Checker, Sort};
use crate::codes;
use crate::stack::deeper;
use crate::world::{Args, Bitwise, Op, SigId, StringId, TermId, Type};

/// About 400 MB of terms.
const MAX_TERMS: usize = 4_000_000;

impl Checker<'_> {
    /// Checks a whole formula, expression or bound. Its errors and warnings are recorded.
    pub fn check(&mut self, expr: &Expr, sort: Sort) -> Option<TermId> {
        if self.stopped.is_some() {
            return None;
        }
        let (terms, mixed) = (self.world.terms.len(), self.world.switches.mixed_types.len());
        let term = self.settled(expr, sort);
        self.note_ambiguous_choices(sort, terms, mixed);
        self.note_readings(term, terms);
        self.finish(term, sort)
    }

    fn finish(&mut self, term: TermId, sort: Sort) -> Option<TermId> {
        if self.is_invalid(term) {
            self.report(term);
            return None;
        }
        self.review(term, sort);
        Some(term)
    }

    /// Both passes.
    pub(super) fn settled(&mut self, expr: &Expr, sort: Sort) -> TermId {
        let term = self.term(expr);
        self.settle(term, sort)
    }

    pub(super) fn settle(&mut self, term: TermId, sort: Sort) -> TermId {
        let term = self.expect(term, sort);
        if !self.world[term].is_ambiguous {
            return term;
        }
        let ty = &self.world[term].ty;
        let relevant = match sort {
            Sort::Formula => Type::formula(),
            Sort::Int => Type::int(),
            Sort::Relation | Sort::Bound => ty.filter(|_| true),
            Sort::Value | Sort::Anything => ty.clone(),
        };
        let term = self.resolve(term, &relevant);
        self.expect(term, sort)
    }

    /// The first pass.
    pub(super) fn term(&mut self, expr: &Expr) -> TermId {
        if self.runaway.is_none() && self.world.terms.len() > MAX_TERMS {
            let error =
                Diagnostic::error(Code::TOO_LARGE, expr.span, "the model is too large once its macros are expanded")
                    .with_note(format!(
                        "the limit is {MAX_TERMS} operators and names, counting each meaning of an overloaded name"
                    ));
            self.runaway = Some(self.fault(error));
        }
        self.runaway.unwrap_or_else(|| deeper(|| self.term_of_kind(expr)))
    }

    fn term_of_kind(&mut self, expr: &Expr) -> TermId {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.name(name, span, None),
            ExprKind::At(name) => self.declared(name, span, false, None),
            ExprKind::Builtin(builtin) => self.builtin(*builtin, span),
            ExprKind::Number(number) => self.leaf(Op::Number(*number), span),
            ExprKind::String(text) => {
                let id = StringId(self.world.strings.insert_full(text.clone()).0 as u32);
                self.leaf(Op::String(id), span)
            }
            ExprKind::Unary(op, operand) => self.operation(Op::Unary(*op), [&**operand], span),
            ExprKind::Multiplicity(Multiplicity::Seq, element) => {
                let args = smallvec![self.leaf(Op::Sig(SigId::SEQ_INT), span), self.term(element)];
                self.build(Op::Arrow(Multiplicity::Set, Multiplicity::Seq), args, span)
            }
            ExprKind::Multiplicity(multiplicity, bound) => {
                let bound = self.term(bound);
                if *multiplicity == Multiplicity::Set && self.world[bound].has_multiplicity {
                    return bound;
                }
                self.build(Op::Multiplicity(*multiplicity), smallvec![bound], span)
            }
            ExprKind::Binary(BinaryOp::Join, left, right) => self.application(right, std::slice::from_ref(left), span),
            ExprKind::Apply { target, args } => self.application(target, args, span),
            ExprKind::Binary(op, left, right) => self.operation(Op::Binary(*op), [&**left, &**right], span),
            ExprKind::Nary(op, operands) => self.operation(Op::Nary(*op), operands, span),
            ExprKind::Arrow { left, left_mult, right_mult, right } => {
                self.operation(Op::Arrow(*left_mult, *right_mult), [&**left, &**right], span)
            }
            ExprKind::IfElse { condition, then, otherwise } => {
                self.operation(Op::IfElse, [&**condition, &**then, &**otherwise], span)
            }
            ExprKind::Block(items) if items.len() == 1 => self.term(&items[0]),
            ExprKind::Block(items) => self.block(items, span),
            ExprKind::Let { bindings, body } => self.let_in(bindings, body, span),
            ExprKind::Shared { bindings, body } => self.sharing(bindings, body, span),
            ExprKind::Quantified { quantifier, decls, domain, body } => {
                self.binder(Some(*quantifier), decls, domain.as_deref(), body, span)
            }
            ExprKind::Comprehension { decls, body } => self.binder(None, decls, None, body, span),
            ExprKind::Optional { .. } | ExprKind::Choice(_) if self.files.files.len() <= span.file.0 as usize => {
                self.fault(Diagnostic::error(codes::MISPLACED_KEYWORD, span, "`?` may stand only in a model"))
            }
            ExprKind::Optional { presence, block } => {
                let block = self.term(block);
                self.where_present(Some(presence), block)
            }
            ExprKind::Choice(choice) => self.variants(choice, span),
        }
    }

    fn block(&mut self, items: &[Expr], span: Span) -> TermId {
        let formula = |item: &Expr| {
            self.context.formulas.push(item.span);
            let term = self.term(item);
            self.context.formulas.pop();
            term
        };
        let args = items.iter().map(formula).collect();
        self.build(Op::Nary(NaryOp::And), args, span)
    }

    fn operation<'e>(&mut self, op: Op, operands: impl IntoIterator<Item = &'e Expr>, span: Span) -> TermId {
        let args = operands.into_iter().map(|operand| self.term(operand)).collect();
        self.build(op, args, span)
    }

    fn builtin(&mut self, builtin: Builtin, span: Span) -> TermId {
        let op = match builtin {
            Builtin::Univ => Op::Sig(SigId::UNIV),
            Builtin::None => Op::Sig(SigId::NONE),
            Builtin::Int => Op::Sig(SigId::INT),
            Builtin::SeqInt => Op::Sig(SigId::SEQ_INT),
            Builtin::String => Op::Sig(SigId::STRING),
            Builtin::Iden => Op::Iden,
            Builtin::Min => Op::Min,
            Builtin::Max => Op::Max,
            Builtin::Next => Op::Next,
            Builtin::This if self.local("this").is_some() => return self.name("this", span, None),
            Builtin::This => {
                let error = Diagnostic::error(codes::MISPLACED_KEYWORD, span, "`this` has no meaning here").with_note(
                    "it may stand in a signature's fields and appended fact, and after a receiver as in `pred A.p`",
                );
                return self.fault(error);
            }
            Builtin::Steps => {
                return self.fault(Diagnostic::error(
                    codes::MISPLACED_KEYWORD,
                    span,
                    "`steps` may stand only in a command's scope",
                ));
            }
            Builtin::Disjoint | Builtin::TotalOrder => {
                return self.fault(Diagnostic::error(
                    codes::ARGUMENT_COUNT,
                    span,
                    "this built-in predicate needs its arguments in brackets",
                ));
            }
        };
        self.leaf(op, span)
    }

    /// `target[a, b]`, which means `b.(a.target)`.
    fn application(&mut self, target: &Expr, args: &[Expr], span: Span) -> TermId {
        let (head, receiver) = match &target.kind {
            ExprKind::Binary(BinaryOp::Join, receiver, head) => (&**head, Some(&**receiver)),
            _ => (target, None),
        };
        if let Some(op) = self.primitive(head) {
            if op == Op::Disjoint && matches!(head.kind, ExprKind::Name(_)) {
                let message = "`disjoint` is read as `disj`, as it was before Alloy 6";
                self.warn(Diagnostic::note(codes::OLDER_SPELLING, head.span, message));
            }
            return self.operation(op, receiver.into_iter().chain(args), span);
        }
        let first = args.first().map(|arg| arg.span);
        let args: Args = args.iter().map(|arg| self.term(arg)).collect();
        self.note_application(span, target.span, first.zip(args.first().copied()));
        let target = match &target.kind {
            ExprKind::Name(name) => self.name(name, target.span, args.first().copied()),
            _ => self.term(target),
        };
        args.into_iter().fold(target, |target, arg| self.join(arg, target, span))
    }

    fn primitive(&self, head: &Expr) -> Option<Op> {
        match &head.kind {
            ExprKind::Builtin(Builtin::Disjoint) => Some(Op::Disjoint),
            ExprKind::Builtin(Builtin::TotalOrder) => Some(Op::TotalOrder),
            ExprKind::Name(name) if name == OLDER_DISJ && !self.is_declared(name) => Some(Op::Disjoint),
            ExprKind::Name(name) if self.world.fallback == Some(self.context.module) => match name.as_str() {
                "prim/bvand" => Some(Op::Bitwise(Bitwise::And)),
                "prim/bvor" => Some(Op::Bitwise(Bitwise::Or)),
                "prim/bvxor" => Some(Op::Bitwise(Bitwise::Xor)),
                "prim/bvnot" => Some(Op::Bitwise(Bitwise::Not)),
                _ => None,
            },
            _ => None,
        }
    }
}
