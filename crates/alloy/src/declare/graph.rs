//! Orders and cycles in the graphs of signatures and of modules, whose nodes are numbered from 0.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, NodeFiltered};
use rustc_hash::FxHashSet;

pub(super) struct Graph(DiGraph<(), ()>);

/// A strongly connected component that has a cycle.
pub(super) struct Cycle {
    pub members: Vec<u32>,
    /// A path from its least member back to that.
    pub path: Vec<u32>,
}

impl Graph {
    pub fn new(nodes: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut graph = DiGraph::with_capacity(nodes, nodes);
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(edges);
        Self(graph)
    }

    /// The nodes in ascending order, except that each comes after its successors.
    pub fn post_order(&self) -> Vec<u32> {
        let (mut search, mut order) = (DfsPostOrder::empty(&self.0), Vec::new());
        for start in self.0.node_indices() {
            search.move_to(start);
            order.extend(std::iter::from_fn(|| search.next(&self.0)).map(number));
        }
        order
    }

    pub fn cycles(&self) -> Vec<Cycle> {
        // Unlike petgraph's version of Tarjan's algorithm, this one does not recurse.
        let components = kosaraju_scc(&self.0).into_iter();
        components.filter_map(|component| self.cycle_in(&component)).collect()
    }

    fn cycle_in(&self, component: &[NodeIndex]) -> Option<Cycle> {
        let (start, members) = (*component.iter().min()?, FxHashSet::from_iter(component));
        let next = self.0.neighbors(start).find(|node| members.contains(node))?;
        let inside = NodeFiltered::from_fn(&self.0, |node| members.contains(&node));
        let (_, back) = astar(&inside, next, |node| node == start, |_| 1, |_| 0)?;
        let path = std::iter::once(start).chain(back).map(number).collect();
        Some(Cycle { members: component.iter().copied().map(number).collect(), path })
    }
}

fn number(node: NodeIndex) -> u32 {
    node.index() as u32
}
