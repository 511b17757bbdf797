//! Chooses the nodes that get a name of their own in a `let`.
//!
//! An ordinary term has none, and prints as a tree. Nodes are named where the tree would be far larger than the graph,
//! or deeper than the parser allows.

use std::rc::Rc;

use super::{Kind, Nodes, Operator, Term, Variable};

/// A term prints as a tree while that takes at most this many times the bytes of its graph, plus [`SMALL_TREE`].
const MAX_GROWTH: usize = 16;
const SMALL_TREE: usize = 16 << 10;
/// A shared node of at most this many bytes is repeated even so, which is easier to read.
const SHORT: usize = 24;
/// No `let` can hold an arrow's multiplicities. An arrow this long has more columns than a relation may have.
const LONGEST_ARROW: usize = 1 << 16;
/// The parser counts up to three levels for each of these.
const MAX_DEPTH: usize = crate::MAX_DEPTH as usize / 4;
/// About how many bytes a name or an operator takes.
const WORD: usize = 4;

pub(super) struct Sharing<'a> {
    nodes: Nodes<'a>,
    is_named: Vec<bool>,
    /// The free variables of each node, sorted. Empty if no node is named.
    free: Vec<Rc<[Variable]>>,
}

impl<'a> Sharing<'a> {
    pub fn of(root: &'a Term) -> Self {
        let nodes = Nodes::of(root);
        let is_named = choose_named(&nodes);
        let free = if is_named.contains(&true) { free_variables(&nodes) } else { Vec::new() };
        Self { nodes, is_named, free }
    }

    /// For a node that is named: a number that identifies it, and the variables that its value depends on.
    pub fn named(&self, term: &Term) -> Option<(usize, &[Variable])> {
        let at = self.nodes.position(term);
        self.is_named[at].then(|| (at, &*self.free[at]))
    }
}

fn own_bytes(term: &Term) -> usize {
    match term.kind() {
        Kind::Text(text) => text.pieces.iter().map(String::len).sum::<usize>() + 1,
        _ => WORD * term.operands().len().max(1),
    }
}

pub(super) fn operator_of(term: &Term) -> Option<Operator> {
    if let Kind::Operator(operator) = term.kind() { Some(*operator) } else { None }
}

/// Whether it is no value, and can stand only where a declaration's bound can.
pub(super) fn is_bound(term: &Term) -> bool {
    operator_of(term).is_some_and(|operator| operator == Operator::Arrow || operator.multiplicity().is_some())
}

fn explodes(nodes: &Nodes) -> bool {
    let (mut tree_bytes, mut graph_bytes) = (Vec::<usize>::new(), 0);
    for term in &nodes.terms {
        tree_bytes.push(nodes.operands(term).fold(own_bytes(term), |sum, at| sum.saturating_add(tree_bytes[at])));
        graph_bytes += own_bytes(term);
    }
    tree_bytes[nodes.terms.len() - 1] > MAX_GROWTH * graph_bytes + SMALL_TREE
}

fn use_counts(nodes: &Nodes) -> Vec<usize> {
    let mut uses = vec![0; nodes.terms.len()];
    for (at, term) in nodes.terms.iter().enumerate().rev() {
        // A bound is repeated at each of its uses, and its operands with it.
        let copies = if is_bound(term) { uses[at].clamp(1, 2) } else { 1 };
        nodes.operands(term).for_each(|operand| uses[operand] += copies);
    }
    uses
}

fn choose_named(nodes: &Nodes) -> Vec<bool> {
    let count = nodes.terms.len();
    let uses = if explodes(nodes) { use_counts(nodes) } else { vec![1; count] };
    // The size and depth of each node as it stands in its parent, where a named one is a mere word.
    let (mut bytes, mut depths, mut is_named) = (vec![WORD; count], vec![0; count], vec![false; count]);
    for (at, term) in nodes.terms.iter().enumerate().take(count - 1) {
        let operator = operator_of(term);
        let (mut size, mut depth) = (own_bytes(term), 0);
        for (position, operand) in nodes.operands(term).enumerate() {
            let is_flat = operator == operator_of(nodes.terms[operand])
                && operator.is_some_and(|operator| operator.continues_at(position));
            size = size.saturating_add(bytes[operand]);
            depth = depth.max(depths[operand] + usize::from(!is_flat));
        }
        is_named[at] = match operator {
            Some(Operator::Arrow) => uses[at] > 1 && size > LONGEST_ARROW,
            _ if is_bound(term) || may_be_bound(term) => false,
            _ => (uses[at] > 1 && size > SHORT) || depth >= MAX_DEPTH,
        };
        if !is_named[at] {
            (bytes[at], depths[at]) = (size, depth);
        }
    }
    is_named
}

/// Only its place tells whether the text `lone A` is a bound or a formula.
fn may_be_bound(term: &Term) -> bool {
    let Kind::Text(text) = term.kind() else { return false };
    matches!(super::leaf::words(&text.pieces[0]).next(), Some("one" | "lone" | "some"))
}

fn free_variables(nodes: &Nodes) -> Vec<Rc<[Variable]>> {
    let (mut all, none) = (Vec::<Rc<[Variable]>>::new(), Rc::<[Variable]>::from([]));
    for term in &nodes.terms {
        let mut free: Vec<Variable> = nodes.operands(term).flat_map(|at| all[at].iter().copied()).collect();
        match term.kind() {
            Kind::Variable(variable) => free.push(*variable),
            Kind::Binder(_, declared) => free.retain(|&variable| declared.iter().all(|own| own.variable != variable)),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        let same = nodes.operands(term).map(|at| &all[at]).chain([&none]).find(|known| ***known == *free).cloned();
        all.push(same.unwrap_or_else(|| free.into()));
    }
    all
}
