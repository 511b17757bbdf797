//! What the form of a formula says about its part in a step.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tombac_logic::{Formula, Logic, Node, NodeId, Quantifier as LogicQuantifier, Traits};
use tombac_syntax::ast::{BinaryOp, NaryOp, Quantifier, UnaryOp};

use crate::stack::deeper;
use crate::world::{FuncId, Op, TermId, World};

/// How far a term looks ahead, through the predicates and functions that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Lookahead {
    /// It has a prime, an `after` or a `;`.
    pub next: bool,
    /// It has an operator that looks past the next state.
    pub further: bool,
}

pub(super) struct Shapes<'a> {
    world: &'a World,
    lookaheads: FxHashMap<TermId, Lookahead>,
}

impl<'a> Shapes<'a> {
    pub fn new(world: &'a World) -> Self {
        Self { world, lookaheads: FxHashMap::default() }
    }

    pub fn lookahead(&mut self, id: TermId) -> Lookahead {
        let term = &self.world[id];
        let body = if let Op::Call(func) = term.op { self.world[func].body } else { None };
        if term.args.is_empty() && body.is_none() {
            return Lookahead::default();
        }
        if let Some(&known) = self.lookaheads.get(&id) {
            return known;
        }
        // A recursive call finds this entry.
        let mut all = Lookahead::default();
        self.lookaheads.insert(id, all);
        for part in term.args.iter().copied().chain(body) {
            let part = deeper(|| self.lookahead(part));
            (all.next, all.further) = (all.next || part.next, all.further || part.further);
        }
        match term.op {
            Op::Unary(UnaryOp::Prime) => all.next = true,
            Op::Unary(UnaryOp::After) | Op::Binary(BinaryOp::Sequence) => {
                all.further |= term.args.last().is_some_and(|&later| self.lookahead(later).next);
                all.next = true;
            }
            Op::Unary(UnaryOp::Always | UnaryOp::Eventually) | Op::Binary(BinaryOp::Until | BinaryOp::Releases) => {
                all.further = true;
            }
            _ => {}
        }
        self.lookaheads.insert(id, all);
        all
    }

    /// Whether a predicate only chooses among others, which then make the better names.
    pub fn is_group(&mut self, func: FuncId) -> bool {
        let world = self.world;
        let Some(body) = world[func].body else { return false };
        let (core, is_quantified) = self.core(body);
        match world[core].op {
            Op::Nary(NaryOp::Or) => {
                let is_call = |alternative: &&TermId| matches!(world[self.core(**alternative).0].op, Op::Call(_));
                world[core].args.iter().filter(is_call).count() >= 2
            }
            Op::Call(_) => is_quantified && world[func].params.is_empty(),
            _ => false,
        }
    }

    /// What is left without `let`, `some` and the conjuncts about the current state, and whether there was a `some`.
    fn core(&mut self, mut id: TermId) -> (TermId, bool) {
        let (world, mut is_quantified) = (self.world, false);
        loop {
            let args = &world[id].args;
            id = match world[id].op {
                Op::Let(_) => args[1],
                Op::Bind(binder) if world[binder].quantifier == Some(Quantifier::Some) => {
                    is_quantified = true;
                    args[args.len() - 1]
                }
                Op::Nary(NaryOp::And) => {
                    let mut effects = args.iter().filter(|&&arg| self.lookahead(arg).next);
                    let (Some(&only), None) = (effects.next(), effects.next()) else { return (id, is_quantified) };
                    only
                }
                _ => return (id, is_quantified),
            };
        }
    }
}

/// Whether a formula says only that some things stay as they are. Past a fixed size the answer is no.
pub(super) fn is_frame(logic: &Logic, formula: Formula) -> bool {
    const MOST_NODES: usize = 10_000;
    let children = |id: NodeId| {
        let mut children = SmallVec::<[NodeId; 4]>::new();
        logic.node(id).for_each_child(|child| children.push(child));
        children
    };
    // The formulas that must be frames, and the pairs of nodes that must be the same but for primes.
    let (mut formulas, mut pairs) = (vec![formula], Vec::<(NodeId, NodeId)>::new());
    for _ in 0..MOST_NODES {
        if let Some((a, b)) = pairs.pop() {
            match (logic.node(a), logic.node(b)) {
                _ if a == b => {}
                (Node::Prime(inner), _) => pairs.push((inner.0, b)),
                (_, Node::Prime(inner)) => pairs.push((a, inner.0)),
                (left, right) if left.map_children(|_| a) == right.map_children(|_| a) => {
                    pairs.extend(children(a).into_iter().zip(children(b)));
                }
                _ => return false,
            }
            continue;
        }
        match formulas.pop().map(|formula| logic.node(formula)) {
            None => return true,
            Some(Node::Bool(true)) => {}
            Some(Node::And(parts)) => formulas.extend(parts),
            Some(&Node::Quantified(LogicQuantifier::All, _, body)) => formulas.push(body),
            // A constant condition, as in `x != y implies ...`.
            Some(Node::Or(parts)) if parts.len() == 2 && !logic.traits(parts[0]).has(Traits::TIMED) => {
                formulas.push(parts[1]);
            }
            Some(&Node::Equal(a, b)) => pairs.push((a.0, b.0)),
            Some(_) => return false,
        }
    }
    false
}
