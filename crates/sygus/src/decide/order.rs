//! The axioms of order, as clauses over the bounds on differences of two variables.

use std::collections::BTreeMap;

use tombac_circuit::{Circuit, Lit};

use super::atoms::Atoms;
use super::linear::Int;
use crate::term::Term;

const MAX_TRANSITIVITY_CLAUSES: usize = 200_000;

/// `literals` has one entry for each of the atoms' bounds.
pub fn axioms(circuit: &mut Circuit, atoms: &Atoms, literals: &[Lit]) -> impl Iterator<Item = Vec<Lit>> + use<> {
    let differences = differences(atoms, literals);
    transitivity(&differences).into_iter().map(Vec::from).chain(extremes(circuit, &differences))
}

/// For variables `x` and `y`, each bound on `x - y` with the literal that states it.
type Differences = BTreeMap<Term, BTreeMap<Term, Vec<(Int, Lit)>>>;

fn differences(atoms: &Atoms, literals: &[Lit]) -> Differences {
    let mut edges = Differences::new();
    for ((form, bound), &literal) in atoms.bounds.iter().zip(literals) {
        if let [(x, Int::Small(1)), (y, Int::Small(-1))] = atoms.forms[*form].parts[..] {
            edges.entry(x).or_default().entry(y).or_default().push((bound.clone(), literal));
            edges.entry(y).or_default().entry(x).or_default().push((-bound - Int::ONE, !literal));
        }
    }
    edges
}

/// Some variable is least, and some greatest. That follows from transitivity, but a SAT solver is slow to see it.
fn extremes(circuit: &mut Circuit, edges: &Differences) -> [Vec<Lit>; 2] {
    let at_most =
        |x: &Term, y: &Term| edges[x][y].iter().filter(|bound| !bound.0.is_negative()).min().map(|bound| bound.1);
    [true, false].map(|is_least| {
        let is_extreme = |(x, others): (&Term, &BTreeMap<Term, _>)| {
            circuit.and_all(others.keys().filter_map(|y| if is_least { at_most(x, y) } else { at_most(y, x) }))
        };
        edges.iter().map(is_extreme).chain(edges.is_empty().then_some(Lit::TRUE)).collect()
    })
}

/// `x - y <= a` and `y - z <= b` give `x - z <= a + b`. Left to conflicts, a proof about an order on n variables
/// would learn its long cycles one at a time, and there are exponentially many.
fn transitivity(edges: &Differences) -> Vec<[Lit; 3]> {
    let mut clauses = Vec::new();
    for from_x in edges.values() {
        for (y, firsts) in from_x {
            for (seconds, thirds) in edges[y].iter().filter_map(|(z, seconds)| Some((seconds, from_x.get(z)?))) {
                for (first, second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)))
                {
                    let sum = &first.0 + &second.0;
                    let implied = thirds.iter().filter(|third| third.0 >= sum).min();
                    clauses.extend(implied.map(|third| [!first.1, !second.1, third.1]));
                    if clauses.len() > MAX_TRANSITIVITY_CLAUSES {
                        return Vec::new();
                    }
                }
            }
        }
    }
    clauses.iter_mut().for_each(|clause| clause.sort_unstable());
    clauses.sort_unstable();
    clauses.dedup();
    clauses
}
