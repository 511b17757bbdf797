//! Linear arithmetic over all integers. The SAT solver picks inequalities that would make the formula true, and the
//! simplex method finds a point in them or a few that conflict, which become a clause.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tombac_circuit::word::{self, Word};
use tombac_circuit::{Circuit, Lit, Solver};
use tombac_sat::{Budget, Interrupted};

use super::atoms::Atoms;
use super::simplex::{self, Feasibility, Row};
use super::{Coverage, Decision, Model, blast, solve};
use crate::term::{Op, Sort, Tape, Term, Terms};

/// After this many conflicts, the laws of order are worth writing down at once.
const ORDER_LAWS_AFTER: usize = 24;
const MAX_TRANSITIVITY_CLAUSES: usize = 200_000;
/// The tableau is dense.
const MAX_TABLEAU: usize = 1 << 20;

/// `None` if the formula is beyond this method.
pub fn decide(terms: &mut Terms, formula: Term, budget: &Budget) -> Result<Option<Decision>, Interrupted> {
    let Some((atoms, skeleton)) = Atoms::of(terms, formula, budget) else { return Ok(None) };
    let (mut circuit, mut inputs) = (Circuit::new(), Vec::new());
    let literals = word::inputs(&mut circuit, atoms.bounds.len());
    let words = blast::blast(&mut circuit, terms, skeleton, budget, |circuit, input, _| match terms[input].op {
        Op::Atom(atom) => Ok(vec![literals[atom as usize]]),
        _ => {
            inputs.push(input);
            Ok(word::inputs(circuit, terms.sort(input).width() as usize))
        }
    })?;
    let mut solver = Solver::default();
    solver.assert(&circuit, words[&skeleton][0]);
    let mut ordered: Vec<usize> = (0..literals.len()).collect();
    ordered.sort_by_key(|&atom| atoms.bounds[atom]);
    for pair in ordered.windows(2).filter(|pair| atoms.bounds[pair[0]].0 == atoms.bounds[pair[1]].0) {
        solver.assert_any(&circuit, &[!literals[pair[0]], literals[pair[1]]]);
    }

    for conflicts in 0.. {
        if conflicts == ORDER_LAWS_AFTER {
            let differences = differences(&atoms, &literals);
            transitivity(&differences).iter().for_each(|clause| solver.assert_any(&circuit, clause));
            extremes(&mut circuit, &differences).iter().for_each(|clause| solver.assert_any(&circuit, clause));
        }
        let Some(mut assignment) = solve(&mut solver, &circuit, budget)? else { break };
        let chosen = reasons(terms, skeleton, &words, |lit| assignment.value(&circuit, lit));
        let (variables, rows) = rows(&atoms, &chosen);
        if variables.len() * rows.len() > MAX_TABLEAU {
            return Ok(None);
        }
        match simplex::solve(variables.len(), &rows, budget) {
            None => return Ok(None),
            Some(Feasibility::Conflict(tags)) => {
                let clause: Vec<Lit> =
                    tags.iter().map(|&tag| literals[chosen[tag].0].negate_if(chosen[tag].1)).collect();
                solver.assert_any(&circuit, &clause);
            }
            Some(Feasibility::Point(point)) => {
                let integers =
                    variables.iter().zip(point).map(|(&term, n)| (term, terms.numbers.encode(Sort::Int, n.into())));
                let others = inputs.iter().map(|&input| {
                    (input, blast::value(terms, &circuit, &mut assignment, terms.sort(input), &words[&input]))
                });
                let values = integers.chain(others).map(|(term, value)| (terms[term].op, value));
                let model = Model(values.filter(|value| value.0.is_input()).collect());
                let is_real = atoms.is_exact || Tape::new(terms, formula).evaluate(|input, _| model.get(input)) == 1;
                return Ok(is_real.then_some(Decision::Satisfiable(model)));
            }
        }
    }
    Ok(Some(Decision::Unsatisfiable(Coverage::AllInputs)))
}

/// Atoms, with their truth values, that are enough to keep the formula true whatever the other atoms are.
fn reasons(
    terms: &Terms,
    root: Term,
    words: &FxHashMap<Term, Word>,
    mut value: impl FnMut(Lit) -> bool,
) -> Vec<(usize, bool)> {
    let mut holds = |term: Term| value(words[&term][0]);
    let (mut pending, mut seen, mut chosen) = (vec![root], FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        match (terms[term].op, &terms[term].args[..]) {
            (Op::Atom(atom), _) => chosen.push((atom as usize, holds(term))),
            (Op::And, &[a, b]) if !holds(term) => {
                pending.push(if holds(a) || !holds(b) && seen.contains(&b) { b } else { a });
            }
            (Op::Ite, &[test, then, otherwise]) => pending.extend([test, if holds(test) { then } else { otherwise }]),
            (_, args) => pending.extend(args),
        }
    }
    chosen
}

/// The variables, and the tightest chosen bounds of each form, tagged with their places in `chosen`.
fn rows(atoms: &Atoms, chosen: &[(usize, bool)]) -> (Vec<Term>, Vec<Row>) {
    let mut limits: BTreeMap<usize, [simplex::Bound; 2]> = BTreeMap::new();
    for (tag, &(atom, holds)) in chosen.iter().enumerate() {
        let (form, bound) = atoms.bounds[atom];
        let (known, limit) = (&mut limits.entry(form).or_default()[usize::from(holds)], bound + i128::from(!holds));
        if known.is_none_or(|(other, _)| if holds { limit < other } else { limit > other }) {
            *known = Some((limit, Some(tag)));
        }
    }
    let mut variables: Vec<Term> =
        limits.keys().flat_map(|&form| &atoms.forms[form].parts).map(|part| part.0).collect();
    variables.sort_unstable();
    variables.dedup();
    let column = |&(term, factor): &(Term, i128)| (variables.partition_point(|&other| other < term), factor);
    let row =
        |(form, bounds): (usize, _)| Row { coefficients: atoms.forms[form].parts.iter().map(column).collect(), bounds };
    let rows = limits.into_iter().map(row).collect();
    (variables, rows)
}

/// For variables `x` and `y`, each bound on `x - y` with the literal that states it.
type Differences = BTreeMap<Term, BTreeMap<Term, Vec<(i128, Lit)>>>;

fn differences(atoms: &Atoms, literals: &[Lit]) -> Differences {
    let mut edges = Differences::new();
    for (&(form, bound), &literal) in atoms.bounds.iter().zip(literals) {
        if let [(x, 1), (y, -1)] = atoms.forms[form].parts[..] {
            edges.entry(x).or_default().entry(y).or_default().push((bound, literal));
            edges.entry(y).or_default().entry(x).or_default().push((-bound - 1, !literal));
        }
    }
    edges
}

/// Some variable is least, and some greatest. That follows from transitivity, but a SAT solver is slow to see it.
fn extremes(circuit: &mut Circuit, edges: &Differences) -> [Vec<Lit>; 2] {
    let at_most = |x: &Term, y: &Term| edges[x][y].iter().filter(|bound| bound.0 >= 0).min().map(|bound| bound.1);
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
                    let implied = thirds.iter().filter(|third| third.0 >= first.0 + second.0).min();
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
