//! Checks predicates, functions, facts and assertions.

use smallvec::smallvec;
use tombac_syntax::Diagnostic;
use tombac_syntax::ast::{self, CommandTarget, Name, ParagraphKind};

use super::binders::only_for_fields;
use super::state::{Checker, Place, Sort};
use crate::codes;
use crate::declare::PendingSig;
use crate::diagnostics::repeated;
use crate::world::{FuncId, Group, ModuleId, Op, Summary, TermId};

impl<'a> Checker<'a> {
    fn func_syntax(&self, func: FuncId) -> &'a ast::Func {
        let func = &self.world[func];
        match &self.files.files[self.world[func.module].file].syntax.paragraphs[func.paragraph].kind {
            ParagraphKind::Func(syntax) => syntax,
            _ => unreachable!("a function's paragraph is a function"),
        }
    }

    pub fn declare_func(&mut self, func: FuncId) {
        self.spend(1);
        if self.stopped.is_some() {
            return;
        }
        let (syntax, module) = (self.func_syntax(func), self.world[func].module);
        self.enter(module, Place::Header);
        let errors = self.errors.len();
        self.errors.extend(repeated("parameter", syntax.params.iter().flat_map(|decl| &decl.names)));
        self.errors.extend(syntax.params.iter().filter_map(only_for_fields));
        let mut is_broken = false;
        let mut groups = Vec::new();
        if let Some(receiver) = &syntax.receiver {
            let sig = ast::Expr { kind: ast::ExprKind::Name(receiver.text.clone()), span: receiver.span };
            let this = Name { text: "this".into(), span: receiver.span };
            groups.push(self.declare_params(&[this], false, &sig, &mut is_broken));
        }
        for decl in &syntax.params {
            groups.push(self.declare_params(&decl.names, decl.disjoint, &decl.bound, &mut is_broken));
        }
        let returns = syntax.returns.as_ref().map(|returns| self.header_bound(returns, &mut is_broken));
        let declared = &mut self.world[func];
        declared.params = groups.iter().flat_map(|(group, _)| &group.vars).copied().collect();
        (declared.groups, declared.returns) = (groups, returns);
        declared.is_broken = is_broken || self.errors.len() > errors;
    }

    fn declare_params(
        &mut self,
        names: &[Name],
        disjoint: bool,
        bound: &ast::Expr,
        is_broken: &mut bool,
    ) -> (Group, TermId) {
        let bound = self.header_bound(bound, is_broken);
        let vars = names.iter().map(|name| self.declare_var(name, bound, true)).collect();
        (Group { vars, disjoint: disjoint && names.len() > 1 }, bound)
    }

    fn header_bound(&mut self, expr: &ast::Expr, is_broken: &mut bool) -> TermId {
        let Some(bound) = self.check(expr, Sort::Bound) else {
            *is_broken = true;
            return self.broken(smallvec![], expr.span);
        };
        self.reject_calls(bound, expr);
        let temporal = self.world.descendants(bound).find(|term| term.op.is_temporal());
        let message = "a temporal operator cannot stand in the type of a parameter or result";
        self.errors.extend(temporal.map(|term| Diagnostic::error(codes::INVALID_DECLARATION, term.span, message)));
        self.variable_multiplicity(bound)
    }

    /// A name in a declaration is never a call, but one may come in through a macro.
    pub fn reject_calls(&mut self, bound: TermId, expr: &ast::Expr) {
        if self.world.descendants(bound).any(|term| matches!(term.op, Op::Call(_))) {
            self.errors.push(Diagnostic::error(
                codes::INVALID_DECLARATION,
                expr.span,
                "a declaration cannot call a predicate or a function",
            ));
        }
    }

    pub fn define_func(&mut self, func: FuncId) {
        let (syntax, returns) = (self.func_syntax(func), self.world[func].returns);
        self.enter(self.world[func].module, Place::Body);
        self.world[func].params.clone().into_iter().for_each(|param| self.bind_var(param));
        let Some(body) = self.check(&syntax.body, if returns.is_some() { Sort::Relation } else { Sort::Formula })
        else {
            return;
        };
        if let Some(returns) = returns.filter(|&returns| !self.world[returns].ty.is_invalid()) {
            let (declared, actual, span) = (&self.world[returns].ty, &self.world[body].ty, self.world[body].span);
            let message = |verb: &str| {
                let (actual, declared) = (self.world.describe(actual), self.world.describe(declared));
                format!(
                    "the body of `{}` has the type {actual}, which {verb} its result type {declared}",
                    syntax.name.text
                )
            };
            if declared.arity() != actual.arity() {
                let error = Diagnostic::error(codes::ARITY_MISMATCH, span, message("differs in arity from"));
                self.errors.push(error.with_label(self.world[returns].span, "the result is declared here"));
            } else if declared.has_tuple() && actual.has_tuple() && !self.world.hierarchy.intersects(declared, actual) {
                self.warn(Diagnostic::warning(codes::DISJOINT_TYPES, span, message("shares no tuple with")));
            }
        }
        let mut summary = Summary::default();
        summary.add_term(self.world, body);
        (self.world[func].body, self.world[func].summary) = (Some(body), summary);
    }

    /// Checks the library functions that have come into use since the last time.
    pub fn define_callees(&mut self) {
        while self.searched < self.world.terms.len() && self.errors.is_empty() && self.stopped.is_none() {
            if let Op::Call(func) = self.world.terms[self.searched].op {
                self.require_body(func);
            }
            self.searched += 1;
        }
    }

    pub fn require_body(&mut self, func: FuncId) {
        if self.world[func].body.is_none() && self.files.is_builtin(self.world[func].span) {
            self.define_func(func);
        }
    }

    pub fn define_facts(&mut self, sigs: &[PendingSig]) {
        for &PendingSig { id, syntax } in sigs {
            let Some(fact) = &syntax.fact else { continue };
            self.enter(self.world[id].module, Place::Within(id));
            let this = if self.world[id].is_one() { Op::Sig(id) } else { Op::Var(self.this_of(id)) };
            let this = self.leaf(this, self.world[id].span);
            self.bind("this", this);
            self.world[id].fact = self.check(fact, Sort::Formula);
        }
        for module in (0..self.world.modules.len() as u32).map(ModuleId) {
            let file = &self.files.files[self.world[module].file];
            for paragraph in &file.syntax.paragraphs {
                self.enter(module, Place::Body);
                match &paragraph.kind {
                    ParagraphKind::Fact(fact) => {
                        let body = self.check(&fact.body, Sort::Formula);
                        let body = body.map(|body| self.where_present(paragraph.presence.as_ref(), body));
                        self.world.facts.extend(body.map(|body| (body, module)));
                    }
                    ParagraphKind::Sig(sig) if file.syntax.uses_variation => self.optional_sig(sig, paragraph),
                    ParagraphKind::Assert(assertion) => {
                        let body = self.check(&assertion.body, Sort::Formula);
                        if let Some(name) = &assertion.name {
                            let id = self.world[module].asserts[&name.text];
                            self.world[id].body = body;
                        }
                    }
                    // The commands of an opened module are never run, but must make sense.
                    ParagraphKind::Command(ast::Command { target: CommandTarget::Block(block), .. })
                        if module != ModuleId::ROOT && !file.is_builtin() =>
                    {
                        self.check(block, Sort::Formula);
                    }
                    _ => {}
                }
            }
        }
    }
}
