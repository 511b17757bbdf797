//! Checks the `?` constructs that a member of a family keeps. They become conditionals over switches.

use rustc_hash::FxHashSet;
use smallvec::smallvec;
use tombac_syntax::Span;
use tombac_syntax::ast::{
    BinaryOp, Choice, Condition, ConditionKind, Expr, Name, NaryOp, Paragraph, Presence, Sig, SigParent, UnaryOp,
};

use super::state::{Checker, Place, Sort};
use crate::stack::deeper;
use crate::world::{Args, Op, SigId, TermId};

impl Checker<'_> {
    fn switch(&mut self, dimension: &Name, tag: Option<&Name>) -> TermId {
        let name = (dimension.text.clone(), tag.map(|tag| tag.text.clone()));
        let (index, _) = self.world.switches.names.insert_full(name);
        self.leaf(Op::Switch(index as u32), dimension.span)
    }

    fn condition(&mut self, condition: &Condition) -> TermId {
        let (op, operands): (Op, Vec<&Condition>) = match &condition.kind {
            ConditionKind::Option { dimension, tag } => return self.switch(dimension, tag.as_ref()),
            ConditionKind::Constant(value) => (Op::Nary(if *value { NaryOp::And } else { NaryOp::Or }), Vec::new()),
            ConditionKind::Not(inner) => (Op::Unary(UnaryOp::Not), vec![inner]),
            ConditionKind::And(parts) => (Op::Nary(NaryOp::And), parts.iter().collect()),
            ConditionKind::Or(parts) => (Op::Nary(NaryOp::Or), parts.iter().collect()),
            ConditionKind::Implies(left, right) => (Op::Binary(BinaryOp::Implies), vec![left, right]),
            ConditionKind::Iff(left, right) => (Op::Binary(BinaryOp::Iff), vec![left, right]),
        };
        let args = operands.into_iter().map(|operand| deeper(|| self.condition(operand))).collect();
        self.build(op, args, condition.span)
    }

    /// A formula that is true where it is absent.
    pub fn where_present(&mut self, presence: Option<&Presence>, formula: TermId) -> TermId {
        let Some(presence) = presence else { return formula };
        let args = smallvec![self.condition(&presence.condition), formula];
        self.build(Op::Binary(BinaryOp::Implies), args, presence.span.to(self.world[formula].span))
    }

    /// Nothing mentions a signature or field where it is absent, so it may then hold anything. That lets one instance
    /// serve the configurations with it and those without.
    pub fn optional_sig(&mut self, syntax: &Sig, paragraph: &Paragraph) {
        for decl in &syntax.fields {
            let condition = decl.presence.as_ref().map(|presence| self.condition(&presence.condition));
            self.world.switches.fields.extend(condition.map(|condition| (decl.span, condition)));
        }
        let (Some(presence), SigParent::None) = (&paragraph.presence, &syntax.parent) else { return };
        for name in &syntax.names {
            let sig = self.leaf(Op::Sig(self.world[self.context.module].sigs[&name.text]), presence.span);
            let is_empty = self.build(Op::Unary(UnaryOp::No), smallvec![sig], presence.span);
            let args = smallvec![self.condition(&presence.condition), is_empty];
            let fact = self.build(Op::Nary(NaryOp::Or), args, presence.span);
            self.world.switches.emptiness.push((fact, self.context.module));
        }
    }

    /// The exception: the atoms of a top-level signature can be seen through `univ`.
    pub fn empty_absent_sigs(&mut self) {
        let world = &mut *self.world;
        let sees_univ = |op| matches!(op, Op::Sig(SigId::UNIV) | Op::Iden | Op::Unary(UnaryOp::ReflexiveClosure));
        let is_in_univ = |sig: &crate::world::Sig| sig.parent().is_none() && sig.all_parents().contains(&SigId::UNIV);
        if world.switches.emptiness.is_empty() {
            return;
        }
        // Every model opens `util/integer`, whose declarations mention `univ`. A function with no body is never called.
        let unused = world.funcs.iter().filter(|func| func.body.is_none());
        let bounds = unused.flat_map(|func| func.groups.iter().map(|&(_, bound)| bound).chain(func.returns));
        let ignored: FxHashSet<Span> =
            bounds.flat_map(|bound| world.descendants(bound)).map(|term| term.span).collect();
        let is_seen = world.terms.iter().any(|term| sees_univ(term.op) && !ignored.contains(&term.span));
        if is_seen || world.sigs.iter().any(is_in_univ) {
            world.facts.append(&mut world.switches.emptiness);
        }
    }

    pub(super) fn variants(&mut self, choice: &Choice, span: Span) -> TermId {
        let mut guarded = Vec::new();
        let last = match choice {
            Choice::Binary { condition, then, otherwise } => {
                guarded.push((self.condition(condition), self.term(then)));
                Some(otherwise)
            }
            Choice::Tagged { dimension, alternatives, otherwise } => {
                for (tag, value) in alternatives {
                    guarded.push((self.switch(dimension, Some(tag)), self.term(value)));
                }
                otherwise.as_ref()
            }
        };
        let last = last.map(|value: &Expr| self.term(value)).or_else(|| guarded.pop().map(|(_, value)| value));
        let last = last.expect("a choice has an alternative");
        let values: Args = guarded.iter().map(|&(_, value)| value).chain([last]).collect();
        let terms = || values.iter().map(|&value| &self.world[value]);
        let is_formula = terms().all(|term| term.ty.is_formula && !term.ty.is_relation());
        if !is_formula && terms().any(|term| term.is_ambiguous || term.op == Op::Stripped) {
            self.world.switches.ambiguous.push(span);
        } else if terms().any(|term| term.ty != self.world[last].ty) {
            self.world.switches.mixed_types.push(span);
        }
        guarded.into_iter().rev().fold(last, |otherwise, (condition, then)| {
            self.world.switches.choices.insert(condition);
            self.build(Op::IfElse, smallvec![condition, then, otherwise], span)
        })
    }

    /// Overloading is settled by types, so it must not meet a choice whose alternatives differ in type, and no
    /// declaration may pass one on. The counts are those from before the expression was checked.
    pub(super) fn note_ambiguous_choices(&mut self, sort: Sort, terms: usize, mixed: usize) {
        let (is_declaration, world) = (sort != Sort::Formula && self.context.place != Place::Body, &mut *self.world);
        let has_overloading = || world.terms[terms..].iter().any(|term| term.op == Op::Choice);
        if world.switches.mixed_types.len() > mixed && (is_declaration || has_overloading()) {
            world.switches.ambiguous.extend_from_slice(&world.switches.mixed_types[mixed..]);
        }
    }
}
