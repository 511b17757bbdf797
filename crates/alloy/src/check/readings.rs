//! Keeps, for an editor, which reading each name got, also in formulas that are ill-typed.

use rustc_hash::FxHashSet;
use tombac_syntax::Span;
use tombac_syntax::ast::ParagraphKind;

use super::state::{Checker, Place, Sort};
use crate::world::{Args, Op, TermId};

impl Checker<'_> {
    pub(super) fn note_application(&mut self, span: Span, target: Span, first: Option<(Span, TermId)>) {
        let Some(readings) = &mut self.readings else { return };
        if span != target {
            readings.targets.insert(span, target);
        }
        if let Some((receiver, term)) = first.filter(|&(_, term)| self.world[term].ty.is_relation()) {
            readings.receivers.entry(receiver).or_insert_with(|| self.world[term].ty.clone());
        }
    }

    /// Goes through the terms made since `first`, which were for `root`.
    ///
    /// An ill-typed term drops its sound operands, but they are still in the arena, before it. So the terms are taken
    /// from the last to the first, and a name keeps the reading that the outermost one gives it.
    pub(super) fn note_readings(&mut self, root: TermId, first: usize) {
        let Some(mut readings) = self.readings.take() else { return };
        let (mut seen, mut settled) = (FxHashSet::default(), FxHashSet::default());
        let is_sound = !self.is_invalid(root);
        let others = (first as u32..self.world.terms.len() as u32).rev().map(TermId);
        for top in [root].into_iter().chain(others) {
            if seen.contains(&top) {
                continue;
            }
            let resolved = if is_sound { top } else { self.settle(top, Sort::Anything) };
            // What was resolved holds new terms, so the old ones are gone through too, to no effect.
            for top in [resolved, top] {
                let mut found = Vec::new();
                self.gather(top, &mut seen, &mut |mut span, op| {
                    while let Some(&target) = readings.targets.get(&span) {
                        span = target;
                    }
                    if !settled.contains(&span) {
                        let known = readings.names.entry(span).or_default();
                        known.extend((!known.contains(&op)).then_some(op));
                        found.push(span);
                    }
                });
                settled.extend(found);
            }
        }
        self.readings = Some(readings);
    }

    fn gather(&self, top: TermId, seen: &mut FxHashSet<TermId>, found: &mut dyn FnMut(Span, Op)) {
        let mut stack = vec![top];
        while let Some(id) = stack.pop() {
            let term = &self.world[id];
            match term.op {
                _ if !seen.insert(id) => continue,
                Op::Sig(sig) if !sig.is_builtin() => found(term.span, term.op),
                Op::Field(_) | Op::Call(_) => found(term.span, term.op),
                Op::PartialCall(func) => found(term.span, Op::Call(func)),
                Op::Choice => {
                    let fits = |&&reading: &&TermId| match (self.world[reading].op, &self.world[reading]) {
                        (Op::PartialCall(func), call) => self.misfit(func, &call.args).is_none(),
                        (_, reading) => reading.ty.is_formula || reading.ty.has_tuple(),
                    };
                    if term.args.iter().any(|reading| fits(&reading)) {
                        stack.extend(term.args.iter().filter(fits));
                        continue;
                    }
                }
                _ => {}
            }
            // The operands of an ill-typed term come up later, when they can be resolved on their own.
            if term.op == Op::Choice || !term.ty.is_invalid() {
                stack.extend(&term.args);
            }
        }
    }

    /// A macro's body is otherwise checked only where the macro is used. Its errors here mean nothing.
    pub(super) fn read_unused_macros(&mut self) {
        if self.readings.is_none() {
            return;
        }
        let (files, errors) = (self.files, self.errors.len());
        for declared in self.world.macros.clone() {
            let paragraph = &files.files[self.world[declared.module].file].syntax.paragraphs[declared.paragraph];
            let ParagraphKind::Macro(syntax) = &paragraph.kind else { continue };
            if files.is_builtin(declared.span) || self.readings.iter().any(|it| it.used_macros.contains(&declared.span))
            {
                continue;
            }
            self.enter(declared.module, Place::Body);
            for param in &syntax.params {
                let unknown = self.broken(Args::new(), param.span);
                self.bind(&param.text, unknown);
            }
            self.check(&syntax.body, Sort::Anything);
        }
        self.errors.truncate(errors);
    }
}
