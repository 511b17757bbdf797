//! Storage for nodes, and what is known of each as soon as it is made.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{Expr, Node, NodeId, Switch, Variable};

/// Properties that a node has if it or any node under it has them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits(u8);

impl Traits {
    /// Mentions a mutable relation or a temporal operator.
    pub const TIMED: Self = Self(1);
    /// Holds a temporal operator other than a prime or `after`, so it can depend on the whole trace.
    pub const TEMPORAL: Self = Self(2);
    /// Holds an integer expression, so it may be undefined.
    pub const ARITHMETIC: Self = Self(4);
    pub const HIGHER_ORDER: Self = Self(8);
    /// Holds a quantifier, comprehension, sum or closure.
    pub const ITERATIVE: Self = Self(16);
    /// Mentions `Int` or the whole universe.
    pub const ALL_INTS: Self = Self(32);

    pub fn has(self, any_of: Self) -> bool {
        self.0 & any_of.0 != 0
    }
}

impl std::ops::BitOr for Traits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Debug)]
struct Summary {
    arity: u32,
    traits: Traits,
    past_depth: u32,
    parents: u32,
    free: SmallVec<[Variable; 4]>,
}

/// An arena of nodes. The builders simplify as they go, and panic on a mismatch of arities: a front end checks first.
#[derive(Clone, Debug, Default)]
pub struct Logic {
    nodes: IndexSet<Node, FxBuildHasher>,
    summaries: Vec<Summary>,
    variables: Vec<(Box<str>, usize)>,
    switches: u32,
}

impl Logic {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn node(&self, id: impl Into<NodeId>) -> &Node {
        &self.nodes[id.into().index()]
    }

    /// Every node, children before parents.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId(index as u32), node))
    }

    pub fn arity(&self, expr: Expr) -> usize {
        self.summaries[expr.0.index()].arity as usize
    }

    pub fn traits(&self, id: impl Into<NodeId>) -> Traits {
        self.summaries[id.into().index()].traits
    }

    /// How deeply past operators nest. A node's values along a lasso repeat after that many turns of the loop.
    pub fn past_depth(&self, id: impl Into<NodeId>) -> usize {
        self.summaries[id.into().index()].past_depth as usize
    }

    /// Whether the node is a child in more than one place.
    pub fn is_shared(&self, id: impl Into<NodeId>) -> bool {
        self.summaries[id.into().index()].parents > 1
    }

    /// In ascending order.
    pub fn free_variables(&self, id: impl Into<NodeId>) -> &[Variable] {
        &self.summaries[id.into().index()].free
    }

    pub fn mentions(&self, id: impl Into<NodeId>, variable: Variable) -> bool {
        self.free_variables(id).contains(&variable)
    }

    pub fn new_variable(&mut self, name: impl Into<Box<str>>, arity: usize) -> Variable {
        self.variables.push((name.into(), arity));
        Variable(self.variables.len() as u32 - 1)
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    pub fn variable_at(&self, index: usize) -> Variable {
        assert!(index < self.variables.len());
        Variable(index as u32)
    }

    pub fn variable_name(&self, variable: Variable) -> &str {
        &self.variables[variable.index()].0
    }

    pub fn variable_arity(&self, variable: Variable) -> usize {
        self.variables[variable.index()].1
    }

    pub fn new_switch(&mut self) -> Switch {
        self.switches += 1;
        Switch(self.switches - 1)
    }

    pub fn switches(&self) -> impl ExactSizeIterator<Item = Switch> + use<> {
        (0..self.switches).map(Switch)
    }

    pub(crate) fn intern(&mut self, node: Node) -> NodeId {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let node = &self.nodes[index];
            let summary = self.summarise(node);
            node.for_each_child(|child| self.summaries[child.index()].parents += 1);
            self.summaries.push(summary);
        }
        NodeId(index as u32)
    }

    fn summarise(&self, node: &Node) -> Summary {
        let mut summary = Summary {
            arity: self.arity_of(node) as u32,
            traits: own_traits(node),
            past_depth: 0,
            parents: 0,
            free: SmallVec::new(),
        };
        let decls = node.decls();
        let mut position = 0;
        node.for_each_child(|child| {
            let child = &self.summaries[child.index()];
            summary.traits = summary.traits | child.traits;
            summary.past_depth = summary.past_depth.max(child.past_depth);
            let in_scope = &decls[..position.min(decls.len())];
            summary.free.extend(child.free.iter().copied().filter(|&v| in_scope.iter().all(|d| d.variable != v)));
            position += 1;
        });
        match node {
            Node::Variable(variable) => summary.free.push(*variable),
            Node::Before(_) | Node::Historically(_) | Node::Once(_) | Node::Since(..) | Node::Triggered(..) => {
                summary.past_depth += 1;
            }
            _ => {}
        }
        summary.free.sort_unstable();
        summary.free.dedup();
        summary
    }

    fn arity_of(&self, node: &Node) -> usize {
        match *node {
            Node::Relation(relation) => relation.arity(),
            Node::Variable(variable) => self.variable_arity(variable),
            Node::Empty(arity) => arity,
            Node::Atom(_) | Node::Univ | Node::Ints | Node::IntAtom(_) | Node::IntBits(_) => 1,
            Node::Identity(_) | Node::Transpose(_) | Node::Closure(_) => 2,
            Node::Union(ref parts) => self.arity(parts[0]),
            Node::Intersection(a, _)
            | Node::Difference(a, _)
            | Node::Override(a, _)
            | Node::DomainRestriction(_, a)
            | Node::RangeRestriction(a, _)
            | Node::IfExpr(_, a, _)
            | Node::Prime(a) => self.arity(a),
            Node::Join(a, b) => self.arity(a) + self.arity(b) - 2,
            Node::Product(a, b) => self.arity(a) + self.arity(b),
            Node::Projection(_, ref columns) => columns.len(),
            Node::Comprehension(ref decls, _) => decls.len(),
            _ => 0,
        }
    }
}

fn own_traits(node: &Node) -> Traits {
    match node {
        Node::Relation(relation) if relation.is_mutable() => Traits::TIMED,
        Node::Univ | Node::Ints => Traits::ALL_INTS,
        Node::Quantified(_, decl, _) if !decl.is_first_order() => Traits::HIGHER_ORDER | Traits::ITERATIVE,
        Node::Quantified(..) | Node::Comprehension(..) | Node::Closure(_) | Node::TotalOrder { .. } => {
            Traits::ITERATIVE
        }
        Node::Sum(..) => Traits::ITERATIVE | Traits::ARITHMETIC,
        Node::Constant(_) | Node::Cardinality(_) | Node::SumAtoms(_) => Traits::ARITHMETIC,
        Node::Always(_)
        | Node::Eventually(_)
        | Node::Until(..)
        | Node::Releases(..)
        | Node::Before(_)
        | Node::Historically(_)
        | Node::Once(_)
        | Node::Since(..)
        | Node::Triggered(..) => Traits::TIMED | Traits::TEMPORAL,
        _ => Traits::default(),
    }
}
