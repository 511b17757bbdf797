//! Checks `let`, quantifiers and comprehensions.

use smallvec::smallvec;
use tombac_syntax::ast::{BinaryOp, Comparison, Decl, Expr, Multiplicity, Name, NaryOp, Quantifier};
use tombac_syntax::{Diagnostic, Span};

use super::state::{Checker, Sort};
use crate::codes;
use crate::world::{Args, Binder, Group, Op, SigId, TermId, Var, VarId};

impl Checker<'_> {
    /// Declares a variable for the values of a term. If that is ill-typed, uses of the name raise no more errors.
    pub fn declare_var(&mut self, name: &Name, value: TermId, may_vary: bool) -> VarId {
        let ty = self.world[value].ty.clone();
        let var = self.world.add_var(Var { name: name.text.clone(), span: name.span, ty, may_vary });
        self.bind_var(var);
        var
    }

    pub(super) fn let_in(&mut self, bindings: &[(Name, Expr)], body: &Expr, span: Span) -> TermId {
        let mut bound = Vec::new();
        for (name, value) in bindings {
            let value = self.settled(value, Sort::Value);
            bound.push((self.declare_var(name, value, self.world[value].may_vary), value));
        }
        let mut term = self.term(body);
        for (var, value) in bound.into_iter().rev() {
            self.retire(var, span, !self.is_invalid(term));
            term = self.build(Op::Let(var), smallvec![value, term], span);
        }
        term
    }

    /// Ends a variable's scope.
    fn retire(&mut self, var: VarId, binder: Span, warn_if_unused: bool) {
        let Var { name, span, .. } = self.world[var].clone();
        self.unbind(&name);
        if warn_if_unused && !self.used.contains(&var) {
            self.warn(Diagnostic::warning(
                codes::UNUSED_VARIABLE,
                span,
                format!("the variable `{name}` is never used"),
            ));
        }
        self.context.ended.insert(name, (span, binder));
    }

    /// A comprehension has no quantifier.
    pub(super) fn binder(
        &mut self,
        quantifier: Option<Quantifier>,
        decls: &[Decl],
        domain: Option<&Expr>,
        body: &Expr,
        span: Span,
    ) -> TermId {
        let (mut groups, mut args) = (Vec::new(), Args::new());
        for decl in decls {
            let bound = self.variable_bound(decl, matches!(quantifier, None | Some(Quantifier::Sum)));
            if let ([_], [name], None) = (decls, &decl.names[..], domain)
                && let Some(expansion) = self.over_meta(quantifier, name, bound, body, span)
            {
                return expansion;
            }
            let vars = decl.names.iter().map(|name| self.declare_var(name, bound, false)).collect();
            groups.push(Group { vars, disjoint: decl.disjoint && decl.names.len() > 1 });
            args.push(bound);
        }
        args.extend(domain.map(|domain| self.settled(domain, Sort::Formula)));
        args.push(self.settled(body, if quantifier == Some(Quantifier::Sum) { Sort::Int } else { Sort::Formula }));
        let is_valid = args.iter().all(|&arg| !self.is_invalid(arg));
        for group in &groups {
            // `some disj a, b: A {}` uses its variables to count.
            group
                .vars
                .iter()
                .for_each(|&var| self.retire(var, span, is_valid && quantifier.is_some() && !group.disjoint));
        }
        let binder = self.world.add_binder(Binder { quantifier, groups });
        self.build(Op::Bind(binder), args, span)
    }

    fn variable_bound(&mut self, decl: &Decl, atoms_only: bool) -> TermId {
        if let Some(error) = only_for_fields(decl) {
            return self.fault(error);
        }
        let bound = self.settled(&decl.bound, Sort::Bound);
        let bound = self.variable_multiplicity(bound);
        if !atoms_only || self.is_invalid(bound) || self.world[bound].op == Op::Multiplicity(Multiplicity::One) {
            return bound;
        }
        let message = "the variables of a comprehension or a sum range over single atoms";
        let help = match self.world[bound].ty.arity() {
            Some(1) => "leave out the multiplicity".to_owned(),
            _ => format!(
                "this has the type {}; declare one variable for each column",
                self.world.describe(&self.world[bound].ty)
            ),
        };
        self.fault(Diagnostic::error(codes::INVALID_DECLARATION, decl.bound.span, message).with_help(help))
    }

    /// Unlike a field, a variable for a relation keeps the multiplicities of a macro.
    pub fn variable_multiplicity(&mut self, bound: TermId) -> TermId {
        match &self.world[bound] {
            term if term.op == Op::Stripped && term.ty.arity() != Some(1) => term.args[0],
            _ => self.with_default_multiplicity(bound),
        }
    }

    /// Spells out a quantifier over meta atoms, since the `value` of each has a type of its own.
    fn over_meta(
        &mut self,
        quantifier: Option<Quantifier>,
        name: &Name,
        bound: TermId,
        body: &Expr,
        span: Span,
    ) -> Option<TermId> {
        let meta = self.world.meta?;
        let (world, term) = (&*self.world, &self.world[bound]);
        let is_meta = |sig: SigId| meta.iter().any(|&meta| world.hierarchy.is_within(sig, meta));
        if term.op != Op::Multiplicity(Multiplicity::One)
            || !matches!(quantifier, None | Some(Quantifier::All | Quantifier::Some))
            || !term.ty.has_tuple()
            || !term.ty.products.iter().all(|product| is_meta(product[0]))
        {
            return None;
        }
        let set = term.args[0];
        let atoms = meta.iter().flat_map(|&meta| &world[meta].children).copied();
        let atoms: Vec<SigId> = atoms.filter(|&atom| world.hierarchy.intersects(&world[atom].ty, &term.ty)).collect();
        let warnings = self.warnings.len();
        let mut cases = Args::new();
        for atom in atoms {
            let atom = self.leaf(Op::Sig(atom), name.span);
            self.bind(&name.text, atom);
            let body = self.settled(body, Sort::Formula);
            self.unbind(&name.text);
            let subset = Op::Binary(BinaryOp::Compare { op: Comparison::In, negated: false });
            let member = self.build(subset, smallvec![atom, set], name.span);
            let op =
                if quantifier == Some(Quantifier::All) { Op::Binary(BinaryOp::Implies) } else { Op::Nary(NaryOp::And) };
            let mut case = self.build(op, smallvec![member, body], span);
            if quantifier.is_none() {
                let none = self.leaf(Op::Sig(SigId::NONE), span);
                case = self.build(Op::IfElse, smallvec![case, atom, none], span);
            }
            cases.push(case);
        }
        self.warnings.truncate(warnings);
        let op = match quantifier {
            None if cases.is_empty() => return Some(self.leaf(Op::Sig(SigId::NONE), span)),
            None => NaryOp::Union,
            Some(Quantifier::All) => NaryOp::And,
            Some(_) => NaryOp::Or,
        };
        self.expansions.insert(span);
        Some(self.build(Op::Nary(op), cases, span))
    }
}

/// The error for a parameter or variable that is declared as only a field can be.
pub(super) fn only_for_fields(decl: &Decl) -> Option<Diagnostic> {
    let words = [
        (decl.private, "be `private`"),
        (decl.disjoint_values, "have `disj` after the colon"),
        (decl.defined, "be declared with `=`"),
    ];
    let (_, what) = words.iter().find(|(is_used, _)| *is_used)?;
    Some(Diagnostic::error(codes::INVALID_DECLARATION, decl.span, format!("only a field can {what}")))
}
