//! Finds a derivation in the grammar for a term that was built without regard to it.
//!
//! Three means are tried at each subterm: a small program that is proved equal to it, a rule whose body matches it,
//! and failing those an equal term of another shape.

mod connectives;
mod pattern;
mod rewrite;

use std::time::Duration;

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;
use tombac_budget::{Budget, Outcome};

use crate::bank::{Bank, Growth};
use crate::decide::satisfy;
use crate::interrupt::tick;
use crate::language::{Language, Production};
use crate::points;
use crate::problem::Nonterminal;
use crate::program::Program;
use crate::spec::Spec;
use crate::term::{Op, Sort, Tape, Term, Terms, Value};

const ROWS: usize = 32;
const SMALL_PROGRAMS: usize = 4_000;
const MAX_STEPS: usize = 100_000;
const PROOF_TIME: Duration = Duration::from_millis(100);

pub struct Embedder<'l> {
    language: &'l Language,
    budget: Budget,
    /// The bank's [`ROWS`] inputs, then those on which a term and a small program differed though they agree on these.
    rows: Vec<Vec<Value>>,
    bank: Bank<'l>,
    /// Each term's values on as many rows as have been needed. Goals share most of their subterms.
    columns: FxHashMap<Term, Vec<Value>>,
    leaves: FxHashMap<(Nonterminal, Term), &'l Production>,
    /// For each nonterminal, whether its programs can mention each parameter.
    visible: Vec<BitVec>,
    /// Some production is `xor`, or `=` on Booleans.
    has_parity: bool,
    known: FxHashMap<(Nonterminal, Term), Option<Program>>,
    /// The goals that are under way, or that failed for depending on one.
    open: Vec<(Nonterminal, Term)>,
    /// The position of each open goal, counted from 1.
    positions: FxHashMap<(Nonterminal, Term), usize>,
    /// The least position of an open goal that was met again, or 0 if the search was cut off.
    cycle: usize,
    steps: usize,
}

impl<'l> Embedder<'l> {
    pub fn new(terms: &mut Terms, spec: &Spec, language: &'l Language, budget: &Budget) -> Self {
        let rows = points::draw(terms, spec, &language.parameters, ROWS);
        let mut bank = Bank::new(terms, language, &rows);
        let effort = SMALL_PROGRAMS + language.productions.len();
        while bank.tried < effort && bank.size < 12 && bank.grow(effort - bank.tried, budget) == Growth::Growing {}
        let leaves = language.productions.iter().filter(|production| production.holes.is_empty());
        let leaves = leaves.map(|production| ((production.head, production.body), production)).collect();
        let mut own: Vec<BitVec> = vec![BitVec::repeat(false, language.parameters.len()); language.sorts.len()];
        for production in &language.productions {
            parameters(terms, production.body).for_each(|at| own[production.head].set(at, true));
        }
        let with_descendants =
            |head| language.descendants(head).fold(own[head].clone(), |all, below| all | &own[below]);
        let visible = (0..own.len()).map(with_descendants).collect();
        let has_parity = language
            .productions
            .iter()
            .any(|production| production.holes.len() == 2 && connectives::is_parity(terms, production.body));
        let (columns, known, open, positions) = Default::default();
        Self {
            language,
            budget: budget.clone(),
            rows,
            bank,
            columns,
            leaves,
            visible,
            has_parity,
            known,
            open,
            positions,
            cycle: usize::MAX,
            steps: 0,
        }
    }

    /// A program of `head` that equals `term`, a term over the function's parameters.
    pub fn embed(&mut self, terms: &mut Terms, head: Nonterminal, term: Term) -> Option<Program> {
        self.steps = 0;
        let found = self.goal(terms, head, term);
        self.open.clear();
        self.positions.clear();
        found
    }

    /// Equal shapes lead back to each other. A goal that fails only because it met an open one stays open too, and is
    /// not tried again until that one is settled, as in Tarjan's search for strongly connected components.
    fn goal(&mut self, terms: &mut Terms, head: Nonterminal, term: Term) -> Option<Program> {
        let key = (head, term);
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        self.steps += 1;
        let is_cut_off = self.steps > MAX_STEPS || self.budget.is_spent();
        if let Some(&earlier) = self.positions.get(&key).or(is_cut_off.then_some(&0)) {
            self.cycle = self.cycle.min(earlier);
            return None;
        }
        self.open.push(key);
        let position = self.open.len();
        self.positions.insert(key, position);
        let outer_cycle = std::mem::replace(&mut self.cycle, usize::MAX);
        let found = crate::deeper(|| self.search(terms, head, term));
        if found.is_some() || self.cycle >= position {
            for settled in self.open.drain(position - 1..) {
                self.positions.remove(&settled);
                if found.is_none() || settled == key {
                    self.known.insert(settled, found.clone());
                }
            }
            self.cycle = usize::MAX;
        }
        self.cycle = self.cycle.min(outer_cycle);
        found
    }

