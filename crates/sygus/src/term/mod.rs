//! Terms in a hash-consed arena.
//!
//! A term's operands have smaller ids than the term, so ascending order is bottom-up and no pass needs recursion.

mod linear;
mod op;
mod simplify;
mod tape;
mod value;

use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::Arc;

use hashbrown::HashTable;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::interrupt::tick;

pub use linear::Linear;
pub use op::{Op, Operation};
pub use tape::{Columns, Tape};
pub use value::{Numbers, Sort, Value, small};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
}

pub type Args = SmallVec<[Term; 4]>;

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    pub sort: Sort,
    pub args: Args,
}

/// The arena. A clone knows every term made before it, so each thread extends its own copy.
#[derive(Debug)]
pub struct Terms {
    nodes: Vec<Node>,
    /// Each term with the hash of its node, so that the table grows and is copied without a look at the nodes.
    ids: HashTable<(u32, Term)>,
    pub numbers: Arc<Numbers>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self { nodes: Vec::new(), ids: HashTable::new(), numbers: Arc::default() };
        terms.constant(Sort::Bool, 0);
        terms.constant(Sort::Bool, 1);
        terms
    }
}

impl Clone for Terms {
    fn clone(&self) -> Self {
        let nodes = self.nodes.iter().inspect(|_| tick(1)).cloned().collect();
        Self { nodes, ids: self.ids.clone(), numbers: self.numbers.clone() }
    }
}

impl Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }
}

impl Terms {
    /// Roughly the memory in use.
    pub fn bytes(&self) -> usize {
        2 * size_of::<Node>() * self.nodes.len() + self.numbers.bytes()
    }

