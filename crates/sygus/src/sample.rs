//! The specification at finitely many points: what a strategy must satisfy before it proposes a candidate.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::is_call;
use crate::term::{Op, Sort, Tape, Term, Terms, Value};

/// The result of one function on one input: an entry of its table of values, and an unknown in the facts.
#[derive(Debug)]
pub struct Cell {
    pub function: usize,
    pub inputs: Vec<Value>,
    /// The result, if a fact states it outright.
    pub target: Option<Value>,
    /// The facts that mention nothing else.
    own_facts: Vec<usize>,
}

/// A ground instance of a constraint, which every solution satisfies.
#[derive(Debug)]
pub struct Fact {
    pub term: Term,
    pub tape: Tape,
    pub cells: Vec<usize>,
    /// It keeps a call whose input depends on the result of another.
    pub is_nested: bool,
}

impl Fact {
    /// Whether a fact that is not nested holds with these results.
    #[inline]
    pub fn holds_with(&self, result: impl Fn(usize) -> Value) -> bool {
        self.tape.evaluate(|op, _| if let Op::Cell(cell) = op { result(cell as usize) } else { 0 }) == 1
    }
}

#[derive(Debug, Default)]
pub struct Sample {
    pub cells: Vec<Cell>,
    pub facts: Vec<Fact>,
    positions: FxHashMap<(usize, Vec<Value>), usize>,
    seen: FxHashSet<Term>,
}

impl Sample {
    /// Adds the clauses with their variables set to `point`.
    pub fn add(&mut self, terms: &mut Terms, clauses: &[Term], point: &[Value]) {
        for &clause in clauses {
            let ground = terms.rewrite(clause, |terms, term, _| match terms[term].op {
                Op::Var(index) => Some(terms.constant(terms.sort(term), point[index as usize])),
                _ => None,
            });
            for part in terms.conjuncts(ground) {
                self.add_fact(terms, part);
            }
        }
    }

    /// Adds a formula without variables.
    pub fn add_fact(&mut self, terms: &mut Terms, formula: Term) {
        if !self.seen.insert(formula) {
            return;
        }
        let term = terms.rewrite(formula, |terms, term, args| {
            let Op::Call(function) = terms[term].op else { return None };
            let inputs = args.iter().map(|&arg| terms.value(arg)).collect::<Option<_>>()?;
            Some(terms.leaf(Op::Cell(self.cell(function as usize, inputs) as u32), terms.sort(term)))
        });
        let index = |term: Term| if let Op::Cell(index) = terms[term].op { Some(index as usize) } else { None };
        let cells: Vec<usize> = terms.subterms(&[term]).into_iter().filter_map(index).collect();
        let fact = Fact { term, tape: Tape::new(terms, term), cells, is_nested: terms.mentions(term, is_call) };
        if let ([cell], false) = (&fact.cells[..], fact.is_nested) {
            let cell = &mut self.cells[*cell];
            cell.own_facts.push(self.facts.len());
            cell.target = cell.target.or_else(|| target(terms, &fact));
        }
        self.facts.push(fact);
    }

    /// The position of a cell, which is added if it is new.
    pub fn cell(&mut self, function: usize, inputs: Vec<Value>) -> usize {
        *self.positions.entry((function, inputs)).or_insert_with_key(|(_, inputs)| {
            self.cells.push(Cell { function, inputs: inputs.clone(), target: None, own_facts: Vec::new() });
            self.cells.len() - 1
        })
    }

    /// Adds a cell for each input on which nested calls run these bodies.
    pub fn trace(&mut self, terms: &Terms, bodies: &[Term]) {
        if self.is_flat() {
            return;
        }
        let tapes: Vec<Tape> = bodies.iter().map(|&body| Tape::new(terms, body)).collect();
        let mut calls = Vec::new();
        for fact in self.facts.iter().filter(|fact| fact.is_nested) {
            self.holds(fact, |function, inputs| {
                calls.push((function, inputs.to_vec()));
                tapes[function].at(inputs)
            });
        }
        for (function, inputs) in calls {
            self.cell(function, inputs);
        }
    }

    pub fn is_flat(&self) -> bool {
        self.facts.iter().all(|fact| !fact.is_nested)
    }

    /// Whether a fact holds when `call` gives the result of a function on an input.
    pub fn holds(&self, fact: &Fact, mut call: impl FnMut(usize, &[Value]) -> Value) -> bool {
        let value = fact.tape.evaluate(|op, args| match op {
            Op::Cell(cell) => call(self.cells[cell as usize].function, &self.cells[cell as usize].inputs),
            Op::Call(function) => call(function as usize, args),
            _ => unreachable!("a fact has no variables"),
        });
        value == 1
    }

    /// Whether a fact is about one cell, whose result is known.
    pub fn is_example(&self, fact: usize) -> bool {
        let fact = &self.facts[fact];
        !fact.is_nested && matches!(fact.cells[..], [cell] if self.cells[cell].target.is_some())
    }

    /// The latest fact that these bodies break.
    pub fn broken_by(&self, terms: &Terms, bodies: &[Term]) -> Option<usize> {
        self.all_broken_by(terms, bodies).next()
    }

    /// The facts that these bodies break, the latest first.
    pub fn all_broken_by(&self, terms: &Terms, bodies: &[Term]) -> impl Iterator<Item = usize> {
        let tapes: Vec<Tape> = bodies.iter().map(|&body| Tape::new(terms, body)).collect();
        let is_broken = move |&at: &usize| !self.holds(&self.facts[at], |function, inputs| tapes[function].at(inputs));
        (0..self.facts.len()).rev().filter(is_broken)
    }

    /// Whether the facts about this cell alone allow a result.
    #[inline]
    pub fn allows(&self, cell: usize, value: Value) -> bool {
        let cell = &self.cells[cell];
        cell.target.is_none_or(|target| target == value)
            && cell.own_facts.iter().all(|&fact| self.facts[fact].holds_with(|_| value))
    }
}

fn target(terms: &Terms, fact: &Fact) -> Option<Value> {
    let cell = terms.find(&[fact.term], Op::is_input)[0];
    if terms.sort(cell) == Sort::Bool {
        let allowed = [0, 1].map(|value| fact.tape.evaluate(|_, _| value));
        return (allowed[0] != allowed[1]).then_some(allowed[1]);
    }
    match (terms[fact.term].op, &terms[fact.term].args[..]) {
        (Op::Eq, &[a, b]) if a == cell => terms.value(b),
        (Op::Eq, &[a, b]) if b == cell => terms.value(a),
        _ => None,
    }
}
