//! Makes a term from its operands: checks that they suit the operator, and works out its bounding type.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use tombac_syntax::ast::{BinaryOp, Comparison, Multiplicity, NaryOp, Quantifier, UnaryOp};
use tombac_syntax::{Code, Diagnostic, Span};

use super::state::{Cause, Checker, Sort};
use crate::stack::deeper;
use crate::world::{Args, FuncId, Op, Parents, SigId, Term, TermId, Type, VarId, World};

const MAX_ARITY: usize = 256;
/// The work of making one term.
const UNITS_PER_TERM: usize = 8;
/// A macro may use its argument twice, so a few terms can stand for a huge tree.
const MAX_SIZE: u32 = 20_000_000;

impl World {
    pub fn operand_sort(&self, op: Op, position: usize, count: usize) -> Sort {
        use UnaryOp::{After, Always, Before, Eventually, Historically, Not, Once};
        match op {
            _ if op.is_arithmetic() => Sort::Int,
            Op::Unary(Not | Always | Eventually | After | Historically | Once | Before) => Sort::Formula,
            Op::Nary(NaryOp::And | NaryOp::Or) => Sort::Formula,
            Op::Binary(BinaryOp::Compare { op: Comparison::In, negated: false }) if position == 1 => Sort::Bound,
            Op::Binary(BinaryOp::Compare { op: Comparison::In | Comparison::Equal, .. }) => Sort::Relation,
            Op::Binary(BinaryOp::Compare { .. }) => Sort::Int,
            Op::Binary(BinaryOp::Join | BinaryOp::DomainRestrict | BinaryOp::RangeRestrict) => Sort::Relation,
            Op::Binary(_) => Sort::Formula,
            Op::Arrow(..) | Op::Stripped => Sort::Bound,
            Op::IfElse if position == 0 => Sort::Formula,
            Op::IfElse | Op::Let(_) => Sort::Value,
            Op::Bind(binder) if position < self[binder].groups.len() => Sort::Bound,
            Op::Bind(binder) if self[binder].quantifier == Some(Quantifier::Sum) && position + 1 == count => Sort::Int,
            Op::Bind(_) => Sort::Formula,
            _ => Sort::Relation,
        }
    }

    /// The bounding type of an operation, which is invalid if the arities do not suit it.
    fn result_type(&self, op: Op, args: &[&Type]) -> Type {
        let h = &self.hierarchy;
        let formula_if = |fits: bool| if fits { Type::formula() } else { Type::default() };
        let common = || args[1..].iter().fold(args[0].filter(|_| true), |ty, other| ty.with_arities_of(other));
        match op {
            _ if op.is_arithmetic() => Type::int(),
            Op::Min | Op::Max | Op::Number(_) | Op::Unary(UnaryOp::Cardinality) => Type::int(),
            Op::Unary(UnaryOp::Sum) if args[0].has_arity(1) => Type::int(),
            Op::Unary(UnaryOp::Sum) => Type::default(),
            Op::Unary(UnaryOp::ReflexiveClosure) if !args[0].has_arity(2) => Type::default(),
            Op::Iden | Op::Unary(UnaryOp::ReflexiveClosure) => Type::of(&[SigId::UNIV; 2]),
            Op::Empty => Type::of(&[SigId::UNIV]),
            Op::Next => Type::of(&[SigId::INT; 2]),
            Op::String(_) => Type::of(&[SigId::STRING]),
            Op::Sig(sig) => self[sig].ty.clone(),
            Op::Field(field) => self[field].ty.clone(),
            Op::Var(var) => self[var].ty.clone(),
            Op::Unary(UnaryOp::Transpose) => args[0].transpose(),
            Op::Unary(UnaryOp::Closure) => h.closure(args[0]),
            Op::Unary(UnaryOp::Prime) | Op::Multiplicity(Multiplicity::Set) | Op::Exactly | Op::Stripped => {
                args[0].filter(|_| true)
            }
            Op::Multiplicity(_) => args[0].with_arity(1),
            Op::Arrow(..) => h.product(args[0], args[1]),
            Op::Binary(BinaryOp::Join) => h.join(args[0], args[1]),
            Op::Binary(BinaryOp::DomainRestrict) => h.restrict(args[1], args[0], false),
            Op::Binary(BinaryOp::RangeRestrict) => h.restrict(args[0], args[1], true),
            Op::Binary(BinaryOp::Compare { .. }) => formula_if(args[0].shares_arity(args[1])),
            Op::Nary(NaryOp::Union | NaryOp::Override) => h.union(args.iter().copied()),
            Op::Nary(NaryOp::Difference) => common(),
            Op::Nary(NaryOp::Intersection) => {
                args[1..].iter().fold(args[0].clone(), |ty, other| h.intersect(&ty, other))
            }
            Op::IfElse => {
                Type { is_formula: args[1].is_formula && args[2].is_formula, ..h.union(args[1..].iter().copied()) }
            }
            Op::Let(_) => args[1].clone(),
            Op::Bind(binder) => match self[binder].quantifier {
                Some(Quantifier::Sum) => Type::int(),
                Some(_) => Type::formula(),
                None => {
                    let columns = self[binder]
                        .groups
                        .iter()
                        .zip(args)
                        .flat_map(|(group, &ty)| group.vars.iter().map(move |_| ty));
                    columns.take(MAX_ARITY + 1).cloned().reduce(|a, b| h.product(&a, &b)).unwrap_or_default()
                }
            },
            Op::Call(func) => self.call_type(func, args),
            Op::Disjoint => formula_if(args.len() >= 2 && common().is_relation()),
            Op::TotalOrder => formula_if(args.len() == 3 && args.iter().zip([1, 1, 2]).all(|(ty, n)| ty.has_arity(n))),
            _ => Type::formula(),
        }
    }

