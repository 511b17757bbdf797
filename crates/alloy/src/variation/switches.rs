//! The `?` constructs that a member keeps, as the switches of its problems.

use rustc_hash::FxHashSet;
use tombac_frontend::family::{Setting, Space, switched_nodes, switches_under};
use tombac_logic::{Node, NodeId, Overflow, Problem, Traits};
use tombac_syntax::Span;
use tombac_syntax::ast::Name;

use super::conditions;
use crate::model::Model;

/// What each switch of a member's problems stands for.
pub(super) fn settings(member: &Model, space: &Space) -> Vec<Setting> {
    let name = |text: &String| Name { text: text.clone(), span: Span::default() };
    let settings = member.world.switches.names.iter().map(|(dimension, tag)| {
        let setting = conditions::setting(space, &name(dimension), tag.as_ref().map(name).as_ref());
        setting.expect("the family checked its conditions")
    });
    settings.collect()
}

/// The switches that may change not just a value but which rule for overflow applies, so that the problem is
/// faithful to its plain models only once they are fixed.
///
/// Those rules look at the form of an operand: whether it is a lone integer, which variables over `Int` it
/// mentions, and whether a domain is `Int` itself. So does the rule that drops `#` before a number, and under `0 Int`
/// the one by which a conditional loses a number.
pub(super) fn unfaithful_switches(problem: &Problem, has_integers: bool) -> Vec<usize> {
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
            if (mixes && is_number(child))
                || (matches!(node, Node::IfInt(..)) && (!has_integers || counts_number(child)))
            {
                suspects.push(id);
            } else if has_operands && is_skippable(child) {
                suspects.push(child);
            }
        });
        suspects.extend(node.decls().iter().map(|decl| decl.domain.0).filter(|&domain| is_skippable(domain)));
    }
    switches_under(logic, &suspects, &is_switched)
}
