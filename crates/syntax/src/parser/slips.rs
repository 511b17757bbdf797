//! Habits from other languages that end in a syntax error, and how Alloy says each.
//!
//! These are looked for only once parsing has failed, so a model may use any of the words as a name.

use super::state::Parser;
use crate::lexer::Kind;
use crate::{Code, Diagnostic, Fix, Rewrite, Span, foreign};

/// How many tokens before an error are searched for its cause.
const REACH: usize = 64;

/// The words, the keyword for them, and the help.
type Words = (&'static [&'static str], &'static str, &'static str);

const QUANTIFIERS: [Words; 2] = [
    (&["forall", "forAll", "Forall", "foreach", "every", "each", "All"], "all", "write `all x: A | p`"),
    (&["exists", "exist", "Exists", "any", "Some"], "some", "write `some x: A | p`"),
];

/// Words that start a declaration elsewhere.
const PARAGRAPHS: [Words; 7] = [
    (&["class", "struct", "record", "type", "entity", "data"], "sig", "declare a signature: `sig A { field: B }`"),
    (&["interface", "trait"], "abstract sig", "write `abstract sig A {}`, and `sig B extends A {}`"),
    (
        &["def", "fn", "func", "proc", "void"],
        "pred",
        "write `pred p[x: A] { ... }`, or `fun f[x: A]: B { ... }` for a value",
    ),
    (&["const", "constant"], "one sig", "write `fun c: A { ... }`, or `one sig C {}` for a single atom"),
    (&["invariant", "constraint", "axiom", "assume"], "fact", "write `fact { ... }`"),
    (&["theorem", "lemma", "property"], "assert", "write `assert Name { ... }`, and `check Name`"),
    (&["static", "singleton", "object"], "one sig", "a signature with a single atom is a `one sig`"),
];

