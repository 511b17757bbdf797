//! Text to tokens. A bad character is reported and, where the intent is plain, read as what was meant.

pub(crate) mod literal;
mod lookalike;
mod older;
mod token;

use std::ops::Range;

use tombac_budget::{Budget, StopReason};

pub use older::OLDER_DISJ;
pub use token::{Kind, Token};

use crate::codes;
use crate::{Code, Diagnostic, FileId, Fix, Span};
use lookalike::lookalike;

/// No more errors than this are reported for one file.
pub(crate) const MAX_ERRORS: usize = 20;

/// The most words and symbols that a file may have. It bounds the memory that its tree takes.
pub const MAX_TOKENS: usize = 4_000_000;

/// How many tokens or blanks are read between two polls of the budget.
const STEPS_PER_POLL: u64 = 4096;

/// The tokens, which always end with [`Kind::End`], and the errors.
pub fn lex(
    file: FileId,
    text: &str,
    older: bool,
    budget: &Budget,
) -> Result<(Vec<Token>, Vec<Diagnostic>), StopReason> {
    let tokens = Vec::with_capacity(MAX_TOKENS.min(text.len() / 4));
    let mut lexer = Lexer { file, text, older, at: 0, starts_line: true, tokens, errors: Vec::new() };
    let mut steps = 0;
    while lexer.at < text.len() && lexer.errors.len() < MAX_ERRORS {
        steps += 1;
        if steps % STEPS_PER_POLL == 0 {
            budget.spend(STEPS_PER_POLL)?;
        }
        lexer.step();
        if let Some(excess) = lexer.tokens.get(MAX_TOKENS) {
            let span = Span { file, start: excess.start, end: excess.end };
            let message = format!("the file passes the limit of {MAX_TOKENS} words and symbols here");
            lexer.errors = vec![Diagnostic::error(Code::TOO_LARGE, span, message)];
            lexer.tokens.clear();
            break;
        }
    }
    if lexer.at < text.len() {
        lexer.push(Kind::Invalid, 0);
    }
    // An error at the end of the file is shown after the last token, not under trailing comments.
    let end = lexer.tokens.last().map_or(0, |token| token.end);
    lexer.tokens.push(Token { kind: Kind::End, starts_line: false, start: end, end });
    older::mark_disjoint(text, &mut lexer.tokens);
    Ok((lexer.tokens, lexer.errors))
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    older: bool,
    at: usize,
    starts_line: bool,
    tokens: Vec<Token>,
    errors: Vec<Diagnostic>,
}

