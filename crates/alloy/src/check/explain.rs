//! Words the faults of an ill-typed term.

use rustc_hash::FxHashSet;
use tombac_syntax::ast::{BinaryOp, Comparison, NaryOp, ParagraphKind, UnaryOp};
use tombac_syntax::{Code, Diagnostic, Fix, Rewrite, Span};

use super::state::{Checker, Sort};
use crate::codes;
use crate::diagnostics::{NAME_THE_OPEN, count, is_writable};
use crate::modules::{INTEGER, Location, ORDERING, exporters};
use crate::world::{FuncId, MacroId, Op, SigId, TermId, Type};

const MAX_CANDIDATES: usize = 8;

impl Checker<'_> {
    /// Records each independent fault inside a term.
    pub(super) fn report(&mut self, root: TermId) {
        let known_errors = self.errors.len();
        let (mut stack, mut seen) = (vec![(root, None::<Span>)], FxHashSet::default());
        while let Some((id, macro_use)) = stack.pop() {
            let term = &self.world[id];
            let mut error = match term.op {
                _ if !seen.insert(id) => continue,
                Op::Broken | Op::BrokenMacro(_) => {
                    let macro_use = macro_use.or((term.op != Op::Broken).then_some(term.span));
                    stack.extend(term.args.iter().rev().map(|&arg| (arg, macro_use)));
                    continue;
                }
                Op::Choice => {
                    let calls =
                        term.args.iter().copied().filter(|&arg| matches!(self.world[arg].op, Op::PartialCall(_)));
                    let calls: Vec<_> = calls.filter(|&call| !self.is_fallback_call(call)).collect();
                    let others = term.args.iter().filter(|&&arg| !matches!(self.world[arg].op, Op::PartialCall(_)));
                    // The model's own declaration is more likely meant than one of the library.
                    let own = others
                        .chain(&calls)
                        .filter(|&&arg| self.head(arg).is_some_and(|(_, at)| !self.files.is_builtin(at)));
                    match (&own.collect::<Vec<_>>()[..], &calls[..]) {
                        (&[&only], _) | (&[], &[only]) => stack.push((only, macro_use)),
                        (_, []) => stack.push((term.args[0], macro_use)),
                        _ => self.errors.push(self.undecided(id, &[], &Type::default())),
                    }
                    continue;
                }
                Op::Error(index) => self.faults[index as usize].clone(),
                Op::BadJoin => self.bad_join(term.args[0], term.args[1], term.span),
                Op::PartialCall(func) => {
                    // What follows in parentheses was meant as the arguments, so it is no fault that it is no formula.
                    if self.precedes_parenthesis(term.span) {
                        stack.pop_if(|(next, _)| self.world[*next].span.start.abs_diff(term.span.end) <= 2);
                    }
                    self.bad_call(func, &term.args, term.span)
                }
                Op::PartialMacro(id) => self.short_macro(id, term.args.len(), term.span),
                // A variable whose bound or value is at fault.
                _ => continue,
            };
            let is_outside = |outer: Span| outer.file != error.span.file || outer.to(error.span) != outer;
            if let Some(span) = macro_use.filter(|&span| is_outside(span)) {
                if self.files.is_builtin(error.span) {
                    error.span = span;
                    error.fixes.clear();
                } else {
                    error = error.with_label(span, "in this use of a macro");
                }
            }
            self.errors.push(error);
        }
        self.drop_misread(known_errors);
    }

    fn is_fallback_call(&self, term: TermId) -> bool {
        matches!(self.world[term].op, Op::PartialCall(func) if Some(self.world[func].module) == self.world.fallback)
    }

    pub(super) fn typed(&self, error: Diagnostic, term: TermId) -> Diagnostic {
        let (span, ty) = (self.world[term].span, &self.world[term].ty);
        let text = self.world.describe(ty);
        error.with_label(
            span,
            if ty.is_relation() { format!("this has the type {text}") } else { format!("this is {text}") },
        )
    }

    pub(super) fn wrong_sort(&self, id: TermId, sort: Sort) -> Diagnostic {
        let term = &self.world[id];
        let error = |message: String| Diagnostic::error(Code::TYPE_MISMATCH, term.span, message);
        let found = if term.ty.is_relation() {
            format!("an expression of type {}", self.world.describe(&term.ty))
        } else {
            "a formula".to_owned()
        };
        match sort {
            _ if term.has_multiplicity => error("a multiplicity cannot stand here".into())
                .with_note("it belongs at the top of a declaration's bound, or of the right side of `in`"),
            Sort::Formula if term.ty.is_int() => error(format!("expected a formula, found {found}"))
                .with_help("compare it with something, as in `e > 0`"),
            Sort::Formula => error(format!("expected a formula, found {found}"))
                .with_help("say something about it, as in `some e`, `no e` or `x in e`"),
            Sort::Int if term.ty.is_relation() => error(format!("expected an integer, found {found}"))
                .with_help("write `#e` for the number of tuples in `e`"),
            Sort::Int => error(format!("expected an integer, found {found}")),
            _ if term.op == Op::Nary(NaryOp::And) && term.args.is_empty() => {
                error("`{}` is the formula that always holds, not the empty set".into())
                    .with_help("write `none` for the empty set, or `no e` to say that `e` is empty")
                    .with_fix(Fix::replace(term.span, "{}", "none"))
            }
            _ => error(format!("expected a set or a relation, found {found}")),
        }
    }

    /// The error for operands whose arities do not suit their operator.
    pub(super) fn mismatch(&self, op: Op, args: &[TermId], span: Span) -> Diagnostic {
        let ty = |position: usize| &self.world[args[position]].ty;
        let with = |message: String, positions: &[usize]| {
            positions.iter().fold(Diagnostic::error(codes::ARITY_MISMATCH, span, message), |error, &position| {
                self.typed(error, args[position])
            })
        };
        let symbol = symbol(op);
        match op {
            Op::Unary(UnaryOp::Sum) => with("only a set of integers has a sum".into(), &[0]),
            Op::Unary(_) => with(format!("`{symbol}` needs a binary relation"), &[0]),
            Op::Multiplicity(_) => with("`one`, `lone` and `some` can bound only a set".into(), &[0])
                .with_help("put the multiplicity beside an arrow, as in `A -> one B`"),
            Op::Binary(BinaryOp::DomainRestrict) => with("the left side of `<:` must be a set".into(), &[0]),
            Op::Binary(BinaryOp::RangeRestrict) => with("the right side of `:>` must be a set".into(), &[1]),
            Op::IfElse => with("the two branches must both be formulas, or have the same arity".into(), &[1, 2]),
            Op::TotalOrder => {
                with("`pred/totalOrder` takes a set, its first element and a binary relation".into(), &[])
            }
            Op::Disjoint if args.len() < 2 => with("`disj` needs at least two arguments".into(), &[]),
            _ => {
                let other =
                    (1..args.len()).find(|&position| !ty(0).shares_arity(ty(position))).unwrap_or(args.len() - 1);
                let arities = ty(0).arity().zip(ty(other).arity());
                let arities = arities.map_or_else(String::new, |(a, b)| format!(", but they have {a} and {b} columns"));
                let mut error =
                    with(format!("the operands of `{symbol}` must have the same arity{arities}"), &[0, other]);
                let is_none = |position: usize| self.world[args[position]].op == Op::Sig(SigId::NONE);
                let wider = [(0, other), (other, 0)].into_iter().find(|&(none, _)| is_none(none));
                if let Some((none, arity)) = wider.and_then(|(none, wider)| Some((args[none], ty(wider).arity()?))) {
                    let empty = vec!["none"; arity].join(" -> ");
                    error = error
                        .with_help(format!(
                            "`none` has one column: write `{empty}`, or `no e` to say that `e` is empty"
                        ))
                        .with_fix(Fix::replace(self.world[none].span, "none", &empty));
                }
                error
            }
        }
    }

    fn bad_join(&self, left: TermId, right: TermId, span: Span) -> Diagnostic {
        if let Op::Call(func) = self.world[right].op
            && (self.world[right].ty.is_formula || !self.world[func].params.is_empty())
        {
            let (name, wanted) = (&self.world[func].name, count(self.world[func].params.len(), "argument"));
            return Diagnostic::error(codes::ARGUMENT_COUNT, span, format!("`{name}` takes {wanted}, but gets more"))
                .with_label(self.world[left].span, "this is one too many");
        }
        let error = Diagnostic::error(codes::ARITY_MISMATCH, span, "cannot join two sets")
            .with_note("one side of a join must have two or more columns");
        self.typed(self.typed(error, left), right)
    }

    /// Whether `(` comes right after a span, as it does in a call written with the wrong brackets.
    fn precedes_parenthesis(&self, span: Span) -> bool {
        let file = self.files.sources.iter().nth(span.file.0 as usize);
        file.is_some_and(|file| file.text()[span.end as usize..].trim_start_matches(' ').starts_with('('))
    }

    fn bad_call(&self, id: FuncId, args: &[TermId], span: Span) -> Diagnostic {
        let func = &self.world[id];
        let (name, wanted) = (&func.name, func.params.len());
        let error = match self.misfit(id, args).filter(|_| args.len() == wanted) {
            Some(position) => {
                let (param, arg) = (&self.world[func.params[position]], &self.world[args[position]]);
                let (expected, found) = (self.world.describe(&param.ty), self.world.describe(&arg.ty));
                let message = format!("`{name}` expects {expected} for `{}`, but gets {found}", param.name);
                let error = Diagnostic::error(
                    Code::TYPE_MISMATCH,
                    if arg.span.file == span.file { arg.span } else { span },
                    message,
                );
                let is_for_integers =
                    self.files.files[self.world[func.module].file].location == Location::Builtin(INTEGER);
                match exporters(name).first().filter(|first| first.module == ORDERING) {
                    Some(ordering) if is_for_integers && arg.ty.arity() == Some(1) => {
                        let fixes = self.opens(ordering, name, span, Some(&arg.ty));
                        ordering.advise(Diagnostic { fixes, ..error }, name, &[])
                    }
                    _ => error,
                }
            }
            None => {
                let message = format!("`{name}` takes {}, but gets {}", count(wanted, "argument"), args.len());
                let mut error = Diagnostic::error(codes::ARGUMENT_COUNT, span, message);
                if self.precedes_parenthesis(span) {
                    let blanks = self.text_of_file(span).and_then(|text| text[span.end as usize..].find('('));
                    error = error
                        .with_help(format!("arguments go in square brackets: `{name}[...]`"))
                        .with_fix(self.rewrite(span.after(), blanks.unwrap_or(0) as isize, Rewrite::Brackets));
                }
                error
            }
        };
        if self.files.is_builtin(func.span) { error } else { error.with_label(func.span, "it is declared here") }
    }

    fn short_macro(&self, id: MacroId, given: usize, span: Span) -> Diagnostic {
        let declared = &self.world[id];
        let paragraph = &self.files.files[self.world[declared.module].file].syntax.paragraphs[declared.paragraph];
        let ParagraphKind::Macro(syntax) = &paragraph.kind else { unreachable!("a macro's paragraph is a macro") };
        let wanted = count(syntax.params.len(), "argument");
        Diagnostic::error(
            codes::ARGUMENT_COUNT,
            span,
            format!("the macro `{}` takes {wanted}, but gets {given}", syntax.name.text),
        )
    }

    /// The error for a choice of which several readings fit, or none.
    pub(super) fn undecided(&self, choice: TermId, fitting: &[TermId], relevant: &Type) -> Diagnostic {
        let term = &self.world[choice];
        let listed = if fitting.is_empty() { &term.args[..] } else { fitting };
        let listed = listed.iter().filter(|&&reading| !self.is_fallback_call(reading));
        let mut heads: Vec<String> = listed.filter_map(|&reading| self.head(reading)).map(|(text, _)| text).collect();
        heads.dedup();
        let name = term.args.iter().find_map(|&reading| self.head_name(reading)).unwrap_or_default();
        let mut error = if fitting.is_empty() {
            Diagnostic::error(Code::TYPE_MISMATCH, term.span, format!("no meaning of `{name}` fits here"))
        } else {
            Diagnostic::error(codes::AMBIGUOUS_NAME, term.span, format!("the name `{name}` is ambiguous"))
        };
        error.notes.extend(heads.iter().take(MAX_CANDIDATES).map(|head| format!("it could be {head}")));
        if heads.len() > MAX_CANDIDATES {
            error.notes.push(format!("it has {} more meanings", heads.len() - MAX_CANDIDATES));
        }
        if fitting.is_empty() && relevant.has_tuple() {
            error.notes.push(format!("the context needs {}", self.world.describe(relevant)));
        }
        if let Some(call) =
            term.args.iter().map(|&arg| &self.world[arg]).find(|arg| matches!(arg.op, Op::PartialCall(_)))
            && term.ty.is_invalid()
            && !call.args.is_empty()
        {
            let types: Vec<_> = call.args.iter().map(|&arg| self.world.describe(&self.world[arg].ty)).collect();
            error.notes.push(format!("it is given {}", types.join(", ")));
        }
        let spellings: Vec<_> =
            fitting.iter().take(MAX_CANDIDATES).filter_map(|&reading| self.spelling(reading)).collect();
        let is_unnamed = |&reading: &TermId| {
            matches!(self.head_op(reading), Op::Call(func) if !is_writable(&self.world.func_name(func)))
                && self.spelling(reading).is_none()
        };
        if self.text_of_file(term.span).is_some_and(|text| &text[term.span.range()] == name) {
            error.fixes.extend(spellings.iter().map(|spelling| Fix::replace(term.span, name, spelling)));
        }
        let mut advice = Vec::new();
        advice.extend((!spellings.is_empty()).then(|| format!("say which: `{}`", spellings.join("` or `"))));
        advice.extend(fitting.iter().take(MAX_CANDIDATES).any(is_unnamed).then(|| NAME_THE_OPEN.to_owned()));
        error.help = (!advice.is_empty()).then(|| advice.join("; "));
        error
    }

    /// What the user can write to mean one reading.
    fn spelling(&self, reading: TermId) -> Option<String> {
        let world = &*self.world;
        let restricted = |sig: SigId, name: &str| {
            let written = &world[sig].name;
            let mut names = [written.as_str(), written.rsplit('/').next()?].into_iter();
            let sig = names.find(|name| is_writable(name) && world.find_sigs(self.context.module, name) == [sig])?;
            Some(format!("({sig} <: {name})"))
        };
        match self.head_op(reading) {
            Op::Field(field) => restricted(world[field].owner, &world[field].name),
            Op::Call(id) => world.qualified(self.context.module, id).or_else(|| {
                // With no alias to go by, the type can tell apart the copies of a module for different signatures.
                let func = &world[id];
                let returns = func.returns.filter(|_| func.params.is_empty())?;
                let [product] = &world[returns].ty.products[..] else { return None };
                let is_argument = world[func.module].sig_params.values().any(|&sig| sig == product[0]);
                restricted(product[0], &func.name).filter(|_| is_argument)
            }),
            _ => None,
        }
    }

    /// The name that a reading is a reading of, under the joins made to it.
    fn head_op(&self, mut reading: TermId) -> Op {
        loop {
            let term = &self.world[reading];
            match (term.op, term.args.last()) {
                (Op::Binary(BinaryOp::Join) | Op::BadJoin | Op::Broken, Some(&right)) => reading = right,
                (op, _) => return op,
            }
        }
    }

    fn head_name(&self, reading: TermId) -> Option<&str> {
        match self.head_op(reading) {
            Op::Sig(sig) => self.world[sig].name.rsplit('/').next(),
            Op::Field(field) => Some(&self.world[field].name),
            Op::Call(func) | Op::PartialCall(func) => Some(&self.world[func].name),
            _ => None,
        }
    }

    /// The declaration behind a reading, in words, and its place.
    fn head(&self, reading: TermId) -> Option<(String, Span)> {
        let world = &*self.world;
        let bare = |ty: &Type| world.describe(ty).replace('`', "");
        Some(match self.head_op(reading) {
            Op::Sig(sig) => (format!("the signature `{}`", world.sig_name(sig)), world[sig].span),
            Op::Field(id) => {
                let (field, owner) = (&world[id], world.sig_name(world[id].owner));
                (format!("the field `{owner} <: {}` of type {}", field.name, world.describe(&field.ty)), field.span)
            }
            Op::Call(id) | Op::PartialCall(id) => {
                let func = &world[id];
                let params: Vec<_> = func.params.iter().map(|&param| bare(&world[param].ty)).collect();
                let params = if params.is_empty() { String::new() } else { format!("[{}]", params.join(", ")) };
                let name =
                    Some(world.func_name(id)).filter(|name| is_writable(name)).unwrap_or_else(|| func.name.clone());
                let text = match func.returns {
                    Some(returns) => format!("`fun {name}{params}: {}`", bare(&world[returns].ty)),
                    None => format!("`pred {name}{params}`"),
                };
                (text, func.span)
            }
            _ => return None,
        })
    }
}

pub(super) fn symbol(op: Op) -> &'static str {
    match op {
        Op::Unary(UnaryOp::Transpose) => "~",
        Op::Unary(UnaryOp::Closure) => "^",
        Op::Unary(UnaryOp::ReflexiveClosure) => "*",
        Op::Binary(BinaryOp::Compare { op: Comparison::In, negated }) => ["in", "not in"][usize::from(negated)],
        Op::Binary(BinaryOp::Compare { negated, .. }) => ["=", "!="][usize::from(negated)],
        Op::Nary(NaryOp::Union) => "+",
        Op::Nary(NaryOp::Difference) => "-",
        Op::Nary(NaryOp::Intersection) => "&",
        Op::Nary(NaryOp::Override) => "++",
        _ => "disj",
    }
}