    fn search(&mut self, terms: &mut Terms, head: Nonterminal, term: Term) -> Option<Program> {
        let language = self.language;
        if let Some(leaf) = self.leaves.get(&(head, term)) {
            return Some(leaf.derive(terms, &[]));
        }
        let literal = terms.value(term).and_then(|_| language.literal(head, term));
        if let Some(small) = literal.or_else(|| self.small_program(terms, head, term)) {
            return Some(small);
        }
        let mut found = Vec::new();
        if let Some(normal) = rewrite::normalised(terms, term) {
            found.extend(self.goal(terms, head, normal));
        }
        let visible = &self.visible[head];
        if visible.not_all() && parameters(terms, term).any(|at| !visible[at]) {
            return found.pop();
        }
        // `not` matches any formula, but seldom helps with one that is no negation.
        let is_detour = |production: &&Production| terms[production.body].op == Op::Not && terms[term].op != Op::Not;
        let (detours, direct): (Vec<_>, Vec<_>) =
            language.productions_of(head).filter(|production| !production.holes.is_empty()).partition(is_detour);
        found.extend(self.by_productions(terms, &direct, term));
        if found.is_empty() {
            found = self.by_productions(terms, &detours, term);
        }
        // A grammar may demand a connective where none is needed.
        if found.is_empty() && terms.sort(term) == Sort::Bool && !language.is_recursive(head) {
            let doubled = terms.node(Op::And, Sort::Bool, &[term, term]);
            found = self.by_productions(terms, &direct, doubled);
        }
        if found.is_empty() {
            let literals =
                language.productions_of(head).filter_map(|production| terms.value(production.body)).collect();
            let (fitting, unfitting): (Vec<Term>, Vec<Term>) =
                rewrite::alternatives(terms, term, literals, self.has_parity).into_iter().partition(|&other| {
                    language.productions_of(head).any(|production| terms[production.body].op == terms[other].op)
                });
            // Formulas have so many shapes that the first to fit will do.
            let wanted = if terms.sort(term) == Sort::Bool { 1 } else { usize::MAX };
            for others in [fitting, unfitting] {
                if found.is_empty() {
                    found = others.into_iter().filter_map(|other| self.goal(terms, head, other)).take(wanted).collect();
                }
            }
        }
        found.into_iter().min_by_key(|program| program.size)
    }

    fn by_productions(&mut self, terms: &mut Terms, productions: &[&Production], term: Term) -> Vec<Program> {
        let mut found = Vec::new();
        for production in productions {
            for parts in pattern::matches(terms, production, term) {
                let part = |(&hole, part): (&Nonterminal, Term)| self.goal(terms, hole, part);
                let parts: Option<Vec<Program>> = production.holes.iter().zip(parts).map(part).collect();
                found.extend(parts.map(|parts| production.derive(terms, &parts)));
            }
        }
        found
    }

    fn small_program(&mut self, terms: &mut Terms, head: Nonterminal, term: Term) -> Option<Program> {
        self.evaluate(terms, term, ROWS);
        let program = self.bank.program(terms, head, self.bank.find(head, &self.columns[&term][..ROWS])?);
        let differs = terms.differ(program.term, term);
        if differs == Term::FALSE {
            return Some(program);
        }
        self.evaluate(terms, differs, self.rows.len());
        if self.columns[&differs][ROWS..].contains(&1) {
            return None;
        }
        match satisfy(terms, differs, &self.budget.clone().with_timeout(PROOF_TIME)) {
            Outcome::Unsat(_) => return Some(program),
            Outcome::Sat(model) => self.rows.push(model.row(Op::Param, self.language.parameters.len())),
            Outcome::Unknown(_) => {}
        }
        None
    }

    /// Stores the term's values on the first `count` rows.
    fn evaluate(&mut self, terms: &Terms, term: Term, count: usize) {
        let known = self.columns.get(&term).map_or(0, Vec::len);
        if known >= count {
            return;
        }
        tick(1);
        let args = &terms[term].args;
        let values = if args.is_empty() {
            Tape::new(terms, term).over(&self.rows[known..count])
        } else {
            args.iter().for_each(|&arg| crate::deeper(|| self.evaluate(terms, arg, count)));
            let mut values = vec![0; count - known];
            let operands = [0, 1, 2].map(|at| &self.columns[&args[at.min(args.len() - 1)]][known..count]);
            terms.operation(term).apply_to_columns(&terms.numbers, &mut values, operands);
            values
        };
        self.columns.entry(term).or_default().extend(values);
    }
}

fn parameters(terms: &Terms, term: Term) -> impl Iterator<Item = usize> {
    let position = |term: Term| if let Op::Param(at) = terms[term].op { Some(at as usize) } else { None };
    terms.subterms(&[term]).into_iter().filter_map(position)
}
