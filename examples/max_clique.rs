//! Finds a maximum clique of a petgraph graph with one higher-order formula, and checks it against Bron and Kerbosch's
//! algorithm.

use petgraph::algo::maximal_cliques;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use tombac::{Bounds, Builder, Error, Overflow, Scope, Solver, no, set_of, some};

pub fn max_clique<N, E>(graph: &UnGraph<N, E>) -> Result<Vec<NodeIndex>, Error> {
    let mut model = Builder::new();
    let node = model.sig("Node");
    let edge = model.field(&node, "edge", set_of(&node));
    let clique = model.pred("clique", [set_of(&node)], |[s]| (s.product(&s) - "iden").is_in(&edge + edge.transpose()));
    let largest = some(set_of(&node).named("best"), |best| {
        clique.call([&best])
            & no(set_of(&node), |other| clique.call([&other]) & other.count().greater_than(best.count()))
    });
    model.run("largest", largest, Scope::default());

    let bounds = Bounds::new()
        .exact(&node, graph.node_indices().map(NodeIndex::index))
        .exact(&edge, graph.edge_references().map(|edge| (edge.source().index(), edge.target().index())));
    // A clique may have more nodes than `Int` can count.
    let solver = Solver::new().overflow(Overflow::Exact);
    let instance = solver.run(&model.build()?, "largest", &bounds)?.try_next()?.expect("the empty set is a clique");
    Ok(instance.set("best")?.into_iter().map(NodeIndex::new).collect())
}

pub fn random_graph(nodes: usize, density: f64, seed: u64) -> UnGraph<(), ()> {
    let (mut graph, mut random) = (UnGraph::default(), fastrand::Rng::with_seed(seed));
    let nodes: Vec<NodeIndex> = (0..nodes).map(|_| graph.add_node(())).collect();
    for (index, &a) in nodes.iter().enumerate() {
        graph.extend_with_edges(nodes[..index].iter().filter(|_| random.f64() < density).map(|&b| (a, b)));
    }
    graph
}

pub fn main() -> Result<(), Error> {
    let graph = random_graph(30, 0.6, 1);
    let clique = max_clique(&graph)?;
    println!("{} nodes: {:?}", clique.len(), clique.iter().map(|node| node.index()).collect::<Vec<_>>());
    assert_eq!(Some(clique.len()), maximal_cliques(&graph).iter().map(|clique| clique.len()).max());
    Ok(())
}
