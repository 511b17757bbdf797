//! What the parser says when the next token is wrong.

use super::state::{Parser, Reported};
use crate::codes;
use crate::lexer::Kind;
use crate::{Code, Diagnostic, Fix, Rewrite};

/// Keywords that people misspell, where a name cannot stand.
const KEYWORDS: [&str; 17] = [
    "sig", "fact", "pred", "fun", "assert", "run", "check", "open", "module", "enum", "abstract", "extends", "exactly",
    "expect", "private", "for", "but",
];

impl Parser<'_> {
    pub(super) fn expected(&mut self, wanted: &str) -> Reported {
        let error = self.mismatch(wanted);
        self.report_here(error)
    }

    pub(super) fn expected_name(&mut self, wanted: &str) -> Reported {
        let mut error = self.mismatch(wanted);
        let word = self.text_of(self.at);
        if self.at_keyword()
            && !(self.tokens[self.at].starts_line && self.at_boundary() && self.ahead(1) != Kind::Colon)
        {
            let since = if self.kind().is_temporal() { " since Alloy 6" } else { "" };
            error.help = Some(format!("`{word}` is a keyword{since}, so it cannot be a name"));
            let reported = self.report_here(error);
            if self.kind().is_temporal() {
                self.misused.push(self.kind());
            }
            return reported;
        }
        self.report_here(error)
    }

    pub(super) fn expected_expression(&mut self) -> Reported {
        let mut error = match self.at.checked_sub(1) {
            Some(previous) => self.mismatch(&format!("an expression after `{}`", self.text_of(previous))),
            None => self.mismatch("an expression"),
        };
        let meant = match (self.previous(), self.kind()) {
            (Kind::Equal, Kind::Equal) => Some("="),
            (Kind::Less, Kind::Greater) => Some("!="),
            (Kind::Minus, Kind::Greater) => Some("->"),
            (Kind::Equal, Kind::Greater) => Some("=>"),
            (Kind::Less, Kind::Arrow) => Some("<=>"),
            _ => None,
        };
        let pair = self.span_of(self.at.saturating_sub(1)).to(self.span());
        error.fixes.extend(meant.map(|meant| Fix::new(format!("Write `{meant}`"), [(pair, meant)])));
        if self.previous() == Kind::Semicolon {
            error.fixes.push(Fix::new("Remove `;`", [(self.span_of(self.at - 1), "")]));
        }
        let help = match (self.previous(), self.kind()) {
            (Kind::Equal, Kind::Equal) => "equality is a single `=`",
            (Kind::Less, Kind::Greater) => "inequality is `!=`",
            (Kind::Minus, Kind::Greater) => "the arrow `->` has no space in it",
            (Kind::Equal, Kind::Greater) => "the implication `=>` has no space in it",
            (Kind::Less, Kind::Arrow) => "equivalence is `<=>` or `iff`",
            (Kind::Semicolon, _) => "formulas need no separator; `a ; b` means `a and after b`",
            (_, Kind::Minus) => "only a number can have a minus sign; for anything else write `negate[x]`",
            (_, Kind::Disj) => "write `disj[a, b]` to say that sets are disjoint",
            _ => return self.report_here(error),
        };
        error.help = Some(help.to_owned());
        self.report_here(error)
    }

    pub(super) fn expected_paragraph(&mut self) -> Reported {
        if self.kind().is_closer() {
            let message = format!("this `{}` closes nothing", self.text_of(self.at));
            return self.error(codes::UNBALANCED_BRACKET, self.span(), message);
        }
        let mut error = self.mismatch("a paragraph such as `sig`, `fact`, `pred` or `run`");
        let help = match (self.previous(), self.kind()) {
            (Kind::Name, Kind::LBracket | Kind::LParen) => "a command takes no arguments; write `run { p[a] }`",
            (Kind::Number, Kind::Comma | Kind::Exactly | Kind::Number) => {
                "write scopes as `for 3 but 2 A, exactly 1 B`"
            }
            (Kind::Name | Kind::Int, Kind::But | Kind::Exactly | Kind::Number) => {
                "write scopes as `for 3 but 2 A, exactly 1 B`"
            }
            (_, Kind::Semicolon) => {
                error.fixes.push(Fix::new("Remove `;`", [(self.span(), "")]));
                "paragraphs need no separator"
            }
            (_, Kind::All | Kind::No | Kind::Always) => "a formula belongs inside `fact { ... }`",
            _ => return self.report_here(error),
        };
        error.help = Some(help.to_owned());
        self.report_here(error)
    }

    pub(super) fn expected_sig(&mut self) -> Reported {
        let mut error = self.mismatch(&format!("`sig` after `{}`", self.text_of(self.at - 1)));
        if error.help.is_none() && matches!(self.previous(), Kind::Some | Kind::One | Kind::Lone) {
            error.help = Some("if this is a formula, it belongs inside `fact { ... }`".to_owned());
        }
        self.report_here(error)
    }

    /// `wanted` lists what else could come next, and ends so that the closing bracket can follow.
    pub(super) fn not_closed(&mut self, opener: usize, wanted: &str) -> Reported {
        let (open, close) = match self.kind_of(opener) {
            Kind::LParen => ("(", ")"),
            Kind::LBracket => ("[", "]"),
            _ => ("{", "}"),
        };
        let ends = self.kind() == Kind::End || (self.tokens[self.at].starts_line && self.at_boundary());
        if !ends && !self.kind().is_closer() {
            let mut error = self.mismatch(&format!("{wanted}`{close}`"));
            if close != "}" {
                error = error.with_label(self.span_of(opener), format!("this `{open}` is still open"));
            }
            if self.kind() == Kind::Comma && close == ")" && self.kind_of(opener.wrapping_sub(1)) == Kind::Name {
                error.fixes.extend(self.rewrite(opener, Rewrite::Brackets));
            }
            error.help = self.help_after_expression(close).map(str::to_owned).or(error.help);
            let word = if close == ")" { self.foreign_word() } else { None };
            return self.report_here(word.unwrap_or(error));
        }
        self.lost = true;
        let mut error = Diagnostic::error(
            codes::UNBALANCED_BRACKET,
            self.span(),
            format!("expected `{close}` before {}", self.found()),
        )
        .with_label(self.span_of(opener), format!("this `{open}` is never closed"));
        if let Some(inner) = self.misaligned_brace().filter(|_| close == "}") {
            error = error.with_label(self.span_of(inner), "by the indentation, this is the `{` that lacks its `}`");
        } else if close == "}" && ends {
            let gap = if self.since(opener).range().any(|at| self.text.as_bytes()[at] == b'\n') { "\n" } else { " " };
            error.fixes.push(Fix::new("Add the `}`", [(self.since(opener).after(), format!("{gap}}}"))]));
        }
        self.report(error)
    }

    fn help_after_expression(&self, close: &str) -> Option<&'static str> {
        Some(match self.kind() {
            Kind::Comma if close == ")" => "a call takes its arguments in square brackets: `f[a, b]`",
            Kind::Comma if close == "}" => "formulas need no commas between them, and a set is written `a + b`",
            Kind::Prime if self.previous() == Kind::RBracket => "put the box join in parentheses: `(a[b])'`",
            Kind::Else => "`else` needs an `implies` before it: `a implies b else c`",
            Kind::Bar => {
                "`|` follows the variables of a quantifier, as in `some x: A | p`; disjunction is `||` or `or`"
            }
            Kind::Colon => "a variable is declared after a quantifier, as in `all x: A | p`",
            _ if close == ")" && self.starts_expression() => "only braces can hold several formulas with no operator",
            _ => return None,
        })
    }

    pub(super) fn missing_comma(&mut self) {
        let error = Diagnostic::error(Code::SYNTAX, self.span(), "expected `,` before this field");
        let last = self.span_of(self.at - 1);
        self.report(error.with_label(last, "add `,` after this").with_fix(Fix::new("Add `,`", [(last.after(), ",")])));
    }

    pub(super) fn binds_too_loosely(&mut self) -> Reported {
        let (outer, inner) = (self.text_of(self.at - 1), self.text_of(self.at));
        let error = Diagnostic::error(
            codes::NEEDS_PARENTHESES,
            self.span(),
            format!("`{inner}` cannot directly follow `{outer}`"),
        );
        self.report_here(error.with_help(format!("`{outer}` binds more tightly, so its operand needs parentheses")))
    }

    fn mismatch(&self, wanted: &str) -> Diagnostic {
        let mut error =
            Diagnostic::error(Code::SYNTAX, self.span(), format!("expected {wanted}, found {}", self.found()));
        if let Some(keyword) = self.intended_keyword() {
            error.help = Some(format!("did you mean `{keyword}`?"));
            error.fixes.push(Fix::replace(self.span(), self.text_of(self.at), keyword));
        }
        error
    }

    /// Reports the slip behind an error at the next token, or else the error, unless its cause is already reported.
    fn report_here(&mut self, error: Diagnostic) -> Reported {
        // The lexer has said all there is to say about an invalid token.
        if self.kind() == Kind::Invalid || [self.previous(), self.kind()].iter().any(|kind| self.misused.contains(kind))
        {
            return Reported;
        }
        let Some(slip) = self.slip() else { return self.report(error) };
        let paragraph = self.span_of(self.paragraph_start).start;
        let is_repeat =
            |last: &&mut Diagnostic| last.span.start >= paragraph && last.help == slip.help && last.code == slip.code;
        let Some(first) = self.errors.last_mut().filter(is_repeat) else { return self.report(slip) };
        // The one error stands for its repeats, so its fix mends them too.
        for (fix, repeat) in first.fixes.iter_mut().zip(slip.fixes) {
            if fix.edits.last().zip(repeat.edits.first()).is_some_and(|(a, b)| a.span.end < b.span.start) {
                fix.edits.extend(repeat.edits);
            }
        }
        Reported
    }

    fn found(&self) -> String {
        let text = self.text_of(self.at);
        match self.kind() {
            Kind::End => "the end of the text".to_owned(),
            Kind::StringLiteral => "a string".to_owned(),
            _ => format!("`{text}`"),
        }
    }

    fn at_keyword(&self) -> bool {
        self.kind() != Kind::Name && self.text_of(self.at).starts_with(|first: char| first.is_ascii_alphabetic())
    }

    fn intended_keyword(&self) -> Option<&'static str> {
        let word = self.text_of(self.at);
        if self.kind() != Kind::Name || !(3..12).contains(&word.len()) {
            return None;
        }
        match word.to_ascii_lowercase().as_str() {
            "signature" => Some("sig"),
            "predicate" => Some("pred"),
            "function" => Some("fun"),
            "assertion" => Some("assert"),
            "import" | "include" => Some("open"),
            word => KEYWORDS.into_iter().find(|keyword| strsim::osa_distance(word, keyword) <= 1),
        }
    }
}