    /// A result such as `set s`, for a parameter `s`, takes its type from the argument.
    fn call_type(&self, func: FuncId, args: &[&Type]) -> Type {
        let Some(returns) = self[func].returns else { return Type::formula() };
        let declared = &self[returns].ty;
        // Of what a declaration may hold, only a parameter or something mutable varies.
        if !self[returns].may_vary {
            return declared.clone();
        }
        let params = self[func].params.iter().zip(args);
        let mut types = params.map(|(&param, arg)| (param, arg.with_arities_of(&self[param].ty))).collect();
        let deduced = self.retype(returns, &mut types);
        if deduced.is_int() || deduced.arity() != declared.arity() { declared.clone() } else { deduced }
    }

    fn retype(&self, id: TermId, types: &mut FxHashMap<VarId, Type>) -> Type {
        let term = &self[id];
        match term.op {
            Op::Var(var) => return types.get(&var).filter(|ty| !ty.is_invalid()).unwrap_or(&term.ty).clone(),
            _ if term.ty.is_formula || term.args.is_empty() => return term.ty.clone(),
            Op::Let(var) => {
                let value = deeper(|| self.retype(term.args[0], types));
                types.insert(var, value);
                return deeper(|| self.retype(term.args[1], types));
            }
            _ => {}
        }
        let args: Vec<Type> = term.args.iter().map(|&arg| deeper(|| self.retype(arg, types))).collect();
        self.result_type(term.op, &args.iter().collect::<Vec<_>>())
    }
}

