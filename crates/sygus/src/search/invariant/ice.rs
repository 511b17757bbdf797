//! Learns invariants as decision trees, from states that must be in, states that must be out, and implications.
//!
//! A state that is only part of an implication has no label until it reaches a leaf. Its label then propagates
//! along the implications, so the finished tree respects them all. This is ICE learning, after Garg and others.

use tombac_budget::{Budget, StopReason};

use super::features::Features;
use super::horn;
use super::implication::{self, Implication};
use crate::search::affine::AffineHull;
use crate::search::tree::weight;
use crate::term::{Linear, Op, Sort, Tape, Term, Terms};
use crate::worker::{Candidate, Strategy, Worker};

pub struct Ice {
    features: Vec<Features>,
    implications: Vec<Implication>,
    /// The implications that mention each cell.
    occurrences: Vec<Vec<usize>>,
    /// For each cell, the values of its predicate's atoms, and of its directions.
    values: Vec<(Vec<bool>, Vec<i128>)>,
    tapes: Vec<Vec<Tape>>,
}

type Labels = Vec<Option<bool>>;

/// A test, and whether it holds for each cell of a node.
struct Split {
    test: Test,
    holds: Vec<bool>,
}

enum Test {
    Term(Term),
    Linear(Linear, Op),
}

impl Ice {
    pub fn new(worker: &mut Worker) -> Self {
        let rules = horn::rules(worker).unwrap_or_default();
        let features = Features::of_all(worker, &rules);
        let tapes = features
            .iter()
            .map(|features| features.atoms.iter().map(|&atom| Tape::new(&worker.terms, atom)).collect())
            .collect();
        Self { features, implications: Vec::new(), occurrences: Vec::new(), values: Vec::new(), tapes }
    }

    /// Unit propagation, starting from the given implications. Returns false on a contradiction.
    fn propagate(&self, labels: &mut Labels, mut pending: Vec<usize>) -> bool {
        while let Some(index) = pending.pop() {
            let Implication { premises, conclusion } = &self.implications[index];
            let literals = premises.iter().map(|&cell| (cell, false)).chain(conclusion.map(|cell| (cell, true)));
            let mut possible = literals.filter(|&(cell, value)| labels[cell] != Some(!value));
            match (possible.next(), possible.next()) {
                (None, _) => return false,
                (Some((cell, value)), None) if labels[cell].is_none() => {
                    labels[cell] = Some(value);
                    pending.extend(&self.occurrences[cell]);
                }
                _ => {}
            }
        }
        true
    }

    /// Gives all cells one label, if that contradicts nothing.
    fn label_all(&self, labels: &mut Labels, cells: &[usize], value: bool) -> bool {
        if cells.iter().any(|&cell| labels[cell] == Some(!value)) {
            return false;
        }
        let mut trial = labels.clone();
        cells.iter().for_each(|&cell| trial[cell] = Some(value));
        let is_consistent =
            self.propagate(&mut trial, cells.iter().flat_map(|&cell| &self.occurrences[cell]).copied().collect());
        if is_consistent {
            *labels = trial;
        }
        is_consistent
    }
}

struct Learner<'a> {
    ice: &'a Ice,
    features: &'a Features,
    inputs: Vec<&'a [u64]>,
    sorts: &'a [Sort],
    /// Equations that hold in all states known to be reachable.
    equations: Vec<Linear>,
    labels: &'a mut Labels,
    budget: &'a Budget,
}

impl Strategy for Ice {
    fn propose(&mut self, worker: &mut Worker) -> Result<Option<Candidate>, StopReason> {
        let known = self.implications.len();
        implication::catch_up(worker, &mut self.implications)?;
        let Worker { terms, sample, budget, setup, .. } = worker;
        self.occurrences.resize(sample.cells.len(), Vec::new());
        for (index, implication) in self.implications.iter().enumerate().skip(known) {
            implication
                .premises
                .iter()
                .chain(&implication.conclusion)
                .for_each(|&cell| self.occurrences[cell].push(index));
        }
        for cell in &sample.cells[self.values.len()..] {
            let atoms = self.tapes[cell.function].iter().map(|atom| atom.at(&cell.inputs) == 1).collect();
            let directions =
                self.features[cell.function].directions.iter().map(|form| form.value_at(terms, &cell.inputs));
            self.values.push((atoms, directions.collect()));
        }
        let mut labels = vec![None; sample.cells.len()];
        if !self.propagate(&mut labels, (0..self.implications.len()).collect()) {
            return Ok(None);
        }
        let mut bodies = Vec::new();
        for (function, features) in self.features.iter().enumerate() {
            let cells: Vec<usize> = (0..labels.len()).filter(|&cell| sample.cells[cell].function == function).collect();
            let inputs: Vec<&[u64]> = sample.cells.iter().map(|cell| &cell.inputs[..]).collect();
            let mut hull = AffineHull::default();
            for &cell in cells.iter().filter(|&&cell| labels[cell] == Some(true)) {
                hull.add(terms, &features.integers, inputs[cell]);
            }
            let (equations, sorts) = (hull.equations.unwrap_or_default(), &setup.languages[function].parameters);
            let mut learner = Learner { ice: self, features, inputs, sorts, equations, labels: &mut labels, budget };
            bodies.push(learner.tree(terms, &cells)?);
        }
        Ok(Some(Candidate::of_terms(bodies)))
    }
}

