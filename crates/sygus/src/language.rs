//! A grammar prepared for search: useless rules and holes are gone, and conditionals are picked out.

use std::sync::Arc;

use bitvec::vec::BitVec;
use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use crate::problem::{Function, Nonterminal, START};
use crate::program::{Derivation, Origin, Program};
use crate::term::{Op, Sort, Term, Terms, Value};

/// A rule, perhaps with some of its holes filled.
#[derive(Clone, Debug)]
pub struct Production {
    pub head: Nonterminal,
    /// The nonterminals of the holes that are still open.
    pub holes: Vec<Nonterminal>,
    /// The meaning, over parameters and the open holes.
    pub body: Term,
    /// What it adds to a program's size. Only a production with one hole can cost nothing.
    pub cost: usize,
    /// Searches leave it out.
    pub is_rare: bool,
    origin: Origin,
    /// One entry for each hole of the rule.
    filled: Vec<Option<Program>>,
}

impl Production {
    fn new(terms: &Terms, origin: Origin, head: Nonterminal, holes: Vec<Nonterminal>, body: Term) -> Self {
        let is_free = holes.len() == 1 && (matches!(origin, Origin::Test(_)) || terms[body].op == Op::Hole(0));
        Self { head, filled: vec![None; holes.len()], holes, body, cost: usize::from(!is_free), is_rare: false, origin }
    }

    /// A finished program, offered as a leaf.
    pub fn leaf(head: Nonterminal, program: &Program) -> Self {
        let filled = program.children.iter().cloned().map(Some).collect();
        Self { head, holes: Vec::new(), body: program.term, cost: 1, is_rare: false, origin: program.origin, filled }
    }

    pub fn derive(&self, terms: &mut Terms, parts: &[Program]) -> Program {
        let meanings: Vec<Term> = parts.iter().map(|part| part.term).collect();
        let mut parts = parts.iter();
        let children: Vec<Program> =
            self.filled.iter().filter_map(|fixed| fixed.as_ref().or_else(|| parts.next())).cloned().collect();
        let size = children.iter().fold(self.cost as u64, |size, child| size.saturating_add(child.size));
        Arc::new(Derivation { origin: self.origin, children, term: terms.fill(self.body, &meanings), size })
    }

    /// This production with programs in some of its open holes.
    pub fn with(&self, terms: &mut Terms, sorts: &[Sort], parts: &[Option<Program>]) -> Self {
        let mut holes = Vec::new();
        let mut meanings = Vec::new();
        for (&hole, part) in self.holes.iter().zip(parts) {
            meanings
                .push(part.as_ref().map_or_else(|| terms.leaf(Op::Hole(holes.len() as u32), sorts[hole]), |p| p.term));
            holes.extend(part.is_none().then_some(hole));
        }
        let mut parts = parts.iter();
        let filled = self.filled.iter().map(|fixed| fixed.clone().or_else(|| parts.next()?.clone())).collect();
        Self { holes, body: terms.fill(self.body, &meanings), filled, cost: self.cost.max(1), ..*self }
    }

    /// The body with its two holes exchanged.
    pub fn mirrored(&self, terms: &mut Terms, sorts: &[Sort]) -> Option<Term> {
        let [first, second] = self.holes[..] else { return None };
        (first == second).then(|| {
            let exchanged = [1, 0].map(|at| terms.leaf(Op::Hole(at), sorts[first]));
            terms.fill(self.body, &exchanged)
        })
    }
}

/// A production that picks one of two programs of the start symbol by a test on its other holes.
#[derive(Clone, Debug)]
struct Conditional {
    production: usize,
    then: usize,
    otherwise: usize,
}

#[derive(Clone, Debug)]
pub struct Language {
    pub parameters: Vec<Sort>,
    /// The sort of each nonterminal, [`Self::tests`] included.
    pub sorts: Vec<Sort>,
    pub productions: Vec<Production>,
    /// The productions of each nonterminal.
    pub by_head: Vec<Vec<usize>>,
    /// An added nonterminal, which derives the tests of all conditionals.
    pub tests: Nonterminal,
    /// Whether the productions and the `(Constant S)` rules derive every function that the problem allows.
    pub is_whole: bool,
    /// Whether the productions alone do.
    pub is_complete: bool,
    /// The `(Constant S)` rule of each nonterminal.
    constant_rules: Vec<Option<usize>>,
    conditionals: Vec<Conditional>,
    /// What each nonterminal reaches. A production that is added later derives nothing new, so this still holds.
    descendants: Vec<BitVec>,
    /// A shallow program for each nonterminal that derives any.
    examples: Vec<Option<Program>>,
    known: FxHashSet<(Nonterminal, Vec<Nonterminal>, Term)>,
}

