//! Transitive closure by Warshall's algorithm, on the graph of the tuples that are possible at all.
//!
//! Each atom in turn becomes a permitted stop on a path, which costs one step for each pair of a way in and a way out.
//! That is at most n³ steps, where repeated squaring takes n³ log n, and far fewer on a sparse graph.

use std::collections::BTreeSet;

use tombac_bounds::{Atom, TupleSet};
use tombac_circuit::{Circuit, Lit};

use crate::algebra::Algebra;
use crate::error::Result;
use crate::matrix::Matrix;

/// For each vertex its successors in order, each with the literal of the edge.
struct Graph {
    atoms: Vec<Atom>,
    successors: Vec<Vec<(usize, Lit)>>,
    predecessors: Vec<Vec<usize>>,
}

impl Graph {
    fn of(matrix: &Matrix, circuit: &mut Circuit) -> Result<Self> {
        let atoms = TupleSet::distinct_atoms(matrix.tuples().flatten().copied()).flat().to_vec();
        let (mut successors, mut predecessors) = (vec![Vec::new(); atoms.len()], vec![Vec::new(); atoms.len()]);
        for (tuple, lit) in matrix.cells() {
            circuit.spend(1)?;
            let [from, to] = [0, 1].map(|column| atoms.partition_point(|&atom| atom < tuple[column]));
            successors[from].push((to, lit));
            predecessors[to].push(from);
        }
        Ok(Self { atoms, successors, predecessors })
    }

    fn edge(&self, from: usize, to: usize) -> Lit {
        let row = &self.successors[from];
        row.binary_search_by_key(&to, |&(vertex, _)| vertex).map_or(Lit::FALSE, |place| row[place].1)
    }
}

impl Algebra {
    pub fn closure(&mut self, relation: &Matrix) -> Result<Matrix> {
        if relation.has_symbolic {
            return self.closure_by_squaring(relation);
        }
        let mut graph = Graph::of(relation, &mut self.circuit)?;
        for stop in 0..graph.atoms.len() {
            self.bypass(&mut graph, stop, |_| true)?;
        }
        let mut result = Matrix::new(2);
        for (&from, row) in graph.atoms.iter().zip(&graph.successors) {
            self.spend(row.len())?;
            row.iter().for_each(|&(to, lit)| result.push(&[from, graph.atoms[to]], lit));
        }
        Ok(result.known_functional(false))
    }

    /// Whether there is a cycle, by vertex elimination (Rankooh and Rintanen): a vertex that has been bypassed is
    /// dropped, so a cycle shrinks to a loop on its last vertex. That takes a third of a closure's steps at most.
    pub fn has_cycle(&mut self, relation: &Matrix) -> Result<Lit> {
        let mut graph = Graph::of(relation, &mut self.circuit)?;
        let cost = |graph: &Graph, vertex: usize| graph.successors[vertex].len() * graph.predecessors[vertex].len();
        let mut queue: BTreeSet<(usize, usize)> = (0..graph.atoms.len()).map(|v| (cost(&graph, v), v)).collect();
        let mut is_left = vec![true; graph.atoms.len()];
        let mut loops = Vec::new();
        while let Some((known_cost, stop)) = queue.pop_first() {
            graph.successors[stop].retain(|&(to, _)| is_left[to]);
            graph.predecessors[stop].retain(|&from| is_left[from]);
            if cost(&graph, stop) > known_cost {
                queue.insert((cost(&graph, stop), stop));
                continue;
            }
            loops.push(graph.edge(stop, stop));
            is_left[stop] = false;
            self.bypass(&mut graph, stop, |vertex| is_left[vertex])?;
        }
        Ok(self.circuit.or_all(loops))
    }

    /// Adds an edge for each path through `stop` between vertices that `matter`.
    fn bypass(&mut self, graph: &mut Graph, stop: usize, matters: impl Fn(usize) -> bool) -> Result<()> {
        let onwards: Vec<(usize, Lit)> =
            graph.successors[stop].iter().copied().filter(|&(to, _)| to != stop && matters(to)).collect();
        let mut merged = Vec::new();
        for from in graph.predecessors[stop].clone().into_iter().filter(|&from| from != stop && matters(from)) {
            self.spend(1 + onwards.len() + graph.successors[from].len() / 8)?;
            let arrives = graph.edge(from, stop);
            let mut old = graph.successors[from].iter().copied().peekable();
            for &(to, leaves) in &onwards {
                merged.extend(std::iter::from_fn(|| old.next_if(|&(vertex, _)| vertex < to)));
                let through = self.circuit.and(arrives, leaves);
                match old.next_if(|&(vertex, _)| vertex == to) {
                    Some((_, direct)) => merged.push((to, self.circuit.or(direct, through))),
                    None if through == Lit::FALSE => {}
                    None => {
                        merged.push((to, through));
                        graph.predecessors[to].push(from);
                    }
                }
            }
            merged.extend(old);
            std::mem::swap(&mut graph.successors[from], &mut merged);
            merged.clear();
        }
        Ok(())
    }

    /// A path never needs more steps than there are tuples, so that many doublings are enough.
    fn closure_by_squaring(&mut self, relation: &Matrix) -> Result<Matrix> {
        let mut reached = relation.clone();
        for _ in 0..relation.len().next_power_of_two().trailing_zeros() {
            let twice = self.join(&reached, &reached)?;
            reached = self.union(&[&reached, &twice])?;
        }
        Ok(reached)
    }
}
