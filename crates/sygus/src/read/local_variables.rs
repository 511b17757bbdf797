//! Version 1 lets one rule bind a name with `let` and other rules use it.
//!
//! The search needs rules that mean the same wherever they are used. So a rule that uses a name which it does not
//! bind is dropped, and is instead substituted into the body of each `let` that binds the name, to a fixed depth.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::grammar::Group;
use super::sexp::Kind;
use super::{Sexp, deeper};
use crate::term::Sort;

/// How many rules deep a `let` body is expanded.
const DEPTH: usize = 3;
/// How many forms of one expression are kept.
const MAX_FORMS: usize = 48;
/// Expansion copies expressions, so it is left to rules and grammars of the size that people write.
const MAX_RULE_SIZE: usize = 40;
const MAX_STEPS: usize = 200_000;

pub struct LocalVariables<'g, 's, 'a> {
    groups: &'g [Group<'s, 'a>],
    /// The names that only a `let` declares, each with its first binding and its sort.
    bindings: FxHashMap<&'a str, (&'s Sexp<'a>, Option<Sort>)>,
    steps: std::cell::Cell<usize>,
}

impl<'g, 's, 'a> LocalVariables<'g, 's, 'a> {
    pub fn find(
        groups: &'g [Group<'s, 'a>],
        is_declared: impl Fn(&str) -> bool,
        sort: impl Fn(&Sexp) -> Option<Sort>,
    ) -> Self {
        let mut bindings = FxHashMap::default();
        let lets = groups.iter().flat_map(|group| group.rules).flat_map(Sexp::walk).filter_map(parts_of_let);
        for binding in lets.flat_map(|(bindings, _)| bindings) {
            if let [name, declared, _] = binding.items()
                && let Some(name) = name.symbol()
                && !is_declared(name)
                && groups.iter().all(|group| group.name != name)
            {
                bindings.entry(name).or_insert((binding, sort(declared)));
            }
        }
        Self { groups, bindings, steps: 0.into() }
    }

    /// Whether some rule can use a name that another rule binds.
    pub fn are_used(&self) -> bool {
        let mut rules = self.groups.iter().flat_map(|group| group.rules);
        !self.bindings.is_empty() && rules.any(|rule| is_any_local(rule) || self.is_open(rule))
    }

    /// The rules that stand for this one.
    pub fn closed_forms<'r>(&self, rule: &'r Sexp<'a>) -> Vec<Cow<'r, Sexp<'a>>> {
        let mut forms = vec![Cow::Borrowed(rule)];
        if let Some((bindings, body)) = parts_of_let(rule)
            && is_short(rule)
            && bindings.iter().any(|binding| self.adds_programs(binding))
        {
            for body in self.expansions(body, DEPTH).into_iter().skip(1) {
                let items = vec![rule.items()[0].clone(), rule.items()[1].clone(), body];
                forms.push(Cow::Owned(Sexp { span: rule.span, kind: Kind::List(items) }));
            }
        }
        forms.retain(|form| !self.is_open(form));
        forms
    }

    /// False if the name only stands where its value could stand too, which makes it a mere abbreviation.
    fn adds_programs(&self, binding: &Sexp) -> bool {
        let [name, _, value] = binding.items() else { return false };
        self.groups.iter().any(|group| {
            group.rules.iter().filter(|rule| parts_of_let(rule).is_none()).any(|rule| {
                let is_name = rule.symbol() == name.symbol() || is_any_local(rule);
                let uses_name = rule.walk().any(|part| part.symbol() == name.symbol());
                if is_name { value.symbol() != Some(group.name) } else { uses_name }
            })
        })
    }

    fn is_open(&self, sexp: &Sexp<'a>) -> bool {
        !self.bindings.is_empty() && self.uses_unbound(sexp, &mut Vec::new())
    }

    fn uses_unbound(&self, sexp: &Sexp<'a>, bound: &mut Vec<&'a str>) -> bool {
        if let Some(name) = sexp.symbol() {
            return self.bindings.contains_key(name) && !bound.contains(&name);
        }
        deeper(|| {
            let Some((bindings, body)) = parts_of_let(sexp) else {
                return sexp.items().iter().any(|item| self.uses_unbound(item, bound));
            };
            let mut values = bindings.iter().filter_map(|binding| binding.items().last());
            let (in_values, outer) = (values.any(|value| self.uses_unbound(value, bound)), bound.len());
            bound.extend(bindings.iter().filter_map(|binding| binding.items().first()?.symbol()));
            let in_body = self.uses_unbound(body, bound);
            bound.truncate(outer);
            in_values || in_body
        })
    }

    /// The expression itself, then shortest first its forms in which nonterminals have become uses of local names.
    fn expansions(&self, sexp: &Sexp<'a>, depth: usize) -> Vec<Sexp<'a>> {
        self.steps.set(self.steps.get() + 1);
        let mut forms = vec![sexp.clone()];
        if self.steps.get() > MAX_STEPS {
            return forms;
        }
        if let Some(group) = self.groups.iter().find(|group| depth > 0 && Some(group.name) == sexp.symbol()) {
            for rule in group.rules.iter().filter(|rule| parts_of_let(rule).is_none() && is_short(rule)) {
                if is_any_local(rule) {
                    let fitting = self.bindings.values().filter(|binding| binding.1 == Some(group.sort));
                    forms.extend(fitting.map(|binding| binding.0.items()[0].clone()));
                } else {
                    forms.extend(self.expansions(rule, depth - 1).into_iter().filter(|form| self.is_open(form)));
                }
            }
        } else if parts_of_let(sexp).is_none() {
            for (at, item) in sexp.items().iter().enumerate().skip(1) {
                let (options, earlier) = (self.expansions(item, depth), forms.len());
                for option in &options[1..] {
                    for index in 0..earlier {
                        let mut items = forms[index].items().to_vec();
                        items[at] = option.clone();
                        forms.push(Sexp { span: sexp.span, kind: Kind::List(items) });
                    }
                }
                self.steps.set(self.steps.get() + forms.len());
                keep_shortest(&mut forms);
            }
        }
        keep_shortest(&mut forms);
        forms
    }
}

fn keep_shortest(forms: &mut Vec<Sexp>) {
    forms[1..].sort_by_cached_key(|form| form.walk().count());
    forms.truncate(MAX_FORMS);
}

fn is_short(rule: &Sexp) -> bool {
    rule.walk().nth(MAX_RULE_SIZE).is_none()
}

fn is_any_local(rule: &Sexp) -> bool {
    matches!(rule.head(), Some("Variable" | "LocalVariable"))
}

fn parts_of_let<'s, 'a>(sexp: &'s Sexp<'a>) -> Option<(&'s [Sexp<'a>], &'s Sexp<'a>)> {
    match sexp.items() {
        [_, bindings, body] if sexp.head() == Some("let") => Some((bindings.items(), body)),
        _ => None,
    }
}
