//! One walk over the syntax, which lists every `?` construct and under what condition each name is mentioned.

use tombac_syntax::ast::{
    self, BinaryOp, Builtin, Choice, CommandTarget, Condition, Decl, Expr, ExprKind, Multiplicity, Name, Paragraph,
    ParagraphKind, Presence, ScopeKind, SigParent, UnaryOp,
};
use tombac_syntax::{Diagnostic, Span};

use super::conditions;
use super::points::{Place, PointKind, Variability, VariationPoint};
use crate::codes;
use crate::modules::Files;
use crate::stack::deeper;
use tombac_frontend::family::{Set, Space};

struct Walk<'a> {
    space: &'a mut Space,
    variability: Variability,
    valid: Set,
    place: Place,
    /// The points around the current place.
    enclosing: Vec<usize>,
    is_in_root: bool,
    in_header: bool,
    in_callee: bool,
}

pub(super) fn variability(files: &Files, space: &mut Space, valid: Set) -> Variability {
    let place = Place { presence: Set::ALL, command: None };
    let mut walk = Walk {
        space,
        variability: Variability::default(),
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
        walk.variability.is_all_structural |= is_global;
        walk.variability.are_commands_linked |= is_global;
    }
    walk.variability
}

impl Walk<'_> {
    fn set(&mut self, condition: &Condition) -> Set {
        conditions::satisfying(self.space, condition)
            .map_err(|error| self.variability.errors.push(error))
            .unwrap_or(Set::ALL)
    }

    fn add(&mut self, span: Span, kind: PointKind, cases: Vec<Set>, is_structural: bool, names: &[Name]) -> usize {
        self.variability.points.push(VariationPoint {
            span,
            kind,
            place: self.place,
            cases,
            is_structural,
            names: names.to_vec(),
        });
        self.variability.points.len() - 1
    }

    /// Visits the text that a point has in one case.
    fn inside(&mut self, point: usize, case: usize, span: Span, dead: &str, visit: impl FnOnce(&mut Self)) {
        let (outer, case) = (self.place, self.variability.points[point].cases[case]);
        self.place.presence = self.space.and(outer.presence, case);
        if !self.space.intersects(self.valid, self.place.presence) && self.space.intersects(self.valid, outer.presence)
        {
            let reason = match () {
                () if case.is_empty() => "its condition is never true",
                () if !self.space.intersects(self.valid, case) => "`?require` rules out its condition",
                () => "the conditions around it rule out its own",
            };
            self.variability.warnings.push(Diagnostic::warning(codes::DEAD_VARIANT, span, dead).with_note(reason));
        }
        self.enclosing.push(point);
        visit(self);
        self.enclosing.pop();
        self.place = outer;
    }

    fn optional(
        &mut self,
        presence: Option<&Presence>,
        (span, names, is_structural): (Span, &[Name], bool),
        kind: impl FnOnce(Span) -> PointKind,
        visit: impl FnOnce(&mut Self),
    ) {
        let visit = |walk: &mut Self| {
            names.iter().for_each(|name| walk.mention(&name.text));
            visit(walk);
        };
        let Some(presence) = presence else { return visit(self) };
        let present = self.set(&presence.condition);
        let cases = vec![present, self.space.not(present)];
        let point = self.add(span, kind(presence.span), cases, is_structural, names);
        self.inside(
            point,
            0,
            presence.span,
            "this is absent in every configuration, so it can never be selected",
            visit,
        );
    }

    fn mention(&mut self, name: &str) {
        // The name of a field may hold a slash, so each ending counts.
        for start in [0].into_iter().chain(name.match_indices('/').map(|(at, _)| at + 1)) {
            let places = self.variability.mentions.entry(name[start..].to_owned()).or_default();
            if places.last() != Some(&self.place) {
                places.push(self.place);
            }
        }
    }

    fn make_enclosing_structural(&mut self) {
        for &point in &self.enclosing {
            self.variability.points[point].is_structural = true;
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let (presence, span) = (paragraph.presence.as_ref(), paragraph.span);
        let (definition, one) = (|marker| PointKind::Definition { marker }, std::slice::from_ref);
        self.in_callee =
            matches!(paragraph.kind, ParagraphKind::Func(_) | ParagraphKind::Macro(_) | ParagraphKind::Assert(_));
        match &paragraph.kind {
            ParagraphKind::Open(open) => self.optional(presence, (span, &[], true), definition, |walk| {
                open.args.iter().for_each(|arg| walk.mention(&arg.text));
            }),
            ParagraphKind::Enum(declared) => {
                let names = [one(&declared.name), &declared.members].concat();
                self.optional(presence, (span, &names, true), definition, |_| {});
            }
            ParagraphKind::Sig(sig) => {
                // Only these behave when empty as if they were not there.
                let is_simple =
                    matches!(sig.parent, SigParent::None | SigParent::In(_)) && sig.multiplicity.is_none() && !sig.var;
                let kind = |marker| PointKind::Constraint { marker, is_sig: true, is_var: false };
                self.optional(presence, (span, &sig.names, !is_simple), kind, |walk| walk.sig(sig));
            }
            ParagraphKind::Fact(fact) => {
                let kind = |marker| PointKind::Constraint { marker, is_sig: false, is_var: false };
                self.optional(presence, (span, &[], false), kind, |walk| walk.expr(&fact.body));
            }
            ParagraphKind::Assert(claim) => {
                self.optional(presence, (span, claim.name.as_slice(), false), definition, |walk| {
                    walk.expr(&claim.body)
                });
            }
            ParagraphKind::Func(func) => self.optional(presence, (span, one(&func.name), false), definition, |walk| {
                func.receiver.iter().for_each(|receiver| walk.mention(&receiver.text));
                func.params.iter().map(|decl| &decl.bound).chain(&func.returns).for_each(|bound| walk.header(bound));
                walk.expr(&func.body);
            }),
            ParagraphKind::Macro(each) => {
                self.optional(presence, (span, one(&each.name), false), definition, |walk| walk.expr(&each.body));
            }
            ParagraphKind::Dimension(_) | ParagraphKind::Require(_) => {
                self.add(span, PointKind::Directive, vec![Set::ALL], false, &[]);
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
            let kind = |marker| PointKind::Constraint { marker, is_sig: false, is_var: *is_var };
            // A field is absent with its signature.
            self.enclosing.iter().for_each(|&point| self.variability.points[point].names.extend_from_slice(names));
            if *is_var && presence.is_none() {
                self.make_enclosing_structural();
            }
            self.optional(presence.as_ref(), (*span, names, *defined), kind, |walk| {
                walk.note_var(*is_var);
                walk.header(bound);
            });
        }
        sig.fact.iter().for_each(|fact| self.expr(fact));
    }

    fn note_var(&mut self, is_var: bool) {
        // A module may be opened in some configurations only.
        self.variability.has_unconditional_var |= is_var && self.enclosing.is_empty() && self.is_in_root;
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
                self.variability.errors.push(Diagnostic::error(
                    codes::CONFLICTING_EXPECTATIONS,
                    span,
                    "a command cannot have both `expect` and `?expect`",
                ));
            }
        }
        let is_sized = |scope: &ast::Scope| matches!(scope.kind, ScopeKind::Sig { .. });
        let lacks_default_scope = links().any(|link| link.overall.is_none() && link.scopes.iter().any(is_sized));
        let span = chain[0].span.to(chain[chain.len() - 1].span);
        let cases = vec![present, self.space.not(present)];
        (self.place.command, self.in_callee) = (self.is_in_root.then_some(span), false);
        let point = self.add(span, PointKind::Command { markers, expect, lacks_default_scope }, cases, false, &[]);
        self.inside(point, 0, span, "no configuration has this command, so it can never be selected", |walk| {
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
                self.variability.is_all_structural |= ints.atoms.contains(&ast::IntAtoms::Literals);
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
        self.variability.has_temporal_operator |= matches!(
            expr.kind,
            ExprKind::Unary(Prime | Always | Eventually | After | Historically | Once | Before, _)
                | ExprKind::Binary(Until | Releases | Since | Triggered | Sequence, ..)
        );
        deeper(|| match &expr.kind {
            ExprKind::Name(name) | ExprKind::At(name) => self.mention(name),
            ExprKind::Builtin(Builtin::TotalOrder) => self.variability.is_all_structural = true,
            ExprKind::Builtin(_) | ExprKind::Number(_) => {}
            // A string is an atom only where a fact or the command reaches it.
            ExprKind::String(_) => {
                self.make_enclosing_structural();
                self.variability.is_all_structural |= self.in_callee;
            }
            ExprKind::Multiplicity(multiplicity, inner) => {
                // The keyword opens a module for the whole file.
                if *multiplicity == Multiplicity::Seq {
                    self.make_enclosing_structural();
                    self.variability.are_commands_linked |= self.place.command.is_some();
                }
                self.expr(inner);
            }
            ExprKind::Unary(_, inner) => self.expr(inner),
            ExprKind::Binary(_, left, right) | ExprKind::Arrow { left, right, .. } => self.exprs([&**left, right]),
            ExprKind::Nary(_, items) | ExprKind::Block(items) => self.exprs(items),
            ExprKind::Apply { target, args } => self.exprs([&**target].into_iter().chain(args)),
            ExprKind::IfElse { condition, then, otherwise } => self.exprs([&**condition, then, otherwise]),
            ExprKind::Let { bindings, body } | ExprKind::Shared { bindings, body } => {
                self.exprs(bindings.iter().map(|(_, value)| value).chain([&**body]))
            }
            ExprKind::Quantified { decls, domain, body, .. } => {
                self.exprs(decls.iter().map(|decl| &decl.bound).chain(domain.as_deref()).chain([&**body]));
            }
            ExprKind::Comprehension { decls, body } => {
                self.exprs(decls.iter().map(|decl| &decl.bound).chain([&**body]))
            }
            ExprKind::Optional { presence, block } => {
                let whole = (expr.span, &[][..], self.in_header);
                self.optional(Some(presence), whole, |marker| PointKind::Block { marker }, |walk| walk.expr(block));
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
                vec![(set, then), (self.space.not(set), otherwise)]
            }
            Choice::Tagged { dimension, alternatives, otherwise } => {
                match self.tagged(dimension, alternatives, otherwise.as_ref(), span) {
                    Ok(alternatives) => alternatives,
                    Err(error) => return self.variability.errors.push(error),
                }
            }
        };
        let kind = PointKind::Choice { alternatives: alternatives.iter().map(|(_, value)| value.span).collect() };
        let point = self.add(span, kind, alternatives.iter().map(|&(set, _)| set).collect(), self.in_header, &[]);
        for (case, (_, value)) in alternatives.into_iter().enumerate() {
            self.inside(point, case, value.span, "this alternative can never be selected", |walk| walk.expr(value));
        }
    }

    fn tagged<'e>(
        &mut self,
        name: &Name,
        alternatives: &'e [(Name, Expr)],
        otherwise: Option<&'e Expr>,
        span: Span,
    ) -> Result<Vec<(Set, &'e Expr)>, Diagnostic> {
        let dimension = conditions::dimension_named(self.space, name)?;
        let (mut left, mut cases) = (Set::ALL, Vec::new());
        for (tag, value) in alternatives {
            let set = self.space.with(conditions::setting(self.space, name, Some(tag))?);
            if !self.space.intersects(left, set) {
                return Err(Diagnostic::error(
                    codes::INVALID_CHOICE,
                    tag.span,
                    format!("the tag `{}` has two alternatives", tag.text),
                ));
            }
            left = self.space.minus(left, set);
            cases.push((set, value));
        }
        let uncovered = self.space.and(left, self.place.presence);
        if otherwise.is_none() && self.space.intersects(self.valid, uncovered) {
            let uncovered = self.space.and(self.valid, uncovered);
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