impl Lexer<'_> {
    fn step(&mut self) {
        let rest = &self.text[self.at..];
        match rest.as_bytes() {
            [b'\n', ..] => {
                self.starts_line = true;
                self.at += 1;
            }
            [b' ' | b'\t', ..] => self.at += 1,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$', ..] => self.word(),
            [b'0'..=b'9', ..] => self.number(),
            [b'"', ..] => self.string(),
            [b'/', b'/', ..] | [b'-', b'-', ..] => self.skip_line(),
            [b'/', b'*', ..] => self.block_comment(),
            bytes => match Kind::of_symbol(bytes) {
                Some((kind, 1)) if self.older && kind.is_temporal() => self.stray(char::from(bytes[0])),
                Some((kind, length)) => self.push(kind, length),
                None => self.unusual(rest.chars().next().unwrap_or_default()),
            },
        }
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token { kind, starts_line, start: self.at as u32, end: (self.at + length) as u32 });
        self.at += length;
    }

    fn span(&self, ahead: Range<usize>) -> Span {
        Span::new(self.file, self.at + ahead.start..self.at + ahead.end)
    }

    fn invalid(&mut self, code: Code, length: usize, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(code, self.span(0..length), message));
        self.push(Kind::Invalid, length);
    }

    fn skip_line(&mut self) {
        self.at += self.rest_of_line().len();
    }

    fn rest_of_line(&self) -> &str {
        self.text[self.at..].split('\n').next().unwrap_or_default()
    }

    fn block_comment(&mut self) {
        let body = &self.text[self.at + 2..];
        if let Some(length) = body.find("*/") {
            self.starts_line |= body[..length].contains('\n');
            self.at += length + 4;
        } else {
            self.invalid(codes::UNCLOSED_COMMENT, 2, "this comment is never closed with `*/`");
            self.at = self.text.len();
        }
    }

    fn word(&mut self) {
        let rest = &self.text[self.at..];
        let part = |character| continues_name(character) || (self.older && is_prime(character));
        let word = &rest[..rest.find(|character| !part(character)).unwrap_or(rest.len())];
        if let [.., prefix, slash] = &mut self.tokens[..]
            && slash.kind == Kind::Slash
            && let Some(builtin) = Kind::of_builtin(prefix.kind, word)
        {
            self.at += word.len();
            (prefix.kind, prefix.end) = (builtin, self.at as u32);
            self.tokens.pop();
            return;
        }
        if word == "iﬀ" {
            return self.meant(word.len(), "the ligature `ﬀ` (U+FB00)".to_owned(), "iff");
        }
        let kind = Kind::of_word(word);
        self.push(if self.older && kind.is_temporal() { Kind::Name } else { kind }, word.len());
    }

    fn number(&mut self) {
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|&byte| continues_ascii_name(byte)).count();
        match literal::number(&rest[..length]) {
            Ok(_) => self.push(Kind::Number, length),
            Err(message) => self.invalid(codes::INVALID_LITERAL, length, message),
        }
    }

    fn string(&mut self) {
        let rest = &self.text[self.at..];
        let mut escaped = false;
        let end = rest[1..].find(|character| {
            let ends = character == '\n' || (character == '"' && !escaped);
            escaped = character == '\\' && !escaped;
            ends
        });
        let Some(length) = end.map(|end| end + 2).filter(|&length| rest[..length].ends_with('"')) else {
            let line = self.rest_of_line();
            let length = line.len();
            if let Some(curly) = line.find('”') {
                self.at += curly;
                self.report_lookalike('”');
                self.at -= curly;
                return self.push(Kind::Invalid, curly + '”'.len_utf8());
            }
            return self.invalid(codes::INVALID_LITERAL, length, "this string has no closing `\"` on its line");
        };
        let joined = rest[length..].bytes().take_while(|&byte| continues_ascii_name(byte)).count();
        match literal::string(&rest[1..length - 1]) {
            Err(message) => self.invalid(codes::INVALID_LITERAL, length, message),
            Ok(_) if joined > 0 => self.invalid(
                codes::INVALID_LITERAL,
                length + joined,
                "a string must be set apart from the text after it",
            ),
            Ok(_) => self.push(Kind::StringLiteral, length),
        }
    }

    fn unusual(&mut self, character: char) {
        if is_space(character) {
            self.at += character.len_utf8();
        } else if is_prime(character) && !self.older {
            self.push(Kind::Prime, character.len_utf8());
        } else if let Some((name, meant)) = lookalike(character) {
            let rest = &self.text[self.at + character.len_utf8()..];
            // Typesetting turns `--` into one dash, and leaves the `>` of `->` as it is.
            let (extra, meant) = match (meant, rest.chars().next()) {
                ("-" | "--", Some('>')) => (1, "->"),
                ("-", Some(next)) if next == character => (next.len_utf8(), "--"),
                ("-", _) if character == '–' && self.starts_line => (0, "--"),
                _ => (0, meant),
            };
            self.meant(character.len_utf8() + extra, describe(character, name), meant);
        } else if starts_name(character) {
            self.word();
        } else {
            self.stray(character);
        }
    }

    fn report_lookalike(&mut self, character: char) {
        if let Some((name, meant)) = lookalike(character) {
            self.report_meant(character.len_utf8(), describe(character, name), meant);
        }
    }

    fn report_meant(&mut self, length: usize, found: String, meant: &str) {
        let error = Diagnostic::error(
            codes::LOOKALIKE_CHARACTER,
            self.span(0..length),
            format!("found {found} where `{meant}` was meant"),
        );
        let error = error.with_note("text copied from a PDF or a word processor often has such characters");
        // A word must not run into its neighbours.
        let gap = |next: Option<char>| if next.is_some_and(continues_name) { " " } else { "" };
        let (before, after) = (self.text[..self.at].chars().next_back(), self.text[self.at + length..].chars().next());
        let is_word = meant.ends_with(char::is_alphabetic);
        let text = if is_word { [gap(before), meant, gap(after)].concat() } else { meant.to_owned() };
        self.errors.push(error.with_fix(Fix::new(format!("Write `{meant}`"), [(self.span(0..length), text)])));
    }

    /// Reports `length` bytes, and goes on as if they were `meant`.
    fn meant(&mut self, length: usize, found: String, meant: &str) {
        self.report_meant(length, found, meant);
        match meant {
            "--" => self.skip_line(),
            "\"" => {
                let body = &self.rest_of_line()[length..];
                let close = body.char_indices().find(|&(_, character)| "”“\"".contains(character));
                self.push(Kind::Invalid, length + close.map_or(0, |(at, quote)| at + quote.len_utf8()));
            }
            "!=" => self.push(Kind::Equal, length),
            "!in" => self.push(Kind::In, length),
            _ => self.push(Kind::of_symbol(meant.as_bytes()).map_or(Kind::of_word(meant), |(kind, _)| kind), length),
        }
    }

    fn stray(&mut self, character: char) {
        let shown = match character {
            '`' => "a backtick".to_owned(),
            _ if character.is_ascii_graphic() => format!("`{character}`"),
            _ if character.escape_debug().len() > 1 => format!("the character U+{:04X}", u32::from(character)),
            _ => describe(character, "character"),
        };
        self.invalid(codes::STRAY_CHARACTER, character.len_utf8(), format!("{shown} has no meaning here"));
        let help = match character {
            '%' => "a comment starts with `//` or `--`, and the remainder of a division is `rem[a, b]`",
            '\\' => "write `and`, `or`, or `-` for set difference",
            '`' => "a Markdown model needs a file name that ends in `.md`",
            '\u{fffd}' => "the file was damaged by a change of encoding",
            _ => return,
        };
        if let Some(error) = self.errors.last_mut() {
            error.help = Some(help.to_owned());
        }
    }
}

fn describe(character: char, name: &str) -> String {
    format!("the {name} `{character}` (U+{:04X})", u32::from(character))
}

/// Alloy takes both curly apostrophes for a prime.
pub fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '‘' | '’')
}

/// Beside white space: zero-width spaces, direction marks, the byte-order marks of joined files, and DOS's end mark.
fn is_space(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' | '\u{1a}')
}

/// Alloy follows Java, whose names may also hold currency signs.
fn starts_name(character: char) -> bool {
    unicode_ident::is_xid_start(character) || matches!(character, '¢'..='¥' | '₠'..='₿')
}

fn continues_ascii_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'"')
}

fn continues_name(character: char) -> bool {
    if character.is_ascii() {
        return continues_ascii_name(character as u8);
    }
    (unicode_ident::is_xid_continue(character) || starts_name(character)) && lookalike(character).is_none()
}
