//! Where the switches of a problem are.

use tombac_logic::{Logic, Node, NodeId};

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