impl Checker<'_> {
    pub fn leaf(&mut self, op: Op, span: Span) -> TermId {
        let world = &*self.world;
        let may_vary = match op {
            Op::Sig(SigId::UNIV) | Op::Iden => world.has_var_sig,
            Op::Sig(sig) => {
                world[sig].is_var
                    || (world.has_var_sig
                        && (world[sig].is_abstract
                            || matches!(world[sig].parents, Parents::Subset { exact: true, .. })))
            }
            Op::Field(field) => world[field].is_var || world[world[field].owner].is_meta,
            Op::Var(var) => world[var].may_vary,
            _ => false,
        };
        let leaf = self.add(op, Args::new(), world.result_type(op, &[]), span);
        self.world[leaf].may_vary = may_vary;
        leaf
    }

    pub fn build(&mut self, op: Op, mut args: Args, span: Span) -> TermId {
        // Most operators on types look at every pair of products.
        self.spend(args.iter().take(2).map(|&arg| self.world[arg].ty.products.len()).product());
        if let Some(abandoned) = self.abandoned() {
            return abandoned;
        }
        if let Some(error) = self.not_a_connective(op, &args, span) {
            return self.fault(error);
        }
        let count = args.len();
        for (position, arg) in args.iter_mut().enumerate() {
            *arg = self.expect(*arg, self.world.operand_sort(op, position, count));
            if matches!((op, self.world[*arg].op), (Op::Arrow(..), Op::Multiplicity(_))) {
                *arg = self.expect(*arg, Sort::Relation);
            }
        }
        if args.iter().any(|&arg| self.is_invalid(arg)) {
            args.retain(|arg| self.is_invalid(*arg));
            return self.broken(args, span);
        }
        if let (Op::Binary(BinaryOp::DomainRestrict), &[set, relation]) = (op, &args[..])
            && let (Op::Sig(sig), Op::Field(field)) = (self.world[set].op, self.world[relation].op)
            && self.world[field].owner == sig
        {
            return relation;
        }
        let ty = self.world.result_type(op, &args.iter().map(|&arg| &self.world[arg].ty).collect::<SmallVec<[_; 4]>>());
        if ty.is_invalid() && op == Op::Binary(BinaryOp::Join) {
            return self.add(Op::BadJoin, args, ty, span);
        } else if ty.is_invalid() {
            let mut error = self.mismatch(op, &args, span);
            if self.blame_star(op, &args, &mut error) {
                self.causes.insert(span, Cause::Misread);
            }
            return self.fault(error);
        } else if ty.products.iter().any(|product| product.len() > MAX_ARITY) {
            return self.fault(Diagnostic::error(
                Code::TOO_LARGE,
                span,
                format!("a relation may have at most {MAX_ARITY} columns"),
            ));
        }
        let term = self.add(op, args, ty, span);
        if self.world[term].size > MAX_SIZE {
            let error = Diagnostic::error(Code::TOO_LARGE, span, "this is too large once its macros are expanded");
            return self.fault(error.with_note(format!("the limit is {MAX_SIZE} operators and names")));
        }
        term
    }

    pub(super) fn add(&mut self, op: Op, args: Args, ty: Type, span: Span) -> TermId {
        self.spend(UNITS_PER_TERM + args.len());
        let operands = || args.iter().map(|&arg| &self.world[arg]);
        let term = Term {
            weight: operands().fold(0, |sum, arg| arg.weight.saturating_add(sum)).min(MAX_SIZE),
            size: operands().fold(1, |sum, arg| arg.size.saturating_add(sum)),
            is_ambiguous: operands().any(|arg| arg.is_ambiguous),
            has_multiplicity: match op {
                Op::Multiplicity(_) | Op::Exactly => true,
                Op::Arrow(Multiplicity::Set, Multiplicity::Set) => operands().any(|arg| arg.has_multiplicity),
                Op::Arrow(..) => true,
                _ => false,
            },
            may_vary: matches!(op, Op::Call(_) | Op::Unary(UnaryOp::ReflexiveClosure | UnaryOp::Before))
                || operands().any(|arg| arg.may_vary),
            op,
            args,
            ty,
            span,
        };
        self.world.add_term(term)
    }

    pub(super) fn fault(&mut self, error: Diagnostic) -> TermId {
        let (op, span) = (Op::Error(self.faults.len() as u32), error.span);
        self.faults.push(error);
        self.add(op, Args::new(), Type::default(), span)
    }

    pub fn broken(&mut self, causes: Args, span: Span) -> TermId {
        self.add(Op::Broken, causes, Type::default(), span)
    }

    /// The term itself if it is of this sort or already ill-typed, and otherwise a fault.
    pub(super) fn expect(&mut self, id: TermId, sort: Sort) -> TermId {
        let term = &self.world[id];
        let fits = match sort {
            Sort::Formula => term.ty.is_formula,
            Sort::Int => term.ty.is_int() && !term.has_multiplicity,
            Sort::Relation => term.ty.is_relation() && !term.has_multiplicity,
            Sort::Bound => term.ty.is_relation(),
            Sort::Value => !term.has_multiplicity,
            Sort::Anything => true,
        };
        if fits || term.ty.is_invalid() {
            return id;
        }
        let Some(error) = self.stranded(id, sort) else { return self.fault(self.wrong_sort(id, sort)) };
        self.causes.insert(error.span, Cause::Misread);
        self.fault(error)
    }

    /// A bound on a set means `one` unless it says otherwise.
    pub fn with_default_multiplicity(&mut self, bound: TermId) -> TermId {
        let term = &self.world[bound];
        if term.has_multiplicity || term.ty.arity() != Some(1) {
            return bound;
        }
        self.build(Op::Multiplicity(Multiplicity::One), smallvec![bound], term.span)
    }
}