impl Learner<'_> {
    fn tree(&mut self, terms: &mut Terms, cells: &[usize]) -> Result<Term, StopReason> {
        self.budget.check()?;
        for (value, leaf) in [(true, Term::TRUE), (false, Term::FALSE)] {
            if self.ice.label_all(self.labels, cells, value) {
                return Ok(leaf);
            }
        }
        let Split { test, holds } =
            self.best_split(terms, cells).or_else(|| self.any_split(terms, cells)).ok_or(StopReason::GaveUp)?;
        let mut branches = [Term::FALSE; 2];
        for side in [true, false] {
            let cells: Vec<usize> =
                cells.iter().zip(&holds).filter(|part| *part.1 == side).map(|part| *part.0).collect();
            branches[usize::from(side)] = crate::deeper(|| self.tree(terms, &cells))?;
        }
        let test = match test {
            Test::Term(term) => term,
            Test::Linear(form, op) => form.compare(terms, op),
        };
        Ok(terms.ite(test, branches[1], branches[0]))
    }

    /// The test that best parts the labelled cells. Bounds are drawn from the thresholds, as bounds fitted to the
    /// data would follow the counterexamples outwards for ever.
    fn best_split(&self, terms: &Terms, cells: &[usize]) -> Option<Split> {
        let values = &self.ice.values;
        let mut best: Option<(f64, Split)> = None;
        let mut consider = |test: &dyn Fn() -> Test, penalty: f64, holds: &dyn Fn(usize) -> bool| {
            // For each side: cells that are out, in and unlabelled.
            let mut counts = [[0; 3]; 2];
            cells
                .iter()
                .for_each(|&cell| counts[usize::from(holds(cell))][self.labels[cell].map_or(2, usize::from)] += 1);
            let entropy: f64 =
                counts.iter().map(|side| weight(side[0] + side[1]) - weight(side[0]) - weight(side[1])).sum();
            let score = entropy * (1.0 + penalty) + penalty;
            if !counts.contains(&[0; 3]) && best.as_ref().is_none_or(|best| score < best.0 - 1e-9) {
                best = Some((score, Split { test: test(), holds: cells.iter().map(|&cell| holds(cell)).collect() }));
            }
        };
        for (at, &atom) in self.features.atoms.iter().enumerate() {
            consider(&|| Test::Term(atom), 0.0, &|cell| values[cell].0[at]);
        }
        for equation in &self.equations {
            consider(&|| Test::Linear(equation.clone(), Op::Eq), 0.1, &|cell| {
                equation.value_at(terms, self.inputs[cell]) == 0
            });
        }
        // Directions come in opposite pairs, which give the same tests.
        for (at, direction) in self.features.directions.iter().enumerate().step_by(2) {
            let column = || cells.iter().map(|&cell| values[cell].1[at]);
            let range = column().min()?..column().max()?;
            for &bound in self.features.thresholds.iter().filter(|bound| range.contains(bound)) {
                let penalty = 0.02 * direction.parts.len() as f64 + 0.01 * (1.0 + bound.abs() as f64).ln();
                consider(&|| Test::Linear(direction.with_constant(-bound), Op::Le), penalty, &|cell| {
                    values[cell].1[at] <= bound
                });
            }
        }
        best.map(|best| best.1)
    }

    /// A test on one parameter that parts two cells of different labels, or else any two.
    fn any_split(&self, terms: &mut Terms, cells: &[usize]) -> Option<Split> {
        let labelled = |value| cells.iter().find(|&&cell| self.labels[cell] == Some(value));
        let (first, second) = labelled(true).zip(labelled(false)).or(cells.first().zip(cells.get(1)))?;
        let at = (0..self.sorts.len()).find(|&at| self.inputs[*first][at] != self.inputs[*second][at])?;
        let sort = self.sorts[at];
        let lower = [first, second]
            .map(|&cell| self.inputs[cell][at])
            .into_iter()
            .min_by_key(|&value| terms.numbers.decode(sort, value))?;
        let operands = [terms.leaf(Op::Param(at as u32), sort), terms.constant(sort, lower)];
        let test = terms.apply(if sort == Sort::Int { Op::Le } else { Op::BvUle }, &operands);
        let tape = Tape::new(terms, test);
        Some(Split {
            test: Test::Term(test),
            holds: cells.iter().map(|&cell| tape.at(self.inputs[cell]) == 1).collect(),
        })
    }
}
