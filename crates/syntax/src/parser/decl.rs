//! Declarations of fields, parameters and variables.

use super::expr::as_bound;
use super::state::{Parse, Parser};
use crate::Code;
use crate::ast::Decl;
use crate::lexer::Kind;

impl Parser<'_> {
    /// `what` is the thing declared, with its article.
    pub(super) fn decl(&mut self, what: &str) -> Parse<Decl> {
        let first = self.at;
        let var = self.eat(Kind::Var);
        let private = self.eat(Kind::Private);
        let disjoint = self.eat(Kind::Disj);
        let names = self.separated(Kind::Comma, |parser| {
            if parser.at_name() {
                parser.plain_path(what)
            } else {
                Err(parser.expected_name(&format!("the name of {what}")))
            }
        })?;
        let defined = self.eat(Kind::Equal);
        if !defined && !self.eat(Kind::Colon) && !self.is_lenient {
            return Err(self.expected(&format!("`:` and the type of `{}`", names[names.len() - 1].text)));
        }
        let disjoint_values = self.ahead(1) != Kind::LBracket && self.eat(Kind::Disj);
        if defined && (var || disjoint || disjoint_values) {
            let word = if var { "var" } else { "disj" };
            self.error(Code::SYNTAX, self.since(first), format!("a name that is defined with `=` cannot be `{word}`"));
        }
        let bound = self.expr()?;
        let bound = if defined { bound } else { as_bound(bound) };
        let span = self.since(first);
        Ok(Decl { presence: None, var, private, disjoint, names, disjoint_values, defined, bound, span })
    }

    /// The parameters in the brackets that start at the next token. Spare commas are allowed.
    pub(super) fn parameters(&mut self) -> Parse<Vec<Decl>> {
        let opener = self.bump();
        let mut decls = Vec::new();
        while self.more_decls(opener, decls.is_empty()) {
            decls.push(self.decl("a parameter")?);
        }
        self.close(opener, "`,` or ")?;
        Ok(decls)
    }

    /// The fields of a signature. After an error in one it goes on with the next.
    pub(super) fn fields(&mut self, wanted: &str) -> Parse<Vec<Decl>> {
        if self.is_lenient {
            let starts_field = |parser: &Self| parser.at_field() || parser.kind() == Kind::Question;
            return if self.eat(Kind::LBrace) { self.lenient_items(starts_field, Self::field) } else { Ok(Vec::new()) };
        }
        let opener = self.expect(Kind::LBrace, wanted)?;
        let mut decls = Vec::new();
        let mut separated = true;
        loop {
            if !self.more_decls(opener, separated) {
                if !self.at_field() {
                    break;
                }
                self.missing_comma();
            }
            let first = self.at;
            let field = self.field();
            separated = field.is_err();
            match field {
                Ok(field) => decls.push(field),
                Err(_) => self.skip_item(first, Self::at_field)?,
            }
        }
        self.close(opener, "`,` or ")?;
        Ok(decls)
    }

    fn field(&mut self) -> Parse<Decl> {
        let first = self.at;
        let presence = self.presence()?;
        let decl = self.decl("a field")?;
        Ok(Decl { presence, span: self.since(first), ..decl })
    }

    fn at_field(&self) -> bool {
        let modifiers =
            (0..3).take_while(|&at| matches!(self.ahead(at), Kind::Var | Kind::Private | Kind::Disj)).count();
        self.ahead(modifiers) == Kind::Name
            && match self.ahead(modifiers + 1) {
                Kind::Equal => self.is_lenient,
                kind => matches!(kind, Kind::Colon | Kind::Comma),
            }
    }

    /// Steps over commas, and tells whether a declaration comes next.
    fn more_decls(&mut self, opener: usize, mut separated: bool) -> bool {
        while self.eat(Kind::Comma) {
            separated = true;
        }
        // A keyword before a colon was meant as a name.
        let misused_keyword = self.ahead(1) == Kind::Colon;
        separated && Some(self.kind()) != self.kind_of(opener).closer() && (misused_keyword || !self.at_boundary())
    }
}
