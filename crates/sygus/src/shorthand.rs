//! Rules that a search adds to a grammar, each standing for a derivation by the grammar's own rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::problem::Grammar;
use crate::program::{Derivation, Origin, Program};
use crate::term::{Op, Sort, Term, Terms};

/// A derivation with holes, which may repeat.
#[derive(Clone, Debug)]
pub enum Template {
    Hole(usize),
    /// A `(Constant S)` rule, and its literal.
    Literal(usize, Term),
    Rule(usize, Vec<Template>),
}

impl Template {
    pub fn fill(&self, parts: &[Self]) -> Self {
        match self {
            Self::Hole(at) => parts[*at].clone(),
            Self::Literal(..) => self.clone(),
            Self::Rule(rule, children) => Self::Rule(*rule, children.iter().map(|child| child.fill(parts)).collect()),
        }
    }

    /// Its term, with parameter `i` for hole `i`.
    pub fn meaning(&self, grammar: &Grammar, terms: &mut Terms, holes: Sort) -> Term {
        match *self {
            Self::Hole(at) => terms.leaf(Op::Param(at as u32), holes),
            Self::Literal(_, term) => term,
            Self::Rule(rule, ref children) => {
                let parts: Vec<Term> = children.iter().map(|child| child.meaning(grammar, terms, holes)).collect();
                terms.fill(body(grammar, rule), &parts)
            }
        }
    }

    fn derive(&self, grammar: &Grammar, terms: &mut Terms, parts: &[Program]) -> Program {
        match *self {
            Self::Hole(at) => parts[at].clone(),
            Self::Literal(rule, term) => {
                Arc::new(Derivation { origin: Origin::Rule(rule), children: Vec::new(), term, size: 1 })
            }
            Self::Rule(rule, ref children) => {
                let children = children.iter().map(|child| child.derive(grammar, terms, parts)).collect();
                by_rule(grammar, terms, rule, children)
            }
        }
    }
}

fn body(grammar: &Grammar, rule: usize) -> Term {
    grammar.rules[rule].body.expect("a literal is derived whole")
}

fn by_rule(grammar: &Grammar, terms: &mut Terms, rule: usize, children: Vec<Program>) -> Program {
    let body = body(grammar, rule);
    let term = terms.fill(body, &children.iter().map(|child| child.term).collect::<Vec<_>>());
    let cost = u64::from(!matches!(terms[body].op, Op::Hole(_)));
    let size = children.iter().fold(cost, |size, child| size.saturating_add(child.size));
    Arc::new(Derivation { origin: Origin::Rule(rule), children, term, size })
}

/// The program without shorthands. Its meaning is worked out again from the rules that are left.
pub fn spelled_out(grammar: &Grammar, terms: &mut Terms, program: &Program) -> Program {
    fn visit(
        grammar: &Grammar,
        terms: &mut Terms,
        program: &Program,
        done: &mut FxHashMap<*const Derivation, Program>,
    ) -> Program {
        let (Origin::Rule(rule), false) = (program.origin, program.children.is_empty()) else { return program.clone() };
        if let Some(known) = done.get(&Arc::as_ptr(program)) {
            return known.clone();
        }
        let children: Vec<Program> =
            program.children.iter().map(|child| crate::deeper(|| visit(grammar, terms, child, done))).collect();
        let whole = match grammar.shorthands.get(&rule) {
            Some(template) => template.derive(grammar, terms, &children),
            None => by_rule(grammar, terms, rule, children),
        };
        done.entry(Arc::as_ptr(program)).or_insert(whole).clone()
    }
    if grammar.shorthands.is_empty() {
        program.clone()
    } else {
        visit(grammar, terms, program, &mut FxHashMap::default())
    }
}