impl Language {
    /// `constants` gives the literals that enumeration tries for `(Constant S)`.
    pub fn new(terms: &mut Terms, function: &Function, constants: impl Fn(&Terms, Sort) -> Vec<Value>) -> Self {
        let grammar = &function.grammar;
        let tests = grammar.sorts.len();
        let mut language = Self {
            parameters: function.parameters.iter().map(|parameter| parameter.1).collect(),
            sorts: grammar.sorts.iter().copied().chain([Sort::Bool]).collect(),
            productions: Vec::new(),
            by_head: vec![Vec::new(); tests + 1],
            tests,
            is_whole: !grammar.is_partial,
            is_complete: !grammar.is_partial,
            constant_rules: vec![None; tests + 1],
            conditionals: Vec::new(),
            descendants: Vec::new(),
            examples: Vec::new(),
            known: FxHashSet::default(),
        };
        let mut productions = Vec::new();
        for (index, rule) in grammar.rules.iter().enumerate() {
            let sort = grammar.sorts[rule.head];
            let bodies = rule.body.map(|body| vec![body]).unwrap_or_else(|| {
                language.constant_rules[rule.head] = Some(index);
                language.is_complete &= sort == Sort::Bool;
                constants(terms, sort).into_iter().map(|value| terms.constant(sort, value)).collect()
            });
            let production = |body| Production {
                is_rare: rule.is_rare,
                ..Production::new(terms, Origin::Rule(index), rule.head, rule.holes.clone(), body)
            };
            productions.extend(bodies.into_iter().map(production));
        }
        language.examples = one_program_each(terms, &productions, tests);
        productions.retain(|production| production.holes.iter().all(|&hole| language.examples[hole].is_some()));
        for production in productions {
            language.add(terms, production);
        }
        for production in 0..language.productions.len() {
            language.note_conditional(terms, production);
        }
        language.descendants = reachability(&language.productions, tests + 1);
        language
    }

    /// Adds a production, unless an equal one is there. Holes that do not affect its value get any program.
    pub fn add(&mut self, terms: &mut Terms, mut production: Production) {
        let used = holes_in(terms, production.body);
        if used.len() < production.holes.len() {
            let filler = |(at, &hole): (usize, &Nonterminal)| {
                if used.contains(&at) { None } else { self.examples[hole].clone() }
            };
            let parts: Vec<Option<Program>> = production.holes.iter().enumerate().map(filler).collect();
            production = production.with(terms, &self.sorts, &parts);
        }
        let key = |body| (production.head, production.holes.clone(), body);
        let is_idle = production.holes == [production.head] && terms[production.body].op == Op::Hole(0);
        let is_mirror = production.mirrored(terms, &self.sorts).is_some_and(|body| self.known.contains(&key(body)));
        if !is_idle && !is_mirror && self.known.insert(key(production.body)) {
            self.by_head[production.head].push(self.productions.len());
            self.productions.push(production);
        }
    }

    fn note_conditional(&mut self, terms: &mut Terms, index: usize) {
        let production = &self.productions[index];
        let (Op::Ite, &[test, then, otherwise]) = (terms[production.body].op, &terms[production.body].args[..]) else {
            return;
        };
        let (Op::Hole(then), Op::Hole(otherwise)) = (terms[then].op, terms[otherwise].op) else { return };
        let (branches, tested) = ([then as usize, otherwise as usize], holes_in(terms, test));
        if production.head != START || branches.iter().any(|at| production.holes[*at] != START || tested.contains(at)) {
            return;
        }
        let renumber = |(at, &hole): (usize, &Nonterminal)| {
            terms.leaf(Op::Hole(tested.partition_point(|&earlier| earlier < at) as u32), self.sorts[hole])
        };
        let renumbered: Vec<Term> = production.holes.iter().enumerate().map(renumber).collect();
        let (body, holes) = (terms.fill(test, &renumbered), tested.iter().map(|&at| production.holes[at]).collect());
        let test = Production::new(terms, Origin::Test(self.conditionals.len()), self.tests, holes, body);
        self.conditionals.push(Conditional { production: index, then: branches[0], otherwise: branches[1] });
        self.add(terms, test);
    }

