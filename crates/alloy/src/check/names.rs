//! The readings of a name, and what joining something to each of them means: a join, a call or a macro's argument.

use smallvec::smallvec;
use tombac_syntax::ast::{BinaryOp, ParagraphKind};
use tombac_syntax::{Code, Diagnostic, Span};

use super::state::{Checker, Context, Place, Sort};
use crate::codes;
use crate::diagnostics::{MAX_SUGGESTIONS, ambiguous};
use crate::modules::INTEGER;
use crate::world::{Args, FieldId, FuncId, MacroId, ModuleId, Op, SigId, TermId, Type};

const MAX_MACRO_DEPTH: usize = 64;
/// Beyond this many fields or functions of one name, hopeless readings are dropped early to keep checking linear.
const MANY_OVERLOADS: usize = 64;

impl Checker<'_> {
    /// `receiver` is what the name is about to be joined to, if that is known.
    pub(super) fn name(&mut self, name: &str, span: Span, receiver: Option<TermId>) -> TermId {
        // A lenient reading found no operand here, and the parser has said so.
        if name.is_empty() {
            return self.broken(Args::new(), span);
        }
        if let Some(term) = self.local(name) {
            return match self.world[term].op {
                Op::Var(var) => {
                    self.used.insert(var);
                    self.leaf(Op::Var(var), span)
                }
                _ => term,
            };
        }
        match self.world.find_macros(self.context.module, name)[..] {
            [] => self.declared(name, span, true, receiver),
            [only] => self.apply_macro(only, Args::new(), span),
            ref macros => {
                let label = |id: MacroId| format!("{}{name}", self.world[self.world[id].module].prefix);
                let error = ambiguous(name, span, macros.iter().map(|&id| (self.world[id].span, label(id))));
                self.fault(error)
            }
        }
    }

    /// A signature, field, predicate or function. Unless `implicit_this`, a field is the whole relation.
    pub(super) fn declared(&mut self, name: &str, span: Span, implicit_this: bool, receiver: Option<TermId>) -> TermId {
        let Context { module, place, .. } = self.context;
        let this = self.local("this").filter(|_| matches!(place, Place::Field(_) | Place::Within(_)));
        let mut readings = Args::new();
        let (sigs, mut funcs) = self.world.find_sigs_and_funcs(module, name);
        for sig in sigs {
            readings.push(self.leaf(Op::Sig(sig), span));
        }
        if matches!(place, Place::Body | Place::Within(_)) {
            if let Some((fallback, base)) = self.fallback_name(name) {
                funcs.extend(self.world[fallback].funcs.get(base).into_iter().flatten());
            }
            if let Some(receiver) = receiver.filter(|_| funcs.len() > MANY_OVERLOADS) {
                self.keep_likely(&mut funcs, receiver);
            }
            for func in funcs {
                if self.world[func].is_broken {
                    return self.broken(Args::new(), span);
                }
                let first = self.world[func].params.first().map(|&param| &self.world[param].ty);
                if let (Some(this), Some(first)) = (this, first)
                    && self.world.hierarchy.intersects(first, &self.world[this].ty)
                {
                    let call = self.call(func, smallvec![this], span);
                    readings.push(self.penalize(call));
                }
                readings.push(self.call(func, Args::new(), span));
            }
        }
        self.spend(self.world.fields_by_name.get(name).map_or(0, Vec::len) / 4);
        for field in self.visible_fields(name, receiver) {
            if self.world[field].ty.is_invalid() {
                return self.broken(Args::new(), span);
            }
            let (owner, whole) = (self.world[field].owner, self.leaf(Op::Field(field), span));
            match (place, this) {
                (Place::Field(sig) | Place::Within(sig), Some(this)) if self.world.inherits(sig, owner) => {
                    let join = Op::Binary(BinaryOp::Join);
                    readings.push(if implicit_this { self.build(join, smallvec![this, whole], span) } else { whole });
                }
                (Place::Field(_), _) => {}
                (Place::Within(_), _) if !self.world[owner].is_meta => readings.push(self.penalize(whole)),
                _ => readings.push(whole),
            }
        }
        if !readings.is_empty() {
            return self.choice(readings, span);
        }
        match self.fallback_name(name).and_then(|(fallback, base)| self.world[fallback].macros.get(base)) {
            Some(&id) => self.apply_macro(id, Args::new(), span),
            None => {
                // A suggestion takes a pass over every name.
                self.spend(self.world.declarers.len() + self.world.fields.len());
                let (error, cause) = match self.out_of_reach(name, span) {
                    Some(error) => (error, None),
                    None => self.unknown_name(name, span),
                };
                self.causes.extend(cause.map(|cause| (span, cause)));
                self.fault(error)
            }
        }
    }

    /// Whether the name has any meaning here.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        let (world, module) = (&*self.world, self.context.module);
        let (sigs, funcs) = world.find_sigs_and_funcs(module, name);
        self.local(name).is_some()
            || sigs.len() + funcs.len() > 0
            || !world.find_macros(module, name).is_empty()
            || !self.visible_fields(name, None).is_empty()
    }

    fn fallback_name<'n>(&self, name: &'n str) -> Option<(ModuleId, &'n str)> {
        let fallback = self.world.fallback.filter(|&fallback| fallback != self.context.module)?;
        let Some((alias, base)) = name.split_once('/') else { return Some((fallback, name)) };
        let opens = &self.files.files[self.world[self.context.module].file].opens;
        opens.iter().any(|open| open.alias == alias && open.path.text == INTEGER).then_some((fallback, base))
    }

    /// Drops the functions that can neither take `receiver` first nor be joined to it, unless that is all of them.
    fn keep_likely(&self, funcs: &mut Vec<FuncId>, receiver: TermId) {
        let (world, receiver) = (&*self.world, &self.world[receiver].ty);
        let is_likely = |&func: &FuncId| match (world[func].params.first(), world[func].returns) {
            (Some(&param), _) => world.hierarchy.intersects(&world[param].ty, receiver) || self.local("this").is_some(),
            (None, Some(returns)) => {
                receiver.pairs(&world[returns].ty).any(|(a, b)| world.hierarchy.overlap(a[a.len() - 1], b[0]))
            }
            (None, None) => false,
        };
        if funcs.iter().any(is_likely) {
            funcs.retain(is_likely);
        }
    }

    fn visible_fields(&self, name: &str, receiver: Option<TermId>) -> Vec<FieldId> {
        let (world, module) = (&*self.world, self.context.module);
        let all = world.fields_by_name.get(name).map_or(&[][..], Vec::as_slice);
        let is_visible = |&field: &FieldId| world.shows_field(module, field);
        if all.len() > MANY_OVERLOADS {
            let receivers =
                receiver.iter().flat_map(|&term| &world[term].ty.products).filter_map(|product| product.last());
            let inside = match self.context.place {
                Place::Field(sig) | Place::Within(sig) => &world[sig].ty.products[..],
                Place::Body | Place::Header => &[],
            };
            let sigs: Vec<SigId> = receivers.chain(inside.iter().flatten()).copied().collect();
            let is_likely = |field: &FieldId| {
                let mut owners = world[world[*field].owner].ty.products.iter().flatten();
                owners.any(|&owner| sigs.iter().any(|&sig| world.hierarchy.overlap(owner, sig)))
            };
            let likely: Vec<_> = all.iter().copied().filter(is_likely).filter(is_visible).collect();
            if !likely.is_empty() {
                return likely;
            }
        }
        all.iter().copied().filter(is_visible).collect()
    }

    /// The error for a name that is declared, but cannot be used here.
    fn out_of_reach(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let (world, module) = (&*self.world, self.context.module);
        let error = |code, message: String| Diagnostic::error(code, span, message);
        if !world.find_funcs(module, name, false).is_empty() {
            return Some(
                error(codes::INVALID_DECLARATION, format!("a declaration cannot call `{name}`"))
                    .with_help("write the bound without the call, and state the rest in a fact or in the body"),
            );
        }
        if !world.find_asserts(module, name).is_empty() {
            return Some(
                error(Code::TYPE_MISMATCH, format!("`{name}` is an assertion, which can only be checked"))
                    .with_help("make it a predicate to use it in a formula"),
            );
        }
        let field = world.fields_by_name.get(name).map(|fields| &world[fields[0]]);
        if self.faults.len() > MAX_SUGGESTIONS {
            return Some(error(Code::UNKNOWN_NAME, format!("cannot find the name `{name}`")));
        }
        if let Place::Field(_) = self.context.place {
            // The field may not have been declared yet.
            let paragraphs = &self.files.files[world[module].file].syntax.paragraphs;
            let decls = paragraphs.iter().flat_map(|paragraph| match &paragraph.kind {
                ParagraphKind::Sig(sig) => &sig.fields[..],
                _ => &[],
            });
            let written = decls.flat_map(|decl| &decl.names).find(|written| written.text == name);
            if let Some(declaration) = written.map(|name| name.span).or(field.map(|field| field.span)) {
                return Some(
                    error(codes::INVALID_DECLARATION, format!("the field `{name}` cannot be used here"))
                        .with_label(declaration, "it is declared here")
                        .with_note(
                            "a field's bound may use only earlier fields of its own signature and of its ancestors",
                        ),
                );
            }
        }
        world.private(module, name, span).or_else(|| {
            let error = error(codes::PRIVATE_NAME, format!("`{name}` is private to another module"));
            Some(error.with_label(field.filter(|field| field.is_private)?.span, "it is declared here"))
        })
    }

    /// Makes a reading the less preferred.
    fn penalize(&mut self, term: TermId) -> TermId {
        self.world[term].weight += 1;
        term
    }

    fn choice(&mut self, mut readings: Args, span: Span) -> TermId {
        let is_fallback = |term: TermId| match self.world[term].op {
            Op::Call(func) => Some(self.world[func].module) == self.world.fallback,
            _ => false,
        };
        if readings.iter().any(|&reading| !self.is_invalid(reading) && !is_fallback(reading)) {
            readings.retain(|reading| !is_fallback(*reading));
        }
        if let [only] = readings[..] {
            return only;
        }
        let valid = || readings.iter().map(|&reading| &self.world[reading]).filter(|term| !term.ty.is_invalid());
        let ty = Type {
            is_formula: valid().any(|term| term.ty.is_formula),
            ..self.world.hierarchy.collect(valid().flat_map(|term| term.ty.products.iter().cloned()))
        };
        let (weight, size) = (valid().map(|term| term.weight).min(), valid().map(|term| term.size).max());
        let choice = self.add(Op::Choice, readings, ty, span);
        let term = &mut self.world[choice];
        (term.weight, term.size, term.is_ambiguous) = (weight.unwrap_or(0), size.unwrap_or(1), true);
        choice
    }

    /// `left.right`, for every reading of `right`.
    pub(super) fn join(&mut self, left: TermId, right: TermId, span: Span) -> TermId {
        let target = &self.world[right];
        match target.op {
            Op::PartialMacro(id) => {
                let args = target.args.iter().copied().chain([left]).collect();
                return self.apply_macro(id, args, span);
            }
            // `Int[e]` was once a cast.
            Op::Sig(SigId::INT) if self.world[left].ty.is_int() => return left,
            _ => {}
        }
        let readings = if target.op == Op::Choice { target.args.clone() } else { smallvec![right] };
        let left = self.expect(left, Sort::Relation);
        if self.is_invalid(left) {
            // With no argument to offer, a call that lacks one has no fault of its own.
            let is_faulty =
                matches!(self.world[right].op, Op::Error(_) | Op::Broken | Op::BrokenMacro(_) | Op::BadJoin);
            return self.broken([left].into_iter().chain(is_faulty.then_some(right)).collect(), span);
        }
        let joined = readings.into_iter().map(|reading| self.join_reading(left, reading, span)).collect();
        self.choice(joined, span)
    }

    fn join_reading(&mut self, left: TermId, right: TermId, span: Span) -> TermId {
        let reading = &self.world[right];
        let Op::PartialCall(func) = reading.op else {
            if matches!(reading.op, Op::Call(_)) && reading.ty.is_formula {
                return self.add(Op::BadJoin, smallvec![left, right], Type::default(), span);
            }
            return self.build(Op::Binary(BinaryOp::Join), smallvec![left, right], span);
        };
        let (args, weight) = (reading.args.iter().copied().chain([left]).collect(), reading.weight);
        let call = self.call(func, args, span);
        self.world[call].weight = weight + self.world[left].weight;
        call
    }

    fn call(&mut self, func: FuncId, args: Args, span: Span) -> TermId {
        if args.len() == self.world[func].params.len() && self.misfit(func, &args).is_none() {
            self.build(Op::Call(func), args, span)
        } else {
            self.add(Op::PartialCall(func), args, Type::default(), span)
        }
    }

    /// The position of the first argument that can never be a value of its parameter.
    pub(super) fn misfit(&self, func: FuncId, args: &[TermId]) -> Option<usize> {
        self.world[func].params.iter().zip(args).position(|(&param, &arg)| {
            let (param, arg) = (&self.world[param].ty, &self.world[arg].ty);
            !arg.shares_arity(param)
                || (arg.has_tuple() && param.has_tuple() && !self.world.hierarchy.intersects(arg, param))
        })
    }

    fn apply_macro(&mut self, id: MacroId, args: Args, span: Span) -> TermId {
        let module = self.world[id].module;
        let paragraph = &self.files.files[self.world[module].file].syntax.paragraphs[self.world[id].paragraph];
        let ParagraphKind::Macro(syntax) = &paragraph.kind else { unreachable!("a macro's paragraph is a macro") };
        if args.len() < syntax.params.len() {
            return self.add(Op::PartialMacro(id), args, Type::default(), span);
        }
        if self.context.macro_depth >= MAX_MACRO_DEPTH {
            let error = Diagnostic::error(
                codes::RECURSIVE_MACRO,
                span,
                format!("the macro `{}` expands without end", syntax.name.text),
            )
            .with_note(format!("macros may be nested {MAX_MACRO_DEPTH} deep, and cannot be recursive"));
            let fault = self.fault(error);
            return *self.runaway.insert(fault);
        }
        let args: Args = args
            .into_iter()
            .map(|arg| {
                let arg = self.settle(arg, Sort::Anything);
                self.strip(arg, self.world[arg].span)
            })
            .collect();
        if let Some(readings) = &mut self.readings {
            readings.used_macros.insert(syntax.name.span);
        }
        let inner = Context { macro_depth: self.context.macro_depth + 1, ..Context::new(module, Place::Body) };
        let outer = std::mem::replace(&mut self.context, inner);
        for (param, &arg) in syntax.params.iter().zip(&args) {
            self.bind(&param.text, arg);
        }
        let body = self.term(&syntax.body);
        self.context = outer;
        if matches!(self.world[body].op, Op::Error(_) | Op::Broken | Op::BrokenMacro(_) | Op::BadJoin) {
            // Marks the use, since the fault may lie in the arguments as much as in the macro.
            return self.add(Op::BrokenMacro(id), smallvec![body], Type::default(), span);
        }
        self.strip(body, span)
    }

    fn strip(&mut self, term: TermId, span: Span) -> TermId {
        if self.world[term].has_multiplicity { self.build(Op::Stripped, smallvec![term], span) } else { term }
    }
}
