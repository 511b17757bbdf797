//! `run` and `check`, with their scopes.

use super::state::{Parse, Parser};
use crate::ast::{Command, CommandKind, CommandTarget, IntAtoms, IntScope, Name, Scope, ScopeKind, ScopeRange};
use crate::codes;
use crate::lexer::Kind;
use crate::{Diagnostic, Span};

/// The numbers before the name in a scope.
struct Size {
    exactly: bool,
    /// Written with `..` or `:`.
    is_range: bool,
    range: ScopeRange,
    span: Span,
}

impl Parser<'_> {
    pub(super) fn at_label(&self) -> bool {
        self.kind() == Kind::Name && self.ahead(1) == Kind::Colon && matches!(self.ahead(2), Kind::Run | Kind::Check)
    }

    pub(super) fn command(&mut self) -> Parse<Command> {
        let chained = self.eat(Kind::Implies);
        let mut label = None;
        if self.at_label() {
            label = Some(self.path("a label")?);
            self.bump();
        }
        let (kind, wanted) = match self.kind() {
            Kind::Run => (CommandKind::Run, "the name of a predicate or `{` after `run`"),
            Kind::Check => (CommandKind::Check, "the name of an assertion or `{` after `check`"),
            _ => return Err(self.expected("`run` or `check` after `=>`")),
        };
        self.bump();
        let mut target = self.target(wanted)?;
        let second_target = self.kind() == Kind::LBrace || (self.at_name() && !self.at_label());
        if let CommandTarget::Name(name) = &target
            && label.is_none()
            && second_target
        {
            label = Some(name.clone());
            target = self.target(wanted)?;
        }
        if let CommandTarget::Name(name) = &target
            && name.text.contains('$')
        {
            self.error(codes::INVALID_NAME, name.span, "the name in a command cannot contain `$`");
        }
        let scopes = if self.eat(Kind::For) { self.scopes() } else { Ok(Default::default()) };
        let (overall, scopes) = if self.is_lenient { scopes.unwrap_or_default() } else { scopes? };
        let mut command =
            Command { kind, label, target, chained, overall, scopes, expect: None, with: None, expect_when: None };
        loop {
            if command.expect.is_none() && self.eat(Kind::Expect) {
                command.expect = Some(self.number("`0` or `1` after `expect`")?);
            } else if !self.variation_clause(&mut command)? {
                return Ok(command);
            }
        }
    }

    fn target(&mut self, wanted: &str) -> Parse<CommandTarget> {
        if self.kind() == Kind::LBrace {
            Ok(CommandTarget::Block(self.block(wanted)?))
        } else if self.at_label() {
            Err(self.expected(wanted))
        } else {
            Ok(CommandTarget::Name(self.path(wanted)?))
        }
    }

    fn scopes(&mut self) -> Parse<(Option<u32>, Vec<Scope>)> {
        let mut overall = None;
        let first = self.at;
        if matches!(self.kind(), Kind::Number | Kind::Minus) {
            self.number("a number after `for`")?;
            let is_overall = !self.at_scope_name() && !matches!(self.kind(), Kind::Dot | Kind::Colon);
            self.at = first;
            if is_overall {
                overall = Some(self.count("a number")?);
                if !self.eat(Kind::But) {
                    return Ok((overall, Vec::new()));
                }
            }
        }
        let scopes = self.separated(Kind::Comma, Self::scope)?;
        self.forbid_repeats(&scopes);
        Ok((overall, scopes))
    }

    fn at_scope_name(&self) -> bool {
        use Kind::*;
        (self.at_name() && !self.at_label())
            || matches!(self.kind(), Int | IntCast | Seq | Steps | String | Univ | None)
    }

    fn forbid_repeats(&mut self, scopes: &[Scope]) {
        let mut seen = [("Int", None), ("seq", None), ("steps", None)];
        for scope in scopes {
            let (name, earlier) = match scope.kind {
                ScopeKind::Int(_) => &mut seen[0],
                ScopeKind::Seq(_) => &mut seen[1],
                ScopeKind::Steps { .. } => &mut seen[2],
                _ => continue,
            };
            if let Some(earlier) = earlier.replace(scope.span) {
                let error = Diagnostic::error(
                    codes::INVALID_SCOPE,
                    scope.span,
                    format!("this command has two scopes for `{name}`"),
                );
                self.report(error.with_label(earlier, "the first one"));
            }
        }
    }

    fn scope(&mut self) -> Parse<Scope> {
        let first = self.at;
        let kind = if self.kind() == Kind::LBrace {
            let scope = self.int_settings()?;
            if self.eat(Kind::Int) || self.eat(Kind::IntCast) {
                ScopeKind::Int(scope)
            } else {
                ScopeKind::IntSubset { name: self.plain_path("`Int` or the name of a subset of `Int`")?, scope }
            }
        } else {
            let size = self.size()?;
            self.sized_scope(&size)?
        };
        Ok(Scope { kind, span: self.since(first) })
    }

    fn sized_scope(&mut self, size: &Size) -> Parse<ScopeKind> {
        if !self.at_scope_name() {
            return Err(self.expected_name("the name of a signature after the size"));
        }
        let Size { exactly, is_range, range, span } = *size;
        let exactly_in_effect = exactly || (is_range && range.end == Some(range.start));
        if self.at_name() {
            if range.start < 0 && !is_range {
                return Err(self.error(codes::INVALID_SCOPE, span, "a scope cannot be negative"));
            }
            return Ok(ScopeKind::Sig { name: self.plain_path("a name")?, exactly: exactly_in_effect, range });
        }
        let keyword = self.bump();
        let (kind, text) = (self.kind_of(keyword), self.text_of(keyword));
        let span = span.to(self.span_of(keyword));
        let count = |parser: &mut Self, value| parser.as_count(value, span);
        match (kind, range.end) {
            (Kind::Univ | Kind::None, _) => {
                Err(self.error(codes::INVALID_SCOPE, span, format!("`{text}` cannot have a scope")))
            }
            (Kind::Steps, _) => self.steps(size, exactly_in_effect, span),
            (Kind::String, _) => {
                count(self, range.start)?;
                let name = Name { text: text.to_owned(), span: self.span_of(keyword) };
                Ok(ScopeKind::Sig { name, exactly: exactly_in_effect, range })
            }
            _ if exactly => Err(self.error(
                codes::INVALID_SCOPE,
                span,
                format!("the scope of `{text}` is always exact, so drop `exactly`"),
            )),
            (Kind::Seq, _) if !is_range => Ok(ScopeKind::Seq(count(self, range.start)?)),
            (Kind::Seq, _) | (_, None) => {
                Err(self.error(codes::INVALID_SCOPE, span, format!("the scope of `{text}` cannot grow")))
            }
            (_, Some(end)) if is_range => {
                let atoms = vec![IntAtoms::Range { start: range.start, end, step: range.step }];
                Ok(ScopeKind::Int(IntScope { atoms, ..IntScope::default() }))
            }
            _ => Ok(ScopeKind::Int(IntScope { bitwidth: Some(count(self, range.start)?), ..IntScope::default() })),
        }
    }

    fn steps(&mut self, size: &Size, exactly: bool, span: Span) -> Parse<ScopeKind> {
        let start = self.as_count(size.range.start, span)?;
        let end = size.range.end.map(|end| self.as_count(end, span)).transpose()?;
        let (min, max) = match end {
            _ if start == 0 => return Err(self.error(codes::INVALID_SCOPE, span, "a trace has at least 1 step")),
            _ if size.range.step != 1 => {
                return Err(self.error(codes::INVALID_SCOPE, span, "a trace can grow only 1 step at a time"));
            }
            None if start != 1 => {
                return Err(self.error(codes::INVALID_SCOPE, span, "a range of steps with no end must start at 1"));
            }
            _ if exactly => (start, Some(start)),
            _ if size.is_range => (start, end),
            _ => (1, end),
        };
        Ok(ScopeKind::Steps { min, max })
    }

    fn size(&mut self) -> Parse<Size> {
        let first = self.at;
        let exactly = self.eat(Kind::Exactly);
        let start = self.number("a scope, such as `3 Node` or `exactly 3 Node`")?;
        let (mut end, mut step) = (Some(start), 1);
        let has_dots = self.eat(Kind::Dot);
        if has_dots {
            self.expect(Kind::Dot, "`..` in a range")?;
            end = if matches!(self.kind(), Kind::Number | Kind::Minus) { Some(self.number("a number")?) } else { None };
        }
        let has_step = end.is_some() && self.eat(Kind::Colon);
        if has_step {
            step = self.count("the size of a step after `:`")?;
            end = end.filter(|_| has_dots);
        }
        let span = self.since(first);
        if end.is_some_and(|end| end < start) {
            return Err(self.error(codes::INVALID_SCOPE, span, "this range ends before it starts"));
        }
        if end == Some(start) {
            step = 1;
        } else if step == 0 {
            return Err(self.error(codes::INVALID_SCOPE, span, "the step of a range must be at least 1"));
        }
        Ok(Size { exactly, is_range: has_dots || has_step, range: ScopeRange { start, end, step }, span })
    }

    fn count(&mut self, wanted: &str) -> Parse<u32> {
        let first = self.at;
        let value = self.number(wanted)?;
        self.as_count(value, self.since(first))
    }

    fn as_count(&mut self, value: i64, span: Span) -> Parse<u32> {
        match value {
            ..0 => Err(self.error(codes::INVALID_SCOPE, span, "a scope cannot be negative")),
            0..=0x7FFF_FFFF => Ok(value as u32),
            _ => Err(self.error(codes::INVALID_SCOPE, span, format!("a scope cannot be larger than {}", i32::MAX))),
        }
    }

    /// `{bitwidth: 8, atoms: [1, 4..6, literals]}`
    fn int_settings(&mut self) -> Parse<IntScope> {
        let opener = self.bump();
        let mut scope = IntScope::default();
        self.separated(Kind::Comma, |parser| {
            let key = parser.text_of(parser.at);
            if !["bitwidth", "of_bw", "atoms"].iter().any(|word| parser.eat_word(word)) {
                return Err(parser.expected("`bitwidth` or `atoms` in an integer scope"));
            }
            parser.expect(Kind::Colon, &format!("`:` after `{key}`"))?;
            match key {
                "bitwidth" => scope.bitwidth = Some(parser.count("a number of bits")?),
                "of_bw" => scope.overflow_bitwidth = Some(parser.count("a number of bits")?),
                _ if parser.kind() == Kind::LBracket => {
                    let list = parser.bump();
                    scope.atoms.extend(parser.separated(Kind::Comma, Self::int_atoms)?);
                    parser.close(list, "`,` or ")?;
                }
                _ => scope.atoms.push(parser.int_atoms()?),
            }
            Ok(())
        })?;
        self.close(opener, "`,` or ")?;
        Ok(scope)
    }

    fn int_atoms(&mut self) -> Parse<IntAtoms> {
        if self.eat_word("literals") {
            return Ok(IntAtoms::Literals);
        }
        if self.eat_word("bitwidth") {
            return Ok(IntAtoms::All);
        }
        let first = self.at;
        if self.eat_word("bw") {
            let opener = self.expect(Kind::LParen, "`(` after `bw`")?;
            let bits = self.count("a number of bits")?;
            self.close(opener, "")?;
            if !(1..=63).contains(&bits) {
                return Err(self.error(codes::INVALID_SCOPE, self.since(first), "`bw` takes a width from 1 to 63"));
            }
            let half = 1 << (bits - 1);
            return Ok(IntAtoms::Range { start: -half, end: half - 1, step: 1 });
        }
        if !matches!(self.kind(), Kind::Number | Kind::Minus) {
            return Err(self.expected("a number, a range, `literals` or `bw(n)`"));
        }
        let Size { range: ScopeRange { start, end, step }, span, .. } = self.size()?;
        end.map(|end| IntAtoms::Range { start, end, step })
            .ok_or_else(|| self.error(codes::INVALID_SCOPE, span, "this range needs an end"))
    }
}
