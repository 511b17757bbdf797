//! Making new nodes from old ones.

use rustc_hash::FxHashMap;

use crate::{Expr, Formula, Logic, Node, NodeId, Variable};

impl Logic {
    /// `id` with each child replaced by one of the same sort and arity. Nothing is simplified.
    pub fn with_children(&mut self, id: NodeId, replace: impl FnMut(NodeId) -> NodeId) -> NodeId {
        let node = self.node(id).map_children(replace);
        self.intern(node)
    }

    /// Replaces free variables. No replacement may mention a variable that is bound inside `root`, and none of the
    /// replaced variables may be bound there.
    pub fn substitute(&mut self, root: NodeId, replacements: &[(Variable, Expr)]) -> NodeId {
        let affected = self.reachable(&[root], |id| replacements.iter().any(|&(from, _)| self.mentions(id, from)));
        let mut images: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in affected {
            let replacement = replacements.iter().find(|&&(from, _)| *self.node(id) == Node::Variable(from));
            let image = match replacement {
                Some(&(_, expr)) => expr.0,
                None => self.with_children(id, |child| images.get(&child).copied().unwrap_or(child)),
            };
            images.insert(id, image);
        }
        images.get(&root).copied().unwrap_or(root)
    }

    /// Replaces closed expressions, wherever they occur in `formulas`, by others of the same arity.
    pub fn replace_in(&mut self, formulas: &mut [Formula], replacements: &[(Expr, Expr)]) {
        let mut images: FxHashMap<NodeId, NodeId> = replacements.iter().map(|(from, to)| (from.0, to.0)).collect();
        let roots: Vec<NodeId> = formulas.iter().map(|formula| formula.0).collect();
        for id in self.reachable(&roots, |id| !images.contains_key(&id)) {
            let image = self.with_children(id, |child| images[&child]);
            images.insert(id, image);
        }
        formulas.iter_mut().for_each(|formula| formula.0 = images[&formula.0]);
    }

    /// The nodes reached from `roots` through nodes that `enter` accepts, children before parents.
    pub fn reachable(&self, roots: &[NodeId], enter: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut seen = vec![false; self.len()];
        let mut pending = roots.to_vec();
        let mut found = Vec::new();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) && enter(id) {
                found.push(id);
                self.node(id).for_each_child(|child| pending.push(child));
            }
        }
        found.sort_unstable();
        found
    }
}
