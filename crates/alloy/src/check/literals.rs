//! Tells the literals that must be atoms of `Int` from those that are only computed with.
//!
//! With exact integers only the former have to fit the bit width.

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_syntax::Span;
use tombac_syntax::ast::{BinaryOp, Comparison, Quantifier, UnaryOp};

use super::Sort;
use crate::term::{Op, deeper};
use crate::world::{TermId, VarId, World};

/// The literals under `roots`, or in what they call, whose value reaches an operator on sets.
pub(crate) fn used_as_atoms(world: &World, roots: impl Iterator<Item = TermId>) -> FxHashSet<Span> {
    let mut flow = Flow { world, values: FxHashMap::default(), is_set: FxHashMap::default() };
    let terms = flow.gather(roots);
    let mut pending = Vec::new();
    for id in terms {
        let term = &world[id];
        match term.op {
            // These pass their operands on as they are, or read a number back.
            Op::Call(_) | Op::Let(_) | Op::Unary(UnaryOp::Sum | UnaryOp::Prime) => {}
            Op::IfElse | Op::Binary(BinaryOp::Compare { op: Comparison::Equal | Comparison::In, .. })
                if !term.args.iter().any(|&arg| flow.is_set(arg)) => {}
            op => {
                let operands = term.args.iter().enumerate();
                let is_set =
                    |position| !matches!(world.operand_sort(op, position, term.args.len()), Sort::Int | Sort::Formula);
                pending.extend(operands.filter(|&(position, _)| is_set(position)).map(|(_, &arg)| arg));
            }
        }
    }
    let (mut seen, mut literals) = (FxHashSet::default(), FxHashSet::default());
    while let Some(id) = pending.pop() {
        if let Op::Number(_) = world[id].op {
            literals.insert(world[id].span);
        } else if seen.insert(id) {
            pending.extend(flow.sources(id));
        }
    }
    literals
}

/// Where values come from, with all calls of a function taken together.
struct Flow<'a> {
    world: &'a World,
    /// What each parameter and `let` variable is given.
    values: FxHashMap<VarId, Vec<TermId>>,
    is_set: FxHashMap<TermId, bool>,
}

impl Flow<'_> {
    /// Every term that the roots reach.
    fn gather(&mut self, roots: impl Iterator<Item = TermId>) -> FxHashSet<TermId> {
        let (mut pending, mut seen): (Vec<TermId>, _) = (roots.collect(), FxHashSet::default());
        while let Some(id) = pending.pop() {
            let term = &self.world[id];
            if !seen.insert(id) {
                continue;
            }
            let vars = match &term.op {
                Op::Let(var) => std::slice::from_ref(var),
                &Op::Call(func) => {
                    pending.extend(self.world[func].body);
                    &self.world[func].params
                }
                _ => &[],
            };
            vars.iter().zip(&term.args).for_each(|(&var, &value)| self.values.entry(var).or_default().push(value));
            pending.extend(&term.args);
        }
        seen
    }

    /// The terms whose value a term passes on unchanged.
    fn sources(&self, id: TermId) -> &[TermId] {
        let term = &self.world[id];
        match term.op {
            Op::Var(var) => self.values.get(&var).map_or(&[], Vec::as_slice),
            Op::Call(func) => self.world[func].body.as_slice(),
            Op::Let(_) | Op::IfElse => &term.args[1..],
            Op::Unary(UnaryOp::Sum | UnaryOp::Prime) => &term.args,
            _ => &[],
        }
    }

    /// Whether a term is always a set of atoms, and never a computed number.
    fn is_set(&mut self, id: TermId) -> bool {
        let term = &self.world[id];
        match term.op {
            _ if term.ty.is_formula || term.op.is_arithmetic() => return false,
            Op::Number(_) | Op::Min | Op::Max | Op::Unary(UnaryOp::Cardinality | UnaryOp::Sum) => return false,
            Op::Bind(binder) => return self.world[binder].quantifier != Some(Quantifier::Sum),
            _ => {}
        }
        if let Some(&known) = self.is_set.get(&id) {
            return known;
        }
        // A recursive function comes back to this entry.
        self.is_set.insert(id, false);
        let is_set = deeper(|| self.sources(id).to_vec().into_iter().all(|source| self.is_set(source)));
        self.is_set.insert(id, is_set);
        is_set
    }
}