impl Parser<'_> {
    /// The cause of an error at the next token, if it is a known habit.
    pub(super) fn slip(&self) -> Option<Diagnostic> {
        self.hash_comment()
            .or_else(|| self.foreign_paragraph())
            .or_else(|| self.semicolon_for_comma())
            .or_else(|| self.foreign_quantifier())
            .or_else(|| self.if_else())
            .or_else(|| self.set_literal())
            .or_else(|| self.foreign_type())
            .or_else(|| self.foreign_operator())
    }

    /// The `in` of `let x = e in body`, for a `let` that turned out to have no body.
    pub(super) fn let_in(&self, keyword: usize) -> Option<Diagnostic> {
        let mut depth = 0;
        let word = (keyword..self.at).take(REACH).find(|&index| {
            let kind = self.kind_of(index);
            depth += i32::from(kind.closer().is_some()) - i32::from(kind.is_closer());
            depth == 0 && kind == Kind::In
        })?;
        let fix = self.rewrite(word, Rewrite::Word("|"));
        self.teach(word, "the body of a `let` follows `|`, not `in`", "write `let x = e | body`", fix)
    }

    /// A word that was meant as an operator, and so left two expressions side by side in parentheses.
    pub(super) fn foreign_word(&self) -> Option<Diagnostic> {
        use Kind::*;
        let rewrite = |index: usize| foreign::rewrite(self.text_of(index));
        let starts_formula = matches!(self.behind(2), LParen | And | Or | Implies | Iff | Not | Else | Bar)
            || self.behind(2).is_temporal();
        // `next(a)` may as well be a call.
        let is_prefix = starts_formula
            && self.span_of(self.at - 1).end < self.span().start
            && matches!(
                rewrite(self.at - 1),
                Option::Some(Rewrite::Word("after" | "before" | "always" | "eventually"))
            );
        let is_infix = matches!(
            rewrite(self.at),
            Option::Some(
                Rewrite::Lowercase
                    | Rewrite::Call(_)
                    | Rewrite::Word("releases" | "triggered" | "=" | "in" | "not in" | "+" | "&")
            )
        );
        let index = if is_prefix { self.at - 1 } else { is_infix.then_some(self.at)? };
        let (word, fix) = (self.text_of(index), self.rewrite(index, rewrite(index)?));
        self.teach(index, format!("Alloy has no operator `{word}`"), foreign::slip(word)?.help, fix)
    }

    fn teach(&self, index: usize, message: impl Into<String>, help: &str, fix: Option<Fix>) -> Option<Diagnostic> {
        Some(Diagnostic::error(Code::SYNTAX, self.span_of(index), message).with_help(help).with_fix(fix))
    }

    pub(super) fn rewrite(&self, index: usize, rewrite: Rewrite) -> Option<Fix> {
        rewrite.fix(self.text, self.span_of(index))
    }

    /// New text for the tokens from `first` to `last`.
    fn respell(&self, first: usize, last: usize, text: String) -> Option<Fix> {
        Some(Fix::new(format!("Write `{text}`"), [(self.span_of(first).to(self.span_of(last)), text)]))
    }

    fn behind(&self, distance: usize) -> Kind {
        self.kind_of(self.at.wrapping_sub(distance))
    }

    /// The next token and those shortly before it in its paragraph, nearest first.
    fn recent(&self) -> impl Iterator<Item = usize> {
        (self.paragraph_start..=self.at).rev().take(REACH)
    }

    /// Those of [`Self::recent`] that are on the line of the next token.
    fn recent_on_line(&self) -> impl Iterator<Item = usize> {
        self.recent().take_while(|&index| index == self.at || !self.tokens[index + 1].starts_line)
    }

    /// Whether the next token is in the first braces of a signature.
    fn in_fields(&self) -> bool {
        let before = || (self.paragraph_start..self.at).map(|index| self.kind_of(index));
        before().take(5).any(|kind| kind == Kind::Sig)
            && before().filter(|&kind| kind == Kind::LBrace).take(2).count() == 1
            && self.previous() != Kind::RBrace
    }

    fn hash_comment(&self) -> Option<Diagnostic> {
        let is_prose = |hash: usize| {
            self.span_of(hash).end < self.span_of(hash + 1).start
                && (1..=2).all(|n| self.kind_of(hash + n) == Kind::Name && !self.tokens[hash + n].starts_line)
        };
        let cannot_count = |hash: usize| hash == self.at && (hash == self.paragraph_start || self.in_fields());
        let hash = self
            .recent_on_line()
            .find(|&index| self.kind_of(index) == Kind::Hash && (cannot_count(index) || is_prose(index)))?;
        let fix = self.rewrite(hash, Rewrite::Word("//"));
        self.teach(hash, "`#` counts tuples, and does not start a comment", "a comment starts with `//` or `--`", fix)
    }

    fn foreign_paragraph(&self) -> Option<Diagnostic> {
        if self.at != self.paragraph_start && self.previous() != Kind::Abstract {
            return None;
        }
        if (self.kind(), self.ahead(1)) == (Kind::LParen, Kind::Star) {
            let opener = self.span();
            let closer = self.text[opener.start as usize + 2..].find("*)").map(|at| opener.start as usize + at + 3);
            let closer = closer.map(|at| Span::new(self.file, at..at + 1));
            let fix = closer.map(|closer| Fix::new("Write `/* ... */`", [(opener, "/"), (closer, "/")]));
            return self.teach(self.at, "`(*` does not start a comment", "write `/* ... */`", fix);
        }
        let word = self.text_of(self.at);
        let &(_, keyword, help) = PARAGRAPHS.iter().find(|(words, ..)| words.contains(&word))?;
        let keyword = match (keyword, self.ahead(1), self.ahead(2)) {
            ("one sig", Kind::Sig, _) => Some("one"),
            ("abstract sig", ..) if self.previous() == Kind::Abstract => Some("sig"),
            ("pred", Kind::Name, Kind::LParen | Kind::LBracket) | ("fact", Kind::LBrace, _) => Some(keyword),
            (_, Kind::Name, Kind::LBrace | Kind::Extends) => Some(keyword),
            _ => None,
        };
        let fix = keyword.and_then(|keyword| self.rewrite(self.at, Rewrite::Word(keyword)));
        self.teach(self.at, format!("Alloy has no keyword `{word}`"), help, fix)
    }

    fn semicolon_for_comma(&self) -> Option<Diagnostic> {
        let distance = match (self.behind(2), self.previous(), self.kind()) {
            (Kind::Semicolon, Kind::Name, Kind::Colon) => 2,
            (_, Kind::Semicolon, _) if self.in_fields() => 1,
            _ => return None,
        };
        let what = if self.in_fields() { "fields" } else { "declarations" };
        // Recovery may skip the later ones of the list.
        let first = self.at - distance;
        let closer = if self.in_fields() { [Kind::RBrace; 3] } else { [Kind::RBracket, Kind::Bar, Kind::LBrace] };
        let list = (first..self.tokens.len()).take(16 * REACH).take_while(|&at| !closer.contains(&self.kind_of(at)));
        let semicolons = list.filter(|&index| self.kind_of(index) == Kind::Semicolon);
        let fix = Fix::new("Replace `;` with `,`", semicolons.map(|index| (self.span_of(index), ",")));
        self.teach(first, format!("{what} are separated by `,`, not `;`"), "write `a: A, b: B`", Some(fix))
    }

    fn foreign_quantifier(&self) -> Option<Diagnostic> {
        match (self.behind(2), self.previous(), self.kind()) {
            (Kind::All | Kind::Sum, Kind::Name, Kind::In) => {
                let keyword = if self.behind(2) == Kind::All { "all" } else { "sum" };
                let fix = self.rewrite(self.at - 2, Rewrite::Quantifier(keyword));
                return self.teach(self.at, "a variable is declared with `:`, not `in`", "write `all x: A | p`", fix);
            }
            (_, Kind::LBrace | Kind::Bar, Kind::For) => {
                let fix = self.rewrite(self.at, Rewrite::Quantifier("all")).filter(|_| self.ahead(1) == Kind::Name);
                return self.teach(self.at, "`for` only gives a command its scope", "write `all x: A | p`", fix);
            }
            (.., Kind::Colon | Kind::Bar | Kind::Comma) if !self.in_fields() => {}
            _ => return None,
        }
        self.recent_on_line().find_map(|index| {
            let word = self.text_of(index);
            let &(_, keyword, help) = QUANTIFIERS.iter().find(|(words, ..)| words.contains(&word))?;
            matches!(self.kind_of(index + 1), Kind::Name | Kind::Disj | Kind::LParen).then_some(())?;
            let fix = self.rewrite(index, Rewrite::Quantifier(keyword));
            let fix = fix.filter(|_| self.kind_of(index + 1) != Kind::LParen);
            self.teach(index, format!("Alloy has no quantifier `{word}`"), help, fix)
        })
    }

    fn if_else(&self) -> Option<Diagnostic> {
        let is_word = |index: usize, word: &str| self.text_of(index) == word;
        let index = match self.kind() {
            Kind::Else => self.recent().find(|&index| is_word(index, "if"))?,
            _ => self.recent().take(2).find(|&index| is_word(index, "if") && index < self.at)?,
        };
        let fix = self.rewrite(index, Rewrite::Conditional);
        self.teach(index, "Alloy has no `if`", "write `c implies a`, or `c implies a else b`", fix)
    }

    fn set_literal(&self) -> Option<Diagnostic> {
        use Kind::*;
        let opener = self.recent().skip(1).find(|&index| !matches!(self.kind_of(index), Name | Comma))?;
        let is_operand = matches!(
            self.kind_of(opener.wrapping_sub(1)),
            Equal | In | Plus | Minus | Ampersand | Arrow | Hash | Colon | Comma | LParen | LBracket | LBrace
        );
        let is_list = self.kind_of(opener) == LBrace && self.kind_of(opener + 2) == Comma && self.previous() == Name;
        (is_operand && is_list && matches!(self.kind(), RBrace | Dot | Arrow | LBracket)).then_some(())?;
        let (help, fix) = ("join its elements with `+`, as in `a + b`", self.rewrite(opener, Rewrite::SetLiteral));
        self.teach(opener, "a set is not written as a list in braces", help, fix)
    }

    fn foreign_type(&self) -> Option<Diagnostic> {
        use Kind::*;
        let int = match (self.behind(2), self.previous()) {
            (Colon | Set | One | Lone | Seq | Arrow, IntCast) => Option::Some(self.at - 1),
            // `int { ... }` took the body of the function for its operand.
            (_, RBrace) => self.recent().find(|&index| {
                [Colon, IntCast, LBrace] == [index.wrapping_sub(1), index, index + 1].map(|index| self.kind_of(index))
            }),
            _ => Option::None,
        };
        if let Option::Some(int) = int {
            let fix = self.rewrite(int, Rewrite::Word("Int"));
            return self.teach(int, "`int` is not a type", "the signature of the integers is `Int`", fix);
        }
        let multiplicities = "write `set A` for any number, `lone A` for at most one, or `seq A` for a list";
        match [self.behind(4), self.behind(3), self.behind(2), self.previous(), self.kind()] {
            [Name, Less, Name | Int | String, Greater, _] => {
                let fix = self.rewrite(self.at - 4, Rewrite::TypeArguments);
                self.teach(self.at - 4, "a type takes no arguments in `<...>`", multiplicities, fix)
            }
            _ if !self.in_fields() => Option::None,
            [_, _, Colon, Name, mark @ (Star | Question)] => {
                let word = if mark == Star { "set" } else { "lone" };
                let fix = self.respell(self.at - 1, self.at, format!("{word} {}", self.text_of(self.at - 1)));
                self.teach(self.at, "a multiplicity is a word before the type", multiplicities, fix)
            }
            [_, _, Colon, Name, Name] if matches!(self.text_of(self.at - 1), "option" | "optional" | "list") => {
                let word = self.text_of(self.at - 1);
                let fix = self.rewrite(self.at - 1, Rewrite::Word(if word == "list" { "seq" } else { "lone" }));
                self.teach(self.at - 1, format!("`{word}` is not a multiplicity"), multiplicities, fix)
            }
            [.., LBrace | Comma, kind @ (IntCast | Int | String)] if self.ahead(1) == Name => {
                let bound = if kind == String { "String" } else { "Int" };
                let fix = self.respell(self.at, self.at + 1, format!("{}: {bound}", self.text_of(self.at + 1)));
                self.teach(self.at, "the name of a field comes before its type", "write `name: Type`", fix)
            }
            _ => Option::None,
        }
    }

    fn foreign_operator(&self) -> Option<Diagnostic> {
        use Kind::*;
        // Only the author knows which of the two an assignment is for, so it has no fix.
        let assignment = "state the next value of a `var`, as in `x' = e`, or name a value with `let x = e | ...`";
        let division = |slash| {
            self.teach(slash, "`/` does not divide", "write `div[a, b]`", self.rewrite(slash, Rewrite::Call("div")))
        };
        match (self.previous(), self.kind(), self.ahead(1)) {
            (_, Colon, Equal) => self.teach(self.at, "Alloy has no assignment", assignment, Option::None),
            (Plus | Minus, Equal, _) => self.teach(self.at - 1, "Alloy has no assignment", assignment, Option::None),
            (Slash, Number | LParen | Hash, _) => division(self.at - 1),
            (Number | RParen | RBracket, Slash, _) => division(self.at),
            (Star, Hash, _) => {
                let (message, star) = ("`*` is the closure of a relation, and does not multiply", self.at - 1);
                self.teach(star, message, foreign::MULTIPLY, self.rewrite(star, Rewrite::Call("mul")))
            }
            (Slash, Equal, _) => {
                let fix = self.respell(self.at - 1, self.at, "!=".into());
                self.teach(self.at - 1, "Alloy has no `/=`", "inequality is `!=`", fix)
            }
            _ => Option::None,
        }
    }
}
