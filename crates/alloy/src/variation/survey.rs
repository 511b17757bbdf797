//! One walk over the syntax, which lists every `?` construct and under what condition each name is mentioned.

use tombac_syntax::ast::{
    self, BinaryOp, Builtin, Choice, CommandTarget, Condition, Decl, Expr, ExprKind, Multiplicity, Name, Paragraph,
    ParagraphKind, Presence, ScopeKind, SigParent, UnaryOp,
};
use tombac_syntax::{Diagnostic, Span};

use super::site::{Place, Shape, Site, Survey};
use super::space::{Set, Space};
use crate::codes;
use crate::modules::Files;
use crate::stack::deeper;

struct Walk<'a> {
    space: &'a mut Space,
    survey: Survey,
    valid: Set,
    place: Place,
    /// The sites around the current place.
    enclosing: Vec<usize>,
    is_in_root: bool,
    in_header: bool,
    in_callee: bool,
}

pub(super) fn survey(files: &Files, space: &mut Space, valid: Set) -> Survey {
    let place = Place { when: valid, command: None };
    let mut walk = Walk {
        space,
        survey: Survey::default(),
        valid,
        place,
        enclosing: Vec::new(),
        is_in_root: true,
        in_header: false,
        in_callee: false,
    };
    for file in files.files.iter().filter(|file| !file.is_builtin()) {
        walk.is_in_root = file.id.0 == 0;
        let is_chained = |next: &Paragraph| matches!(&next.kind, ParagraphKind::Command(command) if command.chained);
        for group in file.syntax.paragraphs.chunk_by(|_, next| is_chained(next)) {
            match group[0].kind {
                ParagraphKind::Command(_) => walk.commands(group),
                _ => walk.paragraph(&group[0]),
            }
        }
        let is_global = file.syntax.uses_meta || file.syntax.older.is_some();
        walk.survey.is_fragile |= is_global;
        walk.survey.are_commands_linked |= is_global;
    }
    walk.survey
}

