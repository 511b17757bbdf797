//! The atoms and linear forms that invariants are made of.

use rustc_hash::FxHashSet;

use super::horn::{self, Rule};
use crate::spec::{is_call, is_variable};
use crate::term::{Linear, Op, Sort, Term, Terms, small};
use crate::worker::Worker;

/// Sums and differences of two variables are features for up to this many variables.
const MAX_PAIRED: usize = 10;
const MAX_SLOPES: usize = 150;

/// The features of one predicate, over its parameters.
pub struct Features {
    /// The Boolean parameters, and the specification's comparisons of the arguments of a call.
    pub atoms: Vec<Term>,
    pub integers: Vec<Term>,
    /// Linear forms worth bounding: single variables and the specification's own, then pairs of variables.
    pub directions: Vec<Linear>,
    pub unpaired: usize,
    /// More forms, of two or three variables, with the steps that the specification takes as coefficients.
    pub slopes: Vec<Linear>,
    /// Likely bounds, in ascending order.
    pub thresholds: Vec<i128>,
}

impl Features {
    /// One for each function. `rules` may be empty, if the constraints are no Horn clauses.
    pub fn of_all(worker: &mut Worker, rules: &[Rule]) -> Vec<Self> {
        (0..worker.setup.languages.len()).map(|function| Self::new(worker, rules, function)).collect()
    }

    fn new(worker: &mut Worker, rules: &[Rule], function: usize) -> Self {
        let Worker { setup, terms, budget, .. } = worker;
        let sorts = &setup.languages[function].parameters;
        let parameters: Vec<Term> = (0..).zip(sorts).map(|(at, &sort)| terms.leaf(Op::Param(at), sort)).collect();
        let havocked: Vec<Term> = horn::havocked(terms, rules, function).iter().map(|&at| parameters[at]).collect();
        let of_sort = |terms: &Terms, sort| -> Vec<Term> {
            parameters.iter().copied().filter(|p| terms.sort(*p) == sort && !havocked.contains(p)).collect()
        };
        let (mut atoms, integers) = (of_sort(terms, Sort::Bool), of_sort(terms, Sort::Int));
        for &constraint in setup.problem.constraints.iter().chain(&setup.spec.clauses) {
            let own = terms.atoms(&[constraint]);
            for call in terms.find(&[constraint], |op| op == Op::Call(function as u32)) {
                let args = terms[call].args.clone();
                for &atom in own.iter().take_while(|_| !budget.is_spent()) {
                    let renamed = terms.rewrite(atom, |terms, term, _| {
                        args.iter().position(|&arg| arg == term && is_variable(terms[arg].op)).map(|at| parameters[at])
                    });
                    let is_foreign = |&part: &Term| {
                        is_variable(terms[part].op) || is_call(terms[part].op) || havocked.contains(&part)
                    };
                    if !terms.subterms(&[renamed]).iter().any(is_foreign) && !atoms.contains(&renamed) {
                        atoms.push(renamed);
                    }
                }
            }
        }

        let mut bounds: Vec<i128> = vec![0];
        let literals = setup.spec.constants(Sort::Int).take(40);
        bounds.extend(literals.filter_map(|value| small(value).map(i128::from)));
        let mut forms: Vec<Linear> = integers.iter().map(|&integer| Linear::part(integer)).collect();
        for form in atoms.iter().filter_map(|&atom| Linear::difference(terms, atom)) {
            if !form.parts.is_empty() && form.parts.iter().all(|part| integers.contains(&part.0)) {
                bounds.push(form.tightened().constant);
                forms.push(form.tightened().with_constant(0));
            }
        }
        let mut seen = FxHashSet::default();
        let mut both_ways = |forms: Vec<Linear>| -> Vec<Linear> {
            forms.into_iter().flat_map(|form| [form.negated(), form]).filter(|form| seen.insert(form.clone())).collect()
        };
        let mut directions = both_ways(forms);
        let unpaired = directions.len();
        for (at, &second) in integers.iter().enumerate().filter(|_| integers.len() <= MAX_PAIRED) {
            let pairs = integers[..at].iter().flat_map(|&first| [-1, 1].map(|sign| vec![(first, 1), (second, sign)]));
            directions.extend(both_ways(pairs.map(|parts| Linear { parts, constant: 0 }).collect()));
        }
        let slopes = both_ways(slopes(&integers, &bounds));
        let mut thresholds: Vec<i128> =
            bounds.iter().flat_map(|bound| [bound - 1, *bound, bound + 1]).flat_map(|n| [n, -n]).collect();
        thresholds.sort_unstable();
        thresholds.dedup();
        Self { atoms, integers, directions, unpaired, slopes, thresholds }
    }
}

fn slopes(integers: &[Term], literals: &[i128]) -> Vec<Linear> {
    let mut factors: Vec<i128> =
        literals.iter().map(|literal| literal.abs()).filter(|&size| (2..=64).contains(&size)).chain([2]).collect();
    factors.sort_unstable();
    factors.dedup();
    let pairs = || integers.iter().flat_map(|&x| integers.iter().filter(move |&&y| y != x).map(move |&y| (x, y)));
    let sum = |mut parts: Vec<(Term, i128)>| {
        parts.sort_unstable();
        Linear { parts, constant: 0 }
    };
    let of_two = factors.iter().take(3).flat_map(|&factor| {
        pairs().flat_map(move |(x, y)| [-factor, factor].map(|factor| sum(vec![(x, 1), (y, factor)])))
    });
    // A variable against the distance between two others, at one and at a multiple.
    let of_three = [1, factors[0]].into_iter().flat_map(|factor| {
        let thirds = move |(y, z)| integers.iter().filter(move |&&x| x != y && x != z).map(move |&x| (x, y, z));
        pairs().flat_map(thirds).map(move |(x, y, z)| sum(vec![(x, 1), (y, factor), (z, -factor)]))
    });
    of_two.take(MAX_SLOPES).chain(of_three.take(MAX_SLOPES)).collect()
}
