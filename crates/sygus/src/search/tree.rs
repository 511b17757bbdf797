//! Decision trees that join partial solutions: each row must reach a leaf that is right on it.

use rustc_hash::FxHashSet;
use tombac_budget::{Budget, StopReason};

use super::rows::Rows;
use crate::deeper;

#[derive(Debug, PartialEq)]
pub enum Tree {
    Leaf(usize),
    /// A test, with the trees for the rows where it holds and where it fails.
    Split(usize, Box<[Tree; 2]>),
}

impl Tree {
    pub fn fold<T>(&self, join: &mut impl FnMut(usize, Option<[T; 2]>) -> T) -> T {
        match self {
            Self::Leaf(leaf) => join(*leaf, None),
            Self::Split(test, branches) => {
                let branches = deeper(|| [branches[0].fold(join), branches[1].fold(join)]);
                join(*test, Some(branches))
            }
        }
    }
}

/// A tree, or else a few rows that no test tells apart and on all of which no one leaf is right.
pub type Learnt = Result<Tree, Vec<usize>>;

/// `leaves` has the rows on which each leaf is right, and `tests` those on which each test holds. Earlier ones are
/// preferred.
pub fn learn(rows: &Rows, leaves: &[&Rows], tests: &[&Rows], budget: &Budget) -> Result<Learnt, StopReason> {
    split(rows, leaves, tests, &(0..tests.len()).collect::<Vec<_>>(), budget)
}

fn split(
    rows: &Rows,
    leaves: &[&Rows],
    tests: &[&Rows],
    usable: &[usize],
    budget: &Budget,
) -> Result<Learnt, StopReason> {
    budget.check()?;
    if let Some(leaf) = leaves.iter().position(|leaf| rows.is_subset(leaf)) {
        return Ok(Ok(Tree::Leaf(leaf)));
    }
    let (total, mut seen) = (rows.count(), FxHashSet::default());
    let divides = |&test: &usize| (1..total).contains(&rows.common(tests[test])) && seen.insert(rows.and(tests[test]));
    let usable: Vec<usize> = usable.iter().copied().filter(divides).collect();
    let classes = match classes(rows, leaves) {
        Ok(classes) => classes,
        Err(uncovered) => return Ok(Err(uncovered)),
    };
    let sizes: Vec<u32> = classes.iter().map(Rows::count).collect();
    let entropy = |test: usize| {
        let (mut inside, mut outside, mut sum) = (0, 0, 0.0);
        for (class, size) in classes.iter().zip(&sizes) {
            let count = class.common(tests[test]);
            (inside, outside) = (inside + count, outside + size - count);
            sum -= weight(count) + weight(size - count);
        }
        // Rounded, so that noise in the last bits cannot beat an earlier test.
        ((sum + weight(inside) + weight(outside)) * 1024.0).round() as i64
    };
    let Some(test) = usable.iter().copied().min_by_key(|&test| entropy(test)) else {
        return Ok(Err(conflict(rows, leaves)));
    };
    let branch = |rows: Rows| deeper(|| split(&rows, leaves, tests, &usable, budget));
    Ok(match branch(rows.and(tests[test]))? {
        Ok(then) => branch(rows.without(tests[test]))?.map(|otherwise| Tree::Split(test, Box::new([then, otherwise]))),
        conflict => conflict,
    })
}

/// `n log n`, of which entropy is made.
pub fn weight(count: u32) -> f64 {
    if count < 2 { 0.0 } else { f64::from(count) * f64::from(count).ln() }
}

/// Picks few leaves that are together right on all rows, and gives for each the rows that only it is right on.
fn classes(rows: &Rows, leaves: &[&Rows]) -> Result<Vec<Rows>, Vec<usize>> {
    let (mut left, mut classes) = (rows.clone(), Vec::<Rows>::new());
    while left.count() > 0 {
        let best = leaves.iter().rev().max_by_key(|leaf| left.common(leaf)).filter(|leaf| left.common(leaf) > 0);
        let Some(best) = best else { return Err(left.iter().take(1).collect()) };
        classes.iter_mut().for_each(|class| *class = class.without(best));
        classes.push(left.and(best));
        left = left.without(best);
    }
    Ok(classes)
}

fn conflict(rows: &Rows, leaves: &[&Rows]) -> Vec<usize> {
    let mut open = leaves.to_vec();
    let rules_out_a_leaf = |&row: &usize| {
        let before = open.len();
        open.retain(|leaf| leaf.contains(row));
        open.len() < before
    };
    rows.iter().filter(rules_out_a_leaf).collect()
}
