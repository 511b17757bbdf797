//! Terms: literals, names, `let` and applications, checked for sorts.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use tombac_syntax::Code;

use super::{Reader, Result, Sexp, codes, deeper, error, unsupported};
use crate::problem::Nonterminal;
use crate::term::{Op, Sort, Term};

/// Reading a decimal number takes time quadratic in its length.
const MAX_DIGITS: usize = 20_000;

/// The names that are bound around a term.
#[derive(Default)]
pub struct Scope<'a> {
    /// What each name stands for, innermost last.
    locals: FxHashMap<&'a str, Vec<Term>>,
    pub nonterminals: FxHashMap<&'a str, (Nonterminal, Sort)>,
    /// The nonterminals met in the rule being read, left to right, with where each starts in the file.
    pub holes: Vec<(Nonterminal, u32)>,
    /// How many enclosing `let`s hide a parameter or a definition.
    hiding: usize,
}

impl<'a> Scope<'a> {
    pub fn local(&self, name: &str) -> Option<Term> {
        self.locals.get(name)?.last().copied()
    }

    fn is_grammar(&self) -> bool {
        !self.nonterminals.is_empty()
    }

    pub fn push(&mut self, name: &'a str, term: Term) {
        self.locals.entry(name).or_default().push(term);
    }

    fn pop(&mut self, name: &str) {
        self.locals.get_mut(name).and_then(Vec::pop);
    }
}

