//! Grammars: each rule gets its meaning as a term and its spelling in version 2.1.

use tombac_syntax::Code;

use super::local_variables::LocalVariables;
use super::{Reader, Result, Scope, Sexp, codes, deeper, error};
use crate::problem::{Grammar, Nonterminal, Rule, START};
use crate::term::{Op, Sort};

/// Preparing a grammar takes time quadratic in this.
const MAX_NONTERMINALS: usize = 2_000;

/// A nonterminal with its rules.
pub struct Group<'s, 'a> {
    pub name: &'a str,
    pub sort: Sort,
    pub rules: &'s [Sexp<'a>],
    whole: &'s Sexp<'a>,
}

impl Reader {
    /// Version 2.1 lists the nonterminals before their rules, and starts from the first. Version 1 has no list, and
    /// starts from the one named `Start`.
    pub(super) fn grammar<'a>(
        &mut self,
        listed: Option<&Sexp<'a>>,
        groups: &Sexp<'a>,
        parameters: &[(String, Sort)],
        sort: Sort,
        scope: &mut Scope<'a>,
    ) -> Result<Grammar> {
        self.dialect.check_grammar(groups.span)?;
        let mut found = Vec::new();
        for whole in groups.expect_list("a grammar")? {
            let [name, sort, rules] = whole.items() else {
                return error(Code::SYNTAX, whole.span, "expected `(NAME SORT (RULE...))`");
            };
            found.push(Group {
                name: name.expect_name()?,
                sort: self.sort(sort)?,
                rules: rules.expect_list("rules")?,
                whole,
            });
        }
        if found.len() > MAX_NONTERMINALS {
            return error(
                Code::TOO_LARGE,
                groups.span,
                format!("a grammar has at most {MAX_NONTERMINALS} nonterminals"),
            );
        }
        if found.is_empty() {
            return error(codes::GRAMMAR, groups.span, "a grammar needs a nonterminal");
        }
        match listed {
            Some(listed) => self.check_listed(listed, &found)?,
            None if !self.dialect.starts_by_name() => {}
            None => {
                let start = found.iter().position(|group| group.name == "Start").unwrap_or(START);
                found[..=start].rotate_right(1);
            }
        }
        if found[START].sort != sort {
            let message = format!("the function returns {sort}, but its grammar starts from {}", found[START].sort);
            return error(codes::GRAMMAR, found[START].whole.items()[1].span, message);
        }
        for (nonterminal, group) in found.iter().enumerate() {
            let is_taken = scope.local(group.name).is_some();
            if is_taken || scope.nonterminals.insert(group.name, (nonterminal, group.sort)).is_some() {
                return error(
                    Code::DUPLICATE_NAME,
                    group.whole.items()[0].span,
                    format!("`{}` is declared twice", group.name),
                );
            }
        }

        let is_declared = |name: &str| scope.local(name).is_some() || self.definitions.contains_key(name);
        let locals = LocalVariables::find(&found, is_declared, |sort| self.sort(sort).ok());
        let sorts = found.iter().map(|group| group.sort).collect();
        let mut grammar = Grammar { sorts, is_partial: locals.are_used(), ..Grammar::default() };
        for (head, group) in found.iter().enumerate() {
            for rule in group.rules {
                for rule in locals.closed_forms(rule) {
                    self.rule(&rule, head, &mut grammar, parameters, scope)?;
                }
            }
        }
        Ok(grammar)
    }

    fn check_listed(&self, listed: &Sexp, groups: &[Group]) -> Result<()> {
        let entries = listed.expect_list("nonterminals")?;
        if entries.len() != groups.len() {
            return error(
                codes::GRAMMAR,
                listed.span,
                format!("{} nonterminals are listed, but {} have rules", entries.len(), groups.len()),
            );
        }
        for (entry, group) in entries.iter().zip(groups) {
            let [name, sort] = entry.items() else { return error(Code::SYNTAX, entry.span, "expected `(NAME SORT)`") };
            if (name.expect_name()?, self.sort(sort)?) != (group.name, group.sort) {
                return error(
                    codes::GRAMMAR,
                    entry.span,
                    format!("expected `({} {})`, to match the rules", group.name, group.sort),
                );
            }
        }
        Ok(())
    }

    fn rule<'a>(
        &mut self,
        sexp: &Sexp<'a>,
        head: Nonterminal,
        grammar: &mut Grammar,
        parameters: &[(String, Sort)],
        scope: &mut Scope<'a>,
    ) -> Result<()> {
        let sort = grammar.sorts[head];
        if let (Some(word @ ("Constant" | "Variable" | "InputVariable" | "LocalVariable")), [_, given]) =
            (sexp.head(), sexp.items())
        {
            let found = self.sort(given)?;
            if found != sort {
                return error(Code::TYPE_MISMATCH, given.span, format!("expected {sort}, found {found}"));
            }
            self.spend(parameters.len(), sexp.span)?;
            match word {
                "Constant" => {
                    grammar.rules.push(Rule { head, holes: Vec::new(), body: None, text: Vec::new(), is_rare: false })
                }
                "LocalVariable" => {}
                _ => {
                    for (index, (name, _)) in (0..).zip(parameters).filter(|(_, parameter)| parameter.1 == sort) {
                        let body = Some(self.problem.terms.leaf(Op::Param(index), sort));
                        grammar.rules.push(Rule {
                            head,
                            holes: Vec::new(),
                            body,
                            text: vec![name.clone()],
                            is_rare: false,
                        });
                    }
                }
            }
            return Ok(());
        }
        let body = self.term_of_sort(sexp, sort, scope)?;
        self.spend(self.problem.terms.subterms(&[body]).len(), sexp.span)?;
        let holes = std::mem::take(&mut scope.holes);
        let mut text = vec![String::new()];
        spell(sexp, &holes, &mut text);
        grammar.rules.push(Rule {
            head,
            holes: holes.iter().map(|hole| hole.0).collect(),
            body: Some(body),
            text,
            is_rare: false,
        });
        Ok(())
    }
}

/// Appends a well-formed rule to `text`, starting a new piece after each hole.
fn spell(sexp: &Sexp, holes: &[(Nonterminal, u32)], text: &mut Vec<String>) {
    fn write(text: &mut [String], piece: &str) {
        text[text.len() - 1].push_str(piece);
    }
    match (sexp.atom(), sexp.items()) {
        (Some(_), _) if holes.get(text.len() - 1).is_some_and(|hole| hole.1 == sexp.span.start) => {
            text.push(String::new());
        }
        (Some(atom), _) => match sexp.negative_digits() {
            Some(digits) => write(text, &format!("(- {digits})")),
            None => write(text, atom),
        },
        (None, [_, bindings, body]) if sexp.head() == Some("let") => {
            write(text, "(let (");
            for (at, binding) in bindings.items().iter().enumerate() {
                write(text, &format!("{}({} ", if at > 0 { " " } else { "" }, binding.head().unwrap_or_default()));
                deeper(|| spell(&binding.items()[binding.items().len() - 1], holes, text));
                write(text, ")");
            }
            write(text, ") ");
            deeper(|| spell(body, holes, text));
            write(text, ")");
        }
        (None, items) => {
            for (at, item) in items.iter().enumerate() {
                write(text, if at == 0 { "(" } else { " " });
                deeper(|| spell(item, holes, text));
            }
            write(text, ")");
        }
    }
}
