//! The `?` constructs that a member keeps, from their checking to the switches of its problems.

use rustc_hash::FxHashSet;
use tombac_logic::{Logic, Node, NodeId, Overflow, Problem, Traits};
use tombac_syntax::Span;
use tombac_syntax::ast::Name;

use super::space::Space;
use crate::model::Model;

impl Model {
    /// For each switch of a member's problems, the dimension and the value that it stands for.
    pub fn switches(&self, space: &Space) -> Vec<(usize, usize)> {
        let name = |text: &String| Name { text: text.clone(), span: Span::default() };
        let settings = self.world.switches.names.iter().map(|(dimension, tag)| {
            space.setting(&name(dimension), tag.as_ref().map(name).as_ref()).expect("the family checked its conditions")
        });
        settings.collect()
    }
}

/// By node: whether there is a switch in it.
pub fn switched_nodes(logic: &Logic) -> Vec<bool> {
    let mut is_switched = Vec::with_capacity(logic.len());
    for (_, node) in logic.nodes() {
        let mut mentions = matches!(node, Node::Switch(_));
        node.for_each_child(|child| mentions |= is_switched[child.index()]);
        is_switched.push(mentions);
    }
    is_switched
}

/// The switches under some nodes, in ascending order. `is_switched` is from [`switched_nodes`].
pub fn switches_under(logic: &Logic, roots: &[NodeId], is_switched: &[bool]) -> Vec<usize> {
    let nodes = logic.reachable(roots, |id| is_switched[id.index()]).into_iter().map(|id| logic.node(id));
    let mut switches: Vec<usize> =
        nodes.filter_map(|node| if let Node::Switch(switch) = node { Some(switch.index()) } else { None }).collect();
    switches.sort_unstable();
    switches
}

/// The switches that may change not just a value but which rule for overflow applies, so that the problem is
/// faithful to its plain models only once they are fixed.
///
/// Those rules look at the form of an operand: whether it is a lone integer, which variables over `Int` it
/// mentions, and whether a domain is `Int` itself. So does the rule that drops `#` before a number.
pub fn unfaithful_switches(problem: &Problem) -> Vec<usize> {
    let logic = &problem.logic;
    let is_switched = switched_nodes(logic);
    let (mut over_ints, mut suspects) = (FxHashSet::default(), Vec::new());
    for (_, node) in logic.nodes() {
        for decl in node.decls() {
            if *logic.node(decl.domain) == Node::Ints {
                over_ints.insert(decl.variable);
            } else if is_switched[decl.domain.0.index()] && logic.traits(decl.domain).has(Traits::ALL_INTS) {
                suspects.push(decl.domain.0);
            }
        }
    }
    let is_number = |id: NodeId| matches!(logic.node(id), Node::IntAtom(_));
    let counts_number = |id: NodeId| matches!(logic.node(id), Node::Cardinality(set) if is_number(set.0));
    let may_skip = problem.overflow != Overflow::Wrap;
    for (id, node) in logic.nodes().filter(|(id, _)| is_switched[id.index()]) {
        let mixes = matches!(node, Node::IfExpr(..) | Node::Union(_) | Node::Difference(..) | Node::Cardinality(_));
        let has_operands = matches!(
            node,
            Node::Subset(..) | Node::Equal(..) | Node::NonEmpty(_) | Node::AtMost(..) | Node::Compare(..)
        );
        let is_skippable = |operand: NodeId| {
            may_skip
                && is_switched[operand.index()]
                && logic.traits(operand).has(Traits::ARITHMETIC)
                && logic.free_variables(operand).iter().any(|variable| over_ints.contains(variable))
        };
        node.for_each_child(|child| {
            if (mixes && is_number(child)) || (matches!(node, Node::IfInt(..)) && counts_number(child)) {
                suspects.push(id);
            } else if has_operands && is_skippable(child) {
                suspects.push(child);
            }
        });
        suspects.extend(node.decls().iter().map(|decl| decl.domain.0).filter(|&domain| is_skippable(domain)));
    }
    switches_under(logic, &suspects, &is_switched)
}