impl Reader {
    pub(super) fn term_of_sort<'a>(&mut self, sexp: &Sexp<'a>, sort: Sort, scope: &mut Scope<'a>) -> Result<Term> {
        let term = self.term(sexp, scope)?;
        self.expect_sort(sexp, term, sort)
    }

    pub(super) fn expect_sort(&self, sexp: &Sexp, term: Term, sort: Sort) -> Result<Term> {
        match self.problem.terms.sort(term) {
            found if found == sort => Ok(term),
            found => error(Code::TYPE_MISMATCH, sexp.span, format!("expected {sort}, found {found}")),
        }
    }

    fn term<'a>(&mut self, sexp: &Sexp<'a>, scope: &mut Scope<'a>) -> Result<Term> {
        self.spend(1, sexp.span)?;
        let term = match sexp.atom() {
            Some(text) => self.atom(sexp, text, scope)?,
            None => self.compound(sexp, scope)?,
        };
        self.dialect.note_sort(self.problem.terms.sort(term), sexp.span);
        Ok(term)
    }

    fn compound<'a>(&mut self, sexp: &Sexp<'a>, scope: &mut Scope<'a>) -> Result<Term> {
        deeper(|| match (sexp.head(), sexp.items()) {
            (_, []) => error(Code::SYNTAX, sexp.span, "expected a term"),
            (Some("let"), [_, bindings, body]) => self.bind(bindings, body, scope),
            (Some("let"), _) => error(Code::SYNTAX, sexp.span, "expected `(let ((NAME TERM)...) TERM)`"),
            (Some("forall" | "exists"), _) => unsupported(sexp.span, "quantifiers inside a term"),
            (Some("match"), _) => unsupported(sexp.span, "datatypes"),
            (Some("!"), [_, term, ..]) if !scope.is_grammar() => self.term(term, scope),
            (Some("!"), _) => unsupported(sexp.span, "annotations in grammars"),
            (Some("_"), [_, name, width]) => {
                let Some(digits) = name.atom().and_then(|name| name.strip_prefix("bv")) else {
                    return error(Code::SYNTAX, name.span, "expected a literal such as `(_ bv5 8)`");
                };
                let sort = width.bit_vector(width.expect_index()?.into())?;
                self.literal(name, sort, digits, 10)
            }
            (_, [head, operands @ ..]) => {
                let args: Vec<Term> = operands.iter().map(|arg| self.term(arg, scope)).collect::<Result<_>>()?;
                match head.symbol() {
                    Some(name) if self.definitions.contains_key(name) => self.call(sexp, name, operands, &args, scope),
                    _ => self.operator(sexp, &args),
                }
            }
        })
    }

    fn atom(&mut self, sexp: &Sexp, text: &str, scope: &mut Scope) -> Result<Term> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            if text.contains('.') {
                return unsupported(sexp.span, "reals");
            }
            let size = self.literal(sexp, Sort::Int, unsigned, 10)?;
            let zero = self.problem.terms.constant(Sort::Int, 0);
            return Ok(if unsigned == text { size } else { self.problem.terms.apply(Op::Sub, &[zero, size]) });
        }
        for (prefix, bits) in [("#x", 4), ("#b", 1)] {
            if let Some(digits) = text.strip_prefix(prefix) {
                return self.literal(sexp, sexp.bit_vector(digits.len() as u64 * bits)?, digits, 1 << bits);
            }
        }
        if text.starts_with('"') {
            return unsupported(sexp.span, "strings");
        }
        let name = text.trim_matches('|');
        if let Some(term) = scope.local(name) {
            return Ok(term);
        }
        if let Some(&(nonterminal, sort)) = scope.nonterminals.get(name) {
            if scope.hiding > 0 {
                return error(
                    Code::UNSUPPORTED,
                    sexp.span,
                    "a nonterminal under a `let` that hides another name is not supported",
                );
            }
            scope.holes.push((nonterminal, sexp.span.start));
            return Ok(self.problem.terms.leaf(Op::Hole(scope.holes.len() as u32 - 1), sort));
        }
        match name {
            "true" => Ok(Term::TRUE),
            "false" => Ok(Term::FALSE),
            _ if self.definitions.contains_key(name) => self.call(sexp, name, &[], &[], scope),
            _ => error(Code::UNKNOWN_NAME, sexp.span, format!("unknown name `{name}`")),
        }
    }

    fn literal(&mut self, sexp: &Sexp, sort: Sort, digits: &str, radix: u32) -> Result<Term> {
        if radix == 10 && digits.len() > MAX_DIGITS {
            return error(Code::TOO_LARGE, sexp.span, format!("a number has at most {MAX_DIGITS} digits"));
        }
        match BigInt::parse_bytes(digits.as_bytes(), radix).filter(|_| digits.chars().all(|c| c.is_digit(radix))) {
            Some(number) => Ok(self.problem.terms.number(sort, number)),
            None => error(Code::SYNTAX, sexp.span, "malformed number"),
        }
    }

    fn bind<'a>(&mut self, bindings: &Sexp<'a>, body: &Sexp<'a>, scope: &mut Scope<'a>) -> Result<Term> {
        let mut bound: FxHashMap<&str, Term> = FxHashMap::default();
        for binding in bindings.expect_list("bindings")? {
            let (name, term) = match binding.items() {
                [name, value] => (name, self.term(value, scope)?),
                [name, sort, value] => (name, self.term_of_sort(value, self.sort(sort)?, scope)?),
                _ => return error(Code::SYNTAX, binding.span, "expected `(NAME TERM)`"),
            };
            if bound.insert(name.expect_name()?, term).is_some() {
                return error(Code::DUPLICATE_NAME, name.span, "this name is bound twice");
            }
        }
        // What a nonterminal derives is printed inside the `let`, where it must still mean the same.
        let hides = bound.keys().any(|name| scope.local(name).is_some() || self.definitions.contains_key(*name));
        scope.hiding += usize::from(hides);
        bound.iter().for_each(|(name, &term)| scope.push(name, term));
        let body = self.term(body, scope);
        bound.keys().for_each(|name| scope.pop(name));
        scope.hiding -= usize::from(hides);
        body
    }

    fn call(&mut self, sexp: &Sexp, name: &str, operands: &[Sexp], args: &[Term], scope: &Scope) -> Result<Term> {
        let definition = &self.definitions[name];
        // This is checked by name, as a rule is printed as it is spelled, even where a variable cancels out.
        match definition.free.filter(|_| scope.is_grammar()) {
            Some(Op::Var(_)) => {
                return error(
                    codes::GRAMMAR,
                    sexp.span,
                    "a grammar may use the function's parameters, but no variable",
                );
            }
            Some(_) => {
                return error(
                    Code::UNSUPPORTED,
                    sexp.span,
                    "a function to synthesise inside a grammar is not supported",
                );
            }
            None => {}
        }
        let expected = definition.parameters.len();
        if args.len() != expected {
            let plural = if expected == 1 { "" } else { "s" };
            return error(
                Code::TYPE_MISMATCH,
                sexp.span,
                format!("`{name}` takes {expected} argument{plural}, not {}", args.len()),
            );
        }
        for ((operand, &arg), &sort) in operands.iter().zip(args).zip(&definition.parameters) {
            self.expect_sort(operand, arg, sort)?;
        }
        let body = definition.body;
        if args.is_empty() {
            return Ok(body);
        }
        self.spend(definition.size, sexp.span)?;
        Ok(self.problem.terms.bind(body, args))
    }
}
