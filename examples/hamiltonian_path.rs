//! Finds a path that visits every node of a graph once.

use std::iter::successors;

use tombac::{Bounds, Builder, Error, Scope, Sig, Solver, lone_of, set_of};

/// The nodes in the order visited, if the directed graph has such a path.
pub fn hamiltonian_path(nodes: &[&str], edges: &[(&str, &str)]) -> Result<Option<Vec<String>>, Error> {
    let mut model = Builder::new();
    let node = model.sig("Node");
    let start = model.sig(Sig::new("Start").one().subset_of(&node));
    let edge = model.field(&node, "edge", set_of(&node));
    let step = model.field(&node, "step", lone_of(&node));
    let visits_all = node.is_in(start.join(step.reflexive_closure()));
    let ends = (&node - step.join(&node)).one();
    model.run("path", step.is_in(&edge) & visits_all & ends, Scope::default());

    let graph = Bounds::new().exact(&node, nodes).exact(&edge, edges).upper(&step, edges);
    let Some(instance) = Solver::new().run(&model.build()?, "path", &graph)?.try_next()? else { return Ok(None) };
    let steps = instance.map::<String, String>(&step)?;
    Ok(Some(successors(instance.set(&start)?.pop_first(), |at| steps.get(at).cloned()).collect()))
}

pub fn main() -> Result<(), Error> {
    let cities = ["Bergen", "Oslo", "Stavanger", "Tromsø", "Trondheim"];
    let flights = [(1, 0), (0, 1), (0, 2), (2, 1), (1, 4), (4, 3), (3, 4)].map(|(a, b)| (cities[a], cities[b]));
    match hamiltonian_path(&cities, &flights)? {
        Some(path) => println!("{}", path.join(" -> ")),
        None => println!("no tour visits every city once"),
    }
    Ok(())
}
