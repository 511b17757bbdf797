//! The `?` constructs and their conditions.

use super::state::{Parse, Parser};
use crate::Code;
use crate::ast::{Choice, Command, Condition, ConditionKind, Dimension, ExprKind, Name, ParagraphKind, Presence};
use crate::codes;
use crate::lexer::Kind;

impl Parser<'_> {
    /// `?(cond)`, if it comes next.
    pub(super) fn presence(&mut self) -> Parse<Option<Presence>> {
        if (self.kind(), self.ahead(1)) != (Kind::Question, Kind::LParen) {
            return Ok(None);
        }
        let first = self.bump();
        self.marked_condition(first).map(Some)
    }

    fn marked_condition(&mut self, marker: usize) -> Parse<Presence> {
        let condition = self.parenthesised_condition()?;
        Ok(Presence { condition, span: self.since(marker) })
    }

    /// `?dim` or `?require`.
    pub(super) fn variation_paragraph(&mut self) -> Parse<ParagraphKind> {
        self.bump();
        if self.eat_word("require") {
            return Ok(ParagraphKind::Require(self.parenthesised_condition()?));
        }
        if !self.eat_word("dim") {
            return Err(self.expected("`dim`, `require` or a condition in parentheses after `?`"));
        }
        let name = self.new_name("the name of the dimension")?;
        if name.text == "true" || name.text == "false" {
            self.error(codes::INVALID_NAME, name.span, format!("a dimension cannot be named `{}`", name.text));
        }
        let tags = if self.kind() == Kind::LBrace { self.members("the name of a tag")? } else { Vec::new() };
        Ok(ParagraphKind::Dimension(Dimension { name, tags }))
    }

    /// Reads `?with (cond)` or `?expect (cond)` into the command, if one comes next.
    pub(super) fn variation_clause(&mut self, command: &mut Command) -> Parse<bool> {
        let (first, word) = (self.at, self.text_of(self.at + 1));
        let clause = match (self.kind(), word) {
            (Kind::Question, "with") => &mut command.with,
            (Kind::Question, "expect") => &mut command.expect_when,
            _ => return Ok(false),
        };
        self.at += 2;
        if clause.replace(self.marked_condition(first)?).is_some() {
            self.error(Code::SYNTAX, self.since(first), format!("this command already has `?{word}`"));
        }
        Ok(true)
    }

    pub(super) fn variation_expr(&mut self) -> Parse<ExprKind> {
        let Some(presence) = self.presence()? else {
            self.bump();
            return self.tagged_choice();
        };
        if self.kind() != Kind::LBracket {
            let block = self.block("`{` or `[` after the condition")?.into();
            return Ok(ExprKind::Optional { presence: presence.into(), block });
        }
        let opener = self.bump();
        let then = self.inside(Self::expr)?;
        self.expect(Kind::Comma, "`,` and the second alternative")?;
        let otherwise = self.inside(Self::expr)?;
        self.close(opener, "")?;
        Ok(ExprKind::Choice(Choice::Binary { condition: presence.condition, then, otherwise }.into()))
    }

    fn tagged_choice(&mut self) -> Parse<ExprKind> {
        let dimension = self.plain_path("a dimension or a condition in parentheses after `?`")?;
        let opener = self.expect(Kind::LBracket, "`[` and the alternatives, as in `?Name[a: x, else: y]`")?;
        let (mut alternatives, mut otherwise) = (Vec::new(), None);
        self.inside(|parser| {
            parser.in_alternative = true;
            parser.separated(Kind::Comma, |parser| {
                if otherwise.is_some() {
                    return Err(parser.error(Code::SYNTAX, parser.span(), "`else` must be the last alternative"));
                }
                let tag: Option<Name> =
                    if parser.eat(Kind::Else) { None } else { Some(parser.new_name("a tag or `else`")?) };
                parser.expect(Kind::Colon, "`:` after the tag")?;
                let value = parser.expr()?;
                match tag {
                    Some(tag) => alternatives.push((tag, value)),
                    None => otherwise = Some(value),
                }
                Ok(())
            })
        })?;
        self.close(opener, "`,` or ")?;
        Ok(ExprKind::Choice(Choice::Tagged { dimension, alternatives, otherwise }.into()))
    }

    fn parenthesised_condition(&mut self) -> Parse<Condition> {
        let opener = self.expect(Kind::LParen, "a condition in parentheses")?;
        let condition = self.nested(|parser| parser.junction(Kind::Or, ConditionKind::Or, Self::equivalence))?;
        self.close(opener, "`&&`, `||`, `=>`, `<=>` or ")?;
        Ok(condition)
    }

    fn junction(
        &mut self,
        symbol: Kind,
        make: fn(Vec<Condition>) -> ConditionKind,
        operand: fn(&mut Self) -> Parse<Condition>,
    ) -> Parse<Condition> {
        let first = self.at;
        let mut operands = self.separated(symbol, operand)?;
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        self.deepen()?;
        Ok(Condition { kind: make(operands), span: self.since(first) })
    }

    fn equivalence(&mut self) -> Parse<Condition> {
        self.nested(|parser| {
            let first = parser.at;
            let mut left = parser.entailment()?;
            while parser.eat(Kind::Iff) {
                let kind = ConditionKind::Iff(left.into(), parser.entailment()?.into());
                parser.deepen()?;
                left = Condition { kind, span: parser.since(first) };
            }
            Ok(left)
        })
    }

    fn entailment(&mut self) -> Parse<Condition> {
        let first = self.at;
        let left = self.junction(Kind::And, ConditionKind::And, Self::condition_operand)?;
        if !self.eat(Kind::Implies) {
            return Ok(left);
        }
        self.deepen()?;
        let kind = ConditionKind::Implies(left.into(), self.nested(Self::entailment)?.into());
        Ok(Condition { kind, span: self.since(first) })
    }

    fn condition_operand(&mut self) -> Parse<Condition> {
        let first = self.at;
        let kind = if self.kind() == Kind::LParen {
            return self.parenthesised_condition();
        } else if self.eat(Kind::Not) {
            ConditionKind::Not(self.nested(Self::condition_operand)?.into())
        } else if self.eat_word("true") {
            ConditionKind::Constant(true)
        } else if self.eat_word("false") {
            ConditionKind::Constant(false)
        } else {
            let dimension = self.plain_path("a dimension, `true` or `false`")?;
            let tag = if self.eat(Kind::Dot) { Some(self.new_name("a tag after `.`")?) } else { None };
            ConditionKind::Option { dimension, tag }
        };
        Ok(Condition { kind, span: self.since(first) })
    }
}