    pub fn has_conditional(&self) -> bool {
        !self.conditionals.is_empty()
    }

    pub fn is_conditional(&self, production: usize) -> bool {
        self.conditionals.iter().any(|conditional| conditional.production == production)
    }

    /// The conditional program for a test that [`Self::tests`] derived.
    pub fn branch(&self, terms: &mut Terms, test: &Program, then: Program, otherwise: Program) -> Program {
        let Origin::Test(conditional) = test.origin else { unreachable!("only a test has branches") };
        let conditional = &self.conditionals[conditional];
        let mut branches = [(conditional.then, then), (conditional.otherwise, otherwise)];
        branches.sort_by_key(|branch| branch.0);
        let mut parts = test.children.clone();
        branches.into_iter().for_each(|(at, program)| parts.insert(at, program));
        self.productions[conditional.production].derive(terms, &parts)
    }

    pub fn takes_any_constant(&self, nonterminal: Nonterminal) -> bool {
        self.constant_rules[nonterminal].is_some()
    }

    /// A literal by the nonterminal's `(Constant S)` rule, if it has one.
    pub fn literal(&self, nonterminal: Nonterminal, term: Term) -> Option<Program> {
        let origin = Origin::Rule(self.constant_rules[nonterminal]?);
        Some(Arc::new(Derivation { origin, children: Vec::new(), term, size: 1 }))
    }

    pub fn productions_of(&self, head: Nonterminal) -> impl Iterator<Item = &Production> {
        self.by_head[head].iter().map(|&index| &self.productions[index])
    }

    /// The nonterminals that can occur in a derivation from `from`, below its root.
    pub fn descendants(&self, from: Nonterminal) -> impl Iterator<Item = Nonterminal> {
        self.descendants[from].iter_ones()
    }

    pub fn is_recursive(&self, nonterminal: Nonterminal) -> bool {
        self.descendants[nonterminal][nonterminal]
    }
}

/// The transitive closure of the graph that leads from the head of each production to its holes.
fn reachability(productions: &[Production], count: usize) -> Vec<BitVec> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..count).map(|_| graph.add_node(())).collect();
    for production in productions {
        graph.extend_with_edges(production.holes.iter().map(|&hole| (nodes[production.head], nodes[hole])));
    }
    let mut reached = vec![BitVec::repeat(false, count); count];
    // A component comes after all those that it reaches, and its members reach the same nonterminals.
    for component in tarjan_scc(&graph) {
        let mut below: BitVec = BitVec::repeat(false, count);
        for next in component.iter().flat_map(|&member| graph.neighbors(member)) {
            if !below.replace(next.index(), true) {
                below |= &reached[next.index()];
            }
        }
        component.iter().for_each(|member| reached[member.index()].clone_from(&below));
    }
    reached
}

/// The holes that occur in a term, in ascending order.
pub fn holes_in(terms: &Terms, body: Term) -> Vec<usize> {
    let position = |term: Term| if let Op::Hole(at) = terms[term].op { Some(at as usize) } else { None };
    let mut holes: Vec<usize> = terms.subterms(&[body]).into_iter().filter_map(position).collect();
    holes.sort_unstable();
    holes
}

fn one_program_each(terms: &mut Terms, productions: &[Production], count: usize) -> Vec<Option<Program>> {
    let mut found: Vec<Option<Program>> = vec![None; count];
    loop {
        let (earlier, mut has_grown) = (found.clone(), false);
        for production in productions {
            if found[production.head].is_none()
                && let Some(parts) =
                    production.holes.iter().map(|&hole| earlier[hole].clone()).collect::<Option<Vec<_>>>()
            {
                found[production.head] = Some(production.derive(terms, &parts));
                has_grown = true;
            }
        }
        if !has_grown {
            return found;
        }
    }
}
