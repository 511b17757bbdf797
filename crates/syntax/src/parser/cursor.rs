//! Moving over tokens: lookahead, names, numbers, brackets and the depth limit.

use unicode_normalization::UnicodeNormalization;

use super::state::{MAX_DEPTH, Parse, Parser, Reported};
use crate::ast::Name;
use crate::codes;
use crate::lexer::{Kind, is_prime, literal};
use crate::{Code, Diagnostic, Span};

impl<'a> Parser<'a> {
    pub(super) fn kind_of(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::End, |token| token.kind)
    }

    pub(super) fn span_of(&self, index: usize) -> Span {
        let token = self.tokens[index.min(self.tokens.len() - 1)];
        Span { file: self.file, start: token.start, end: token.end }
    }

    pub(super) fn text_of(&self, index: usize) -> &'a str {
        &self.text[self.span_of(index).range()]
    }

    pub(super) fn kind(&self) -> Kind {
        self.tokens[self.at].kind
    }

    pub(super) fn ahead(&self, distance: usize) -> Kind {
        self.kind_of(self.at + distance)
    }

    pub(super) fn previous(&self) -> Kind {
        self.kind_of(self.at.wrapping_sub(1))
    }

    pub(super) fn span(&self) -> Span {
        self.span_of(self.at)
    }

    /// From the token at `first` to the last one read.
    pub(super) fn since(&self, first: usize) -> Span {
        self.span_of(first).to(self.span_of(self.at.saturating_sub(1)))
    }

    /// Steps over a token, and returns its index.
    pub(super) fn bump(&mut self) -> usize {
        let index = self.at;
        self.at = (index + 1).min(self.tokens.len() - 1);
        index
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        if found {
            self.bump();
        }
        found
    }

    /// Steps over a name that is a keyword only here.
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.text_of(self.at) == word && self.eat(Kind::Name)
    }

    pub(super) fn expect(&mut self, kind: Kind, wanted: &str) -> Parse<usize> {
        if self.kind() == kind { Ok(self.bump()) } else { Err(self.expected(wanted)) }
    }

    /// Reads the bracket that matches the one at `opener`.
    pub(super) fn close(&mut self, opener: usize, wanted: &str) -> Parse<()> {
        if self.kind_of(opener).closer().is_some_and(|closer| self.eat(closer)) {
            Ok(())
        } else if self.is_lenient {
            self.skip_to_closer(opener);
            Ok(())
        } else {
            Err(self.not_closed(opener, wanted))
        }
    }

    pub(super) fn report(&mut self, error: Diagnostic) -> Reported {
        self.errors.push(error);
        Reported
    }

    pub(super) fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(code, span, message))
    }

    /// One or more items with `separator` between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            self.poll()?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A list with commas, maybe empty, in the brackets that start at the next token.
    pub(super) fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let opener = self.bump();
        let empty = self.kind().is_closer();
        let items = if empty { Vec::new() } else { self.inside(|parser| parser.separated(Kind::Comma, item))? };
        self.close(opener, "`,` or ")?;
        Ok(items)
    }

    /// Reads the contents of brackets, which the context outside does not reach.
    pub(super) fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::take(&mut self.in_alternative);
        let result = read(self);
        self.in_alternative = outer;
        result
    }

    /// Reads something one level deeper. Every recursion of the parser passes through here.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.poll()?;
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        // Finding the end of the stack is slow the first time, and shallow models need not pay for it.
        let result = self.deepen().and_then(|()| match self.depth {
            ..8 => read(self),
            _ => stacker::maybe_grow(128 << 10, 2 << 20, || read(self)),
        });
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        result
    }

    /// Accounts for a new node above everything that the current expression has so far.
    pub(super) fn deepen(&mut self) -> Parse<()> {
        self.deepest += 1;
        if self.deepest <= MAX_DEPTH {
            return Ok(());
        }
        self.lost = true;
        let error = Diagnostic::error(
            Code::TOO_LARGE,
            self.span(),
            format!("this expression nests more than {MAX_DEPTH} levels deep"),
        );
        Err(self.report(error.with_help("move parts of it into functions or predicates")))
    }

    pub(super) fn at_name(&self) -> bool {
        match self.kind() {
            Kind::This | Kind::Seq => self.ahead(1) == Kind::Slash,
            kind => kind == Kind::Name,
        }
    }

    /// A name that may have qualifiers.
    pub(super) fn path(&mut self, wanted: &str) -> Parse<Name> {
        if !self.at_name() {
            return if self.is_lenient { Ok(self.missing_name()) } else { Err(self.expected_name(wanted)) };
        }
        let first = self.bump();
        let mut text = self.text_of(first).to_owned();
        while self.eat(Kind::Slash) {
            text.push('/');
            match self.kind() {
                Kind::Name => {}
                _ if self.is_lenient => break,
                _ => return Err(self.expected_name("a name after `/`")),
            }
            text.push_str(self.text_of(self.at));
            self.bump();
        }
        if !text.is_ascii() {
            // An accented letter can be one character or two, and both look the same.
            text = text.replace(is_prime, "'").nfc().collect();
        }
        Ok(Name { text, span: self.since(first) })
    }

    /// A path that is not a meta name.
    pub(super) fn plain_path(&mut self, wanted: &str) -> Parse<Name> {
        let name = self.path(wanted)?;
        if name.text.contains('$') {
            self.error(codes::INVALID_NAME, name.span, "this name cannot contain `$`, which marks the meta signatures");
        }
        Ok(name)
    }

    /// A name that is being declared.
    pub(super) fn new_name(&mut self, wanted: &str) -> Parse<Name> {
        let name = self.plain_path(wanted)?;
        if name.text.contains('/') {
            self.error(codes::INVALID_NAME, name.span, "a name that is being declared cannot contain `/`");
        }
        Ok(name)
    }

    pub(super) fn sig_name(&mut self) -> Parse<Name> {
        let first = self.at;
        let text = match (self.kind(), self.ahead(1), self.ahead(2)) {
            (Kind::Seq, Kind::Slash, Kind::Int) => {
                self.at += 2;
                "seq/Int"
            }
            (Kind::Univ | Kind::None | Kind::Int | Kind::String | Kind::Steps, ..) => self.text_of(first),
            _ => return self.path("the name of a signature"),
        };
        self.bump();
        Ok(Name { text: text.to_owned(), span: self.since(first) })
    }

    /// A number, with any minus sign.
    pub(super) fn number(&mut self, wanted: &str) -> Parse<i64> {
        let negative = self.ahead(1) == Kind::Number && self.eat(Kind::Minus);
        let index = self.expect(Kind::Number, wanted)?;
        let value = literal::number(self.text_of(index))
            .map_err(|message| self.error(codes::INVALID_LITERAL, self.span_of(index), message))?;
        Ok(if negative { -value } else { value })
    }

    pub(super) fn string(&mut self) -> Parse<String> {
        let index = self.expect(Kind::StringLiteral, "a string")?;
        let quoted = self.text_of(index);
        literal::string(&quoted[1..quoted.len() - 1])
            .map_err(|message| self.error(codes::INVALID_LITERAL, self.span_of(index), message))
    }
}
