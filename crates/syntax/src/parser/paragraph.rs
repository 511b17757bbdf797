//! The module header and the paragraphs, but for commands.

use super::expr::{as_bound, multiplicity};
use super::state::{Parse, Parser, Reported};
use crate::ast::{
    Enum, Fact, Func, Header, Macro, Module, Name, Open, Paragraph, ParagraphKind, Sig, SigParam, SigParent,
};
use crate::codes;
use crate::lexer::{Kind, MAX_ERRORS, OLDER_DISJ};
use crate::warnings::read_comments;
use crate::{Code, Diagnostic, Rewrite};

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Module {
        let mut header = None;
        let mut paragraphs: Vec<Paragraph> = Vec::new();
        // The lexer's errors may all lie further on, so they do not count here.
        let most_errors = self.errors.len() + MAX_ERRORS;
        let mut declared = None;
        while self.kind() != Kind::End && self.errors.len() < most_errors && self.poll().is_ok() {
            (self.paragraph_start, self.lost, self.deepest) = (self.at, false, 0);
            let result = if self.kind() == Kind::Module {
                if header.is_some() || declared.is_some() {
                    self.error(
                        codes::MISPLACED_PARAGRAPH,
                        self.span(),
                        "`module` must come at the top of a file, and only once",
                    );
                }
                self.header().map(|read| header = Some(read))
            } else {
                self.paragraph(paragraphs.last()).map(|paragraph| {
                    match (&paragraph.kind, declared) {
                        (ParagraphKind::Open(_), Some(earlier)) => {
                            let error = Diagnostic::error(
                                codes::MISPLACED_PARAGRAPH,
                                paragraph.span,
                                "`open` must come before the rest of the model",
                            );
                            self.report(error.with_label(earlier, "move it above this"));
                        }
                        (ParagraphKind::Open(_) | ParagraphKind::Dimension(_) | ParagraphKind::Require(_), _) => {}
                        _ => declared = declared.or(Some(self.span_of(self.paragraph_start))),
                    }
                    paragraphs.push(paragraph);
                })
            };
            if result.is_err() {
                self.skip_paragraph();
            }
        }
        let uses_meta = self.text.contains('$')
            && (0..self.tokens.len())
                .any(|index| self.kind_of(index) == Kind::Name && self.text_of(index).contains('$'));
        let uses_variation = self.tokens.iter().any(|token| token.kind == Kind::Question);
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.extend(self.older_spelling());
        let uses_seq = self.uses_seq;
        let module = Module { header, paragraphs, uses_seq, uses_meta, uses_variation, ..Module::default() };
        let allows = read_comments(self.file, self.text, &self.tokens, &module, &mut warnings);
        Module { allows, warnings, ..module }
    }

    /// A note on the first `disjoint` that is a keyword.
    fn older_spelling(&self) -> Option<Diagnostic> {
        let is_older = |&index: &usize| self.kind_of(index) == Kind::Disj && self.text_of(index) == OLDER_DISJ;
        let span = self.span_of((0..self.tokens.len()).find(is_older)?);
        Some(Diagnostic::note(codes::OLDER_SPELLING, span, "`disjoint` is read as `disj`, as it was before Alloy 6"))
    }

    fn header(&mut self) -> Parse<Header> {
        let first = self.bump();
        let name = self.plain_path("the name of the module")?;
        let mut sig_params = Vec::new();
        if self.kind() == Kind::LBracket {
            let opener = self.bump();
            sig_params = self.separated(Kind::Comma, |parser| {
                let exactly = parser.eat(Kind::Exactly);
                Ok(SigParam { exactly, name: parser.new_name("the name of a parameter")? })
            })?;
            self.close(opener, "`,` or ")?;
        }
        let mut func_params = Vec::new();
        if self.eat(Kind::Less) {
            func_params = self.separated(Kind::Comma, |parser| parser.new_name("the name of a parameter"))?;
            self.expect(Kind::Greater, "`,` or `>`")?;
        }
        Ok(Header { name, sig_params, func_params, span: self.since(first) })
    }

    fn paragraph(&mut self, previous: Option<&Paragraph>) -> Parse<Paragraph> {
        let first = self.at;
        let presence = self.presence()?;
        let private = self.kind() == Kind::Private
            && matches!(self.ahead(1), Kind::Open | Kind::Enum | Kind::Pred | Kind::Fun | Kind::Let)
            && self.eat(Kind::Private);
        // After an error, the paragraph before may be missing.
        let after_command = previous.is_some_and(|previous| matches!(previous.kind, ParagraphKind::Command(_)))
            || !self.errors.is_empty();
        let kind = match self.kind() {
            Kind::Open => ParagraphKind::Open(self.open(private)?),
            Kind::Enum => ParagraphKind::Enum(self.enumeration(private)?),
            Kind::Pred | Kind::Fun => ParagraphKind::Func(self.func(private)?),
            Kind::Let => ParagraphKind::Macro(self.macro_definition(private)?),
            Kind::Fact => ParagraphKind::Fact(self.fact()?),
            Kind::Assert => ParagraphKind::Assert(self.fact()?),
            Kind::Run | Kind::Check => ParagraphKind::Command(self.command()?),
            Kind::Implies if after_command && presence.is_none() => ParagraphKind::Command(self.command()?),
            Kind::Name if self.at_label() => ParagraphKind::Command(self.command()?),
            Kind::Question if presence.is_none() => self.variation_paragraph()?,
            Kind::Sig | Kind::Abstract | Kind::Private | Kind::Var | Kind::One | Kind::Lone | Kind::Some => {
                ParagraphKind::Sig(self.sig()?)
            }
            _ => return Err(self.expected_paragraph()),
        };
        Ok(Paragraph { kind, presence, span: self.since(first) })
    }

    fn open(&mut self, private: bool) -> Parse<Open> {
        self.bump();
        let first = self.at;
        let mut parents = 0;
        while (self.kind(), self.ahead(1), self.ahead(2)) == (Kind::Dot, Kind::Dot, Kind::Slash) {
            self.at += 3;
            parents += 1;
        }
        let name = self.plain_path("the name of a module, such as `util/ordering`")?;
        let path = Name { text: "../".repeat(parents) + &name.text, span: self.since(first) };
        let args = if self.kind() == Kind::LBracket { self.bracketed(Self::sig_name)? } else { Vec::new() };
        let alias = if self.eat(Kind::As) { Some(self.new_name("a name for the module after `as`")?) } else { None };
        Ok(Open { private, path, args, alias })
    }

    fn enumeration(&mut self, private: bool) -> Parse<Enum> {
        self.bump();
        let name = self.new_name("the name of the enum")?;
        let members = self.members("the name of a member")?;
        Ok(Enum { private, name, members })
    }

    /// `{ a, b }`, with at least one name.
    pub(super) fn members(&mut self, wanted: &str) -> Parse<Vec<Name>> {
        let opener = self.expect(Kind::LBrace, "`{`")?;
        let members = self.separated(Kind::Comma, |parser| parser.new_name(wanted))?;
        self.close(opener, "`,` or ")?;
        Ok(members)
    }

    fn fact(&mut self) -> Parse<Fact> {
        let keyword = self.bump();
        let name = match self.kind() {
            Kind::LBrace => None,
            Kind::StringLiteral => {
                let span = self.span();
                Some(Name { text: format!("\"{}\"", self.string()?), span })
            }
            _ => Some(self.plain_path(&format!("a name or `{{` after `{}`", self.text_of(keyword)))?),
        };
        Ok(Fact { name, body: self.block("`{` to start the body")? })
    }

    fn func(&mut self, private: bool) -> Parse<Func> {
        let is_function = self.kind() == Kind::Fun;
        let wanted = if is_function { "the name of the function" } else { "the name of the predicate" };
        let keyword = self.bump();
        let mut after_name = self.at + 1;
        while self.kind_of(after_name) == Kind::Slash {
            after_name += 2;
        }
        let mut receiver = None;
        if self.kind_of(after_name) == Kind::Dot {
            receiver = Some(self.sig_name()?);
            self.expect(Kind::Dot, "`.`")?;
        }
        let name = self.new_name(wanted)?;
        let params = if matches!(self.kind(), Kind::LParen | Kind::LBracket) { self.parameters()? } else { Vec::new() };
        let mut returns = None;
        if is_function && self.is_lenient {
            let has_type = self.eat(Kind::Colon) && (self.kind() != Kind::LBrace || self.at_comprehension());
            returns = Some(if has_type { as_bound(self.expr()?) } else { self.missing_operand() });
        } else if is_function {
            self.expect(Kind::Colon, "`:` and the type of the function's result")?;
            returns = Some(as_bound(self.expr()?));
        } else if self.kind() == Kind::Colon {
            let error = Diagnostic::error(Code::SYNTAX, self.span(), "a predicate has no result type");
            let error = error.with_help("write `fun` for `pred` if it returns a value");
            return Err(self.report(error.with_fix(self.rewrite(keyword, Rewrite::Word("fun")))));
        }
        Ok(Func { private, receiver, name, params, returns, body: self.block("`{` to start the body")? })
    }

    fn macro_definition(&mut self, private: bool) -> Parse<Macro> {
        self.bump();
        let name = self.new_name("the name of the macro")?;
        let mut params = Vec::new();
        if matches!(self.kind(), Kind::LParen | Kind::LBracket) {
            params = self.bracketed(|parser| parser.plain_path("the name of a parameter"))?;
        }
        let body =
            if self.eat(Kind::Equal) { self.expr()? } else { self.block("`=` or `{` to start the macro's body")? };
        Ok(Macro { private, name, params, body })
    }

    fn sig(&mut self) -> Parse<Sig> {
        let mut qualifiers: Vec<usize> = Vec::new();
        while matches!(self.kind(), Kind::Abstract | Kind::Private | Kind::Var | Kind::One | Kind::Lone | Kind::Some) {
            let is_multiplicity = |kind| multiplicity(kind).is_some();
            let clashes = |kind| kind == self.kind() || (is_multiplicity(kind) && is_multiplicity(self.kind()));
            if let Some(&earlier) = qualifiers.iter().find(|&&earlier| clashes(self.kind_of(earlier))) {
                return Err(self.clashing_qualifier(earlier));
            }
            qualifiers.push(self.bump());
        }
        if !self.eat(Kind::Sig) {
            return Err(self.expected_sig());
        }
        let names = self.separated(Kind::Comma, |parser| parser.new_name("the name of a signature"))?;
        let parent = if self.eat(Kind::Extends) {
            SigParent::Extends(self.sig_name()?)
        } else if self.eat(Kind::In) {
            SigParent::In(self.separated(Kind::Plus, Self::sig_name)?)
        } else if self.eat(Kind::Equal) {
            SigParent::Equals(self.separated(Kind::Plus, Self::sig_name)?)
        } else {
            SigParent::None
        };
        let wanted = if parent == SigParent::None { "`extends`, `in` or `{`" } else { "`{` to start the fields" };
        let fields = self.fields(wanted)?;
        let fact = if self.kind() == Kind::LBrace { Some(self.block("`{`")?) } else { None };
        let has = |kind| qualifiers.iter().any(|&index| self.kind_of(index) == kind);
        Ok(Sig {
            names,
            is_abstract: has(Kind::Abstract),
            private: has(Kind::Private),
            var: has(Kind::Var),
            multiplicity: qualifiers.iter().find_map(|&index| multiplicity(self.kind_of(index))),
            parent,
            fields,
            fact,
        })
    }

    fn clashing_qualifier(&mut self, earlier: usize) -> Reported {
        let message = match (self.text_of(earlier), self.text_of(self.at)) {
            (first, second) if first == second => format!("`{first}` is written twice"),
            (first, second) => format!("a signature cannot be both `{first}` and `{second}`"),
        };
        self.error(Code::SYNTAX, self.span(), message)
    }
}
