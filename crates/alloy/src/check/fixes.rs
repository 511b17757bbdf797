//! The edits that go with the type checker's errors.

use tombac_syntax::foreign::{means_bool, rewrite};
use tombac_syntax::{Fix, Rewrite, Span, TokenKind, code_of, lex};

use super::state::Checker;
use crate::modules::Exporter;
use crate::world::{SigId, Type};

/// How many signatures are offered as the argument of a module.
const MAX_ARGUMENTS: usize = 6;

impl Checker<'_> {
    /// A lone expression has no file, and so no text.
    pub(super) fn text_of_file(&self, span: Span) -> Option<&str> {
        Some(self.files.sources.iter().nth(span.file.0 as usize)?.text())
    }

    /// For the token that starts `ahead` bytes after the start of `span`.
    pub(super) fn rewrite(&self, span: Span, ahead: isize, rewrite: Rewrite) -> Option<Fix> {
        let start = span.start.checked_add_signed(ahead.try_into().ok()?)?;
        rewrite.fix(self.text_of_file(span)?, Span { start, end: start, ..span })
    }

    /// For a word from another language.
    pub(super) fn translate(&self, word: &str, span: Span) -> Option<Fix> {
        if means_bool(word) {
            let open = self.files.new_open(span.file, "open util/boolean").filter(|_| !self.is_declared("Bool"));
            return Some(Fix::new("Use `Bool` of `util/boolean`", open.into_iter().chain([(span, "Bool".into())])));
        }
        let text = self.text_of_file(span)?;
        let (before, after) = (text[..span.start as usize].trim_end(), text[span.end as usize..].trim_start());
        let is_operand =
            before.ends_with(['=', ':', '[', ',']) && !before.ends_with("=>") || after.starts_with(['=', ']']);
        match rewrite(word)? {
            // These put an operator or a formula in the word's place, which a value's place cannot take.
            Rewrite::Word("#") if !after.starts_with('(') => None,
            Rewrite::Word("{}" | "(not {})") if is_operand => None,
            Rewrite::Word("this") if self.local("this").is_none() => None,
            Rewrite::Word("after" | "before") if is_operand || before.ends_with(['.', '^', '*', '~']) => None,
            rewrite => self.rewrite(span, 0, rewrite),
        }
    }

    /// One for each signature that the module may be opened for, which `likely` narrows if it is given.
    pub(super) fn opens(&self, exporter: &Exporter, name: &str, span: Span, likely: Option<&Type>) -> Vec<Fix> {
        let world = &*self.world;
        let is_candidate = |&sig: &SigId| {
            let declared = &world[sig];
            declared.module == self.context.module
                && !(declared.is_var || declared.is_meta || declared.is_enum)
                && declared.admits_many()
                && declared.parent().is_some()
                && likely.map_or(declared.is_top_level(), |ty| ty.products.iter().any(|product| product[0] == sig))
        };
        let sigs = world.sig_order.iter().copied().filter(is_candidate).take(MAX_ARGUMENTS);
        let arguments = sigs.filter_map(|sig| world[sig].name.rsplit('/').next());
        let arguments: Vec<&str> = if exporter.takes_signature { arguments.collect() } else { vec![""] };
        let lines = arguments.into_iter().map(|argument| exporter.open(name, argument));
        lines
            .filter_map(|line| Some(Fix::new(format!("Add `{line}`"), [self.files.new_open(span.file, &line)?])))
            .collect()
    }

    /// Puts the body of a quantifier or `let` in braces, with the formulas after it up to the one that has `usage`.
    pub(super) fn extend_body(&self, variable: Span, binder: Span, usage: Span) -> Option<Fix> {
        let source = self.files.sources.iter().nth(binder.file.0 as usize)?;
        let formula = self.context.formulas.iter().find(|each| each.file == binder.file && each.start >= binder.end)?;
        let (code, start) = (code_of(source), variable.end as usize);
        let is_older = self.files.files[binder.file.0 as usize].syntax.older.is_some();
        let paragraphs = &self.files.files[binder.file.0 as usize].syntax.paragraphs;
        let end = paragraphs.iter().find(|each| each.span.end >= usage.end)?.span.end as usize;
        let (tokens, _) = lex(binder.file, code.get(start..end)?, is_older, &Default::default()).ok()?;
        let (mut depth, mut bar) = (0, None);
        for token in tokens {
            let span = Span::new(binder.file, start + token.start as usize..start + token.end as usize);
            depth += i32::from(token.kind.closer().is_some()) - i32::from(token.kind.is_closer());
            if depth < 0 {
                break;
            }
            if depth == 0 && span.end >= formula.end {
                return Some(Fix::new("Put the body in braces", [(bar?, "{"), (span.after(), " }")]));
            }
            let is_own_bar = depth == 0 && token.kind == TokenKind::Bar && span.end <= binder.end;
            bar = bar.or(is_own_bar.then_some(span));
        }
        None
    }
}