impl Walk<'_> {
    fn set(&mut self, condition: &Condition) -> Set {
        self.space.satisfying(condition).map_err(|error| self.survey.errors.push(error)).unwrap_or(Set::ALL)
    }

    fn add(&mut self, span: Span, shape: Shape, cases: Vec<Set>, is_structural: bool, names: &[Name]) -> usize {
        self.survey.sites.push(Site { span, shape, place: self.place, cases, is_structural, names: names.to_vec() });
        self.survey.sites.len() - 1
    }

    /// Visits the text that a site has in one case.
    fn inside(&mut self, site: usize, case: usize, span: Span, dead: &str, visit: impl FnOnce(&mut Self)) {
        let (outer, case) = (self.place, self.survey.sites[site].cases[case]);
        self.place.when = self.space.and(outer.when, case);
        if self.place.when.is_empty() && !outer.when.is_empty() {
            let reason = match () {
                () if case.is_empty() => "its condition is never true",
                () if !self.space.meets(case, self.valid) => "`?require` rules out its condition",
                () => "the conditions around it rule out its own",
            };
            self.survey.warnings.push(Diagnostic::warning(codes::DEAD_VARIANT, span, dead).with_note(reason));
        }
        self.enclosing.push(site);
        visit(self);
        self.enclosing.pop();
        self.place = outer;
    }

    fn optional(
        &mut self,
        presence: Option<&Presence>,
        (span, names, is_structural): (Span, &[Name], bool),
        shape: impl FnOnce(Span) -> Shape,
        visit: impl FnOnce(&mut Self),
    ) {
        let visit = |walk: &mut Self| {
            names.iter().for_each(|name| walk.mention(&name.text));
            visit(walk);
        };
        let Some(presence) = presence else { return visit(self) };
        let present = self.set(&presence.condition);
        let cases = vec![present, self.space.minus(Set::ALL, present)];
        let site = self.add(span, shape(presence.span), cases, is_structural, names);
        self.inside(
            site,
            0,
            presence.span,
            "this is absent in every configuration, so it can never be selected",
            visit,
        );
    }

    fn mention(&mut self, name: &str) {
        // The name of a field may hold a slash, so each ending counts.
        for start in [0].into_iter().chain(name.match_indices('/').map(|(at, _)| at + 1)) {
            let places = self.survey.mentions.entry(name[start..].to_owned()).or_default();
            if places.last() != Some(&self.place) {
                places.push(self.place);
            }
        }
    }

    fn make_enclosing_structural(&mut self) {
        for &site in &self.enclosing {
            self.survey.sites[site].is_structural = true;
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let (presence, span) = (paragraph.presence.as_ref(), paragraph.span);
        let (inert, one) = (|marker| Shape::Inert { marker }, std::slice::from_ref);
        self.in_callee =
            matches!(paragraph.kind, ParagraphKind::Func(_) | ParagraphKind::Macro(_) | ParagraphKind::Assert(_));
        match &paragraph.kind {
            ParagraphKind::Open(open) => self.optional(presence, (span, &[], true), inert, |walk| {
                open.args.iter().for_each(|arg| walk.mention(&arg.text));
            }),
            ParagraphKind::Enum(declared) => {
                let names = [one(&declared.name), &declared.members].concat();
                self.optional(presence, (span, &names, true), inert, |_| {});
            }
            ParagraphKind::Sig(sig) => {
                // Only these behave when empty as if they were not there.
                let is_simple =
                    matches!(sig.parent, SigParent::None | SigParent::In(_)) && sig.multiplicity.is_none() && !sig.var;
                let shape = |marker| Shape::Constraining { marker, is_sig: true, is_var: false };
                self.optional(presence, (span, &sig.names, !is_simple), shape, |walk| walk.sig(sig));
            }
            ParagraphKind::Fact(fact) => {
                let shape = |marker| Shape::Constraining { marker, is_sig: false, is_var: false };
                self.optional(presence, (span, &[], false), shape, |walk| walk.expr(&fact.body));
            }
            ParagraphKind::Assert(claim) => {
                self.optional(presence, (span, claim.name.as_slice(), false), inert, |walk| walk.expr(&claim.body));
            }
            ParagraphKind::Func(func) => self.optional(presence, (span, one(&func.name), false), inert, |walk| {
                func.receiver.iter().for_each(|receiver| walk.mention(&receiver.text));
                func.params.iter().map(|decl| &decl.bound).chain(&func.returns).for_each(|bound| walk.header(bound));
                walk.expr(&func.body);
            }),
            ParagraphKind::Macro(each) => {
                self.optional(presence, (span, one(&each.name), false), inert, |walk| walk.expr(&each.body));
            }
            ParagraphKind::Dimension(_) | ParagraphKind::Require(_) => {
                self.add(span, Shape::Directive, vec![Set::ALL], false, &[]);
            }
            ParagraphKind::Command(_) => self.commands(std::slice::from_ref(paragraph)),
        }
    }

    fn sig(&mut self, sig: &ast::Sig) {
        self.note_var(sig.var);
        match &sig.parent {
            SigParent::None => {}
            SigParent::Extends(parent) => self.mention(&parent.text),
            SigParent::In(parents) | SigParent::Equals(parents) => parents.iter().for_each(|p| self.mention(&p.text)),
        }
        for field in &sig.fields {
            let Decl { presence, var: is_var, defined, names, bound, span, .. } = field;
            let shape = |marker| Shape::Constraining { marker, is_sig: false, is_var: *is_var };
            // A field is absent with its signature.
            self.enclosing.iter().for_each(|&site| self.survey.sites[site].names.extend_from_slice(names));
            if *is_var && presence.is_none() {
                self.make_enclosing_structural();
            }
            self.optional(presence.as_ref(), (*span, names, *defined), shape, |walk| {
                walk.note_var(*is_var);
                walk.header(bound);
            });
        }
        sig.fact.iter().for_each(|fact| self.expr(fact));
    }

    fn note_var(&mut self, is_var: bool) {
        // A module may be opened in some configurations only.
        self.survey.has_fixed_var |= is_var && self.enclosing.is_empty() && self.is_in_root;
    }

    fn commands(&mut self, chain: &[Paragraph]) {
        let links =
            || chain.iter().filter_map(|link| if let ParagraphKind::Command(c) = &link.kind { Some(c) } else { None });
        let (mut present, mut markers, mut expect) = (Set::ALL, Vec::new(), None);
        for limit in chain[0].presence.iter().chain(links().flat_map(|link| &link.with)) {
            let set = self.set(&limit.condition);
            present = self.space.and(present, set);
            markers.push(limit.span);
        }
        for link in links() {
            // As with `expect`, only the last of a chain counts.
            markers.extend(expect.map(|(span, _)| span));
            expect = link.expect_when.as_ref().map(|marker| (marker.span, self.set(&marker.condition)));
            if let (Some((span, _)), Some(_)) = (expect, link.expect) {
                self.survey.errors.push(Diagnostic::error(
                    codes::CONFLICTING_EXPECTATIONS,
                    span,
                    "a command cannot have both `expect` and `?expect`",
                ));
            }
        }
        let is_sized = |scope: &ast::Scope| matches!(scope.kind, ScopeKind::Sig { .. });
        let lacks_default_scope = links().any(|link| link.overall.is_none() && link.scopes.iter().any(is_sized));
        let span = chain[0].span.to(chain[chain.len() - 1].span);
        let cases = vec![present, self.space.minus(Set::ALL, present)];
        (self.place.command, self.in_callee) = (self.is_in_root.then_some(span), false);
        let site = self.add(span, Shape::Command { markers, expect, lacks_default_scope }, cases, false, &[]);
        self.inside(site, 0, span, "no configuration has this command, so it can never be selected", |walk| {
            links().for_each(|link| walk.link(link));
        });
        self.place.command = None;
    }

    fn link(&mut self, link: &ast::Command) {
        match &link.target {
            CommandTarget::Name(name) => self.mention(&name.text),
            CommandTarget::Block(block) => self.expr(block),
        }
        for scope in &link.scopes {
            if let ScopeKind::Sig { name, .. } | ScopeKind::IntSubset { name, .. } = &scope.kind {
                self.mention(&name.text);
            }
            if let ScopeKind::Int(ints) | ScopeKind::IntSubset { scope: ints, .. } = &scope.kind {
                self.survey.is_fragile |= ints.atoms.contains(&ast::IntAtoms::Literals);
            }
        }
    }

    fn header(&mut self, bound: &Expr) {
        self.in_header = true;
        self.expr(bound);
        self.in_header = false;
    }

    fn expr(&mut self, expr: &Expr) {
        use BinaryOp::{Releases, Sequence, Since, Triggered, Until};
        use UnaryOp::{After, Always, Before, Eventually, Historically, Once, Prime};
        self.survey.has_temporal_operator |= matches!(
            expr.kind,
            ExprKind::Unary(Prime | Always | Eventually | After | Historically | Once | Before, _)
                | ExprKind::Binary(Until | Releases | Since | Triggered | Sequence, ..)
        );
        deeper(|| match &expr.kind {
            ExprKind::Name(name) | ExprKind::At(name) => self.mention(name),
            ExprKind::Builtin(Builtin::TotalOrder) => self.survey.is_fragile = true,
            ExprKind::Builtin(_) | ExprKind::Number(_) => {}
            // A string is an atom only where a fact or the command reaches it.
            ExprKind::String(_) => {
                self.make_enclosing_structural();
                self.survey.is_fragile |= self.in_callee;
            }
            ExprKind::Multiplicity(multiplicity, inner) => {
                // The keyword opens a module for the whole file.
                if *multiplicity == Multiplicity::Seq {
                    self.make_enclosing_structural();
                    self.survey.are_commands_linked |= self.place.command.is_some();
                }
                self.expr(inner);
            }
            ExprKind::Unary(_, inner) => self.expr(inner),
            ExprKind::Binary(_, left, right) | ExprKind::Arrow { left, right, .. } => self.exprs([&**left, right]),
            ExprKind::Nary(_, items) | ExprKind::Block(items) => self.exprs(items),
            ExprKind::Apply { target, args } => self.exprs([&**target].into_iter().chain(args)),
            ExprKind::IfElse { condition, then, otherwise } => self.exprs([&**condition, then, otherwise]),
            ExprKind::Let { bindings, body } => self.exprs(bindings.iter().map(|(_, value)| value).chain([&**body])),
            ExprKind::Quantified { decls, domain, body, .. } => {
                self.exprs(decls.iter().map(|decl| &decl.bound).chain(domain.as_deref()).chain([&**body]));
            }
            ExprKind::Comprehension { decls, body } => {
                self.exprs(decls.iter().map(|decl| &decl.bound).chain([&**body]))
            }
            ExprKind::Optional { presence, block } => {
                let whole = (expr.span, &[][..], self.in_header);
                self.optional(Some(presence), whole, |marker| Shape::Block { marker }, |walk| walk.expr(block));
            }
            ExprKind::Choice(choice) => self.choice(choice, expr.span),
        });
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn choice(&mut self, choice: &Choice, span: Span) {
        let alternatives = match choice {
            Choice::Binary { condition, then, otherwise } => {
                let set = self.set(condition);
                vec![(set, then), (self.space.minus(Set::ALL, set), otherwise)]
            }
            Choice::Tagged { dimension, alternatives, otherwise } => {
                match self.tagged(dimension, alternatives, otherwise.as_ref(), span) {
                    Ok(alternatives) => alternatives,
                    Err(error) => return self.survey.errors.push(error),
                }
            }
        };
        let shape = Shape::Choice { alternatives: alternatives.iter().map(|(_, value)| value.span).collect() };
        let site = self.add(span, shape, alternatives.iter().map(|&(set, _)| set).collect(), self.in_header, &[]);
        for (case, (_, value)) in alternatives.into_iter().enumerate() {
            self.inside(site, case, value.span, "this alternative can never be selected", |walk| walk.expr(value));
        }
    }

    fn tagged<'e>(
        &mut self,
        name: &Name,
        alternatives: &'e [(Name, Expr)],
        otherwise: Option<&'e Expr>,
        span: Span,
    ) -> Result<Vec<(Set, &'e Expr)>, Diagnostic> {
        let dimension = self.space.dimension_named(name)?;
        let (mut left, mut cases) = (Set::ALL, Vec::new());
        for (tag, value) in alternatives {
            let (_, index) = self.space.setting(name, Some(tag))?;
            let set = self.space.with_value(dimension, index);
            if !self.space.meets(left, set) {
                return Err(Diagnostic::error(
                    codes::INVALID_CHOICE,
                    tag.span,
                    format!("the tag `{}` has two alternatives", tag.text),
                ));
            }
            left = self.space.minus(left, set);
            cases.push((set, value));
        }
        let uncovered = self.space.and(left, self.place.when);
        if otherwise.is_none() && !uncovered.is_empty() {
            let tag = &self.space.dimensions()[dimension].tags[self.space.first(uncovered)[dimension]];
            return Err(Diagnostic::error(
                codes::INVALID_CHOICE,
                span,
                format!("this choice has no alternative for `{}.{tag}`", name.text),
            )
            .with_help("add one, or end with `else: ...`"));
        }
        cases.extend(otherwise.map(|value| (left, value)));
        Ok(cases)
    }
}
