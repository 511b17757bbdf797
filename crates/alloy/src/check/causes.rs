//! Traces a fault back to the slip behind it, so that one slip gets one error.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_syntax::ast::{BinaryOp, Comparison, NaryOp, UnaryOp};
use tombac_syntax::foreign::{MULTIPLY, is_temporal_operator, slip};
use tombac_syntax::{Code, Diagnostic, Rewrite, Span};

use super::state::{Cause, Checker, Sort};
use crate::diagnostics::{misspelt, nearest};
use crate::modules::exporters;
use crate::world::{Op, SigId, TermId};

/// How many bytes to each side of a fault are searched for its cause.
const REACH: usize = 200;

impl Checker<'_> {
    /// The text of a span, between what is near it on its line. A lone expression has no file, and so no text.
    fn surroundings(&self, span: Span) -> [&str; 3] {
        let Some(file) = self.files.sources.iter().nth(span.file.0 as usize) else { return [""; 3] };
        let (before, after) = (&file.text()[..span.start as usize], &file.text()[span.end as usize..]);
        let start = before.char_indices().rev().take(REACH).take_while(|&(_, each)| each != '\n').last();
        let end = after.char_indices().take(REACH).take_while(|&(_, each)| each != '\n').last();
        [
            start.map_or("", |(at, _)| &before[at..]),
            file.slice(span),
            end.map_or("", |(at, last)| &after[..at + last.len_utf8()]),
        ]
    }

    /// The error for a name that nothing in sight declares.
    pub(super) fn unknown_name(&self, name: &str, span: Span) -> (Diagnostic, Option<Cause>) {
        let error = |message: &str| Diagnostic::error(Code::UNKNOWN_NAME, span, message);
        let missing = error(&format!("cannot find the name `{name}`"));
        let (world, module) = (&*self.world, self.context.module);
        let [before, text, after] = self.surroundings(span);
        if before.ends_with("# ") && starts_with_word(after) {
            let error = error("`#` counts tuples, and does not start a comment");
            let fix = self.rewrite(span, -2, Rewrite::Word("//"));
            return (error.with_help("a comment starts with `//` or `--`").with_fix(fix), Some(Cause::Misread));
        }
        if let Some(blank) = text.find(" / ") {
            let error = error("`/` qualifies a name, and does not divide").with_help("write `div[a, b]`");
            return (error.with_fix(self.rewrite(span, blank as isize + 1, Rewrite::Call("div"))), None);
        }
        if let Some(&(variable, binder)) = self.context.ended.get(name) {
            // The `*` started a new formula, which ended the body.
            if before.rsplit_once('*').is_some_and(|(left, right)| right.trim().is_empty() && is_infix(left, right)) {
                let star = before.trim_end().len() as isize - 1 - before.len() as isize;
                return (self.not_multiplication(Code::UNKNOWN_NAME, span, star), Some(Cause::Misread));
            }
            let error = error(&format!("the variable `{name}` is used outside the body that it is declared for"))
                .with_label(variable, "it is declared here")
                .with_help("the body after `|` is one formula; put several in braces: `all x: A { p q }`")
                .with_fix(self.extend_body(variable, binder, span));
            return (error, Some(Cause::EndedBinder(binder)));
        }
        if let Some(older) = &self.files.files[world[module].file].syntax.older
            && is_temporal_operator(name)
        {
            let error = error(&format!("`{name}` needs Alloy 6, but this file was read as an older model"))
                .with_label(older.span, "this is not Alloy 6")
                .with_help("rename what has a prime in its name, or a temporal keyword for its name");
            return (error, Some(Cause::Misread));
        }
        let locals = self.context.locals.iter().filter(|(_, terms)| !terms.is_empty()).map(|(name, _)| name.as_str());
        let spelling = nearest(name, world.names(module).chain(locals).chain(SigId::BUILTIN_NAMES).chain(["iden"]));
        let differs_in_case = spelling.is_some_and(|known| known.eq_ignore_ascii_case(name));
        let (habit, modules) = (slip(name), exporters(name));
        let (mut error, cause) = match (habit, modules.first()) {
            (Some(habit), _) if !differs_in_case => {
                let cause = if habit.is_syntax { Cause::Misread } else { Cause::Habit(habit.help) };
                (missing.with_help(habit.help).with_fix(self.translate(name, span)), cause)
            }
            (_, Some(first)) if !differs_in_case && world.lacks_open(module, name) => {
                let missing = Diagnostic { fixes: self.opens(first, name, span, None), ..missing };
                (first.advise(missing, name, &modules[1..]), Cause::MissingOpen(first.module))
            }
            _ => return (spelling.into_iter().fold(missing, |error, known| misspelt(error, name, known)), None),
        };
        // Of the library's many short names, one is close to almost any word.
        let is_own = |known: &&str| exporters(known).is_empty() && *known != "iden";
        error.notes.extend(spelling.filter(is_own).map(|known| format!("there is a similar name, `{known}`")));
        (error, Some(cause))
    }

    /// The error for a term that stands as a formula only because the text after it was not read as it was meant.
    pub(super) fn stranded(&self, id: TermId, sort: Sort) -> Option<Diagnostic> {
        let term = &self.world[id];
        let [_, text, after] = self.surroundings(term.span);
        let error = |message: String| Diagnostic::error(Code::TYPE_MISMATCH, term.span, message);
        match text {
            _ if sort != Sort::Formula => None,
            "next" | "prev" if starts_with_word(after) || after.trim_start().starts_with(['(', '{', '!']) => {
                let error = error(format!("`{text}` is a relation, not a temporal operator"));
                Some(error.with_help(slip(text)?.help).with_fix(self.translate(text, term.span)))
            }
            _ if term.ty.is_int() && after.trim_start().starts_with('*') => {
                let star = text.len() + after.len() - after.trim_start().len();
                Some(self.not_multiplication(Code::TYPE_MISMATCH, term.span, star as isize))
            }
            _ => None,
        }
    }

    /// The error for an operator on relations that was meant as a connective.
    pub(super) fn not_a_connective(&self, op: Op, operands: &[TermId], span: Span) -> Option<Diagnostic> {
        let (symbol, meant) = match op {
            Op::Arrow(..) => ("->", "implication is `implies` or `=>`"),
            Op::Nary(NaryOp::Intersection) => ("&", "conjunction is `and` or `&&`"),
            Op::Nary(NaryOp::Union) => ("+", "disjunction is `or` or `||`"),
            Op::Unary(UnaryOp::Transpose) => ("~", "negation is `not` or `!`"),
            Op::Binary(BinaryOp::Compare { op: Comparison::Equal, .. }) => ("=", "equivalence is `iff` or `<=>`"),
            _ => return None,
        };
        let is_formula = |&operand: &TermId| {
            let term = &self.world[operand];
            // `{}` is more likely meant as the empty set.
            term.ty.is_formula && !term.ty.is_relation() && !(term.op == Op::Nary(NaryOp::And) && term.args.is_empty())
        };
        let message = || format!("`{symbol}` is for sets and relations, not for formulas");
        operands
            .iter()
            .all(is_formula)
            .then(|| Diagnostic::error(Code::TYPE_MISMATCH, span, message()).with_help(meant))
    }

    /// Rewords the error for a `*` that was meant to multiply. Tells whether it was.
    pub(super) fn blame_star(&self, op: Op, operands: &[TermId], error: &mut Diagnostic) -> bool {
        let [before, text, _] = self.surroundings(error.span);
        let multiplies = op == Op::Unary(UnaryOp::ReflexiveClosure)
            && (self.world[operands[0]].ty.is_int()
                || text.strip_prefix('*').is_some_and(|rest| is_infix(before, rest)));
        if multiplies {
            *error = self.not_multiplication(error.code, error.span, 0);
        }
        multiplies
    }

    /// The `*` is `star` bytes from the start of `span`.
    fn not_multiplication(&self, code: Code, span: Span, star: isize) -> Diagnostic {
        let error = Diagnostic::error(code, span, "`*` is the closure of a relation, and does not multiply");
        error.with_help(MULTIPLY).with_fix(self.rewrite(span, star, Rewrite::Call("mul")))
    }

    /// Of the errors from `first` on, which are those of one formula, drops what follows from text that was misread.
    pub(super) fn drop_misread(&mut self, first: usize) {
        let mut errors = self.errors.split_off(first);
        let is_misread = |span: &Span| self.causes.get(span) == Some(&Cause::Misread);
        if let Some(slip) = errors.iter().map(|error| error.span).filter(is_misread).min() {
            // A word that was meant as an operator leaves its left operand standing as a formula.
            let is_operand = |error: &Diagnostic| {
                let gap =
                    self.text_of_file(slip).and_then(|text| text.get(error.span.end as usize..slip.start as usize));
                error.code == Code::TYPE_MISMATCH && gap == Some(" ")
            };
            errors.retain(|error| error.span.file != slip.file || (error.span <= slip && !is_operand(error)));
        }
        self.errors.extend(errors);
    }

    /// Keeps, in each file, the first of the errors that have one cause.
    pub(super) fn drop_repeats(&mut self) {
        let mut caused: Vec<_> =
            self.errors.iter().filter_map(|error| Some((error.span, *self.causes.get(&error.span)?))).collect();
        caused.sort_by_key(|&(span, _)| span);
        caused.dedup();
        // The body must take in the last use of its variables, though the error is at the first.
        let mut widest = FxHashMap::default();
        let of_binders = |error: &Diagnostic| match self.causes.get(&error.span) {
            Some(&Cause::EndedBinder(binder)) => Some(binder),
            _ => None,
        };
        for error in self.errors.iter().filter(|error| !error.fixes.is_empty()) {
            if let Some(binder) = of_binders(error)
                && widest.get(&binder).is_none_or(|&(span, _)| span < error.span)
            {
                widest.insert(binder, (error.span, error.fixes.clone()));
            }
        }
        for error in &mut self.errors {
            if let Some((_, fixes)) = of_binders(error).and_then(|binder| widest.get(&binder)) {
                error.fixes.clone_from(fixes);
            }
        }
        let mut seen = FxHashSet::default();
        caused.retain(|&(span, cause)| cause != Cause::Misread && !seen.insert((span.file, cause)));
        self.errors.retain(|error| caused.binary_search_by_key(&error.span, |&(span, _)| span).is_err());
    }
}

fn is_operator(word: &str) -> bool {
    ["in", "and", "or", "not", "implies", "iff", "else"].contains(&word)
}

/// Whether the text goes on with a word that is no operator.
fn starts_with_word(text: &str) -> bool {
    let mut words = text.split_whitespace();
    let Some(word) = words.next().filter(|_| text.starts_with(' ')) else { return false };
    let is_negated_formula = word == "not" && words.next() != Some("in");
    word.starts_with(char::is_alphabetic) && (is_negated_formula || !is_operator(word))
}

/// Whether a symbol between these texts follows an operand, and is spaced as an infix operator is.
fn is_infix(left: &str, right: &str) -> bool {
    let last = left.split_whitespace().next_back().unwrap_or_default();
    last.ends_with(|last: char| last.is_alphanumeric() || ")]".contains(last))
        && !is_operator(last)
        && !["some", "no", "one", "lone"].contains(&last)
        && left.ends_with(' ') == right.starts_with(' ')
}