    /// A node as given, with no simplification.
    pub fn node(&mut self, op: Op, sort: Sort, args: &[Term]) -> Term {
        tick(1);
        let hash = FxBuildHasher.hash_one((op, sort, args));
        let hash = (hash ^ hash >> 32) as u32;
        // The table reads both ends of a 64-bit hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(other, term): &(u32, Term)| {
            let node = &self.nodes[term.0 as usize];
            other == hash && node.op == op && node.sort == sort && node.args[..] == *args
        };
        let entry = self.ids.entry(widen(hash), is_same, |entry| widen(entry.0)).or_insert_with(|| {
            self.nodes.push(Node { op, sort, args: args.into() });
            (hash, Term(self.nodes.len() as u32 - 1))
        });
        entry.get().1
    }

    pub fn leaf(&mut self, op: Op, sort: Sort) -> Term {
        self.node(op, sort, &[])
    }

    pub fn constant(&mut self, sort: Sort, value: Value) -> Term {
        self.leaf(Op::Const(value), sort)
    }

    pub fn number(&mut self, sort: Sort, number: impl Into<BigInt>) -> Term {
        let value = self.numbers.encode(sort, number.into());
        self.constant(sort, value)
    }

    pub fn value(&self, term: Term) -> Option<Value> {
        match self[term].op {
            Op::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn sort(&self, term: Term) -> Sort {
        self[term].sort
    }

    /// The operator at the top of a term that has operands.
    pub fn operation(&self, term: Term) -> Operation {
        let node = &self[term];
        Operation { op: node.op, operand: node.args.first().map_or(node.sort, |&a| self.sort(a)), result: node.sort }
    }

    /// Whether the operator at the top of a term stays within linear arithmetic.
    pub fn is_linear_operation(&self, term: Term) -> bool {
        let is_literal = |at: usize| self.value(self[term].args[at]).is_some();
        match self[term].op {
            Op::Mul => is_literal(0) || is_literal(1),
            Op::Div | Op::Mod => is_literal(1),
            _ => true,
        }
    }

    /// The roots and all their subterms, bottom-up.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        self.new_subterms(roots, |_| false)
    }

    /// [`Self::subterms`], without looking at or under those that are known.
    pub fn new_subterms(&self, roots: &[Term], is_known: impl Fn(Term) -> bool) -> Vec<Term> {
        // A term leaves the heap after all its users, so its copies leave in a row.
        let mut pending = BinaryHeap::with_capacity(roots.len() + 16);
        pending.extend(roots.iter().copied());
        let mut found = Vec::with_capacity(16);
        while let Some(term) = pending.pop() {
            if found.last() != Some(&term) && !is_known(term) {
                tick(1);
                found.push(term);
                self[term].args.iter().for_each(|&arg| pending.push(arg));
            }
        }
        found.reverse();
        found
    }

    /// The subterms whose operator passes a test, bottom-up.
    pub fn find(&self, roots: &[Term], test: impl Fn(Op) -> bool) -> Vec<Term> {
        let mut found = self.subterms(roots);
        found.retain(|&term| test(self[term].op));
        found
    }

    pub fn mentions(&self, root: Term, test: impl Fn(Op) -> bool) -> bool {
        !self.find(&[root], test).is_empty()
    }

    pub fn contains(&self, root: Term, part: Term) -> bool {
        self.subterms(&[root]).binary_search(&part).is_ok()
    }

    /// Rebuilds a term bottom-up. `replace` sees each old subterm with its new operands.
    pub fn rewrite(&mut self, root: Term, mut replace: impl FnMut(&mut Self, Term, &[Term]) -> Option<Term>) -> Term {
        let subterms = self.subterms(&[root]);
        let mut new = FxHashMap::<Term, Term>::with_capacity_and_hasher(subterms.len(), FxBuildHasher);
        for term in subterms {
            tick(1);
            let args: Args = self[term].args.iter().map(|arg| new[arg]).collect();
            let result = replace(self, term, &args).unwrap_or_else(|| match self[term].op {
                _ if args == self[term].args => term,
                op @ Op::Call(_) => self.node(op, self.sort(term), &args),
                op => self.apply(op, &args),
            });
            new.insert(term, result);
        }
        new[&root]
    }

    pub fn replace(&mut self, root: Term, old: Term, new: Term) -> Term {
        self.rewrite(root, |_, term, _| (term == old).then_some(new))
    }

    /// A function body applied to arguments.
    pub fn bind(&mut self, body: Term, arguments: &[Term]) -> Term {
        self.rewrite(body, |terms, term, _| match terms[term].op {
            Op::Param(index) => Some(arguments[index as usize]),
            _ => None,
        })
    }

    /// A rule's body with its holes filled.
    pub fn fill(&mut self, body: Term, parts: &[Term]) -> Term {
        self.rewrite(body, |terms, term, _| match terms[term].op {
            Op::Hole(index) => Some(parts[index as usize]),
            _ => None,
        })
    }

    /// A formula with each call replaced by the body of its function.
    pub fn inline(&mut self, formula: Term, bodies: &[Term]) -> Term {
        self.rewrite(formula, |terms, term, args| match terms[term].op {
            Op::Call(function) => Some(terms.bind(bodies[function as usize], args)),
            _ => None,
        })
    }

    /// The parts of a formula that is a conjunction, or else the formula itself.
    pub fn conjuncts(&self, formula: Term) -> Vec<Term> {
        let (mut pending, mut seen, mut parts) = (vec![formula], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            tick(1);
            match self[term].op {
                _ if term == Term::TRUE || !seen.insert(term) => {}
                Op::And => pending.extend(self[term].args.iter().rev()),
                _ => parts.push(term),
            }
        }
        parts
    }

    /// The Boolean subterms that are not made of other Boolean terms: comparisons, variables and calls.
    pub fn atoms(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = self.subterms(roots);
        found.retain(|&term| {
            let Operation { op, operand, result } = self.operation(term);
            result == Sort::Bool && (op.is_input() || operand != Sort::Bool)
        });
        found
    }
}

#[cfg(test)]
pub mod tests;
